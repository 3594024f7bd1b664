//! The strongest invariant that some candidate facts can give: start with all, and drop whatever a
//! path can break (Flanagan and Leino's Houdini).

use std::collections::HashSet;

use super::Search;
use super::beliefs::{Belief, Observations};
use super::candidates::{counter_range, distinct, progress, quantities};
use crate::logic::assertion::{Assertion, Number, all, conjuncts, implies};
use crate::logic::conditions::{Effect, Guess};
use crate::logic::evaluate::Evaluator;
use crate::logic::oracle::{Answer, Oracle};
use crate::logic::paths::Target;
use crate::logic::runs::{Run, states_at};
use crate::runtime::sorting;
use crate::runtime::{State, Var};

/// How many states of the runs the facts are first tried on.
const MAX_STATES: usize = 160;
/// The most conditions `b` for which one loop head gets facts of the form `b ==> fact`.
const MAX_CONDITIONS: usize = 10;
/// The unit of time for one solver query about a hard fact, as a fraction of the total.
pub(super) const HARD_QUESTION: f64 = 0.04;

/// A path from the start or from a head, to a head.
struct Edge {
    from: Option<usize>,
    effect: Effect,
    to: usize,
}

/// Which linear facts to look for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Facts {
    /// Those that follow from the linear part of the program.
    Plain,
    /// Also those that hold only where one of the program's tests is true, or where it is false.
    Conditional,
    /// Those that follow from all of the program, nonlinear as it may be.
    Costly,
}

impl Search<'_> {
    fn edges(&self, guess: &Guess) -> Vec<Edge> {
        let edges = self.skeleton.paths.iter().filter_map(|path| match path.to {
            Target::Head { index, .. } => Some(Edge {
                from: path.from,
                effect: Effect::of(path.actions(), self.skeleton, &guess.variants),
                to: index,
            }),
            _ => None,
        });
        edges.collect()
    }

    /// Iterates over the edges to a fixpoint. `weaken` returns whether it changed the edge's
    /// target.
    fn fixpoint(edges: &[Edge], mut weaken: impl FnMut(&Edge) -> Option<bool>) -> Option<()> {
        let mut pending = Vec::from_iter((0..edges.len()).rev());
        sorting::sort_by_key(&mut pending, |&edge| edges[edge].from.is_none());
        while let Some(edge) = pending.pop() {
            if weaken(&edges[edge])? {
                // Weakening can replace a fact with a new one, against which the other edges into
                // this head have not been checked.
                let head = edges[edge].to;
                let affected = (0..edges.len()).filter(|&other| {
                    (edges[other].from == Some(head) || edges[other].to == head)
                        && other != edge
                        && !pending.contains(&other)
                });
                let affected = Vec::from_iter(affected);
                pending.splice(..0, affected);
                pending.push(edge);
            }
        }
        Some(())
    }

    /// Whether this fact may be added to the user's annotation at a head. An annotated loop gains
    /// only facts about what it does not change, so that an invariant that is too weak is reported.
    /// An assertion of an outline does not gain even those. Both may gain facts about generated
    /// variables, which the user cannot name.
    pub(super) fn may_add(&self, index: usize, fact: &Assertion) -> bool {
        let (skeleton, head) = (self.skeleton, &self.skeleton.heads[index]);
        let is_hidden = |var: &Var| !skeleton.written.contains(var);
        let is_bound = |var: &Var| skeleton.variables.contains(var) && !head.changed.contains(var);
        match (&head.invariant, &head.guard) {
            (None, _) => true,
            (_, None) => fact.free_vars().iter().any(is_hidden),
            _ => {
                head.keeps(fact)
                    || fact
                        .free_vars()
                        .iter()
                        .any(|var| is_hidden(var) && !is_bound(var))
            }
        }
    }

    fn beliefs(
        &self,
        guess: &Guess,
        index: usize,
        kind: Facts,
        runs: &[Run],
        oracle: &Oracle<'_>,
    ) -> Vec<Belief> {
        let (skeleton, head) = (self.skeleton, &self.skeleton.heads[index]);
        let mut evaluator = Evaluator::new(oracle.functions);
        let scope = self.text.scope(skeleton, guess, index);
        let is_usable = |fact: &Assertion| {
            fact.free_vars().iter().all(|var| scope.contains(var)) && oracle.is_easy(fact)
        };
        let measured = skeleton.around(index).flat_map(|outer| {
            let parts = guess.variants[outer]
                .iter()
                .zip(&skeleton.heads[outer].snapshots);
            parts.map(|(a, z)| a - Number::from(z.clone()))
        });
        let observed = Observations::new(
            &quantities(skeleton, &scope),
            measured.collect(),
            &self.text,
            |term| is_usable(&term.clone().equals(0)),
            &states_at(index, runs, MAX_STATES),
            &mut evaluator,
        );
        let stated = self
            .text
            .stated
            .iter()
            .filter(|fact| is_usable(fact) && self.may_add(index, fact));
        let stated = Vec::from_iter(stated.cloned());
        let is_atom =
            |atom: &Number| head.guard.is_none() || self.may_add(index, &atom.clone().equals(0));
        let has_phases = kind == Facts::Conditional && head.invariant.is_none();
        let conditions = distinct(
            progress(skeleton, index)
                .into_iter()
                .chain(self.text.conditions())
                .filter(|b| has_phases && is_usable(b)),
        );
        let mut beliefs: Vec<Belief> = Vec::new();
        for condition in [None].into_iter().chain(conditions.into_iter().map(Some)) {
            let holds = |state| {
                condition
                    .as_ref()
                    .is_none_or(|b| evaluator.holds(b, state) == Some(true))
            };
            let wanted = Vec::from_iter(observed.states.iter().map(holds));
            let is_trivial = !wanted.is_empty() && wanted.iter().all(|&is| is);
            if condition.is_some() && (is_trivial || beliefs.len() > MAX_CONDITIONS) {
                continue;
            }
            let mut belief = observed.belief(condition, &wanted, is_atom);
            belief
                .families
                .retain(|family| self.may_add(index, &family[0]));
            let range = counter_range(skeleton, index).into_iter().filter(is_usable);
            let own = range.chain(stated.iter().cloned()).filter(|fact| {
                let mut states = observed.states.iter().zip(&wanted).filter(|(_, is)| **is);
                states.all(|(state, _)| evaluator.holds(fact, state) != Some(false))
            });
            let own = Vec::from_iter(own.map(|fact| vec![fact]));
            belief.families.splice(..0, own);
            beliefs.push(belief);
        }
        beliefs
    }

    /// Adds to `known` all the linear facts that are inductive relative to it. Returns `None` if
    /// time ran out.
    pub(super) fn linear_facts(
        &self,
        known: &Guess,
        kind: Facts,
        oracle: &Oracle<'_>,
    ) -> Option<Guess> {
        let skeleton = self.skeleton;
        let is_measured = (0..skeleton.heads.len()).any(|index| {
            skeleton
                .around(index)
                .any(|outer| !known.variants[outer].is_empty())
        });
        let own_runs = is_measured.then(|| self.sample(&known.variants, &oracle.slice(0.02)));
        let runs = own_runs.as_ref().unwrap_or_else(|| self.runs(oracle));
        let mut beliefs = Vec::new();
        for index in 0..skeleton.heads.len() {
            oracle.budget.poll().ok()?;
            beliefs.push(self.beliefs(known, index, kind, runs, oracle));
        }
        let put_forward = |index: usize, beliefs: &[Belief]| {
            let mut plain = beliefs[0].assertions(|_| false);
            let seen = HashSet::<Assertion>::from_iter(plain.iter().cloned());
            plain.extend(
                beliefs[1..]
                    .iter()
                    .flat_map(|belief| belief.assertions(|fact| seen.contains(fact))),
            );
            let is_cut = skeleton.heads[index].guard.is_none();
            plain.retain(|fact| !is_cut || self.may_add(index, fact) || *fact == false.into());
            distinct(plain)
        };
        let mut facts = Vec::from_iter(
            beliefs
                .iter()
                .enumerate()
                .map(|(index, it)| put_forward(index, it)),
        );
        let usable = |mut facts: Vec<Assertion>| {
            facts.retain(|fact| kind == Facts::Costly || oracle.is_easy(fact));
            facts
        };
        let base = Vec::from_iter(known.invariants.iter().map(|b| usable(conjuncts(b))));
        let mut edges = self.edges(known);
        edges
            .iter_mut()
            .for_each(|edge| edge.effect.facts = usable(std::mem::take(&mut edge.effect.facts)));
        let mut evaluator = Evaluator::new(oracle.functions);
        Self::fixpoint(&edges, |Edge { from, effect, to }| {
            oracle.budget.poll().ok()?;
            let before = from
                .iter()
                .flat_map(|&index| base[index].iter().chain(&facts[index]));
            let before = all(before.chain(&effect.facts).cloned());
            let claim = |fact: &Assertion| implies(&before, &effect.after(fact));
            let has_changed = match oracle
                .slice(2.0 * HARD_QUESTION)
                .glance_whole(&claim(&all(facts[*to].clone())))
            {
                Answer::Valid => return Some(false),
                Answer::Invalid(values) => {
                    let mut reached = State::new();
                    for var in self.text.scope(skeleton, known, *to) {
                        reached.assign(&var, values.value(&effect.last(&var)));
                    }
                    let changes = beliefs[*to]
                        .iter_mut()
                        .map(|belief| belief.admit(&reached, &mut evaluator));
                    changes.fold(false, |any, this| any | this)
                }
                Answer::Unknown(_) => false,
            };
            // If no countermodel shows which fact is at fault, query each one separately.
            if !has_changed {
                let is_broken =
                    |fact: &&Assertion| !oracle.slice(HARD_QUESTION / 4.0).proves(&claim(fact));
                let rejected = Vec::from_iter(facts[*to].iter().filter(is_broken).cloned());
                if rejected.is_empty() {
                    return Some(false);
                }
                beliefs[*to]
                    .iter_mut()
                    .for_each(|belief| belief.reject(&rejected));
            }
            facts[*to] = put_forward(*to, &beliefs[*to]);
            Some(true)
        })?;
        // Drop the facts that follow from earlier ones, as they would only slow the solver.
        let invariants = known.invariants.iter().zip(facts).map(|(known, facts)| {
            let (known, count) = (conjuncts(known), facts.len());
            let easy = known.iter().filter(|fact| oracle.is_easy(fact));
            let mut follow = oracle.proves_each(&Vec::from_iter(easy.chain(&facts).cloned()), true);
            let new = facts
                .into_iter()
                .zip(follow.split_off(follow.len() - count));
            all(known
                .into_iter()
                .chain(new.filter(|(_, follows)| !follows).map(|(fact, _)| fact)))
        });
        Some(Guess {
            invariants: invariants.collect(),
            ..known.clone()
        })
    }

    /// Adds to `known` the candidates for each head that are inductive relative to it.
    /// Each is proved separately. A countermodel could wrongly refute one, since the solver picks
    /// arbitrary results for function calls.
    pub(super) fn inductive(
        &self,
        known: &Guess,
        mut candidates: Vec<Vec<Assertion>>,
        oracle: &Oracle<'_>,
    ) -> Option<Guess> {
        Self::fixpoint(&self.edges(known), |Edge { from, effect, to }| {
            let before = from.iter().flat_map(|&index| {
                [known.invariants[index].clone()]
                    .into_iter()
                    .chain(candidates[index].clone())
            });
            let before = all(before.chain(effect.facts.clone()));
            let count = candidates[*to].len();
            candidates[*to].retain(|fact| {
                oracle
                    .slice(HARD_QUESTION)
                    .proves(&implies(&before, &effect.after(fact)))
            });
            oracle.budget.poll().ok()?;
            Some(candidates[*to].len() < count)
        })?;
        // Put the new facts before those of `known`, since trimming drops facts from the end.
        let invariants = known
            .invariants
            .iter()
            .zip(candidates)
            .zip(&self.skeleton.heads)
            .map(|((known, found), head)| {
                let own = head.invariant.iter().flat_map(conjuncts);
                all(distinct(own.chain(found).chain(conjuncts(known))))
            });
        Some(Guess {
            invariants: invariants.collect(),
            ..known.clone()
        })
    }
}
