//! Running the program to see whether it breaks its triple.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Cursor;

use super::runnable::with_operators;
use super::{Counterexample, Trial};
use crate::effect::{Alt, Free, Throw};
use crate::logic::Triple;
use crate::logic::assertion::{Assertion, nodes};
use crate::logic::budget::Budget;
use crate::logic::evaluate::Evaluator;
use crate::logic::oracle::Oracle;
use crate::runtime::{
    Ending, Failure, Limit, Limits, Options, RunError, Schedule, State, Stop, Var,
};
use crate::semantics::direct::{Quoted, StateFunction};
use crate::semantics::samples::{Samples, simpler};
use crate::syntax::fragments::{Seq, Specification};
use crate::syntax::{Stm, While, well_sorted};

/// How many inputs and choices a random run is given.
const SUPPLY: usize = 24;
/// How far a run is followed in the hope that it comes round.
const STEPS_WATCHED: u64 = 300;

pub(in crate::logic) struct Replay<'t> {
    triple: &'t Triple,
    program: Stm<Quoted>,
    /// `None` if the program makes choices.
    function: Option<StateFunction>,
    variables: BTreeSet<Var>,
    evaluator: Evaluator<'t>,
    samples: Samples,
    has_input: bool,
}

impl<'t> Replay<'t> {
    /// `None` if the program has what only assertions can.
    pub(in crate::logic) fn new(triple: &'t Triple) -> Option<Self> {
        let plain: Stm<_> = well_sorted(triple.without_annotations());
        let program = with_operators(plain.as_fix(), &triple.functions)?;
        let whole = Seq::term(
            triple.program.clone(),
            crate::stm! { in _; assert #(triple.pre) && #(triple.post) },
        );
        Some(Self {
            triple,
            function: program.denotation().ok(),
            variables: [
                triple.pre.free_vars(),
                plain.free_vars(),
                triple.post.free_vars(),
            ]
            .into_iter()
            .flatten()
            .collect(),
            evaluator: Evaluator::new(&triple.functions),
            samples: Samples::new(whole.as_fix()),
            has_input: nodes(triple.program.as_fix())
                .iter()
                .any(|node| matches!(node.project(), Some(Specification::Havoc(_)))),
            program,
        })
    }

    /// Tries so many small random runs, of at most so many steps.
    pub(in crate::logic) fn sample(
        &mut self,
        runs: usize,
        steps: u64,
        budget: &Budget,
    ) -> Option<Counterexample> {
        let found = (0..runs)
            .take_while(|_| budget.poll().is_ok())
            .find_map(|run| {
                let (
                    round,
                    Self {
                        samples, variables, ..
                    },
                ) = (run % 120, &mut *self);
                let mut start = samples.state(variables, round);
                // A precondition often says that two variables are equal.
                let names = Vec::from_iter(variables.iter());
                if !names.is_empty() && samples.dice.below(2) == 0 {
                    let [to, from] = [(); 2].map(|()| names[samples.dice.below(names.len())]);
                    start.set(to, start[from].clone());
                }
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

    /// The smallest like it, if this run does break the triple.
    pub(super) fn attempt(&mut self, trial: Trial, oracle: &Oracle<'_>) -> Option<Counterexample> {
        const STEPS: u64 = 1_000_000;
        let start = State::from_iter(self.variables.iter().map(|var| (var, &trial.start[var])));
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
        let triple = self.triple;
        self.holds(&triple.pre, &trial.start, oracle)
            .filter(|&holds| holds)?;
        let limits = Limits::new()
            .max_steps(steps)
            .max_bits(1 << 14)
            .timeout(budget.left());
        let (fault, span) = match self.run(&trial, limits.clone()) {
            Ok(end) => {
                self.holds(&triple.post, &end, oracle).filter(|holds| !holds)?;
                let end = State::from_iter(self.variables.iter().map(|var| (var, &end[var])));
                (format!("the run ends in {end}, where the postcondition is false"), triple.post.as_fix().span())
            }
            Err(error) => match error.stop() {
                Stop::Failure(Failure::Abort) => (format!("the run aborts in {}", error.state()), error.span()),
                Stop::Failure(Failure::Exception(name)) => match name.as_str() {
                    "division_by_zero" => (format!("the run divides by zero in {}", error.state()), error.span()),
                    _ => (format!("the run raises `{name}` in {}", error.state()), error.span()),
                },
                Stop::Limit(Limit::Steps(_)) | Stop::Discarded if triple.is_total && self.comes_round(&trial, limits.clone()) => {
                    ("the run comes back to a configuration that it has been in, and so need not end".to_owned(), None)
                }
                _ => return None,
            },
        };
        Some(Counterexample { trial, fault, span })
    }

    fn run(&self, trial: &Trial, limits: Limits) -> Result<State, RunError> {
        let Some(function) = &self.function else {
            // Every choice must be in the schedule, so that it is the whole story.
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

    /// It is false for a program with operators, whose notation the structural semantics would need.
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

    /// By evaluation; or, for a quantifier, by the solver if there is one.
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
