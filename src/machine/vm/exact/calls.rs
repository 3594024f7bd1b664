//! Calls, returns and exceptions, on integers of any size.

use super::Interpreter;
use crate::machine::vm::routine::Call;
use crate::runtime::{Failure, Int, Stop};

impl<'r> Interpreter<'r, '_> {
    /// Makes the call at `index`, and returns the callee's entry point.
    pub(in crate::machine::vm) fn call(&mut self, index: u32) -> Result<usize, Stop> {
        let (call, memory) = (&self.routine.calls[index as usize], &mut self.memory);
        memory.make_room(call.saved.len() + 1, self.store.meter())?;
        for &register in &call.saved {
            memory.stack.set(memory.top, self.registers.get(register));
            memory.top += 1;
        }
        memory.stack.set(memory.top, index.into());
        memory.top += 1;
        memory.calls_left -= 1;
        for &(parameter, argument) in &call.moves {
            let value = self.registers.take(argument);
            self.registers.set(parameter, value);
        }
        for &handle in &call.boxes {
            self.registers.set(handle, memory.push_box().into());
        }
        Ok(call.entry)
    }

    /// Returns from the current call, and gives the operation after it.
    pub(super) fn give_back(&mut self, value: Option<Int>) -> Result<usize, Stop> {
        let call = self
            .leave_call()
            .expect("a routine is entered only by a call");
        match (call.result, value) {
            (Some(to), Some(value)) => self.registers.set(to, value),
            (Some(_), None) => return Err(Failure::NoValue(call.name.clone()).into()),
            (None, _) => {}
        }
        Ok(call.resume)
    }

    /// Pops the current stack frame, if there is one, and moves back to its call site.
    fn leave_call(&mut self) -> Option<&'r Call> {
        let memory = &mut self.memory;
        memory.top = memory.top.checked_sub(1)?;
        let call = &self.routine.calls[memory.stack.words[memory.top] as usize];
        for &register in call.saved.iter().rev() {
            memory.top -= 1;
            self.registers.set(register, memory.stack.take(memory.top));
        }
        call.boxes.iter().for_each(|_| memory.pop_box());
        memory.calls_left += 1;
        self.at = call.resume - 1;
        Some(call)
    }

    /// If `stop` is an exception, pops stack frames until a handler catches it, and returns the
    /// handler's start.
    #[cold]
    pub(super) fn unwind(&mut self, stop: &Stop) -> Option<usize> {
        let Stop::Failure(Failure::Exception(exception)) = stop else {
            return None;
        };
        loop {
            if let Some(handler) = self.routine.handler(self.at, exception) {
                return Some(handler);
            }
            self.leave_call()?;
        }
    }
}
