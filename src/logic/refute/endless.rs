//! Refuting a total triple by a *recurrent set*: states at the heads of loops, from each of which
//! some path leads to another of them. A run that gets into the set need never end.
//!
//! The set starts as the facts that hold in the second half of a long run, and is widened until the
//! solver shows that it is closed. That proof, with a run into the set, refutes the triple.

use std::collections::BTreeMap;

use super::{Counterexample, Replay, Trial};
use crate::logic::assertion::{Assertion, Number, all, and, any, implies, nodes};
use crate::logic::expand::MAX_NODES;
use crate::logic::infer::{Observations, Search, quantities};
use crate::logic::oracle::{Answer, Oracle};
use crate::logic::paths::{Action, Skeleton};
use crate::logic::runs::{Move, Run, Supply, Walker};
use crate::logic::surface::written;
use crate::runtime::{Schedule, State, sorting};

/// The shortest run that is suspected not to end, and the most suspects that are tried.
const MIN_VISITS: usize = 8;
const MAX_SUSPECTS: usize = 8;
const MAX_WIDENINGS: usize = 30;

/// For each head that the run keeps coming to, what holds there.
type Set = BTreeMap<usize, Vec<Assertion>>;

pub(in crate::logic) fn search(
    skeleton: &Skeleton,
    search: &Search<'_>,
    replay: &mut Replay<'_>,
    oracle: &Oracle<'_>,
) -> Option<Counterexample> {
    if !skeleton.is_exact {
        return None;
    }
    let is_suspect = |run: &&Run| run.is_steady && !run.has_ended && run.visits.len() >= MIN_VISITS;
    let suspects = search
        .runs(oracle)
        .iter()
        .filter(is_suspect)
        .take(MAX_SUSPECTS);
    suspects
        .take_while(|_| oracle.budget.poll().is_ok())
        .find_map(|run| {
            let mut closure = Closure::new(skeleton, run, oracle);
            let set = closure.widen(search, &run.visits[run.visits.len() / 2..])?;
            let set = closure.trimmed(set);
            let evaluator = &mut closure.walker.evaluator;
            let steps = 1 + run.visits.iter().position(|(head, state)| {
                set.get(head)
                    .is_some_and(|facts| evaluator.holds(&all(facts.clone()), state) == Some(true))
            })?;
            let (head, _) = run.visits[steps - 1];
            let fault = match all(set[&head].clone()) {
                anything if anything == true.into() => {
                    "the run gets to this loop, and need not end from any state".to_owned()
                }
                facts => format!(
                    "the run gets to this loop with `{}`, and need not end from any such state",
                    written(&facts)
                ),
            };
            replay.endless(
                trial(run, steps),
                fault,
                skeleton.heads[head].span,
                &oracle.budget,
            )
        })
}

/// The run's initial state, with the inputs and choices of its first `steps` paths.
fn trial(run: &Run, steps: usize) -> Trial {
    let taken = &run.supplies[..steps];
    let inputs = taken
        .iter()
        .flat_map(|(supply, [count, _])| supply.inputs.iter().cycle().take(*count));
    let choices = taken
        .iter()
        .flat_map(|(supply, [_, count])| supply.choices.iter().cycle().take(*count));
    Trial {
        start: run.start.clone(),
        input: inputs.cloned().collect(),
        choices: Schedule(choices.copied().collect()),
    }
}

struct Closure<'a> {
    skeleton: &'a Skeleton,
    walker: Walker<'a>,
    /// The fixed inputs and choices for the paths from each head.
    supplies: BTreeMap<usize, &'a Supply>,
    oracle: &'a Oracle<'a>,
}

impl<'a> Closure<'a> {
    fn new(skeleton: &'a Skeleton, run: &'a Run, oracle: &'a Oracle<'a>) -> Self {
        let given = run.visits.iter().zip(&run.supplies[1..]);
        Self {
            skeleton,
            walker: Walker::new(skeleton, oracle.functions, &[]),
            supplies: sorting::inserted(given.map(|((head, _), (supply, _))| (*head, supply))),
            oracle,
        }
    }

    /// A closed set that has these states, if the linear facts about them can describe one.
    fn widen(&mut self, search: &Search<'_>, visits: &[(usize, State)]) -> Option<Set> {
        let mut beliefs = BTreeMap::new();
        for (head, _) in visits {
            beliefs.entry(*head).or_insert_with(|| {
                let states = Vec::from_iter(
                    visits
                        .iter()
                        .filter(|(at, _)| at == head)
                        .map(|(_, state)| state),
                );
                let scope = Vec::from_iter(search.text.relevant[*head].iter().cloned());
                let is_usable =
                    |term: &Number| term.free_vars().iter().all(|var| scope.contains(var));
                let evaluator = &mut self.walker.evaluator;
                let observed = Observations::new(
                    &quantities(self.skeleton, &scope),
                    Vec::new(),
                    &search.text,
                    is_usable,
                    &states,
                    evaluator,
                );
                observed.belief(None, &vec![true; states.len()], |_| true)
            });
        }
        for _ in 0..MAX_WIDENINGS {
            let set: Set =
                sorting::inserted(beliefs.iter().map(|(head, belief)| (*head, belief.facts())));
            let (head, state) = match self.check(&set) {
                Ok(()) => return Some(set),
                Err(escape) => escape?,
            };
            let (to, next, _) = self.walker.step(head, &state, self.supplies.get(&head)?)?;
            beliefs
                .get_mut(&to?)?
                .admit(&next, &mut self.walker.evaluator)
                .then_some(())?;
        }
        None
    }

    /// Checks that the set is closed. The error may have a state in the set that seems to lead out.
    fn check(&self, set: &Set) -> Result<(), Option<(usize, State)>> {
        set.iter().try_for_each(|(&head, facts)| {
            let supply = self.supplies.get(&head).ok_or(None)?;
            let onward = self.walker.moves[head]
                .iter()
                .filter_map(|Move { actions, to }| {
                    self.before(actions, supply, all(set.get(&(*to)?)?.clone()))
                });
            match self
                .oracle
                .share(0.3)
                .glance_whole(&implies(&all(facts.clone()), &any(onward)))
            {
                Answer::Valid => Ok(()),
                Answer::Invalid(state) => Err(Some((head, state))),
                Answer::Unknown(_) => Err(None),
            }
        })
    }

    /// The precondition under which the path can be taken with these inputs and choices, and leads
    /// to a state where `after` holds.
    fn before(&self, actions: &[Action], supply: &Supply, after: Assertion) -> Option<Assertion> {
        let mut inputs = actions
            .iter()
            .filter(|action| matches!(action, Action::Havoc(_)))
            .count();
        actions.iter().try_rfold(after, |after, action| {
            let before = match action {
                Action::Assume(b) => and(b, &after),
                Action::Assign(x, a) => after.substitute(x, a),
                Action::Havoc(x) if self.skeleton.arrays.contains(x) => return None,
                Action::Havoc(x) => {
                    inputs -= 1;
                    after.substitute(
                        x,
                        &supply.inputs[inputs % supply.inputs.len()].clone().into(),
                    )
                }
                Action::Choose(_) | Action::Snapshot(_) => after,
            };
            (nodes(before.as_fix()).len() < MAX_NODES / 10).then_some(before)
        })
    }

    /// Drops each fact that is not needed to keep the set closed.
    fn trimmed(&self, mut set: Set) -> Set {
        let budget = self.oracle.budget.share(0.5);
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for head in Vec::from_iter(set.keys().copied()) {
                for position in (0..set[&head].len())
                    .rev()
                    .take_while(|_| budget.poll().is_ok())
                {
                    let mut wider = set.clone();
                    wider
                        .entry(head)
                        .and_modify(|facts| drop(facts.remove(position)));
                    if self.check(&wider).is_ok() {
                        (set, has_shrunk) = (wider, true);
                    }
                }
            }
        }
        set
    }
}
