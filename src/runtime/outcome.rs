//! The ways in which a run ends without finishing.

use super::{Limit, State};

/// A run that did not finish: why, and the state that it had reached.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{stop}")]
pub struct RunError {
    stop: Stop,
    state: State,
}

impl RunError {
    pub(crate) fn new(stop: Stop, state: State) -> Self {
        Self { stop, state }
    }

    /// Why the run ended.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The state at that moment.
    pub fn state(&self) -> &State {
        &self.state
    }
}

/// Why a run ended without finishing.
#[derive(Debug, Clone, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The program failed. That is part of its meaning, so every engine agrees on it.
    #[error(transparent)]
    Failure(#[from] Failure),
    /// The run was cut short, which says nothing of how it would have ended.
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// How a program failed.
#[derive(Debug, Clone, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// `/` or `%` had a zero divisor.
    #[error("division by zero")]
    DivisionByZero,
    /// An operand is missing or of the wrong kind. A well-sorted program never gets here, but
    /// machine code that was written by hand can.
    #[error("stuck: {0}")]
    Stuck(&'static str),
}
