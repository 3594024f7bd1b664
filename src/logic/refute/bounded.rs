//! Bounded model checking: asks the solver for a failing run with a bounded number of paths.

use super::{Counterexample, Replay, Trial};
use crate::bexp;
use crate::logic::assertion::{Assertion, all, any, rename};
use crate::logic::conditions::{Effect, Goal};
use crate::logic::oracle::{Answer, Oracle};
use crate::logic::paths::{Skeleton, Target};
use crate::runtime::{Schedule, State, Var};

/// The most copies of paths in one formula.
const MAX_COPIES: usize = 4000;

/// Between paths, a run's position is the index of a loop head, or one of these.
const START: i64 = -1;
const FAILED: i64 = -2;

/// Searches by iterative deepening, up to `depth` paths.
pub(in crate::logic) fn search(
    skeleton: &Skeleton,
    replay: &mut Replay<'_>,
    depth: usize,
    oracle: &Oracle<'_>,
) -> Option<Counterexample> {
    let unrolling = Unrolling::new(skeleton);
    let deepest = if skeleton.heads.is_empty() {
        1
    } else {
        depth.min(MAX_COPIES / unrolling.moves.len().max(1))
    };
    let mut depths = std::iter::successors(Some(1_usize), |depth| Some(depth + depth.div_ceil(2)))
        .take_while(|&depth| depth <= deepest.max(1));
    depths.find_map(|depth| {
        match oracle
            .budget
            .poll()
            .ok()
            .map(|()| oracle.decide(&!unrolling.fails_within(depth)))?
        {
            Answer::Invalid(values) => replay.attempt(unrolling.trial(depth, &values), oracle),
            _ => None,
        }
    })
}

struct Unrolling<'o> {
    skeleton: &'o Skeleton,
    moves: Vec<Move>,
}

/// A path to the head of a loop, or to a check that fails.
struct Move {
    from: i64,
    to: i64,
    effect: Effect,
}

impl<'o> Unrolling<'o> {
    fn new(skeleton: &'o Skeleton) -> Self {
        // A run can also fail at an assertion of an outline.
        let claims = skeleton.paths.iter().filter_map(|path| {
            let Target::Head { index, .. } = path.to else {
                return None;
            };
            let head = Some(&skeleton.heads[index]).filter(|head| head.guard.is_none())?;
            Some((
                path,
                Target::Check(head.invariant.clone()?, Goal::Outline, None),
            ))
        });
        let paths = skeleton.paths.iter().map(|path| (path, path.to.clone()));
        let moves = paths.chain(claims).filter_map(|(path, target)| {
            let mut effect = Effect::of(path.actions(), skeleton, &[]);
            let to = match &target {
                Target::Head { index, .. } => *index as i64,
                Target::Check(condition, ..) => {
                    effect.facts.push(!effect.after(condition));
                    FAILED
                }
                _ => return None,
            };
            Some(Move {
                from: path.from.map_or(START, |index| index as i64),
                to,
                effect,
            })
        });
        Self {
            skeleton,
            moves: moves.collect(),
        }
    }

    /// The copy of a variable for this step.
    fn at(&self, step: usize, var: &Var) -> Var {
        format!("{step}:{var}").into()
    }

    /// Where the run is before this step, and which move it takes.
    fn control(&self, step: usize) -> [Var; 2] {
        ["place", "move"].map(|name| format!("{name}{step}").into())
    }

    fn fails_within(&self, depth: usize) -> Assertion {
        let steps = (0..depth).map(|step| {
            let ([place, taken], [next, _]) = (self.control(step), self.control(step + 1));
            let moves = self.moves.iter().enumerate().map(|(index, Move { from, to, effect })| {
                let facts = effect.facts.iter().map(|fact| rename(fact, |var| self.at(step, &var)));
                let carried = self.skeleton.variables.iter().map(|var| bexp!(in _; #(self.at(step + 1, var)) = #(self.at(step, &effect.last(var)))));
                all([bexp!(in _; #place = #from && #taken = #index && #next = #to)].into_iter().chain(facts).chain(carried))
            });
            any(moves.chain([bexp!(in _; #place = #FAILED && #next = #FAILED)]))
        });
        let ([first, _], [last, _]) = (self.control(0), self.control(depth));
        all(steps.chain([bexp!(in _; #first = #START && #last = #FAILED)]))
    }

    fn trial(&self, depth: usize, values: &State) -> Trial {
        let mut start = State::new();
        for var in &self.skeleton.variables {
            start.assign(var, values.value(&self.at(0, var)));
        }
        let (mut input, mut choices) = (Vec::new(), Vec::new());
        for step in (0..depth).take_while(|&step| values[&self.control(step)[0]] != FAILED) {
            let taken = usize::try_from(&values[&self.control(step)[1]])
                .ok()
                .and_then(|index| self.moves.get(index));
            if let Some(Move { effect, .. }) = taken {
                input.extend(
                    effect
                        .inputs
                        .iter()
                        .map(|var| values[self.at(step, var)].clone()),
                );
                choices.extend(&effect.choices);
            }
        }
        Trial {
            start,
            input,
            choices: Schedule(choices),
        }
    }
}
