//! Finding invariants and variants. Nothing here is trusted: what it finds is checked as a user's is.

mod candidates;
mod horn;
mod houdini;
mod shown;

pub(super) use candidates::{distances, variants};
pub(super) use shown::shown;

use super::assertion::{Assertion, all, conjuncts};
use super::conditions::{Guess, obligations};
use super::oracle::{Answer, Oracle};
use super::paths::Outline;
use crate::runtime::Var;

/// What a search for invariants came to.
pub(super) enum Search {
    /// Every obligation seems to hold.
    Found(Guess),
    /// The solver showed that there are none.
    Impossible,
    /// These are inductive, but too weak; and whether time cut the search short.
    Weak(Guess, bool),
}

/// Invariants that are strong enough for the obligations, with the variants of `given`. A loop's own
/// invariant gains only facts about what the loop does not change.
pub(super) fn invariants(outline: &Outline, given: &Guess, oracle: &Oracle<'_>) -> Search {
    if suffices(outline, given, &oracle.share(0.5)) {
        return Search::Found(given.clone());
    }
    let found = |guess| Search::Found(trimmed(outline, given, guess, &oracle.share(0.3)));
    // The Horn engine decides most at once; the facts below help it with most of the rest.
    match horn::solve(outline, given, &oracle.share(0.12)) {
        horn::Solution::Found(guess) if suffices(outline, &guess, &oracle.share(0.3)) => {
            return found(guess);
        }
        horn::Solution::Impossible => return Search::Impossible,
        _ => {}
    }
    let facts =
        houdini::strengthen(outline, given, &oracle.share(0.5)).unwrap_or_else(|| given.clone());
    if suffices(outline, &facts, &oracle.share(0.3)) {
        return found(facts);
    }
    match horn::solve(outline, &facts, &oracle.share(0.8)) {
        horn::Solution::Found(guess) if suffices(outline, &guess, oracle) => found(guess),
        horn::Solution::Impossible => Search::Impossible,
        solution => Search::Weak(facts, matches!(solution, horn::Solution::OutOfTime)),
    }
}

/// What the invariant of the loop at `index` may speak of.
fn scope(outline: &Outline, guess: &Guess, index: usize) -> Vec<Var> {
    let counted = outline
        .around(index)
        .filter(|&outer| guess.variants[outer].is_some());
    outline
        .variables
        .iter()
        .cloned()
        .chain(counted.map(|outer| outline.loops[outer].snapshot.clone()))
        .collect()
}

fn suffices(outline: &Outline, guess: &Guess, oracle: &Oracle<'_>) -> bool {
    let mut all = obligations(outline, guess);
    // Those that are not about invariants are the likeliest to fail.
    all.sort_by_key(|obligation| std::cmp::Reverse(obligation.goal));
    all.iter()
        .all(|obligation| matches!(oracle.glance(&obligation.formula), Answer::Valid))
}

/// The guess without the conjuncts that it does not need, as far as time allows. They are dropped
/// in ever smaller groups, the last first.
fn trimmed(outline: &Outline, given: &Guess, mut guess: Guess, oracle: &Oracle<'_>) -> Guess {
    let mut added: Vec<(usize, Assertion)> = Vec::new();
    for (index, invariant) in guess.invariants.iter().enumerate() {
        let own = conjuncts(&given.invariants[index]);
        added.extend(
            conjuncts(invariant)
                .into_iter()
                .filter(|fact| !own.contains(fact))
                .map(|fact| (index, fact)),
        );
    }
    let with = |added: &[(usize, Assertion)]| {
        let invariant = |(index, own): (usize, &Assertion)| {
            let facts = added
                .iter()
                .filter(|(at, _)| *at == index)
                .map(|(_, fact)| fact.clone());
            all(conjuncts(own).into_iter().chain(facts))
        };
        Guess {
            invariants: given.invariants.iter().enumerate().map(invariant).collect(),
            ..given.clone()
        }
    };
    let mut group = added.len().next_power_of_two();
    while group > 1 {
        group /= 2;
        let mut end = added.len();
        while end > 0 && oracle.budget.poll().is_ok() {
            let start = end.saturating_sub(group);
            let fewer = [&added[..start], &added[end..]].concat();
            if suffices(outline, &with(&fewer), oracle) {
                (guess, added) = (with(&fewer), fewer);
            }
            end = start;
        }
    }
    guess
}
