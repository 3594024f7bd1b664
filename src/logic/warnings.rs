//! What is legal in a triple, but very likely proves less than its author thinks.

use super::Triple;
use super::assertion::nodes;
use super::encoding::Note;
use super::evaluate::Evaluator;
use super::oracle::{Answer, Oracle};
use crate::runtime::State;
use crate::runtime::sorting;
use crate::syntax::fragments::{Annotation, Clause};
use crate::text::Warning;

/// One for each variant in a partial triple, in the order of the text.
pub(super) fn unchecked_variants(triple: &Triple) -> Vec<Warning> {
    if triple.is_total {
        return Vec::new();
    }
    let variants = nodes(triple.program.as_fix())
        .into_iter()
        .filter_map(|node| match Note::of(node) {
            Some(Note::Clause(Clause::Variant(_))) => Some(node.clone()),
            _ => node.project::<Annotation<_>>()?.clone().into_parts().2,
        });
    let mut warnings = Vec::from_iter(variants.map(|variant| {
        Warning::new(
            variant.span(),
            "this variant is not checked, because the triple does not claim that the program ends",
            "write the triple as `[P] S [Q]` to prove termination, or remove the variant",
        )
    }));
    sorting::sort_by_key(&mut warnings, |warning| {
        warning.span().map(|span| span.bytes().start)
    });
    warnings
}

/// A warning if the solver shows that no state satisfies the precondition.
pub(super) fn empty_precondition(triple: &Triple, oracle: &Oracle<'_>) -> Option<Warning> {
    let holds_at_zero = Evaluator::new(&triple.functions).holds(&triple.pre, &State::new());
    let is_empty =
        holds_at_zero != Some(true) && matches!(oracle.decide(&!&triple.pre), Answer::Valid);
    is_empty.then(|| {
        Warning::new(
            triple.pre.as_fix().span(),
            "no state satisfies this precondition, so the triple holds whatever the program does",
            "weaken the precondition, so that it admits the states that the program is meant for",
        )
    })
}
