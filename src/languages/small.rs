//! SMALL: the stack machine that [SIL1](super::sil1) compiles to.
//!
//! Its program counter starts at 1. It halts, leaving the state as it is, when the counter leaves
//! the code or an instruction lacks operands. A *step* is one instruction.
//!
//! ```
//! use catawhile::languages::small::Code;
//! use catawhile::prelude::*;
//!
//! let code: Code = "Push x, Cnst 1, Add, Store x, Pop".parse()?;
//! assert_eq!(code.run(&State::from([("x", 41)]))?["x"], 42);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use catawhile::fragments::{Seq, Skip};
use catawhile::prelude::*;
use catawhile::render::Transitions;
use catawhile::{Meter, ReadError, RunError, Stop};

/// One instruction. It declares its syntax as a fragment does, and so needs no hand-written parser
/// or printer.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Pushes the variable's value.
    #[syntax(Stm = "Push" Var)]
    Push(Var),
    /// Pushes the integer.
    #[syntax(Stm = "Cnst" Int)]
    Cnst(Int),
    /// Drops the top.
    #[syntax(Stm = "Pop")]
    Pop,
    /// Replaces the top two by their sum.
    #[syntax(Stm = "Add")]
    Add,
    /// Copies the top to the variable, and leaves it there.
    #[syntax(Stm = "Store" Var)]
    Store(Var),
    /// Adds the offset to the program counter.
    #[syntax(Stm = "Jump" Int)]
    Jump(Int),
    /// Adds the offset to the program counter if the top is 0. It does not pop.
    #[syntax(Stm = "Jumpfalse" Int)]
    Jumpfalse(Int),
}

#[derive(Signature)]
#[syntax(Stm = Stm "," Stm, right = 10)]
struct Comma<K = ()>(K, K);

// `Seq` lets line breaks separate instructions too, and `Skip` lets the code be empty.
language! { Listing = Instruction + Comma + Seq + Skip }

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = Stm::<Listing>::try_from(Fix::inject(self.clone()));
        term.expect("an instruction has no children").fmt(f)
    }
}

/// A sequence of instructions. It prints with commas between them, and `parse` reads that back.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Code(Arc<[Instruction]>);

impl Code {
    /// The instructions; the one at counter 1 is first.
    pub fn instructions(&self) -> &[Instruction] {
        &self.0
    }

    /// Reads code, as `parse` does, under other limits on size and numerals.
    pub fn parse_with(text: &str, limits: &Limits) -> Result<Self, ReadError> {
        let mut instructions = Vec::new();
        Stm::<Listing>::parse_with(text, limits)?.cata(
            junction!(|instruction: Instruction| instructions.push(instruction); else |_| ()),
        );
        Ok(Self::from_iter(instructions))
    }

    /// Runs the code from `start` until it halts, under the default [`Options`], and gives the
    /// final state.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        Machine::new(self, start).run()
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        Machine::with_options(self, start, options).run()
    }
}

impl FromIterator<Instruction> for Code {
    fn from_iter<I: IntoIterator<Item = Instruction>>(instructions: I) -> Self {
        Self(instructions.into_iter().collect())
    }
}

impl FromStr for Code {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, &Limits::new())
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, instruction) in self.0.iter().enumerate() {
            write!(f, "{}{instruction}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

/// A configuration of SMALL, which can be stepped and
/// [traced](catawhile::render::Trace::transitions).
#[derive(Debug)]
pub struct Machine {
    code: Code,
    counter: Int,
    stack: Vec<Int>,
    /// An estimate of the stack's size, for the memory limit, since a loop can push for ever.
    stack_bytes: usize,
    state: State,
    meter: Meter,
}

impl Machine {
    /// The machine at counter 1, with an empty stack, under the default [`Options`].
    pub fn new(code: &Code, start: &State) -> Self {
        Self::with_options(code, start, Options::new())
    }

    /// [`new`](Self::new) under other options.
    pub fn with_options<'io>(code: &Code, start: &State, options: impl Into<Options<'io>>) -> Self {
        Self {
            code: code.clone(),
            counter: 1.into(),
            stack: Vec::new(),
            stack_bytes: 0,
            state: start.clone(),
            meter: Meter::new(options.into().into()),
        }
    }

    /// The stack, with its top last.
    pub fn stack(&self) -> &[Int] {
        &self.stack
    }

    /// The state.
    pub fn state(&self) -> State {
        self.state.clone()
    }

    /// Executes one instruction. Returns `false` if the machine had already halted.
    pub fn step(&mut self) -> Result<bool, RunError> {
        self.execute()
            .map_err(|stop| RunError::new(stop, self.state()))
    }

    /// Steps until the machine halts, and gives the final state.
    pub fn run(&mut self) -> Result<State, RunError> {
        while self.step()? {}
        Ok(self.state())
    }

    fn execute(&mut self) -> Result<bool, Stop> {
        let Some(instruction) = self
            .next()
            .filter(|next| next.operands() <= self.stack.len())
            .cloned()
        else {
            return Ok(false);
        };
        self.meter.step()?;
        let (mut distance, top) = (Int::from(1), self.stack.len().wrapping_sub(1));
        match instruction {
            Instruction::Push(x) => self.push(self.state[&x].clone())?,
            Instruction::Cnst(n) => self.push(n)?,
            Instruction::Pop => self.pop(1),
            Instruction::Add => {
                let sum = self.meter.add(&self.stack[top - 1], &self.stack[top])?;
                self.pop(2);
                self.push(sum)?;
            }
            Instruction::Store(x) => self.state.set(x, &self.stack[top]),
            Instruction::Jumpfalse(_) if !self.stack[top].is_zero() => {}
            Instruction::Jump(k) | Instruction::Jumpfalse(k) => distance = k,
        }
        self.counter = &self.counter + &distance;
        Ok(true)
    }

    fn next(&self) -> Option<&Instruction> {
        self.code
            .0
            .get(usize::try_from(&self.counter).ok()?.checked_sub(1)?)
    }

    fn push(&mut self, value: Int) -> Result<(), Stop> {
        self.meter.admit_memory(self.stack_bytes + bytes(&value))?;
        self.stack_bytes += bytes(&value);
        self.stack.push(value);
        Ok(())
    }

    fn pop(&mut self, count: usize) {
        let dropped = self.stack.drain(self.stack.len() - count..);
        self.stack_bytes -= dropped.map(|value| bytes(&value)).sum::<usize>();
    }
}

/// An integer's bytes on the stack. Its inline size counts twice, for the `Vec`'s spare capacity.
fn bytes(value: &Int) -> usize {
    2 * size_of::<Int>() + value.bits() as usize / 8
}

impl Instruction {
    fn operands(&self) -> usize {
        match self {
            Self::Push(_) | Self::Cnst(_) | Self::Jump(_) => 0,
            Self::Pop | Self::Store(_) | Self::Jumpfalse(_) => 1,
            Self::Add => 2,
        }
    }
}

/// A configuration shows the counter, its instruction, and the stack with its top first.
impl Transitions for Machine {
    fn control(&self) -> String {
        let or_empty = |text: String| {
            if text.is_empty() {
                "ε".to_owned()
            } else {
                text
            }
        };
        let next = or_empty(self.next().map(Instruction::to_string).unwrap_or_default());
        let stack = or_empty(Vec::from_iter(self.stack.iter().rev().map(Int::to_string)).join(":"));
        format!("{}, {next}, {stack}", self.counter)
    }

    fn state(&self) -> State {
        self.state()
    }

    fn transition(&mut self) -> Result<Option<String>, Stop> {
        let name = self.next().map(<Instruction as Signature>::name::<()>);
        let has_moved = self.execute()?;
        Ok(name.filter(|_| has_moved).map(str::to_owned))
    }
}
