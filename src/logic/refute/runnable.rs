//! Converts a triple's program for the interpreter. Its operators, arrays, jumps and routines are
//! decoded, and its assertions become runtime checks where possible.

use std::collections::BTreeSet;

use crate::extended::Jumps;
use crate::logic::assertion::{Annotated, Assertion, Tree, nodes, range};
use crate::logic::encoding::{Note, as_call, as_claim, as_old, call, children, skip};
use crate::logic::functions::Functions;
use crate::logic::surface::{Notation, Surface, decode};
use crate::logic::{Function, Triple};
use crate::runtime::{Header, Kind, Name, Parameter, Passing, Var};
use crate::scheme::{Fix, Signature, Span, Within, junction, language};
use crate::semantics::direct::Quoted;
use crate::syntax::fragments::{
    Annotation, Applied, Arrays, BREAK, Block, CONTINUE, Calls, Clause, Exceptions, FACTORIAL,
    Functional, Kernel, Logic, Numeral, Or, Quantified, Relation, Routines,
};
use crate::syntax::{Aexp, Bexp, Stm, While, well_sorted};
use crate::{bexp, stm};

/// The exception that a false assertion of an outline raises.
pub(super) const BROKEN: &str = "@broken";

type Runnable = Fix<Quoted>;

language! { Shared = While + Kernel + Arrays + Routines + Calls }

/// `None` if the program has what cannot be run: a quantifier, or a call of a function. An
/// assertion of an outline becomes an `assert`, unless it mentions one of `snapshots` or a run
/// could not tell whether it holds.
pub(super) fn program(triple: &Triple, snapshots: &BTreeSet<Var>) -> Option<Stm<Quoted>> {
    let functions = &triple.functions;
    let mut blocks = nodes(triple.program.as_fix())
        .into_iter()
        .filter_map(Tree::project::<Block<Tree>>);
    let has_routines = blocks.any(|it| !it.procedures.is_empty());
    let is_known = |var: &Var| !snapshots.contains(var) && (!has_routines || as_old(var).is_none());
    let plain = triple.program.as_fix().rewrite(|node| {
        if let Some(annotated) = node.project::<Annotation<_>>() {
            return Some(Tree::inject(annotated.clone().into_parts().0).or_at(node.span()));
        }
        match Note::of(node) {
            Some(Note::Clause(Clause::Claim(b) | Clause::Requires(b)))
                if Assertion::free_vars(&well_sorted(b.clone()))
                    .iter()
                    .all(is_known)
                    && can_test(&b, functions) =>
            {
                Some(Note::Clause(Clause::Claim(b)).encode(node.span()))
            }
            Some(Note::Clause(_)) => Some(skip()),
            _ => None,
        }
    });
    // Refuse quantifiers and functions outside the assertions of an outline, which `run` skips.
    let mut pending = vec![&plain];
    while let Some(node) = pending.pop() {
        let is_function = |name: &str| {
            let name = Name::new(name);
            functions.definition(&name).is_some() && functions.of_operator(&name).is_none()
        };
        if as_claim(node).is_none() {
            let is_quantifier = matches!(
                node.project(),
                Some(Quantified::Forall(..) | Quantified::Exists(..))
            );
            (!is_quantifier && !as_call(node).is_some_and(|(name, _)| is_function(name)))
                .then_some(())?;
            pending.extend(children(node));
        }
    }
    let body = translate(&plain, functions)?;
    let is_called = |function: &&Function| functions.of_operator(&function.name).is_none();
    let as_routine = |function: &Function| {
        let parameters = function
            .parameters
            .iter()
            .map(|x| Parameter::new(x, Passing::Value));
        let value = translate(function.body.as_fix(), functions)?;
        Some((
            Header::function(&function.name, parameters),
            Runnable::inject(Calls::Return(Some(value))),
        ))
    };
    let has_claims = nodes(&plain)
        .into_iter()
        .any(|node| as_claim(node).is_some());
    let defined = functions.defined.iter().filter(|_| has_claims);
    let routines = Vec::from_iter(defined.filter(is_called).filter_map(as_routine));
    Some(well_sorted(match routines.is_empty() {
        true => body,
        false => Runnable::inject(Routines { routines, body }),
    }))
}

fn bounds(node: &Tree) -> Option<Option<[Tree; 2]>> {
    match node.project()? {
        Quantified::Forall(x, body) => Some(range(x, body, true)),
        Quantified::Exists(x, body) => Some(range(x, body, false)),
        Quantified::Implies(..) => None,
    }
}

/// Whether a run can evaluate the assertion: its quantifiers have bounds.
fn can_test(assertion: &Tree, functions: &Functions) -> bool {
    let (mut pending, mut seen) = (vec![assertion], BTreeSet::new());
    while let Some(tree) = pending.pop() {
        for node in nodes(tree) {
            let name = as_call(node).map(|(name, _)| Name::new(name));
            let is_raising = (name.as_ref().and_then(|name| functions.of_operator(name)))
                .is_some_and(|function| function.tells_raising);
            if is_raising || bounds(node) == Some(None) {
                return false;
            }
            let called = name.filter(|name| seen.insert(name.clone()));
            pending.extend(
                called
                    .and_then(|name| functions.definition(&name))
                    .map(|it| it.body.as_fix()),
            );
        }
    }
    true
}

fn translate(tree: &Tree, functions: &Functions) -> Option<Runnable> {
    let (_, bounded) = tree.cata_at(
        |span, layer: <Annotated as Signature>::Layer<(Tree, Tree)>| {
            let original = Tree::wrap_at(
                span,
                Annotated::map_ref(&layer, |(original, _)| original.clone()),
            );
            let node = Tree::wrap_at(span, Annotated::map(layer, |(_, bounded)| bounded));
            match bounds(&original) {
                Some(Some([least, most])) => (original, call(BOUNDED, [node, least, most])),
                _ => (original, node),
            }
        },
    );
    let runnable = decode(&bounded, false).try_cata_at(|span, layer: <Surface as Signature>::Layer<Runnable>| {
        let node = match <Shared as Within<Surface>>::narrow(layer) {
            Ok(shared) => Some(Runnable::wrap(<Shared as Within<Quoted>>::widen(shared))),
            Err(other) => junction!(
                |layer: Functional<Runnable>| application(layer, functions),
                |layer: Quantified<Runnable>| Some(quantified(layer)),
                |layer: Jumps| Some(Runnable::inject(Kernel::Jump(if layer == Jumps::Break { BREAK } else { CONTINUE }.into()))),
                |layer: Clause<Runnable>| Clause::children(layer).pop().map(|b| claim(b, span)),
                |layer: Notation<Runnable>| match layer {
                    Notation::Factorial(n) => Some(Runnable::inject(Functional::Apply(FACTORIAL.into(), vec![n]))),
                    Notation::Tuple(_) => None,
                };
                else |_| None
            )(other),
        };
        node.map(|node| node.or_at(span)).ok_or(())
    });
    runnable.ok()
}

/// `@bounded(quantifier, least, most)` has a quantifier with the bounds of its variable.
const BOUNDED: &str = "@bounded";

/// A runtime check of an assertion. If evaluating it raises, say for a zero divisor, it passes.
fn claim(b: Runnable, span: Option<Span>) -> Runnable {
    let b: Bexp<Quoted> = well_sorted(b);
    let raise: Stm<Quoted> =
        well_sorted(Runnable::inject(Exceptions::Raise(BROKEN.into())).or_at(span));
    let holds = Var::new("@outline.holds");
    stm! { in Quoted; @local #holds := 1 in ((try (if !#b then #holds := 0) catch skip); if #holds = 0 then #raise) }.into_fix()
}

/// Encodes a quantifier as `@local x := is_universal in b`, until the fold reaches its `@bounded`.
fn quantified(layer: Quantified<Runnable>) -> Runnable {
    let numeral = |n: u8| Runnable::inject(Numeral(n.into()));
    match layer {
        Quantified::Implies(a, b) => Runnable::inject(Or(Runnable::inject(Logic::Not(a)), b)),
        Quantified::Forall(x, b) => Runnable::inject(Kernel::LocalBool(x, numeral(1), b)),
        Quantified::Exists(x, b) => Runnable::inject(Kernel::LocalBool(x, numeral(0), b)),
    }
}

/// A loop that looks for a value of the variable that decides the quantifier.
fn search([quantifier, least, most]: [Runnable; 3]) -> Option<Runnable> {
    let Kernel::LocalBool(x, is_universal, b) = quantifier.project::<Kernel<Runnable>>()?.clone()
    else {
        return None;
    };
    let [verdict, last] = ["@outline.verdict", "@outline.last"].map(Var::new);
    let [unless, least, most]: [Aexp<Quoted>; 3] = [is_universal, least, most].map(well_sorted);
    let truth = Functional::conditional(well_sorted(b), 1.into(), 0.into());
    let turns = stm! { in Quoted; while #x <= #last && #verdict = #unless do (#verdict := #truth; #x := #x + 1) };
    let outcome = Kernel::run_bool(turns, bexp!(in Quoted; #verdict = 1));
    let scopes = [(verdict, unless), (x, least), (last, most)].into_iter();
    Some(
        scopes
            .fold(outcome, |within, (var, value)| {
                Kernel::local_bool(var, value, within)
            })
            .into_fix(),
    )
}

/// For an operator, the inverse of [`Embedding::operate`](crate::logic::Embedding::operate).
fn application(layer: Functional<Runnable>, functions: &Functions) -> Option<Runnable> {
    let numeral = |n: u8| Runnable::inject(Numeral(n.into()));
    // This is how a call takes and gives a truth value.
    let as_integer = |b| Runnable::inject(Functional::Conditional(b, numeral(1), numeral(0)));
    let Functional::Apply(name, arguments) = layer else {
        return Some(Runnable::inject(layer));
    };
    let Some(called) = functions.of_operator(&name) else {
        return match name.as_str() {
            BOUNDED => search(arguments.try_into().ok()?),
            _ => Some(Runnable::inject(Functional::Apply(name, arguments))),
        };
    };
    let operator = (!called.tells_raising).then_some(called.operator)?;
    let operand = |(kind, a): (&Kind, Runnable)| match kind {
        Kind::Integer => a,
        Kind::Truth => Runnable::inject(Relation::Unequal(a, numeral(0))),
    };
    let operands = operator.operands().iter().zip(arguments).map(operand);
    let applied = Runnable::inject(Applied(operator, operands.collect()));
    Some(match operator.result() {
        Kind::Integer => applied,
        Kind::Truth => as_integer(applied),
    })
}
