//! Infers invariants and variants. Nothing here is trusted: its results are checked like a user's.

mod beliefs;
mod candidates;
mod horn;
mod houdini;
mod nonlinear;
mod polynomials;
mod ranking;
mod shown;

use crate::runtime::sorting;
use std::cell::OnceCell;

pub(super) use beliefs::Observations;
pub(super) use candidates::{Text, distances, quantities};
use houdini::{Facts, HARD_QUESTION};
use nonlinear::DEGREES;
pub(super) use shown::shown;

use super::assertion::{Assertion, Number, all, conjuncts};
use super::conditions::{Goal, Guess, conditions};
use super::oracle::Oracle;
use super::paths::{Action, Skeleton};
use super::runs::{Run, Walker};

/// The result of a search.
#[derive(Clone)]
pub(super) enum Outcome {
    /// Every obligation seems to hold.
    Found(Guess),
    /// The solver showed that there are no invariants.
    Impossible,
    /// Invariants that are inductive but too weak, and whether the search ran out of time.
    Weak(Guess, bool),
}

/// The search for one triple's invariants and variants.
pub(super) struct Search<'s> {
    skeleton: &'s Skeleton,
    pub(super) text: Text,
    runs: OnceCell<Vec<Run>>,
}

impl<'s> Search<'s> {
    pub(super) fn new(skeleton: &'s Skeleton) -> Self {
        Self {
            skeleton,
            text: Text::of(skeleton),
            runs: OnceCell::new(),
        }
    }

    pub(super) fn runs(&self, oracle: &Oracle<'_>) -> &Vec<Run> {
        self.runs
            .get_or_init(|| self.sample(&[], &oracle.slice(0.06)))
    }

    fn sample(&self, variants: &[Vec<Number>], oracle: &Oracle<'_>) -> Vec<Run> {
        Walker::new(self.skeleton, oracle.functions, variants).runs(&oracle.budget)
    }

    /// Strengthens the invariants of `known` until they prove the obligations, keeping its
    /// variants. The cheapest methods are tried first.
    pub(super) fn invariants(&self, known: &Guess, oracle: &Oracle<'_>) -> Outcome {
        if self.suffices(known, &oracle.share(0.4)) {
            return Outcome::Found(known.clone());
        }
        let is_linear = self.is_linear(known, oracle);
        // The Horn solver decides most linear programs at once. The stages below help with most
        // others.
        if is_linear
            && let sure @ (Outcome::Found(_) | Outcome::Impossible) =
                self.horn(known, &oracle.share(0.06))
        {
            return sure;
        }
        type Stage<'a> = &'a dyn Fn(&Guess, &Oracle<'_>) -> Option<Guess>;
        let plain: Stage<'_> = &|facts, oracle| self.linear_facts(facts, Facts::Plain, oracle);
        let phases: Stage<'_> =
            &|facts, oracle| self.linear_facts(facts, Facts::Conditional, oracle);
        let costly: Stage<'_> = &|facts, oracle| self.linear_facts(facts, Facts::Costly, oracle);
        let horn: Stage<'_> = &|facts, oracle| match self.horn(facts, &oracle.share(0.2)) {
            Outcome::Found(guess) => Some(guess),
            _ => None,
        };
        let nonlinear = |degree, facts: &Guess, oracle: &Oracle<'_>| {
            let heads = 0..self.skeleton.heads.len();
            let candidates = Vec::from_iter(
                heads.map(|index| self.nonlinear(facts, index, degree, &oracle.share(0.3))),
            );
            candidates
                .iter()
                .any(|each| !each.is_empty())
                .then(|| self.inductive(facts, candidates, oracle))?
        };
        let low: Stage<'_> = &|facts, oracle| nonlinear(DEGREES[0], facts, oracle);
        let high: Stage<'_> = &|facts, oracle| nonlinear(DEGREES[1], facts, oracle);
        let has_open_loop = self
            .skeleton
            .heads
            .iter()
            .any(|head| head.invariant.is_none());
        let stages = match (is_linear, has_open_loop) {
            (true, true) => vec![plain, horn, phases, horn, low, costly],
            (true, false) => vec![plain],
            (false, true) => vec![plain, low, high, phases, costly, low],
            (false, false) => vec![plain, low, costly],
        };
        let mut facts = known.clone();
        for stage in stages {
            let stronger =
                stage(&facts, &oracle.share(0.7)).filter(|it| it.invariants != facts.invariants);
            if let Some(stronger) = stronger {
                facts = stronger;
                if self.suffices(&facts, &oracle.share(0.4)) {
                    return Outcome::Found(facts);
                }
            }
        }
        self.horn(&facts, &oracle.share(0.3))
    }

    fn is_linear(&self, guess: &Guess, oracle: &Oracle<'_>) -> bool {
        conditions(self.skeleton, guess)
            .iter()
            .all(|each| oracle.is_easy(&each.obligation.formula))
            && self
                .skeleton
                .paths
                .iter()
                .flat_map(|path| path.actions())
                .all(|action| match action {
                    Action::Assign(_, a) => oracle.is_easy(&a.equals(0)),
                    _ => true,
                })
    }

    /// Adds a variant for each loop to `safe`, with any invariants that it needs. `safe` must
    /// already prove partial correctness. Inner loops come first.
    pub(super) fn variants(&self, mut safe: Guess, oracle: &Oracle<'_>) -> Outcome {
        let heads = &self.skeleton.heads;
        for (index, head) in heads.iter().enumerate() {
            let Some(guard) = &head.guard else { continue };
            let guessed = Vec::from_iter(candidates::variants(guard).into_iter().map(|a| vec![a]));
            let likely = if head.variant.is_empty() {
                guessed
            } else {
                vec![head.variant.clone()]
            };
            let left = heads[index..]
                .iter()
                .filter(|it| it.guard.is_some())
                .count();
            match self.variant(
                &mut safe,
                index,
                &likely,
                &oracle.share(if left > 1 { 0.7 } else { 1.0 }),
            ) {
                Some(found) => safe = found,
                None => return Outcome::Weak(safe, oracle.budget.poll().is_err()),
            }
        }
        Outcome::Found(safe)
    }

    /// Finds a variant for one loop. Invariants that are found on the way are added to `known`.
    fn variant(
        &self,
        known: &mut Guess,
        index: usize,
        likely: &[Vec<Number>],
        oracle: &Oracle<'_>,
    ) -> Option<Guess> {
        let head = &self.skeleton.heads[index];
        let with = |known: &Guess, variant: &[Number]| {
            let mut guess = known.clone();
            guess.variants[index] = variant.to_vec();
            guess
        };
        let works = |guess: &Guess| self.suffices(guess, &oracle.share(0.3));
        // Inner loops need invariants that relate the variant to its snapshot.
        let supported = |guess: Guess| match head.within.is_empty() {
            _ if works(&guess) => Some(guess),
            true => None,
            false => self
                .linear_facts(&guess, Facts::Plain, &oracle.share(0.4))
                .filter(works),
        };
        if let Some(found) = likely
            .iter()
            .map(|variant| with(known, variant))
            .find(works)
        {
            return Some(found);
        }
        for kind in [Facts::Plain, Facts::Conditional] {
            if let Some(facts) = self.linear_facts(known, kind, &oracle.share(0.3)) {
                *known = facts;
            }
            let tried = if head.within.is_empty() {
                likely.len()
            } else {
                1
            };
            let made = std::iter::once_with(|| {
                head.variant
                    .is_empty()
                    .then(|| self.synthesise(known, index, &oracle.share(0.4)))?
            });
            let mut variants = likely.iter().take(tried).cloned().chain(made.flatten());
            if let Some(found) = variants.find_map(|variant| supported(with(known, &variant))) {
                return Some(found);
            }
        }
        likely.iter().enumerate().find_map(|(tried, variant)| {
            let share = 1.0 / (likely.len() - tried).min(3) as f64;
            match self.invariants(&with(known, variant), &oracle.share(share)) {
                Outcome::Found(guess) => Some(guess),
                _ => None,
            }
        })
    }

    /// The guess with a variant for every loop, so that the obligations leave none out.
    pub(super) fn completed(&self, mut guess: Guess) -> Guess {
        for (variant, head) in guess.variants.iter_mut().zip(&self.skeleton.heads) {
            if let (true, Some(guard)) = (variant.is_empty(), &head.guard) {
                variant.clone_from(&head.variant);
                variant.extend(
                    candidates::variants(guard)
                        .into_iter()
                        .take(usize::from(head.variant.is_empty())),
                );
            }
        }
        guess
    }

    /// Removes the facts that follow from the others, to report a guess that did not prove the
    /// triple.
    pub(super) fn simplified(&self, mut guess: Guess, oracle: &Oracle<'_>) -> Guess {
        for (invariant, head) in guess.invariants.iter_mut().zip(&self.skeleton.heads) {
            let own = head.invariant.as_ref().map(conjuncts).unwrap_or_default();
            let (mut easy, hard): (Vec<_>, Vec<_>) = conjuncts(invariant)
                .into_iter()
                .partition(|it| oracle.is_easy(it));
            easy.reverse();
            let mut follows = oracle.share(0.2).proves_each(&easy, true).into_iter();
            easy.retain(|_| follows.next() != Some(true));
            let facts = hard.into_iter().chain(easy.into_iter().rev());
            *invariant = all(candidates::distinct(own.into_iter().chain(facts)));
        }
        guess
    }

    pub(super) fn suffices(&self, guess: &Guess, oracle: &Oracle<'_>) -> bool {
        let mut all = Vec::from_iter(
            conditions(self.skeleton, guess)
                .into_iter()
                .map(|it| it.obligation),
        );
        // Check the obligations that are not about invariants first, as they most often fail.
        sorting::sort_by_key(&mut all, |it| {
            matches!(it.goal, Goal::Entry | Goal::Preservation)
        });
        let (easy, hard): (Vec<_>, Vec<_>) = all
            .into_iter()
            .map(|it| it.formula)
            .partition(|it| oracle.is_easy(it));
        (easy.is_empty()
            || oracle
                .proves_each(&easy, false)
                .into_iter()
                .all(|holds| holds))
            && hard.iter().all(|claim| oracle.proves(claim))
    }

    /// Minimises the guess, as far as time allows. Inferred conjuncts are dropped in groups of
    /// halving size, from the last, and then singly until no more can go.
    pub(super) fn trimmed(&self, mut guess: Guess, oracle: &Oracle<'_>) -> Guess {
        let given = Guess::given(self.skeleton).invariants;
        let mut added: Vec<(usize, usize, Assertion)> = Vec::new();
        for (index, invariant) in guess.invariants.iter().enumerate() {
            let own = conjuncts(&given[index]);
            let new = conjuncts(invariant)
                .into_iter()
                .filter(|fact| !own.contains(fact));
            added.extend(
                new.enumerate()
                    .map(|(position, fact)| (position, index, fact)),
            );
        }
        sorting::sort_by_key(&mut added, |(position, ..)| *position);
        let variants = guess.variants.clone();
        let with = |added: &[(usize, usize, Assertion)]| {
            let invariant = |(index, own): (usize, &Assertion)| {
                let mut facts = added.iter().filter(|(_, at, _)| *at == index).peekable();
                match facts.peek() {
                    None => own.clone(),
                    Some(_) => all(conjuncts(own)
                        .into_iter()
                        .chain(facts.map(|(.., fact)| fact.clone()))),
                }
            };
            Guess {
                invariants: given.iter().enumerate().map(invariant).collect(),
                variants: variants.clone(),
            }
        };
        let mut group = added.len().next_power_of_two().div_ceil(2);
        loop {
            let (mut end, count) = (added.len(), added.len());
            while end > 0 && oracle.budget.poll().is_ok() {
                let start = end.saturating_sub(group);
                let fewer = [&added[..start], &added[end..]].concat();
                if self.suffices(&with(&fewer), &oracle.slice(HARD_QUESTION)) {
                    (guess, added) = (with(&fewer), fewer);
                }
                end = start;
            }
            if group <= 1 && added.len() == count {
                break;
            }
            group = group.div_ceil(2);
        }
        for (invariant, own) in guess
            .invariants
            .iter_mut()
            .zip(&given)
            .filter(|(new, own)| new != own)
        {
            let (own, facts) = (conjuncts(own), conjuncts(invariant));
            let new = facts
                .into_iter()
                .filter(|fact| !own.contains(fact))
                .collect();
            *invariant = all([own, shown::with_equations(new)].concat());
        }
        guess
    }
}
