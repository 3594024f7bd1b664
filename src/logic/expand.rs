//! What the logic has rules for, and the definitions of the other statements in terms of that.

use std::collections::{BTreeSet, HashMap};

use super::Triple;
use super::assertion::{Annotated, Names, Tree, nodes, project};
use super::embedding::refusal_in;
use super::functions::Functions;
use crate::runtime::{Name, Var};
use crate::scheme::{Either, Fix, Signature, Span, refold};
use crate::stm;
use crate::syntax::fragments::{
    Abort, Block, Call, Exceptions, Functional, IfThen, Loops, Parallel, Read, Write,
};
use crate::syntax::{Phrase, Stm, well_sorted};

/// A triple that the logic does not take: it has another construct, misuses a function, or is too large.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Refusal {
    reason: String,
    span: Option<Span>,
}

impl Refusal {
    pub(super) fn new(span: Option<Span>, reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            span,
        }
    }

    /// The part that is at fault, if it was read from text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

/// The most nodes in a program once it is expanded, and in any one condition.
pub(super) const MAX_NODES: usize = 100_000;
const MAX_REPEATED_NODES: usize = 10 * MAX_NODES;

pub(super) fn no_rule(construct: &str) -> String {
    format!("the verifier has no rule for `{construct}`")
}

pub(super) fn too_large() -> String {
    format!("the verifier takes programs of up to {MAX_NODES} nodes")
}

/// The triple's program with only these statements: `:=`, `skip`, `;`, `if … else`, `while`, `or`,
/// `abort`, `assert b`, `assume` and `havoc`. The variables that it adds are new to the triple.
pub(super) fn expand(triple: &Triple) -> Result<Stm<Annotated>, Refusal> {
    check_calls(triple)?;
    expand_with(&triple.program, &triple.functions, &mut triple.names())
}

pub(super) fn expand_with(
    program: &Stm<Annotated>,
    functions: &Functions,
    names: &mut Names,
) -> Result<Stm<Annotated>, Refusal> {
    let mut repeated = 0;
    let expanded = program.as_fix().cata_at(|span, layer| {
        // `repeat` doubles its body, so sizes are counted before anything walks the result.
        let mut size = 1;
        let layer = Annotated::try_map(layer, |child: Result<(Tree, usize), Refusal>| {
            child.map(|(tree, nodes)| {
                size += nodes;
                well_sorted(tree)
            })
        })?;
        size *= 1 + usize::from(matches!(
            project::<Loops, _>(&layer),
            Some(Loops::Repeat(..))
        ));
        if let Some(construct) = refused(&layer) {
            return Err(Refusal::new(span, no_rule(construct)));
        }
        if let Some(Functional::Apply(name, _)) = project::<Functional, _>(&layer) {
            if let Some(reason) = refusal_in(name) {
                return Err(Refusal::new(span, reason));
            }
            // The condition that an operator does not raise repeats its operands, at each level.
            repeated += functions.raising(name).map_or(0, |_| size);
            if repeated > MAX_REPEATED_NODES {
                let reason =
                    "operators that can raise an exception nest too deeply for the verifier";
                return Err(Refusal::new(span, reason));
            }
        }
        if size > MAX_NODES {
            return Err(Refusal::new(None, too_large()));
        }
        let tree = match definition(&layer, names) {
            Some(defined) => placed(defined.into_fix(), span),
            None => Fix::wrap_at(span, Annotated::map(layer, Phrase::into_fix)),
        };
        Ok((tree, size))
    });
    Ok(well_sorted(expanded?.0))
}

type Layer = <Annotated as Signature>::Layer<Phrase<Annotated>>;

fn definition(layer: &Layer, names: &mut Names) -> Option<Stm<Annotated>> {
    if let Some(IfThen(b, s)) = project::<IfThen, _>(layer) {
        return Some(stm! { in _; if #b then #s else skip });
    }
    if let Some(Abort::AssertBefore(b, s)) = project::<Abort, _>(layer) {
        return Some(stm! { in _; assert #b; #s });
    }
    if let Some(Block {
        variables, body, ..
    }) = project::<Block, _>(layer)
    {
        return Some(
            variables
                .iter()
                .rfold(stm! { in _; #body }, |body, (x, a)| {
                    let outer: Var = names.fresh(&format!("outer_{x}"));
                    stm! { in _; #outer := #x; #x := #a; #body; #x := #outer }
                }),
        );
    }
    Some(match project::<Loops, _>(layer)? {
        Loops::Repeat(s, b) => stm! { in _; #s; while !#b do #s },
        Loops::For(x, a1, a2, s) => {
            let last = names.fresh(&format!("last_{x}"));
            stm! { in _; #last := #a2; #x := #a1; while #x <= #last do (#s; #x := #x + 1) }
        }
    })
}

/// The tree, with `span` on the nodes at its top that have none.
fn placed(tree: Tree, span: Option<Span>) -> Tree {
    let Some(span) = span else { return tree };
    let open = |node: &Tree| match node.span() {
        Some(_) => Either::Left(node.clone()),
        None => Either::Right(Annotated::map_ref(node.layer(), Fix::clone)),
    };
    refold::<Annotated, _, _>(
        tree,
        |node| open(&node),
        |layer| Fix::wrap_at(Some(span), layer),
    )
}

fn refused(layer: &Layer) -> Option<&'static str> {
    let has_procedures = |block: &&Block<_>| !block.procedures.is_empty();
    (project::<Read, _>(layer).map(|_| "read"))
        .or(project::<Write, _>(layer).map(Write::keyword))
        .or(project::<Block, _>(layer)
            .filter(has_procedures)
            .map(|_| "proc"))
        .or(project::<Call, _>(layer).map(|_| "call"))
        .or(project::<Exceptions, _>(layer).map(Exceptions::keyword))
        .or(project::<Parallel, _>(layer).map(Parallel::keyword))
}

/// Each call is of a function that is declared by then, and has its number of arguments.
pub(super) fn check_calls(triple: &Triple) -> Result<(), Refusal> {
    let mut arities = unknown_functions(&triple.functions)?;
    for function in &triple.functions.defined {
        let (name, span) = (&function.name, function.body.as_fix().span());
        let parameters = BTreeSet::from_iter(function.parameters.iter().cloned());
        if arities
            .insert(name.clone(), function.parameters.len())
            .is_some()
        {
            return Err(Refusal::new(
                span,
                format!("the function `{name}` is declared twice"),
            ));
        }
        if let Some(described) = triple.functions.of_operator(name)
            && described.arity() != function.parameters.len()
        {
            let (operator, arity) = (described.operator.name(), described.arity());
            return Err(Refusal::new(
                span,
                format!(
                    "`{name}` describes the operator `{operator}`, so it needs {arity} parameter(s)"
                ),
            ));
        }
        if parameters.len() < function.parameters.len() {
            return Err(Refusal::new(
                span,
                format!("two parameters of `{name}` have one name"),
            ));
        }
        if let Some(stray) = function.body.free_vars().difference(&parameters).next() {
            return Err(Refusal::new(
                span,
                format!("`{stray}` is not a parameter of `{name}`"),
            ));
        }
        check_arities(function.body.as_fix(), &arities)?;
    }
    [
        triple.pre.as_fix(),
        triple.program.as_fix(),
        triple.post.as_fix(),
    ]
    .into_iter()
    .try_for_each(|part| check_arities(part, &arities))
}

/// The arity of each function that stands for an operator and has no definition.
fn unknown_functions(functions: &Functions) -> Result<HashMap<Name, usize>, Refusal> {
    let mut arities = HashMap::new();
    for function in &functions.of_operators {
        let name = &function.name;
        if arities.insert(name.clone(), function.arity()).is_some() {
            let reason =
                format!("two operators have a function named `{name}`; rename one of them");
            return Err(Refusal::new(None, reason));
        }
    }
    arities.retain(|name, _| functions.definition(name).is_none());
    Ok(arities)
}

fn check_arities(tree: &Tree, arities: &HashMap<Name, usize>) -> Result<(), Refusal> {
    for node in nodes(tree) {
        if let Some(Functional::Apply(name, arguments)) = node.project() {
            if let Some(reason) = refusal_in(name) {
                return Err(Refusal::new(node.span(), reason));
            }
            let reason = match arities.get(name) {
                Some(&arity) if arity == arguments.len() => continue,
                Some(arity) => format!(
                    "`{name}` takes {arity} argument(s), not {}",
                    arguments.len()
                ),
                None => format!("no function `{name}` is declared before this"),
            };
            return Err(Refusal::new(node.span(), reason));
        }
    }
    Ok(())
}
