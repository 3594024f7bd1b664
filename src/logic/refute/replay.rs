//! Running the program to see whether it breaks its triple.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Cursor;

use super::runnable::{self, BROKEN};
use super::{Counterexample, Trial};
use crate::compare::samples::{Samples, simpler};
use crate::effect::{Alt, Free, Throw};
use crate::logic::Triple;
use crate::logic::assertion::{Assertion, nodes};
use crate::logic::budget::Budget;
use crate::logic::encoding::{as_claim, as_old};
use crate::logic::evaluate::Evaluator;
use crate::logic::oracle::Oracle;
use crate::logic::paths::Skeleton;
use crate::logic::runs::Requirements;
use crate::runtime::{
    Ending, Failure, Limit, Limits, Options, RunError, Schedule, State, Stop, Var,
};
use crate::scheme::Span;
use crate::semantics::direct::{Quoted, StateFunction};
use crate::syntax::fragments::{Seq, Specification};
use crate::syntax::{Stm, While, well_sorted};

/// How many inputs and choices a random run is given.
const SUPPLY: usize = 24;
/// The most steps for which a run is watched for a repeated configuration.
const STEPS_WATCHED: u64 = 300;

pub(in crate::logic) struct Replay<'t> {
    triple: &'t Triple,
    program: Stm<Quoted>,
    /// `None` if the program makes choices.
    function: Option<StateFunction>,
    variables: BTreeSet<Var>,
    arrays: BTreeSet<Var>,
    requirements: Requirements,
    evaluator: Evaluator<'t>,
    samples: Samples,
    has_input: bool,
}

impl<'t> Replay<'t> {
    /// Returns `None` if the program has a construct that cannot be run, such as a quantifier.
    pub(in crate::logic) fn new(triple: &'t Triple, skeleton: &Skeleton) -> Option<Self> {
        let snapshots = skeleton
            .heads
            .iter()
            .flat_map(|head| head.snapshots.iter().cloned());
        let program = runnable::program(triple, &snapshots.collect())?;
        let whole = Seq::term(
            triple.program.clone(),
            crate::stm! { in _; assert #(triple.pre) && #(triple.post) },
        );
        let plain: Stm<_> = well_sorted(triple.without_annotations());
        let claims = nodes(triple.program.as_fix())
            .into_iter()
            .filter_map(as_claim);
        let claimed =
            BTreeSet::from_iter(claims.flat_map(|b| Assertion::free_vars(&well_sorted(b))));
        let variables = [
            triple.pre.free_vars(),
            plain.free_vars(),
            triple.post.free_vars(),
        ];
        let mut variables = BTreeSet::from_iter(variables.into_iter().flatten());
        variables.extend(&(&claimed & &skeleton.variables) & &triple.program.free_vars());
        Some(Self {
            triple,
            function: program.denotation().ok(),
            arrays: &skeleton.arrays & &variables,
            variables,
            requirements: Requirements::new([&triple.pre]),
            evaluator: Evaluator::new(&triple.functions),
            samples: Samples::new(whole.as_fix()),
            has_input: nodes(triple.program.as_fix())
                .iter()
                .any(|node| matches!(node.project(), Some(Specification::Havoc(_)))),
            program,
        })
    }

    /// Tries `runs` small random runs, of at most `steps` steps each.
    pub(in crate::logic) fn sample(
        &mut self,
        runs: usize,
        steps: u64,
        budget: &Budget,
    ) -> Option<Counterexample> {
        let found = (0..runs)
            .take_while(|_| budget.poll().is_ok())
            .find_map(|run| {
                let round = run % 120;
                let start = self.start(round);
                let input = Vec::from_iter(
                    (0..SUPPLY * usize::from(self.has_input)).map(|_| self.samples.value(round)),
                );
                let choices = Schedule(
                    (0..SUPPLY * usize::from(self.function.is_none()))
                        .map(|_| self.samples.dice.below(2) == 0)
                        .collect(),
                );
                self.confirm(
                    Trial {
                        start,
                        input,
                        choices,
                    },
                    steps,
                    budget,
                    None,
                )
            })?;
        Some(self.shrink(found, steps, budget, None))
    }

    /// A random state, which is likely to satisfy the precondition. Later rounds have larger
    /// values.
    fn start(&mut self, round: usize) -> State {
        let Self {
            samples,
            variables,
            arrays,
            ..
        } = self;
        let draw = |var: &Var, state: &mut State, samples: &mut Samples| {
            if !arrays.contains(var) {
                return state.set(var, samples.value(round));
            }
            let length = samples.dice.below(2 + round.min(40) / 10);
            let mut cells = Vec::from_iter((0..length).map(|_| samples.value(round)));
            // A precondition often says that an array is sorted.
            if samples.dice.below(2) == 0 {
                cells.sort();
            }
            state.set_array(var, cells);
        };
        let mut start = State::new();
        variables
            .iter()
            .for_each(|var| draw(var, &mut start, samples));
        // A program often goes wrong where two variables are equal.
        let names = Vec::from_iter(variables.iter());
        if !names.is_empty() && samples.dice.below(2) == 0 {
            let [to, from] = [(); 2].map(|()| names[samples.dice.below(names.len())]);
            if arrays.contains(to) == arrays.contains(from) {
                start.assign(to, start.value(from));
            }
        }
        self.requirements
            .repair(&mut start, &mut self.evaluator, |among, state| {
                draw(&among[samples.dice.below(among.len())], state, samples);
            });
        start
    }

    /// Runs the trial, and shrinks it if it does break the triple.
    pub(super) fn attempt(&mut self, trial: Trial, oracle: &Oracle<'_>) -> Option<Counterexample> {
        const STEPS: u64 = 1_000_000;
        let start = self.listed(&trial.start);
        let found = self.confirm(
            Trial { start, ..trial },
            STEPS,
            &oracle.budget,
            Some(oracle),
        )?;
        Some(self.shrink(found, STEPS, &oracle.budget.share(0.2), Some(oracle)))
    }

    fn shrink(
        &mut self,
        mut least: Counterexample,
        steps: u64,
        budget: &Budget,
        oracle: Option<&Oracle<'_>>,
    ) -> Counterexample {
        loop {
            let Trial {
                start,
                input,
                choices,
            } = &least.trial;
            let same = || least.trial.clone();
            let shorter = |length: usize| {
                [0, length / 2, length.saturating_sub(1)]
                    .into_iter()
                    .filter(move |&fewer| fewer < length)
            };
            let smaller = (shorter(input.len()).map(|length| Trial {
                input: input[..length].to_vec(),
                ..same()
            }))
            .chain(shorter(choices.0.len()).map(|length| Trial {
                choices: Schedule(choices.0[..length].to_vec()),
                ..same()
            }))
            .chain(
                simpler(start)
                    .into_iter()
                    .chain(shorter_arrays(start))
                    .map(|start| Trial { start, ..same() }),
            );
            let mut smaller = Vec::from_iter(smaller)
                .into_iter()
                .take_while(|_| budget.poll().is_ok());
            match smaller.find_map(|trial| self.confirm(trial, steps, budget, oracle)) {
                Some(found) => least = found,
                None => return least,
            }
        }
    }

    fn confirm(
        &mut self,
        trial: Trial,
        steps: u64,
        budget: &Budget,
        oracle: Option<&Oracle<'_>>,
    ) -> Option<Counterexample> {
        let (triple, start) = (self.triple, self.with_old_values(&trial.start));
        self.holds(&triple.pre, &start, oracle)
            .filter(|&holds| holds)?;
        let (shown, trial) = (
            Trial {
                start: self.listed(&start),
                ..trial.clone()
            },
            Trial { start, ..trial },
        );
        let limits = Limits::new()
            .max_steps(steps)
            .max_bits(1 << 14)
            .timeout(budget.left());
        let (fault, span) = match self.run(&trial, limits.clone()) {
            Ok(end) => {
                self.holds(&triple.post, &end, oracle).filter(|holds| !holds)?;
                let end = self.listed(&end);
                (format!("the run ends in {end}, where the postcondition is false"), triple.post.as_fix().span())
            }
            Err(error) => match error.stop() {
                Stop::Failure(Failure::Abort) => (format!("the run aborts in {}", error.state()), error.span()),
                Stop::Failure(Failure::Exception(name)) => match name.as_str() {
                    BROKEN => (format!("the run gets to this assertion in {}, where it is false", self.listed(error.state())), error.span()),
                    "out_of_bounds" => (format!("the run goes out of bounds in {}", error.state()), error.span()),
                    "division_by_zero" => (format!("the run divides by zero in {}", error.state()), error.span()),
                    _ => (format!("the run raises `{name}` in {}", error.state()), error.span()),
                },
                Stop::Limit(Limit::Steps(_)) | Stop::Discarded if triple.is_total && self.comes_round(&trial, limits.clone()) => {
                    ("the run comes back to a configuration that it has been in, and so need not end".to_owned(), None)
                }
                _ => return None,
            },
        };
        Some(Counterexample {
            trial: shown,
            fault,
            span,
        })
    }

    /// The state with just the triple's variables, and none for an old value.
    fn listed(&self, state: &State) -> State {
        let mut listed = State::new();
        for var in self.variables.iter().filter(|var| as_old(var).is_none()) {
            match self.arrays.contains(var) {
                true => listed.set_array(var, state.array(var).clone()),
                false => listed.set(var, state[var].clone()),
            }
        }
        listed
    }

    fn with_old_values(&self, start: &State) -> State {
        let mut whole = start.clone();
        for (var, current) in self
            .variables
            .iter()
            .filter_map(|var| Some((var, as_old(var)?)))
        {
            whole.assign(var, start.value(&current));
        }
        whole
    }

    /// The run as a counterexample, if the interpreter sees it neither end nor fail.
    /// `fault` says why it need never end.
    pub(super) fn endless(
        &mut self,
        trial: Trial,
        fault: String,
        span: Option<Span>,
        budget: &Budget,
    ) -> Option<Counterexample> {
        let start = self.with_old_values(&trial.start);
        self.holds(&self.triple.pre, &start, None)
            .filter(|&holds| holds)?;
        let limits = Limits::new()
            .max_steps(STEPS_WATCHED)
            .max_bits(1 << 14)
            .timeout(budget.left());
        let start = self.listed(&start);
        let trial = Trial { start, ..trial };
        let error = self.run(&trial, limits).err()?;
        let has_failed = matches!(
            error.stop(),
            Stop::Failure(Failure::Abort | Failure::Exception(_))
        );
        (!has_failed).then_some(Counterexample { trial, fault, span })
    }

    fn run(&self, trial: &Trial, limits: Limits) -> Result<State, RunError> {
        let Some(function) = &self.function else {
            // Discard a run that outlasts the schedule, so that the schedule reproduces any
            // failure.
            let choices = RefCell::new(trial.choices.0.clone().into_iter());
            let computation =
                self.program
                    .computation()
                    .intercept(Free::pure, move |Alt::Flip(k)| {
                        match choices.borrow_mut().next() {
                            Some(side) => k.resume(side),
                            None => k.resume_after(Throw::throw(Stop::Discarded)),
                        }
                    });
            return computation.execute(&trial.start, options(trial, limits));
        };
        function.run_with(&trial.start, options(trial, limits))
    }

    /// Whether the run repeats a configuration. Always false for a program outside `While`, such as
    /// one with operators, since the structural semantics would need their notation.
    fn comes_round(&self, trial: &Trial, limits: Limits) -> bool {
        let Ok(program) = self.program.narrow::<While>() else {
            return false;
        };
        program.structural().is_ok_and(|rules| {
            let mut steps = rules.steps(
                &trial.start,
                options(trial, limits.max_steps(STEPS_WATCHED)),
            );
            steps.by_ref().for_each(drop);
            steps.ending() == Some(&Ending::Loops)
        })
    }

    /// Evaluates the assertion. If that fails, as for an unbounded quantifier, asks the solver if
    /// given.
    fn holds(
        &mut self,
        assertion: &Assertion,
        state: &State,
        oracle: Option<&Oracle<'_>>,
    ) -> Option<bool> {
        let evaluated = self.evaluator.holds(assertion, state);
        evaluated.or_else(|| oracle?.holds(assertion, state))
    }
}

fn options(trial: &Trial, limits: Limits) -> Options<'static> {
    Options::new()
        .limits(limits)
        .schedule(trial.choices.clone())
        .input(Cursor::new(trial.typed()))
}

/// The state with one array that has lost its last cell, or with one cell set to 0.
fn shorter_arrays(state: &State) -> Vec<State> {
    let simpler = state.arrays().flat_map(|(a, array)| {
        let cells = Vec::from_iter(array.iter().cloned());
        let shorter = cells.split_last().map(|(_, rest)| rest.to_vec());
        let zeroed = (0..cells.len().min(16))
            .filter(|&index| !cells[index].is_zero())
            .map(|index| {
                let mut cells = cells.clone();
                cells[index] = 0.into();
                cells
            });
        Vec::from_iter(
            shorter
                .into_iter()
                .chain(zeroed)
                .map(|cells| state.clone().with_array(a, cells)),
        )
    });
    simpler.collect()
}
