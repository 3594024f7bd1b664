//! What was inferred, in the user's own names.
//!
//! A proof also has variables for a `for` loop's bound, for the value that a local variable hides,
//! for an outer loop's variant, and for sugar's own use. An annotation cannot name those.

use crate::logic::Inferred;
use crate::logic::assertion::{Assertion, Number, all, conjuncts};
use crate::logic::conditions::Guess;
use crate::logic::paths::{Action, Outline, Target};
use crate::runtime::Var;

/// What the guess adds to each loop's own annotations, in the order of the text.
pub(in crate::logic) fn shown(outline: &Outline, guess: &Guess) -> Vec<Inferred> {
    let loops = 0..outline.loops.len();
    let bounds = Vec::from_iter(loops.clone().map(|index| bound(outline, index)));
    let mut shown = Vec::from_iter(loops.filter_map(|index| {
        let each = &outline.loops[index];
        let mut invariant = guess.invariants[index].clone();
        let mut variant = guess.variants[index]
            .clone()
            .filter(|_| each.variant.is_none());
        for (var, value) in outline
            .around(index)
            .chain([index])
            .flat_map(|at| &bounds[at])
        {
            invariant = invariant.substitute(var, value);
            variant = variant.map(|variant| variant.substitute(var, value));
        }
        let added = Inferred {
            span: each.span,
            invariant: writable(&invariant, outline, index)
                .filter(|facts| each.invariant.as_ref().map(conjuncts).as_ref() != Some(facts))
                .map(all),
            variant: variant.filter(|variant| variant.free_vars().is_subset(&outline.written)),
        };
        (added.invariant.is_some() || added.variant.is_some()).then_some(added)
    }));
    shown.sort_by_key(|added| added.span.map(|span| span.bytes().start));
    shown
}

/// The conjuncts that a user can write. `None` if the others would not be inferred again for a loop
/// that is annotated with these.
fn writable(invariant: &Assertion, outline: &Outline, index: usize) -> Option<Vec<Assertion>> {
    let (facts, others): (Vec<_>, Vec<_>) = conjuncts(invariant)
        .into_iter()
        .partition(|fact| fact.free_vars().is_subset(&outline.written));
    let comes_back = |fact: &Assertion| {
        let mentioned = fact.free_vars();
        let mut snapshots = outline
            .around(index)
            .map(|outer| &outline.loops[outer].snapshot);
        mentioned.is_disjoint(&outline.loops[index].changed)
            || snapshots.any(|snapshot| mentioned.contains(snapshot))
    };
    others.iter().all(comes_back).then_some(facts)
}

/// For a `for` loop, the variable that holds its bound, and the bound as it was written, unless the
/// loop changes that.
fn bound(outline: &Outline, index: usize) -> Option<(Var, Number)> {
    let each = &outline.loops[index];
    let last = each
        .guard
        .free_vars()
        .into_iter()
        .find(|var| !outline.written.contains(var) && !each.changed.contains(var))?;
    let entry = outline.paths.iter().find(
        |path| matches!(path.to, Target::Head { index: to, is_entry: true } if to == index),
    )?;
    let value = entry
        .actions()
        .into_iter()
        .rev()
        .find_map(|action| match action {
            Action::Assign(var, value) if var == last => Some(value),
            _ => None,
        })?;
    value
        .free_vars()
        .is_disjoint(&each.changed)
        .then_some((last, value))
}
