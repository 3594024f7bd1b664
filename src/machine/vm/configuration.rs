//! The mutable state of a running routine.

use super::memory::{Boxed, Memory};
use super::registers::Registers;
use super::routine::{Routine, Storage};
use crate::runtime::{State, Value};

#[derive(Clone, Default)]
pub(super) struct Configuration {
    pub(super) registers: Registers,
    pub(super) memory: Memory,
    /// The index of the next operation.
    pub(super) at: usize,
}

impl Configuration {
    /// The configuration before the first operation. The routine must [accept](Routine::takes) the
    /// state.
    pub(super) fn new(routine: &Routine, start: &State) -> Self {
        let mut initial = Self {
            registers: Registers::new(&routine.registers),
            ..Self::default()
        };
        // Native code may load from a box speculatively, so a program with calls gets at least one.
        (0..routine.boxes.max(routine.has_calls.into()))
            .for_each(|_| _ = initial.memory.push_box());
        for (var, storage) in &routine.globals {
            initial.assign(*storage, start.value(var));
        }
        initial
    }

    /// `start`, with the values that the routine's global variables have now.
    pub(super) fn globals(&self, routine: &Routine, start: &State) -> State {
        let mut state = start.clone();
        state.record((routine.globals.iter()).map(|(var, storage)| (var, self.value(*storage))));
        state
    }

    pub(super) fn value(&self, storage: Storage) -> Value {
        value(&self.registers, &self.memory, storage)
    }

    /// Stores a value. A register cannot hold an array, and gets 0 instead.
    pub(super) fn assign(&mut self, storage: Storage, value: Value) {
        match storage {
            Storage::Register(register) => {
                (self.registers).set(register, value.try_into().unwrap_or_default())
            }
            Storage::Boxed(register) => {
                let handle = self.registers.handle(register);
                self.memory
                    .change(handle, |boxed| *boxed = Boxed::of(value));
            }
        }
    }
}

pub(super) fn value(registers: &Registers, memory: &Memory, storage: Storage) -> Value {
    match storage {
        Storage::Register(register) => registers.get(register).into(),
        Storage::Boxed(register) => memory.boxes[registers.handle(register)].value(),
    }
}
