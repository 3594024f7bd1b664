//! Finds a run that breaks a triple. Every candidate is confirmed by the interpreter.

mod bounded;
pub(super) mod endless;
mod replay;
mod runnable;

use std::fmt;

pub(super) use bounded::search;
pub(super) use replay::Replay;

use crate::runtime::{Int, Schedule, State};
use crate::scheme::Span;

/// A run that breaks a triple. The interpreter has replayed it, and its `Display` says what
/// happens.
#[derive(Debug, Clone)]
pub struct Counterexample {
    trial: Trial,
    fault: String,
    span: Option<Span>,
}

/// Everything that determines a run.
#[derive(Debug, Clone, Default)]
pub(super) struct Trial {
    start: State,
    input: Vec<Int>,
    choices: Schedule,
}

impl Counterexample {
    /// The initial state, with the logical variables. It satisfies the precondition.
    pub fn start(&self) -> &State {
        &self.trial.start
    }

    /// What each `havoc` gives, in order: the input to run it with.
    pub fn input(&self) -> &[Int] {
        &self.trial.input
    }

    /// The sides that `or` takes first.
    pub fn schedule(&self) -> &Schedule {
        &self.trial.choices
    }

    /// Where the run fails, or the postcondition that it breaks.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "from {}", self.start())?;
        if !self.input().is_empty() {
            write!(f, ", with the input {}", self.trial.typed())?;
        }
        if !self.schedule().choices().is_empty() {
            write!(f, ", with the schedule {}", self.schedule())?;
        }
        write!(f, ", {}", self.fault)
    }
}

impl Trial {
    fn typed(&self) -> String {
        Vec::from_iter(self.input.iter().map(Int::to_string)).join(" ")
    }
}
