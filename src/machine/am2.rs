//! AM2: [AM1](super::am1) with a program counter, and jumps in place of `BRANCH` and `LOOP`.
//!
//! | AM | AM2 |
//! |---|---|
//! | `BRANCH(c1,c2)` | `JUMPFALSE-l:c1:JUMP-m:LABEL-l:c2:LABEL-m` |
//! | `LOOP(c1,c2)` | `LABEL-l:c1:JUMPFALSE-m:c2:JUMP-l:LABEL-m` |
//! | `RECEIVE-r(c1,c2)` | `MARK:c1:UNMARK:JUMP-m:LABEL-l:c2:LABEL-m` |
//! | `EXIT-r` within that `c1` | `UNWIND-n:JUMP-l`, which first goes back to the `n`th latest mark |
//!
//! The counter and the labels count from 1. A run ends when the counter is past the code.
//!
//! ```
//! use catawhile::am2;
//! use catawhile::prelude::*;
//!
//! let code = am2::Code::from(stm! { while true do x := 1 }.compile()?);
//! assert_eq!(code.to_string(), "LABEL-1:TRUE:JUMPFALSE-2:PUSH-1:PUT-1:JUMP-1:LABEL-2");
//! # Ok::<(), catawhile::Unsupported>(())
//! ```

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::am::{self, Event, Flat, Instruction, Piece, walk, write_head};
use super::{Addresses, Mark, Operands, Visible};
use crate::runtime::{Console, Int, Options, RunError, Slot, State, Stop, Store, Value, Var};

/// A sequence of AM2 instructions. Clones cost O(1).
#[derive(Debug, Clone)]
pub struct Code(Arc<Listing>);

#[derive(Debug)]
struct Listing {
    lines: Vec<Line>,
    /// The index of each label's line; labels count from 0 here.
    labels: Vec<usize>,
    addresses: Addresses,
    /// The AM code that this was translated from. `origins` has each line's index in that code.
    source: am::Code,
    origins: Vec<usize>,
}

#[derive(Debug)]
enum Line {
    Plain(Flat, Option<Slot>),
    Label(usize),
    Jump(usize),
    JumpFalse(usize),
    Mark,
    Unmark,
    Unwind(usize),
}

impl From<am::Code> for Code {
    fn from(code: am::Code) -> Self {
        let (flat, addresses) = (code.flat(), Addresses::of(&code));
        // Each instruction with nested code gets two labels, `l` and `l + 1`. `first_labels` has
        // its `l`.
        let (mut lines, mut origins, mut first_labels) = (Vec::new(), Vec::new(), HashMap::new());
        // For each AM label, its enclosing `RECEIVE`s, each with the number of marks below it and
        // its `l`.
        let (mut receivers, mut marks) = (HashMap::<_, Vec<(usize, usize)>>::new(), 0);
        for event in walk(flat) {
            let (at, piece) = match event {
                Event::Instruction { at, .. } => (at, None),
                Event::End {
                    piece: piece @ (Piece::First(at) | Piece::Second(at)),
                    ..
                } => (at, Some(piece)),
                Event::End { .. } => break,
            };
            let next = 2 * first_labels.len();
            let mut label = || *first_labels.entry(at).or_insert(next);
            match (&flat[at], piece) {
                (Instruction::Branch(..), None) => lines.push(Line::JumpFalse(label())),
                (Instruction::Branch(..), Some(Piece::First(_))) => {
                    lines.extend([Line::Jump(label() + 1), Line::Label(label())])
                }
                (Instruction::Branch(..), _) => lines.push(Line::Label(label() + 1)),
                (Instruction::Loop(..), None) => lines.push(Line::Label(label())),
                (Instruction::Loop(..), Some(Piece::First(_))) => {
                    lines.push(Line::JumpFalse(label() + 1))
                }
                (Instruction::Loop(..), _) => {
                    lines.extend([Line::Jump(label()), Line::Label(label() + 1)])
                }
                (Instruction::Receive(name, ..), None) => {
                    receivers.entry(name).or_default().push((marks, label()));
                    marks += 1;
                    lines.push(Line::Mark);
                }
                (Instruction::Receive(name, ..), Some(Piece::First(_))) => {
                    receivers.entry(name).or_default().pop();
                    marks -= 1;
                    lines.extend([Line::Unmark, Line::Jump(label() + 1), Line::Label(label())]);
                }
                (Instruction::Receive(..), _) => lines.push(Line::Label(label() + 1)),
                (plain, _) => {
                    let slot = plain.variable().map(|x| addresses.slot(x));
                    let receiver = match plain {
                        Instruction::Exit(name) => receivers.get(name).and_then(|open| open.last()),
                        _ => None,
                    };
                    match receiver {
                        Some(&(below, l)) => {
                            lines.extend([Line::Unwind(marks - below), Line::Jump(l)])
                        }
                        None => lines.push(Line::Plain(plain.clone(), slot)),
                    }
                }
            }
            origins.resize(lines.len(), at);
        }
        let mut labels = vec![0; 2 * first_labels.len()];
        for (index, line) in lines.iter().enumerate() {
            if let Line::Label(label) = line {
                labels[*label] = index;
            }
        }
        Self(Arc::new(Listing {
            lines,
            labels,
            addresses,
            source: code,
            origins,
        }))
    }
}

impl Code {
    /// The variable at each address, from 1.
    pub fn variables(&self) -> &[Var] {
        &self.0.addresses.variables
    }

    /// Runs the code from `start`, under the default [`Options`], and gives the final state.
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

    fn write_line(&self, line: Option<&Line>, f: &mut dyn fmt::Write) -> fmt::Result {
        match line {
            Some(Line::Plain(instruction, ..)) => {
                write_head(instruction, Some(&self.0.addresses), f)
            }
            Some(Line::Label(label)) => write!(f, "LABEL-{}", label + 1),
            Some(Line::Jump(label)) => write!(f, "JUMP-{}", label + 1),
            Some(Line::JumpFalse(label)) => write!(f, "JUMPFALSE-{}", label + 1),
            Some(Line::Mark) => f.write_str("MARK"),
            Some(Line::Unmark) => f.write_str("UNMARK"),
            Some(Line::Unwind(marks)) => write!(f, "UNWIND-{marks}"),
            None => f.write_str("ε"),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_line(self.0.lines.first(), f)?;
        self.0.lines.iter().skip(1).try_for_each(|line| {
            f.write_str(":")
                .and_then(|()| self.write_line(Some(line), f))
        })
    }
}

/// A configuration of AM2.
#[derive(Debug)]
pub struct Machine<'io> {
    code: Code,
    /// The index of the next line.
    next: usize,
    operands: Operands<'io>,
    marks: Vec<Mark>,
    start: State,
}

impl<'io> Machine<'io> {
    /// ⟨1, `code`, ε, the memory for `start`⟩, under the default [`Options`].
    pub fn new(code: &Code, start: &State) -> Self {
        Self::with_options(code, start, Options::new())
    }

    /// [`new`](Self::new) under other options.
    pub fn with_options(code: &Code, start: &State, options: impl Into<Options<'io>>) -> Self {
        let store = Store::new(&code.0.addresses.slots, start, options.into());
        Self {
            code: code.clone(),
            next: 0,
            operands: Operands::new(store),
            marks: Vec::new(),
            start: start.clone(),
        }
    }

    /// Makes one transition. Returns `false` if the run had already ended.
    pub fn step(&mut self) -> Result<bool, RunError> {
        match self.transition() {
            Ok(true) => Ok(true),
            ending => {
                let Listing {
                    source,
                    origins,
                    addresses,
                    ..
                } = &*self.code.0;
                self.operands.store.blamed =
                    (ending.as_ref().err()).and_then(|stop| source.place(origins[self.next], stop));
                (self
                    .operands
                    .conclude(ending, &addresses.slots, &self.start))
                .map(|_| false)
            }
        }
    }

    /// Steps until the counter is past the code, and gives the final state.
    pub fn run(&mut self) -> Result<State, RunError> {
        while self.step()? {}
        (self.operands).conclude(Ok(false), &self.code.0.addresses.slots, &self.start)
    }

    /// The program counter.
    pub fn counter(&self) -> usize {
        self.next + 1
    }

    /// The stack, with its top last.
    pub fn stack(&self) -> &[Value] {
        &self.operands.stack
    }

    /// The memory, starting at address 1. An address that holds an array shows as 0.
    pub fn memory(&self) -> &[Int] {
        self.operands.store.contents.integers()
    }

    /// The state that the memory stands for.
    pub fn state(&self) -> State {
        self.code
            .0
            .addresses
            .slots
            .state(&self.operands.store.contents, &self.start)
    }

    #[inline]
    fn transition(&mut self) -> Result<bool, Stop> {
        let Listing {
            lines,
            labels,
            addresses,
            ..
        } = &*self.code.0;
        let Some(line) = lines.get(self.next) else {
            return Ok(false);
        };
        self.operands.store.step()?;
        self.next = match line {
            Line::Plain(instruction, slot) => {
                let slot = || slot.expect("every variable has a slot");
                self.operands.execute(instruction, &addresses.slots, slot)?;
                self.next + 1
            }
            Line::Jump(label) => labels[*label],
            Line::JumpFalse(label)
                if !self
                    .operands
                    .pop_condition("JUMPFALSE needs a truth value on the stack")? =>
            {
                labels[*label]
            }
            Line::JumpFalse(_) | Line::Label(_) => self.next + 1,
            Line::Mark => {
                self.marks.push(self.operands.mark());
                self.next + 1
            }
            Line::Unmark => {
                self.marks.pop();
                self.next + 1
            }
            Line::Unwind(marks) => {
                let level = self.marks.len() - marks;
                self.operands.unwind(self.marks[level]);
                self.marks.truncate(level);
                self.next + 1
            }
        };
        Ok(true)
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
        &self.operands
    }

    fn console(&mut self) -> &mut Console<'io> {
        &mut self.operands.store.console
    }

    fn write_control(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{}, ", self.counter())?;
        self.code.write_line(self.code.0.lines.get(self.next), out)
    }

    fn control(&self) -> Vec<usize> {
        vec![self.next]
    }
}

/// Prints as `⟨counter, its instruction, stack, memory⟩`. The rest of the code never changes, so it
/// is left out.
impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(f)
    }
}
