//! Random runs along a triple's paths, from small states. They give inference sample states for
//! each loop, and no proof relies on them.

use std::collections::HashSet;

use super::assertion::{Assertion, Number, conjuncts};
use super::budget::Budget;
use super::conditions::Goal;
use super::encoding::as_variable;
use super::evaluate::Evaluator;
use super::functions::Functions;
use super::paths::{Action, Skeleton, Target};
use crate::compare::samples::numerals;
use crate::effect::Dice;
use crate::runtime::sorting;
use crate::runtime::{Int, State, Var};
use crate::syntax::fragments::Compare;

/// The most paths in an ordinary run, and in every eighth run.
const LENGTHS: [usize; 2] = [50, 260];
/// The most paths in all the runs, the most runs, and the most attempts to start one.
const MAX_STEPS: usize = 4000;
const MAX_RUNS: usize = 120;
const MAX_STARTS: usize = 1000;
/// The most changes made to a random state to make it satisfy the precondition.
const MAX_REPAIRS: usize = 40;
/// How many inputs and choices one path is given. They repeat after that.
const SUPPLY: usize = 6;

/// The values for one path's `havoc`s and the sides for its `or`s, in the order that they occur.
#[derive(Clone)]
pub(super) struct Supply {
    pub(super) inputs: [Int; SUPPLY],
    pub(super) choices: [bool; SUPPLY],
    cells: Vec<Int>,
}

/// A path that a run can take.
pub(super) struct Move {
    pub(super) actions: Vec<Action>,
    /// The head that it leads to; `None` for the end of the program.
    pub(super) to: Option<usize>,
}

pub(super) struct Run {
    pub(super) start: State,
    /// Each head that it gets to, and the state there.
    pub(super) visits: Vec<(usize, State)>,
    /// What each path was given, and how many inputs and choices it took.
    pub(super) supplies: Vec<(Supply, [usize; 2])>,
    pub(super) has_ended: bool,
    /// Whether every path from one head got the same supply.
    pub(super) is_steady: bool,
}

pub(super) struct Walker<'a> {
    skeleton: &'a Skeleton,
    variants: &'a [Vec<Number>],
    /// The moves from each head, followed by the moves from the start.
    pub(super) moves: Vec<Vec<Move>>,
    pub(super) evaluator: Evaluator<'a>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        skeleton: &'a Skeleton,
        functions: &'a Functions,
        variants: &'a [Vec<Number>],
    ) -> Self {
        let mut moves = Vec::from_iter((0..=skeleton.heads.len()).map(|_| Vec::new()));
        for path in &skeleton.paths {
            let to = match path.to {
                Target::Head { index, .. } => Some(index),
                Target::Check(_, Goal::Postcondition, _) => None,
                _ => continue,
            };
            let actions = path.actions();
            moves[path.from.unwrap_or(skeleton.heads.len())].push(Move { actions, to });
        }
        Self {
            skeleton,
            variants,
            moves,
            evaluator: Evaluator::new(functions),
        }
    }

    /// Takes the first enabled path from this head. Returns its target, the state there, and how
    /// many inputs and choices it used.
    pub(super) fn step(
        &mut self,
        from: usize,
        state: &State,
        supply: &Supply,
    ) -> Option<(Option<usize>, State, [usize; 2])> {
        let Self {
            skeleton,
            variants,
            moves,
            evaluator,
        } = self;
        moves[from].iter().find_map(|Move { actions, to }| {
            let (mut state, [mut inputs, mut choices]) = (state.clone(), [0; 2]);
            for action in actions {
                match action {
                    Action::Assume(b) => evaluator.holds(b, &state)?.then_some(())?,
                    Action::Assign(x, a) => state.assign(x, evaluator.value(a.as_fix(), &state)?),
                    Action::Havoc(x) if skeleton.arrays.contains(x) => {
                        state.set_array(x, supply.cells.clone())
                    }
                    Action::Havoc(x) => {
                        state.set(x, supply.inputs[inputs % SUPPLY].clone());
                        inputs += 1;
                    }
                    Action::Choose(side) => {
                        (*side == supply.choices[choices % SUPPLY]).then_some(())?;
                        choices += 1;
                    }
                    Action::Snapshot(index) => {
                        let parts = variants.get(*index).into_iter().flatten();
                        for (z, a) in skeleton.heads[*index].snapshots.iter().zip(parts) {
                            state.set(z, evaluator.integer(a, &state)?);
                        }
                    }
                }
            }
            Some((*to, state, [inputs, choices]))
        })
    }

    /// Runs from various states that satisfy the precondition.
    pub(super) fn runs(&mut self, budget: &Budget) -> Vec<Run> {
        let (skeleton, entry) = (self.skeleton, self.skeleton.heads.len());
        let assumed = self
            .moves
            .iter()
            .flatten()
            .flat_map(|it| &it.actions)
            .filter_map(|action| match action {
                Action::Assume(b) => Some(b),
                _ => None,
            });
        let mut source = Source {
            numerals: Vec::from_iter(HashSet::<Int>::from_iter(
                assumed.flat_map(|b| numerals(b.as_fix())),
            )),
            dice: Dice(1),
            reach: 0,
            zeros: 1,
            signs: 1,
        };
        source.numerals.sort();
        let first = self.moves[entry]
            .first()
            .into_iter()
            .flat_map(|it| &it.actions);
        let given = Requirements::new(first.map_while(|action| match action {
            Action::Assume(b) => Some(b),
            _ => None,
        }));
        let (mut runs, mut steps, mut seen, mut repeats) = (Vec::new(), 0, HashSet::new(), 0);
        for _ in (0..MAX_STARTS).take_while(|_| budget.poll().is_ok()) {
            source.vary();
            let mut start = State::new();
            for var in &skeleton.variables {
                source.renew(var, skeleton, &mut start);
            }
            let redraw = |among: &[Var], state: &mut State| {
                let var = &among[source.dice.below(among.len())];
                source.renew(var, skeleton, state);
            };
            if !given.repair(&mut start, &mut self.evaluator, redraw) {
                continue;
            }
            let length = LENGTHS[usize::from(runs.len() % 8 == 0)];
            let run = self.run(start, length, runs.len() % 2 == 1, &mut source, budget);
            if run.visits.is_empty() {
                continue;
            }
            steps += run.visits.len();
            repeats = if seen.insert(run.visits.clone()) {
                0
            } else {
                repeats + 1
            };
            runs.push(run);
            if steps > MAX_STEPS || runs.len() >= MAX_RUNS || repeats > 20 {
                break;
            }
        }
        runs
    }

    fn run(
        &mut self,
        start: State,
        length: usize,
        is_steady: bool,
        source: &mut Source,
        budget: &Budget,
    ) -> Run {
        let (mut at, mut state) = (self.skeleton.heads.len(), start.clone());
        let mut run = Run {
            start,
            visits: Vec::new(),
            supplies: Vec::new(),
            has_ended: false,
            is_steady,
        };
        let mut kept: Vec<Option<Supply>> = vec![None; at + 1];
        while run.visits.len() < length && budget.poll().is_ok() {
            // An `assume` may reject the value of a `havoc`, so retry within a loop.
            let tries = if run.visits.is_empty() || is_steady {
                1
            } else {
                4
            };
            let taken = (0..tries).find_map(|_| {
                let supply = kept[at].clone().unwrap_or_else(|| source.supply());
                Some((self.step(at, &state, &supply)?, supply))
            });
            let Some(((to, next, used), supply)) = taken else {
                break;
            };
            kept[at] = is_steady.then(|| supply.clone());
            run.supplies.push((supply, used));
            let Some(to) = to else {
                run.has_ended = true;
                break;
            };
            (at, state) = (to, next);
            run.visits.push((at, state.clone()));
        }
        run
    }
}

/// The conjuncts that a first state must satisfy, each with its variables.
pub(super) struct Requirements(Vec<(Assertion, Vec<Var>)>);

impl Requirements {
    pub(super) fn new<'b>(assertions: impl IntoIterator<Item = &'b Assertion>) -> Self {
        let facts = assertions.into_iter().flat_map(conjuncts);
        Self(
            facts
                .map(|fact| (fact.clone(), Vec::from_iter(fact.free_vars())))
                .collect(),
        )
    }

    /// Changes a random state until no requirement is false in it, and returns whether it
    /// succeeded. `redraw` gives a new random value to one of the variables that it is passed.
    pub(super) fn repair(
        &self,
        state: &mut State,
        evaluator: &mut Evaluator<'_>,
        mut redraw: impl FnMut(&[Var], &mut State),
    ) -> bool {
        for attempt in 0..MAX_REPAIRS {
            let mut facts = self.0.iter();
            let Some((fact, variables)) =
                facts.find(|(fact, _)| evaluator.holds(fact, state) == Some(false))
            else {
                return true;
            };
            let mut solve = |var, value| Some((as_variable(var)?, evaluator.value(value, state)?));
            let solved = match fact.as_fix().project() {
                Some(Compare::Equal(a, b)) if attempt % 4 < 3 => {
                    solve(a, b).or_else(|| solve(b, a))
                }
                _ => None,
            };
            match solved {
                Some((var, value)) => state.assign(var, value),
                None if variables.is_empty() => return false,
                None => redraw(variables, state),
            }
        }
        false
    }
}

/// A source of random values. Its distribution changes for each run, to vary their magnitudes.
struct Source {
    numerals: Vec<Int>,
    dice: Dice,
    reach: usize,
    /// One input in `zeros` is 0, and one value in `signs` is negative.
    zeros: usize,
    signs: usize,
}

impl Source {
    fn vary(&mut self) {
        self.reach = [3, 6, 12, 20, 45, 90][self.dice.below(6)];
        self.zeros = [2, 3, 6, 20][self.dice.below(4)];
        self.signs = [2, 6, 1000, 1000][self.dice.below(4)];
    }

    fn value(&mut self) -> Int {
        let magnitude = match self.dice.below(8) {
            0 if !self.numerals.is_empty() => {
                self.numerals[self.dice.below(self.numerals.len())].clone() + self.dice.below(3) - 1
            }
            1 => self.dice.below(3).into(),
            _ => self.dice.below(self.reach + 1).into(),
        };
        if self.dice.below(self.signs) == 0 {
            -magnitude
        } else {
            magnitude
        }
    }

    fn renew(&mut self, var: &Var, skeleton: &Skeleton, state: &mut State) {
        match skeleton.arrays.contains(var) {
            true => state.set_array(var, self.cells()),
            false => state.set(var, self.value()),
        }
    }

    fn cells(&mut self) -> Vec<Int> {
        let mut cells = Vec::from_iter((0..self.dice.below(8)).map(|_| self.value()));
        if self.dice.below(2) == 0 {
            cells.sort();
        }
        cells
    }

    fn supply(&mut self) -> Supply {
        Supply {
            inputs: [(); SUPPLY].map(|()| {
                if self.dice.below(self.zeros) == 0 {
                    Int::ZERO
                } else {
                    self.value()
                }
            }),
            choices: [(); SUPPLY].map(|()| self.dice.below(2) == 0),
            cells: self.cells(),
        }
    }
}

/// Up to `most` distinct states that these runs reach at a head. The first and last few of every
/// run are preferred.
pub(super) fn states_at<'r>(
    head: usize,
    runs: impl IntoIterator<Item = &'r Run>,
    most: usize,
) -> Vec<&'r State> {
    let mut ranked = Vec::new();
    for run in runs {
        let states = Vec::from_iter(run.visits.iter().filter(|(at, _)| *at == head));
        let count = states.len();
        // Rank the two states at each end first, and scatter the ranks of the rest.
        let rank = |index: usize| match index.min(count - 1 - index) {
            near @ 0..2 => near,
            _ => 2 + (index * 37 + ranked.len() % 61) % 61 / 4,
        };
        let each = Vec::from_iter(
            states
                .into_iter()
                .enumerate()
                .map(|(index, (_, state))| (rank(index), state)),
        );
        ranked.extend(each);
    }
    sorting::sort_by_key(&mut ranked, |(rank, _)| *rank);
    let mut seen = HashSet::new();
    let states = ranked.into_iter().map(|(_, state)| state);
    states
        .filter(|state| seen.insert(*state))
        .take(most)
        .collect()
}
