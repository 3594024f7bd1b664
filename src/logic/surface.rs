//! From the [`encoding`](super::encoding) of a term back to the constructs that people write.

use super::assertion::{Annotated, Assertion, Tree, conjuncts, project};
use super::encoding::{
    self, FILL, GET, LEN, LET, LIST, Note, STORE, as_call, as_label, as_old, as_tuple, as_variable,
    is_heading,
};
use crate::extended::Jumps;
use crate::scheme::{Fix, Signature, Within, language};
use crate::syntax::fragments::{
    Annotation, Arrays, Assign, BREAK, Block, CONTINUE, Calls, Clause, Exceptions, FACTORIAL,
    Functional, Kernel, Or, Quantified, Routines, Seq, Skip, Variable,
};
use crate::syntax::{Stm, Term, well_sorted};

/// Notations that only triples have. The parser handles them specially, so these rules only print.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Notation<K = ()> {
    #[syntax(Aexp = Aexp "!", left = 130)]
    Factorial(K),
    #[syntax(Aexp = "(" (Aexp)","* ")")]
    Tuple(Vec<K>),
}

language! {
    /// What a triple is printed in.
    pub(crate) Surface = Annotated + Kernel + Arrays + Routines + Calls + Jumps + Clause + Notation
}

type Written = Fix<Surface>;

/// The term as people write it.
pub(crate) fn written<S>(term: &Term<S, Annotated>) -> Term<S, Surface> {
    well_sorted(decode(term.as_fix(), true))
}

/// The program as people write it, without its invariants, variants and contracts.
pub(crate) fn unannotated(program: &Stm<Annotated>) -> Stm<Surface> {
    let is_hint = |tree: &Tree| matches!(Note::of(tree), Some(Note::Clause(clause)) if !matches!(clause, Clause::Claim(_)));
    let plain = program.as_fix().rewrite(|node| {
        match (node.project(), node.project::<Annotation<Tree>>()) {
            (Some(Seq(first, rest)), _) if is_hint(first) => Some(Tree::clone(rest)),
            (_, annotated) => Some(Tree::inject(annotated?.clone().into_parts().0)),
        }
    });
    written(&well_sorted(plain))
}

/// Whether the assertion needs brackets to stand between two `&&`.
pub(super) fn is_loose(b: &Tree) -> bool {
    b.project::<Or<_>>().is_some() || b.project::<Quantified<_>>().is_some()
}

/// Prints the assertion as a flat list of conjuncts, with brackets only around those that need
/// them.
pub(crate) fn listed(b: &Assertion) -> String {
    let text = |part: &Assertion| match is_loose(part.as_fix()) {
        true => format!("({})", written(part)),
        false => written(part).to_string(),
    };
    match &conjuncts(b)[..] {
        [] | [_] => written(b).to_string(),
        parts => Vec::from_iter(parts.iter().map(text)).join(" && "),
    }
}

/// Decodes a tree. `old(x)` becomes a call if `shows_old`, and otherwise stays a variable of that
/// name, as it is in a state.
pub(super) fn decode(tree: &Tree, shows_old: bool) -> Written {
    let whole = tree.cata_at(
        |span, layer: <Annotated as Signature>::Layer<(Tree, Written)>| {
            let held = Tree::wrap_at(span, Annotated::map_ref(&layer, |(held, _)| held.clone()));
            let layer = Annotated::map(layer, |(_, written)| written);
            let written = special(&held, &layer, shows_old)
                .unwrap_or_else(|| Fix::wrap(<Annotated as Within<Surface>>::widen(layer)));
            (held, written.or_at(span))
        },
    );
    whole.1
}

fn operands(node: &Written) -> Vec<Written> {
    node.children().into_iter().cloned().collect()
}

/// Decodes `held`, if it encodes another construct. `layer` has its decoded children.
fn special(
    held: &Tree,
    layer: &<Annotated as Signature>::Layer<Written>,
    shows_old: bool,
) -> Option<Written> {
    let mut parts = Annotated::children(Annotated::map_ref(layer, Fix::clone));
    let as_old = |var| as_old(var).filter(|_| shows_old);
    let old = |node| Fix::inject(Functional::Apply("old".into(), vec![node]));
    if let Some(var) = as_variable(held).and_then(as_old) {
        return Some(old(Fix::inject(Variable(var))));
    }
    if as_tuple(held).is_some() {
        return Some(Fix::inject(Notation::Tuple(parts)));
    }
    if let Some((name, arguments)) = as_call(held) {
        if name == FACTORIAL {
            return Some(Fix::inject(Notation::Factorial(parts.pop()?)));
        }
        let a = as_variable(arguments.first()?)?;
        return Some(match (name, as_old(a)) {
            // This is not `old(a[i])`, which has the old value of `i` too.
            (GET, _) => Fix::inject(Arrays::Get(a.clone(), parts.pop()?)),
            (LEN, Some(a)) => old(Fix::inject(Arrays::Length(a))),
            (LEN, None) => Fix::inject(Arrays::Length(a.clone())),
            (LET, _) => Fix::inject(Kernel::LocalInt(a.clone(), parts.remove(1), parts.pop()?)),
            _ => return None,
        });
    }
    if let Some(Assign(a, value)) = held.project::<Assign<Tree>>() {
        let (a, mut parts) = (a.clone(), operands(&parts[0]));
        return Some(Fix::inject(match as_call(value)? {
            (LIST, _) => Arrays::List(a, parts),
            (FILL, [_, _]) => Arrays::Fill(a, parts.remove(0), parts.pop()),
            (STORE, [before, _, _]) if as_variable(before) == Some(&a) => {
                Arrays::Set(a, parts.remove(1), parts.pop()?)
            }
            _ => return None,
        }));
    }
    if let Some(note) = Note::of(held) {
        // The note is `assume @kind(arguments) = 0`.
        let mut arguments = operands(&operands(&parts[0])[0]);
        return Some(match note {
            Note::Invoke(name, _) => Fix::inject(Calls::Invoke(name, arguments)),
            Note::Return(_) => Fix::inject(Calls::Return(arguments.pop())),
            Note::Clause(Clause::Variant(_)) => Fix::inject(Clause::Variant(arguments)),
            Note::Clause(clause) => {
                Fix::inject(Clause::map(clause, |_| operands(&arguments[0]).remove(0)))
            }
        });
    }
    if let Some(block) = held.project::<Block<Tree>>() {
        let decoded = project::<Block, _>(layer)?;
        if is_heading(&block.procedures) {
            return Some(decoded.body.clone());
        }
        let has_header = |(_, procedure): &(_, Tree)| encoding::body(procedure) != procedure;
        block.procedures.iter().any(has_header).then_some(())?;
        let headers = block
            .procedures
            .iter()
            .map(|(name, it)| encoding::header(name, it));
        return Some(Fix::inject(Routines {
            routines: headers
                .zip(decoded.procedures.iter().map(|(_, body)| body.clone()))
                .collect(),
            body: decoded.body.clone(),
        }));
    }
    Some(match project::<Exceptions, _>(layer)?.clone() {
        Exceptions::Raise(name) => match as_label(&name)? {
            BREAK => Fix::inject(Jumps::Break),
            CONTINUE => Fix::inject(Jumps::Continue),
            label => Fix::inject(Kernel::Jump(label.into())),
        },
        Exceptions::Handle(body, name, landing) => Fix::inject(match landing.project() {
            Some(Skip) => Kernel::Label(as_label(&name)?.into(), body),
            None => Kernel::Landing(as_label(&name)?.into(), body, landing),
        }),
        Exceptions::Try(..) => return None,
    })
}
