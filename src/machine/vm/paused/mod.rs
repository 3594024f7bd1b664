//! Runs that can be paused. Each call of `resume` runs one *slice*.

mod fingerprint;
mod frames;
mod snapshot;

use std::fmt;
use std::sync::Arc;

pub use frames::Frame;
pub use snapshot::{RestoreError, Snapshot};

use super::configuration::Configuration;
use super::exact::Interpreter;
use super::pauses::{Phase, Point};
use super::routine::{Op, Routine};
use super::{Program, Variant};
use crate::runtime::{
    Answer, Call, Host, Limit, Options, RunError, Scope, Spent, State, Unsupported,
};
use crate::scheme::Span;

/// Checks that every call in a program matches one of a host's functions. The closure gives the
/// state for the error.
pub(crate) type HostCheck =
    Arc<dyn Fn(&Host<'_>, &dyn Fn() -> State) -> Result<(), RunError> + Send + Sync>;

/// A run in progress. It does nothing until it is [resumed](Self::resume), and then takes at most
/// the given number of steps, called a *slice*. Start one with
/// [`Prepared::start`](crate::Prepared::start).
///
/// ```
/// use catawhile::host::Progress;
/// use catawhile::prelude::*;
///
/// let text = "read n;\nwhile n > 0 do\n  (sum := sum + n; n := n - 1)";
/// let mut run = text.parse::<Stm>()?.prepare().start(&State::new())?;
///
/// assert_eq!(run.resume(100)?, Progress::NeedsInput);
/// run.answer(10)?;
/// assert_eq!(run.resume(3)?, Progress::OutOfSteps);
/// assert_eq!(run.span().unwrap().line_and_column(text).0, 3);
/// assert_eq!(run.variables()["sum"], 10);
///
/// // A clone goes its own way.
/// let mut other = run.clone();
/// other.set("sum", 1000)?;
/// assert!(matches!(run.resume(100)?, Progress::Finished(end) if end["sum"] == 55));
/// assert!(matches!(other.resume(100)?, Progress::Finished(end) if end["sum"] == 1045));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It is `Send` and borrows nothing, as the host, the input and the output are lent to one slice at
/// a time. It runs on the [register machine](crate::vm), and counts the same steps. A clone copies
/// the run's arrays.
#[derive(Clone)]
pub struct Run {
    program: Program,
    check: HostCheck,
    variant: Variant,
    routine: Arc<Routine>,
    /// The start state, which also keeps the variables that the program does not mention.
    start: State,
    /// If the run is paused inside a `Charge`, `steps_left` is how many of its steps have been
    /// taken.
    configuration: Configuration,
    has_begun: bool,
    steps: u64,
    spent: Spent,
    answer: Option<Answer>,
    ending: Option<Result<State, RunError>>,
}

/// Why a slice of a [`Run`] ended, if the run has not failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// The program has finished in this state.
    Finished(State),
    /// The slice has taken all of its steps.
    OutOfSteps,
    /// A `read` has no input. [Answer](Run::answer) it, or give the next slice more input.
    NeedsInput,
    /// A host function returned [`Poll::Pending`](std::task::Poll::Pending). [Answer](Run::answer)
    /// the call, or the next slice makes it again.
    NeedsAnswer(Call),
}

/// A [`Run`] was asked for something that it cannot do in its current state.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PauseError {
    /// It has finished or failed.
    #[error("the run has ended")]
    Ended,
    /// It was given an answer that nothing waits for.
    #[error("the run waits for no input and no host call")]
    NotWaiting,
    /// With one more array, the program's routines would be too large for the register machine.
    #[error("the program is too large to take one more array")]
    TooLarge,
}

impl Run {
    pub(crate) fn new(
        program: &Program,
        check: HostCheck,
        start: &State,
        scope: Scope,
    ) -> Result<Self, Unsupported> {
        let variant = program.variant(scope, true)?;
        let routine = program.routine_for(variant, start)?;
        Ok(Self::at_start(program, check, variant, routine, start))
    }

    fn at_start(
        program: &Program,
        check: HostCheck,
        variant: Variant,
        routine: Arc<Routine>,
        start: &State,
    ) -> Self {
        Self {
            program: program.clone(),
            check,
            variant,
            configuration: Configuration::new(&routine, start),
            routine,
            start: start.clone(),
            has_begun: false,
            steps: 0,
            spent: Spent::default(),
            answer: None,
            ending: None,
        }
    }

    /// Takes up to `steps` more steps, under the default [`Options`].
    ///
    /// Once the run has finished or failed, this gives that result again.
    pub fn resume(&mut self, steps: u64) -> Result<Progress, RunError> {
        self.resume_with(steps, Options::new())
    }

    /// [`resume`](Self::resume) under other options, which hold for this slice alone.
    ///
    /// - The limits apply to the whole run: its steps so far count, and so does the time of earlier
    ///   slices that had a time limit. Reaching a limit ends the run.
    /// - Standard input is never read. A `read` waits if the options give it no integer.
    /// - A [mismatch](crate::Stop::Mismatch) with the host is reported before any step, and does
    ///   not end the run. If the options have no host at all, a host call fails when it is reached.
    /// - The scope rule was fixed at the start, so that option is not used.
    pub fn resume_with<'io>(
        &mut self,
        steps: u64,
        options: impl Into<Options<'io>>,
    ) -> Result<Progress, RunError> {
        match &self.ending {
            Some(ending) => ending.clone().map(Progress::Finished),
            None => self.take_slice(steps, options.into()),
        }
    }

    fn take_slice(&mut self, steps: u64, options: Options<'_>) -> Result<Progress, RunError> {
        if let Some(host) = options.lent_host() {
            (self.check)(host, &|| self.globals())?;
        }
        let most = options.limits.steps;
        let allowed = most.map_or(steps, |most| steps.min(most.saturating_sub(self.steps)));
        let mut from = std::mem::take(&mut self.configuration);
        // Cap the steps so that the sum below cannot overflow. No run takes this many.
        let granted = allowed.min(u64::MAX / 2);
        from.memory.steps_left += granted;

        let routine = &*self.routine;
        let mut interpreter = Interpreter::new(routine, from, options);
        interpreter.store.meter_mut().carry_over(self.spent);
        (interpreter.can_pause, interpreter.answer) = (true, self.answer.take());
        let halt = interpreter.run(None);
        let (blamed, arguments) = (
            interpreter.store.blamed,
            std::mem::take(&mut interpreter.arguments),
        );
        (self.spent, self.has_begun) = (interpreter.store.meter().spent(), true);
        self.configuration = interpreter.into_configuration();

        let next = routine.ops[self.configuration.at];
        let unused = match (&halt, next) {
            (Ok(()), Op::Charge(_)) => 0,
            _ => std::mem::take(&mut self.configuration.memory.steps_left),
        };
        self.steps = self.steps.saturating_add(granted).saturating_sub(unused);
        let ending = match (halt, next, most) {
            (Err(stop), ..) => Err(RunError::new(stop, self.globals()).at(blamed)),
            (_, Op::Charge(_), Some(most)) if allowed < steps => {
                Err(RunError::new(Limit::Steps(most).into(), self.globals()).at(self.span()))
            }
            (_, Op::Charge(_), _) => return Ok(Progress::OutOfSteps),
            (_, Op::Read(_), _) => return Ok(Progress::NeedsInput),
            (_, Op::Host(_, index), _) => {
                let name = routine.host_calls[index as usize].name.clone();
                return Ok(Progress::NeedsAnswer(Call { name, arguments }));
            }
            _ => Ok(self.globals()),
        };
        self.configuration = Configuration::default();
        self.ending.insert(ending).clone().map(Progress::Finished)
    }

    /// Supplies the result of the `read` or the host call that the run is waiting for. The next
    /// slice continues with it. It may be [anything that a host function can
    /// return](crate::host::Returned), so an `Err` raises an exception. For a `read`, `()` means
    /// the end of the input.
    pub fn answer(&mut self, result: impl Into<Answer>) -> Result<(), PauseError> {
        self.admit_change()?;
        match self.point() {
            Some(point) if point.phase == Phase::Waiting && self.answer.is_none() => {
                self.answer = Some(result.into()).filter(|answer| answer.outcome.is_some());
                Ok(())
            }
            _ => Err(PauseError::NotWaiting),
        }
    }

    /// How many steps it has taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The source span of the next construct to run, if it was read from text and the run has not
    /// ended. [`Span::line_and_column`] gives its line.
    pub fn span(&self) -> Option<Span> {
        match self.has_begun {
            true => self.point()?.span,
            false => {
                (self
                    .routine
                    .pauses
                    .points
                    .iter()
                    .find(|point| point.routine.is_none()))?
                .span
            }
        }
    }

    /// The point at which it is paused, or `None` before its first slice and after its end.
    fn point(&self) -> Option<&Point> {
        let Configuration { at, memory, .. } = &self.configuration;
        let is_paused = self.has_begun && self.ending.is_none();
        is_paused.then(|| self.routine.pauses.point(*at, memory.steps_left))?
    }

    fn globals(&self) -> State {
        match &self.ending {
            Some(Ok(end)) => end.clone(),
            Some(Err(error)) => error.state().clone(),
            None => self.configuration.globals(&self.routine, &self.start),
        }
    }

    fn admit_change(&self) -> Result<(), PauseError> {
        self.ending
            .as_ref()
            .map_or(Ok(()), |_| Err(PauseError::Ended))
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("steps", &self.steps)
            .field("span", &self.span())
            .finish_non_exhaustive()
    }
}
