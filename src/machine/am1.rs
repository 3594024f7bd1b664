//! AM1: [AM](super::am) with an addressed memory instead of a state.
//!
//! `FETCH-x` and `STORE-x` become `GET-n` and `PUT-n`. Addresses count from 1, in the order in which
//! the code first names its variables. The code comes from AM's, so a fragment that compiles to AM
//! runs here too.
//!
//! ```
//! use catawhile::am1;
//! use catawhile::prelude::*;
//!
//! let code = am1::Code::from(stm! { y := x + 1 }.compile()?);
//! assert_eq!(code.to_string(), "PUSH-1:GET-1:ADD:PUT-2");
//!
//! let mut machine = am1::Machine::new(&code, &State::from([("x", 4)]));
//! assert_eq!(machine.run()?["y"], 5);
//! assert_eq!(machine.memory(), [4, 5]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;

use super::{Addresses, Operands, Visible, am};
use crate::runtime::{Console, Int, Options, RunError, State, Value, Var};

/// A sequence of AM1 instructions.
#[derive(Debug, Clone)]
pub struct Code {
    code: am::Code,
    addresses: Addresses,
}

impl From<am::Code> for Code {
    fn from(code: am::Code) -> Self {
        Self {
            addresses: Addresses::of(&code),
            code,
        }
    }
}

impl Code {
    /// The variable at each address, from 1.
    pub fn variables(&self) -> &[Var] {
        &self.addresses.variables
    }

    /// Runs the code from `start`, under the default [`Options`], and gives the final state.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.code.run(start)
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        self.code.run_with(start, options)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        am::write_code(self.code.flat(), Some(&self.addresses), f)
    }
}

/// A configuration of AM1. It wraps AM's machine, which already keeps its variables in such a
/// memory.
#[derive(Debug)]
pub struct Machine<'io> {
    machine: am::Machine<'io>,
    addresses: Addresses,
}

impl<'io> Machine<'io> {
    /// ⟨`code`, ε, the memory for `start`⟩, under the default [`Options`].
    pub fn new(code: &Code, start: &State) -> Self {
        Self::with_options(code, start, Options::new())
    }

    /// [`new`](Self::new) under other options.
    pub fn with_options(code: &Code, start: &State, options: impl Into<Options<'io>>) -> Self {
        Self {
            machine: am::Machine::with_options(&code.code, start, options),
            addresses: code.addresses.clone(),
        }
    }

    /// Makes one transition. Returns `false` if the run had already ended.
    pub fn step(&mut self) -> Result<bool, RunError> {
        self.machine.step()
    }

    /// Steps until the code is empty, and gives the final state.
    pub fn run(&mut self) -> Result<State, RunError> {
        self.machine.run()
    }

    /// The stack, with its top last.
    pub fn stack(&self) -> &[Value] {
        self.machine.stack()
    }

    /// The memory, starting at address 1. An address that holds an array shows as 0.
    pub fn memory(&self) -> &[Int] {
        self.operands().store.contents.integers()
    }

    /// The state that the memory stands for.
    pub fn state(&self) -> State {
        self.machine.state()
    }
}

impl<'io> Visible<'io> for Machine<'io> {
    const HAS_MEMORY: bool = true;

    fn step(&mut self) -> Result<bool, RunError> {
        self.step()
    }

    fn state(&self) -> State {
        self.state()
    }

    fn operands(&self) -> &Operands<'io> {
        self.machine.operands()
    }

    fn console(&mut self) -> &mut Console<'io> {
        self.machine.console()
    }

    fn write_control(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        self.machine.write_code(Some(&self.addresses), out)
    }

    fn control(&self) -> Vec<usize> {
        self.machine.control()
    }
}

/// Prints as `⟨code, stack, memory⟩`.
impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(f)
    }
}
