//! The ways in which a run ends without finishing.

use super::{Int, Limit, Name, State, Var};
use crate::scheme::Span;

/// A run that did not finish: why, and the state that it had reached.
#[derive(Debug, Clone, Eq, thiserror::Error)]
#[error("{stop}")]
pub struct RunError {
    stop: Stop,
    state: State,
    span: Option<Span>,
}

/// Equality ignores the span, as it does for terms.
impl PartialEq for RunError {
    fn eq(&self, other: &Self) -> bool {
        (&self.stop, &self.state) == (&other.stop, &other.state)
    }
}

impl RunError {
    /// Makes an error with no span, for an engine of your own.
    pub fn new(stop: Stop, state: State) -> Self {
        Self {
            stop,
            state,
            span: None,
        }
    }

    /// Sets the span, unless the error is one of input, output or an unsupported construct.
    pub(crate) fn at(self, span: Option<Span>) -> Self {
        Self {
            span: span.filter(|_| !matches!(self.stop, Stop::Io(_) | Stop::Unsupported(_))),
            ..self
        }
    }

    /// Where in its text the program failed or met a limit, if it was read from text.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let text = "x := 1 + 7 / y";
    /// let error = text.parse::<Stm>()?.run(&State::new()).unwrap_err();
    /// assert_eq!(&text[error.span().unwrap().bytes()], "7 / y");
    /// # Ok::<(), catawhile::ReadError>(())
    /// ```
    pub fn span(&self) -> Option<Span> {
        self.span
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
    /// An `assume` did not hold. The run does not count: it has no result, and has not failed.
    #[error("an assumption does not hold, so the run is discarded")]
    Discarded,
    /// The run was cut short, which says nothing of how it would have ended.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The run's input or output broke.
    #[error("input or output failed: {0}")]
    Io(std::io::ErrorKind),
    /// The run never began, since the engine lacks a construct of the program.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    /// The run never began, since a call matches none of the [host](crate::host)'s functions.
    #[error("{0}")]
    Mismatch(String),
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
    /// `read` found a word that is not an integer. This is the word, or its start if it is long.
    #[error("`read` expected an integer, found {0:?}")]
    BadInput(String),
    /// A result of a [`shallow!`](crate::shallow) function does not fit the type that it was given.
    #[error("`{0}` does not fit in `{1}`")]
    OutOfRange(Var, &'static str),
    /// An operand is missing or of the wrong kind. A well-sorted program never gets here, but
    /// machine code that was written by hand can.
    #[error("stuck: {0}")]
    Stuck(&'static str),
    /// No enclosing construct catches the [jump](crate::fragments::Kernel::Jump) to this label.
    #[error("nothing receives the jump to `{0}`")]
    Jump(Name),
    /// An expression used the value of a call to this routine, which gave none.
    #[error("`{0}` ended without returning a value")]
    NoValue(Name),
    /// A `return` ran outside any routine. This is its value.
    #[error("`return` is outside any routine")]
    Return(Option<Int>),
    /// `read` found this negative integer where the input must be
    /// [natural](crate::Options::naturals).
    #[error("`read` expected a natural number, found {0}")]
    Negative(Int),
    /// A [host](crate::host) function could not take its arguments, or the run could not wait for it.
    #[error("{0}")]
    HostCall(String),
}

impl Failure {
    pub(crate) const JUMP_FROM_PROCEDURE: Self = Self::Stuck("a jump cannot leave its procedure");
    pub(crate) const NOT_AN_INTEGER: Self = Self::Stuck("an operand is not an integer");
    pub(crate) const NOT_A_VARIABLE: Self =
        Self::Stuck("the argument for a `var` or `res` parameter is not a variable");

    /// What an index outside its array raises, and a negative size.
    pub fn out_of_bounds() -> Self {
        Self::Exception(Name::new("out_of_bounds"))
    }

    /// Whether it is a transfer of control that a construct can catch: an exception, a jump or a
    /// return.
    pub(crate) fn is_abrupt(&self) -> bool {
        matches!(self, Self::Exception(_) | Self::Jump(_) | Self::Return(_))
    }

    /// What a zero divisor raises.
    pub fn division_by_zero() -> Self {
        Self::Exception(Name::new("division_by_zero"))
    }
}

/// The label that ends the whole program. It is the only one to which a jump may leave a routine.
pub(crate) const HALT: &str = "halt";

/// The exceptions or jumps that a construct catches. `None` matches any name, except a jump to
/// [`HALT`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Catches {
    Exception(Option<Name>),
    Jump(Option<Name>),
}

impl Catches {
    pub(crate) fn failure(&self, failure: &Failure) -> bool {
        match (self, failure) {
            (Self::Jump(None), Failure::Jump(label)) => label.as_str() != HALT,
            (Self::Exception(wanted), Failure::Exception(name))
            | (Self::Jump(wanted), Failure::Jump(name)) => {
                wanted.as_ref().is_none_or(|wanted| wanted == name)
            }
            _ => false,
        }
    }

    pub(crate) fn stop(&self, stop: &Stop) -> bool {
        matches!(stop, Stop::Failure(failure) if self.failure(failure))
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
    pub(crate) fn new(engine: &'static str, construct: &'static str) -> Self {
        Self { engine, construct }
    }

    /// Returns `value`, or an error if `refused` names a construct.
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
    /// It reached a final configuration.
    Finished,
    /// It repeated a configuration, which proves that it can go on for ever.
    Loops,
    /// It got stuck, or reached a limit. A limit says nothing about whether it would end.
    Stopped(Stop),
}
