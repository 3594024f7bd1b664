//! Inspecting a paused run's calls and variables, and changing the variables.

use super::{PauseError, Run};
use crate::machine::vm::configuration::value;
use crate::machine::vm::pauses::Point;
use crate::machine::vm::registers::Registers;
use crate::machine::vm::routine::{Call, Storage};
use crate::runtime::{Array, Int, Name, State, Value, Var};
use crate::scheme::Span;

/// An active call in a [`Run`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The routine that was called.
    pub routine: Name,
    /// The source span of the call, if the program was read from text.
    pub span: Option<Span>,
    /// Its parameters, and its local variables that are in scope.
    pub locals: State,
}

/// A read-only walk over the stack frames, from the innermost outward. It restores each frame's
/// saved registers into its own copy of the registers.
pub(super) struct Unwinding<'r> {
    run: &'r Run,
    registers: Registers,
    top: usize,
    pub(super) point: &'r Point,
}

impl<'r> Unwinding<'r> {
    pub(super) fn new(run: &'r Run) -> Option<Self> {
        Some(Self {
            run,
            point: run.point()?,
            registers: run.configuration.registers.clone(),
            top: run.configuration.memory.top,
        })
    }

    pub(super) fn value(&self, storage: Storage) -> Value {
        value(&self.registers, &self.run.configuration.memory, storage)
    }

    /// Moves to the caller's frame, and returns the call that it is making.
    pub(super) fn leave_call(&mut self) -> Option<&'r Call> {
        let (routine, stack) = (&self.run.routine, &self.run.configuration.memory.stack);
        self.top = self.top.checked_sub(1)?;
        let call = &routine.calls[stack.words[self.top] as usize];
        for &register in call.saved.iter().rev() {
            self.top -= 1;
            self.registers.set(register, stack.get(self.top));
        }
        self.point = routine.pauses.point(call.resume - 1, 0)?;
        Some(call)
    }
}

impl Run {
    /// The variables that the next construct sees, where a local variable shadows any other of its
    /// name. Once the run has ended, this is its final state.
    pub fn variables(&self) -> State {
        let mut state = match self.sees_globals() {
            true => self.globals(),
            false => State::new(),
        };
        for (name, storage) in self.locals(self.point(), true).into_iter().rev() {
            state.assign(name, self.configuration.value(storage));
        }
        state
    }

    /// The active calls, innermost first.
    pub fn calls(&self) -> Vec<Frame> {
        let Some(mut walk) = Unwinding::new(self) else {
            return Vec::new();
        };
        let next = || {
            let mut locals = State::new();
            for (name, storage) in self.locals(Some(walk.point), false).into_iter().rev() {
                locals.assign(name, walk.value(storage));
            }
            let routine = walk.leave_call()?.name.clone();
            let span = walk.point.span;
            Some(Frame {
                routine,
                span,
                locals,
            })
        };
        std::iter::from_fn(next).collect()
    }

    /// Assigns an integer to the variable that `name` refers to where the run is paused.
    pub fn set(&mut self, name: impl Into<Var>, value: impl Into<Int>) -> Result<(), PauseError> {
        self.assign(name.into(), Value::Int(value.into()))
    }

    /// [`set`](Self::set) for an array.
    pub fn set_array(
        &mut self,
        name: impl Into<Var>,
        cells: impl Into<Array>,
    ) -> Result<(), PauseError> {
        self.assign(name.into(), Value::Array(cells.into()))
    }

    fn assign(&mut self, name: Var, value: Value) -> Result<(), PauseError> {
        self.admit_change()?;
        let is_new_array = matches!(value, Value::Array(_)) && !self.routine.arrays.contains(&name);
        if is_new_array && self.storage(&name).is_some() {
            self.make_room_for_array(name.clone())?;
        }
        match self.storage(&name) {
            Some(storage) => self.configuration.assign(storage, value),
            None => self.start.assign(name, value),
        }
        Ok(())
    }

    fn storage(&self, name: &Var) -> Option<Storage> {
        let globals = self.routine.globals.iter().map(|(x, it)| (x, *it));
        let mut all = self.locals(self.point(), true).into_iter().chain(globals);
        all.find_map(|(x, storage)| (x == name).then_some(storage))
    }

    /// Whether global variables are visible. Under local scope, they are not inside a routine.
    fn sees_globals(&self) -> bool {
        !(self.variant.is_local && self.point().is_some_and(|point| point.routine.is_some()))
    }

    /// The local variables at `point`, innermost first. They are the current call's and, if
    /// `with_outer`, those visible where its routine was declared. Variables that sugar introduced
    /// are left out.
    fn locals<'r>(&'r self, point: Option<&'r Point>, with_outer: bool) -> Vec<(&'r Var, Storage)> {
        let (Some(point), pauses) = (point, &self.routine.pauses) else {
            return Vec::new();
        };
        let with_outer = with_outer && !self.variant.is_local;
        let declared = (pauses.in_scope(point))
            .take_while(|local| with_outer || local.routine == point.routine)
            .map(|local| (&local.name, local.storage));
        let implicit = pauses.implicit(point).iter().map(|(x, it)| (x, *it));
        let all = declared.chain(implicit);
        all.filter(|(name, _)| !name.is_fresh()).collect()
    }
}
