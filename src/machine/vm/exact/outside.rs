//! Input and host calls, which may have to wait for a value.
//!
//! Each operation returns whether it completed. One that did not is tried again when the run
//! resumes.

use super::Interpreter;
use crate::machine::vm::memory::Boxed;
use crate::machine::vm::routine::{HostArgument, HostCall, Register};
use crate::machine::vm::words;
use crate::runtime::{Answer, Failure, Stop, Value};

impl Interpreter<'_, '_> {
    pub(super) fn read_input(&mut self, to: Register) -> Result<bool, Stop> {
        let int = match self.answer.take().and_then(|answer| answer.outcome) {
            Some(answer) => {
                let int = answer?.ok_or(Failure::EndOfInput)?;
                self.store.console.admit_input(int, self.store.meter())?
            }
            None if self.can_pause && !self.store.console.has_input() => return Ok(false),
            None => match self.store.read() {
                Err(Stop::Failure(Failure::EndOfInput)) if self.can_pause => return Ok(false),
                other => other?,
            },
        };
        self.registers.set(to, int);
        Ok(true)
    }

    /// Runs the fast loop, if all values are words. The loop also makes the host calls whose
    /// functions have been looked up and whose arguments are integers.
    pub(super) fn run_words_with_host(&mut self) {
        let (routine, links, answer) = (self.routine, &self.links, &mut self.answer);
        let (meter, host) = self.store.meter_and_host();
        let (Some(words), Some(host), None) = (self.registers.words(), host, &answer) else {
            return;
        };
        // If this closure returns `None`, `call_host` finishes the call, using `answer` if it was
        // set.
        let call = |to: Register, index: u32, words: &mut [i64]| {
            // A host call can take any amount of time, so check the limits before each.
            meter.poll().ok()?;
            let (call, mut arguments) = (&routine.host_calls[index as usize], [0; 8]);
            let arguments = arguments.get_mut(..call.arguments.len())?;
            for (word, argument) in arguments.iter_mut().zip(&call.arguments) {
                let HostArgument::Integer(register) = *argument else {
                    return None;
                };
                *word = words[register as usize];
            }
            match host
                .function(links[index as usize]?)
                .call_on_words(arguments, answer)?
            {
                Some(word) => words[to as usize] = word,
                None if call.wants_value => {
                    *answer = Some(().into());
                    return None;
                }
                None => {}
            }
            Some(())
        };
        self.at = words::run_with_host(
            &routine.ops,
            &routine.calls,
            words,
            &mut self.memory,
            self.at,
            call,
        );
    }

    pub(super) fn call_host(&mut self, to: Register, index: u32) -> Result<bool, Stop> {
        let call = &self.routine.host_calls[index as usize];
        let mut answer = match self.answer.take() {
            Some(answer) => answer,
            None => {
                self.store.meter().poll()?;
                self.ask_host(call, index as usize)
            }
        };
        for (position, array) in std::mem::take(&mut answer.changed) {
            if let Some(&HostArgument::Variable { variable, .. }) = call.arguments.get(position) {
                self.replace(variable, Boxed::of(array.into()));
            }
        }
        if self.can_pause && answer.outcome.is_none() {
            self.gather_arguments(call);
            return Ok(false);
        }
        self.arguments.clear();
        // Clear the arguments, since a stale large value would keep the run out of the fast loop.
        if self.registers.words().is_none() {
            for argument in &call.arguments {
                if let HostArgument::Integer(register) = *argument {
                    self.registers.take(register);
                }
            }
        }
        if let Value::Int(int) = answer.value(&call.name, call.wants_value, self.store.meter())? {
            self.registers.set(to, int);
        }
        Ok(true)
    }

    fn ask_host(&mut self, call: &HostCall, index: usize) -> Answer {
        self.gather_arguments(call);
        let (Some(host), link) = (&mut self.store.console.host, &mut self.links[index]) else {
            return Answer::undeclared(&call.name);
        };
        if link.is_none() {
            *link = host.find(&call.name);
        }
        match *link {
            Some(function) => host.function(function).call(&call.name, &self.arguments),
            None => Answer::undeclared(&call.name),
        }
    }

    fn gather_arguments(&mut self, call: &HostCall) {
        self.arguments.clear();
        for argument in &call.arguments {
            let value = match *argument {
                HostArgument::Integer(register) => self.registers.get(register).into(),
                // An integer has the value from when the argument was evaluated. An array is read
                // at the call.
                HostArgument::Variable { copy, variable } => match self.boxed(copy).is_array {
                    true => self.boxed(variable).value(),
                    false => self.boxed(copy).value(),
                },
            };
            self.arguments.push(value);
        }
    }
}
