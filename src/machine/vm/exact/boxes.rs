//! The operations on boxes, on integers of any size.

use super::Interpreter;
use crate::machine::vm::memory::Boxed;
use crate::machine::vm::routine::Register;
use crate::runtime::{Int, Stop, admit_length, position};

impl Interpreter<'_, '_> {
    pub(super) fn boxed(&self, register: Register) -> &Boxed {
        &self.memory.boxes[self.registers.handle(register)]
    }

    pub(super) fn replace(&mut self, register: Register, new: Boxed) {
        let handle = self.registers.handle(register);
        self.memory.change(handle, |boxed| *boxed = new);
    }

    pub(super) fn cell(&mut self, a: Register, index: Register) -> Result<Int, Stop> {
        let index = self.read(index);
        let array = self.boxed(a);
        Ok(array.cell(position(&index, array.length)?))
    }

    pub(super) fn set_cell(
        &mut self,
        a: Register,
        index: Register,
        value: Register,
    ) -> Result<(), Stop> {
        let (index, value) = (self.read(index), self.read(value));
        let (index, handle) = (
            position(&index, self.boxed(a).length)?,
            self.registers.handle(a),
        );
        self.store
            .meter()
            .admit_beside_integers(self.memory.bytes())?;
        self.memory
            .change(handle, |array| array.cells.set(index, value));
        Ok(())
    }

    pub(super) fn fill(
        &mut self,
        a: Register,
        size: Register,
        value: Register,
    ) -> Result<(), Stop> {
        let (size, value) = (self.read(size), self.read(value));
        // A large cell also needs an entry in the side table, which takes several times the memory.
        let charged = if value.word().is_some() {
            size.clone()
        } else {
            size.clone() * 3
        };
        admit_length(self.store.meter(), &charged, self.memory.bytes())?;
        let length = usize::try_from(size).expect("the length was admitted");
        self.replace(a, Boxed::filled(length, &value));
        Ok(())
    }

    pub(super) fn list(&mut self, a: Register, list: u32) -> Result<(), Stop> {
        let registers = &self.routine.lists[list as usize];
        admit_length(
            self.store.meter(),
            &registers.len().into(),
            self.memory.bytes(),
        )?;
        let cells = registers
            .iter()
            .map(|&cell| self.registers.take(cell))
            .collect();
        self.replace(a, Boxed::array(cells));
        Ok(())
    }

    pub(super) fn copy(&mut self, to: Register, from: Register) -> Result<(), Stop> {
        let bytes = self.boxed(from).memory() + self.memory.bytes();
        self.store.meter().admit_beside_integers(bytes)?;
        let copy = self.boxed(from).clone();
        self.replace(to, copy);
        Ok(())
    }
}
