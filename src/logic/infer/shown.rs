//! What was inferred, in the user's own names.
//!
//! A proof also has variables for a `for` loop's bound, for the value that a local variable hides,
//! for an outer loop's variant, and for sugar's own use. An annotation cannot name those.

use super::candidates::value_on_entry;
use crate::logic::Inferred;
use crate::logic::assertion::{Assertion, Number, Tree, all, conjuncts, sides};
use crate::logic::conditions::Guess;
use crate::logic::encoding::tuple;
use crate::logic::linear::Sum;
use crate::logic::paths::Skeleton;
use crate::runtime::Var;
use crate::runtime::sorting;
use crate::syntax::fragments::{Compare, Relation};
use crate::syntax::well_sorted;

/// What the guess adds to each loop's own annotations, in the order of the text.
pub(in crate::logic) fn shown(skeleton: &Skeleton, guess: &Guess) -> Vec<Inferred> {
    let loops = 0..skeleton.heads.len();
    let bounds = Vec::from_iter(loops.clone().map(|index| bound(skeleton, index)));
    let mut shown = Vec::from_iter(loops.filter_map(|index| {
        let each = Some(&skeleton.heads[index]).filter(|head| head.guard.is_some())?;
        let mut invariant = guess.invariants[index].clone();
        let parts = &guess.variants[index];
        let mut variant = (each.variant.is_empty() && !parts.is_empty()).then(|| tuple(parts));
        for (var, value) in skeleton
            .around(index)
            .chain([index])
            .flat_map(|at| &bounds[at])
        {
            invariant = invariant.substitute(var, value);
            variant = variant.map(|variant| variant.substitute(var, value));
        }
        let added = Inferred {
            span: each.span,
            invariant: writable(&invariant, skeleton, index)
                .filter(|_| each.invariant.as_ref() != Some(&invariant))
                .filter(|facts| each.invariant.as_ref().map(conjuncts).as_ref() != Some(facts))
                .map(all),
            variant: variant.filter(|variant| variant.free_vars().is_subset(&skeleton.written)),
        };
        (added.invariant.is_some() || added.variant.is_some()).then_some(added)
    }));
    sorting::sort_by_key(&mut shown, |added| {
        added.span.map(|span| span.bytes().start)
    });
    shown
}

/// Merges each pair of opposite bounds, such as `x <= n` and `x >= n`, into an equation.
pub(super) fn with_equations(facts: Vec<Assertion>) -> Vec<Assertion> {
    let mut merged: Vec<Assertion> = Vec::new();
    for fact in facts {
        let opposite = excess(&fact).map(|sum| Sum::of_term(&-sum.number()));
        let earlier = merged
            .iter_mut()
            .find(|it| opposite.is_some() && excess(it) == opposite);
        match (earlier, opposite) {
            (Some(earlier), Some(sum)) => *earlier = sum.compare("=", true),
            _ => merged.push(fact),
        }
    }
    merged
}

/// For an inequality, a sum that it says is at most 0.
fn excess(fact: &Assertion) -> Option<Sum> {
    let tree = fact.as_fix();
    let [small, large]: [Number; 2] = sides(tree)?.map(|side| well_sorted(side.clone()));
    match (tree.project(), tree.project()) {
        (Some(Compare::AtMost(..)), _) | (_, Some(Relation::AtLeast(..))) => {
            Some(Sum::of_term(&(small - large)))
        }
        (_, Some(Relation::Less(..) | Relation::Greater(..))) => {
            Some(Sum::of_term(&(small - large + 1)))
        }
        _ => None,
    }
}

/// Whether the fact holds whatever its variables are, as `n = n` does once a bound is shown as `n`.
fn is_trivial(fact: &Assertion) -> bool {
    let is_constant = |sum: &Sum| sum.terms().next().is_none();
    matches!(fact.as_fix().project(), Some(Compare::Equal(a, b)) if Tree::eq(a, b))
        || excess(fact).is_some_and(|sum| is_constant(&sum) && *sum.constant() <= 0)
}

/// The conjuncts that a user can write. `None` if the others would not be inferred again for a loop
/// that is annotated with these.
fn writable(invariant: &Assertion, skeleton: &Skeleton, index: usize) -> Option<Vec<Assertion>> {
    let (facts, others): (Vec<_>, Vec<_>) = conjuncts(invariant)
        .into_iter()
        .filter(|fact| !is_trivial(fact))
        .partition(|fact| fact.free_vars().is_subset(&skeleton.written));
    let comes_back = |fact: &Assertion| {
        let mentioned = fact.free_vars();
        let mut snapshots = skeleton
            .around(index)
            .flat_map(|outer| &skeleton.heads[outer].snapshots);
        skeleton.heads[index].keeps(fact) || snapshots.any(|snapshot| mentioned.contains(snapshot))
    };
    others.iter().all(comes_back).then_some(facts)
}

/// For a `for` loop, the variable that holds its bound, and the bound as it was written, unless the
/// loop changes that.
fn bound(skeleton: &Skeleton, index: usize) -> Option<(Var, Number)> {
    let each = &skeleton.heads[index];
    let last = each
        .guard
        .as_ref()?
        .free_vars()
        .into_iter()
        .find(|var| !skeleton.written.contains(var) && !each.changed.contains(var))?;
    let value = value_on_entry(skeleton, index, &last)?;
    each.keeps(&value).then_some((last, value))
}
