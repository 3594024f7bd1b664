//! The ways in which a run ends without finishing.

use super::{Limit, Name, State};

/// A run that did not finish: why, and the state that it had reached.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{stop}")]
pub struct RunError {
    stop: Stop,
    state: State,
}

impl RunError {
    /// For an engine of your own.
    pub fn new(stop: Stop, state: State) -> Self {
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

/// So that `?` works on both halves of `program.compile()?.run(&start)`. The state is empty.
impl From<Unsupported> for RunError {
    fn from(refusal: Unsupported) -> Self {
        Self::new(refusal.into(), State::new())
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
    /// The run's input or output broke.
    #[error("input or output failed: {0}")]
    Io(std::io::ErrorKind),
    /// The run never began.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
}

/// How a program failed.
#[derive(Debug, Clone, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// Nothing caught this exception. A zero divisor raises `division_by_zero`.
    #[error("uncaught exception `{0}`")]
    Exception(Name),
    /// `abort`, or an `assert` that does not hold.
    #[error("the program aborted")]
    Abort,
    /// `call` names no procedure that is in scope.
    #[error("there is no procedure `{0}` in scope")]
    Undeclared(Name),
    /// `read` found nothing more.
    #[error("the input ended before `read` got an integer")]
    EndOfInput,
    /// `read` found this, or a word that starts so.
    #[error("`read` expected an integer, found {0:?}")]
    BadInput(String),
    /// An operand is missing or of the wrong kind. A well-sorted program never gets here, but
    /// machine code that was written by hand can.
    #[error("stuck: {0}")]
    Stuck(&'static str),
}

impl Failure {
    /// What a zero divisor raises.
    pub fn division_by_zero() -> Self {
        Self::Exception(Name::new("division_by_zero"))
    }
}

/// A program has a construct that an engine lacks.
#[derive(Debug, Clone, PartialEq, Eq, Hash, thiserror::Error)]
#[error("the `{engine}` engine has no `{construct}`")]
pub struct Unsupported {
    engine: &'static str,
    construct: &'static str,
}

impl Unsupported {
    /// `value`, unless the engine refused a construct on the way to it.
    pub(crate) fn check<T>(
        engine: &'static str,
        refused: Option<&'static str>,
        value: T,
    ) -> Result<T, Self> {
        refused.map_or(Ok(value), |construct| Err(Self { engine, construct }))
    }

    pub(crate) fn by(self, engine: &'static str) -> Self {
        Self { engine, ..self }
    }

    /// The keyword of the first such construct, from the leaves up.
    pub fn construct(&self) -> &'static str {
        self.construct
    }
}

/// How a sequence of steps ends.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// In a final configuration.
    Finished,
    /// In one that it has been in, which proves that it can go on for ever.
    Loops,
    /// Stuck, or at a limit, which proves nothing.
    Stopped(Stop),
}
