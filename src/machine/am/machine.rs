//! The interpreter for AM code.

use std::fmt;
use std::ops::Range;

use super::{Assembly, Code, Instruction};
use super::{Flat, Note, write_code, write_head};
use crate::machine::{Addresses, Mark, Operands, Visible};
use crate::runtime::{Console, Name, Options, RunError, Slot, Slots, State, Stop, Store, Value};
use crate::scheme::{Signature, Span};

impl Code {
    /// Runs the code from `start` until none is left, under the default [`Options`], and gives the
    /// final state. That lists the variables of `start` and of the code.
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

/// A configuration of AM, which can be stepped and looked at. See the [module](super) for an
/// example.
#[derive(Debug)]
pub struct Machine<'io> {
    code: Code,
    /// The remaining code is `current`, followed by the stack `later` from its top. Both hold
    /// ranges, so running copies no code.
    current: Range<usize>,
    later: Vec<Pending>,
    operands: Operands<'io>,
    slots: Slots,
    /// The slot of the variable of each instruction that has one.
    slot_at: Vec<Option<Slot>>,
    start: State,
}

#[derive(Debug, Clone)]
enum Pending {
    /// A range of the code, which is never empty.
    Code(Range<usize>),
    /// `BRANCH(c2:LOOP(c1,c2),NOOP)`, for the loop that spans `whole`.
    LoopBranch {
        whole: Range<usize>,
        body: Range<usize>,
    },
    /// The `NOOP` of that branch.
    Noop,
    /// `RECEIVE-l(ε,c2)`, for the `RECEIVE` at this index.
    Landing {
        at: usize,
        code: Range<usize>,
        mark: Mark,
    },
}

impl<'io> Machine<'io> {
    /// ⟨`code`, ε, `start`⟩, under the default [`Options`].
    pub fn new(code: &Code, start: &State) -> Self {
        Self::with_options(code, start, Options::new())
    }

    /// ⟨`code`, ε, `start`⟩. A time limit counts from now.
    pub fn with_options(code: &Code, start: &State, options: impl Into<Options<'io>>) -> Self {
        let Addresses { slots, .. } = Addresses::of(code);
        let slot = |instruction: &Flat| slots.get(instruction.variable()?);
        Self {
            slot_at: code.flat().iter().map(slot).collect(),
            current: 0..code.flat().len(),
            code: code.clone(),
            later: Vec::new(),
            operands: Operands::new(Store::new(&slots, start, options.into())),
            slots,
            start: start.clone(),
        }
    }

    /// Makes one transition, or returns `false` if the code is empty. An error leaves the
    /// configuration unchanged.
    pub fn step(&mut self) -> Result<bool, RunError> {
        let code = self.code.clone();
        match self.transition(code.flat()) {
            Ok(true) => Ok(true),
            ending => self.conclude(ending).map(|_| false),
        }
    }

    /// Steps until the code is empty, whatever is then on the stack, and gives the final state.
    pub fn run(&mut self) -> Result<State, RunError> {
        let code = self.code.clone();
        let flat = code.flat();
        loop {
            match self.transition(flat) {
                Ok(true) => {}
                ending => return self.conclude(ending),
            }
        }
    }

    /// The remaining code. Each call builds it anew.
    pub fn code(&self) -> Code {
        let part = |range: &Range<usize>| {
            Assembly::from_flat(&self.code.flat()[range.clone()], |_| Note::default())
        };
        let later = self.later.iter().rev().map(|pending| match pending {
            Pending::Code(range) => part(range),
            Pending::LoopBranch { whole, body } => {
                Instruction::Branch(part(body).then(part(whole)), Instruction::Noop.into()).into()
            }
            Pending::Noop => Instruction::Noop.into(),
            Pending::Landing { at, code, .. } => {
                let mut pieces = [Assembly::default(), part(code)].into_iter();
                let head = &self.code.flat()[*at];
                Instruction::<()>::map_ref(head, |_| pieces.next().unwrap_or_default()).into()
            }
        });
        later.fold(part(&self.current), Assembly::then).into()
    }

    /// The stack, with its top last.
    pub fn stack(&self) -> &[Value] {
        &self.operands.stack
    }

    /// The state.
    pub fn state(&self) -> State {
        self.slots.state(&self.operands.store.contents, &self.start)
    }

    fn conclude(&mut self, ending: Result<bool, Stop>) -> Result<State, RunError> {
        let at = match self.later.last() {
            Some(Pending::LoopBranch { whole, .. }) if self.current.is_empty() => whole.start,
            _ => self.current.start,
        };
        self.operands.store.blamed =
            (ending.as_ref().err()).and_then(|stop| self.code.place(at, stop));
        self.operands.conclude(ending, &self.slots, &self.start)
    }

    #[inline(always)]
    fn transition(&mut self, flat: &[Flat]) -> Result<bool, Stop> {
        if self.current.is_empty() {
            match self.later.last() {
                None => return Ok(false),
                Some(Pending::Code(range)) => {
                    self.current = range.clone();
                    self.later.pop();
                }
                Some(_) => return self.end_pending().map(|()| true),
            }
        }
        self.operands.store.step()?;
        let at = self.current.start;
        match &flat[at] {
            &Instruction::Branch(first, second) => {
                let (c1, c2) = inner_code(at, first, second);
                let taken = self.operands.pop_condition(CONDITION)?;
                self.defer(c2.end..self.current.end);
                self.current = if taken { c1 } else { c2 };
                return Ok(true);
            }
            &Instruction::Loop(first, second) => {
                let (c1, body) = inner_code(at, first, second);
                self.defer(body.end..self.current.end);
                self.later.push(Pending::LoopBranch {
                    whole: at..body.end,
                    body,
                });
                self.current = c1;
                return Ok(true);
            }
            &Instruction::Receive(_, first, second) => {
                let ((c1, code), mark) = (inner_code(at, first, second), self.operands.mark());
                self.defer(code.end..self.current.end);
                self.later.push(Pending::Landing { at, code, mark });
                self.current = c1;
                return Ok(true);
            }
            Instruction::Exit(label) if self.exit(flat, label) => return Ok(true),
            plain => self.operands.execute(plain, &self.slots, || {
                self.slot_at[at].expect("every variable has a slot")
            })?,
        }
        self.current.start += 1;
        Ok(true)
    }

    /// Jumps to the nearest landing for `label`, and returns whether there is one.
    fn exit(&mut self, flat: &[Flat], label: &Name) -> bool {
        let found = (self.later.iter().enumerate().rev()).find_map(|(level, pending)| {
            let Pending::Landing { at, code, mark } = pending else {
                return None;
            };
            matches!(&flat[*at], Instruction::Receive(own, ..) if own == label)
                .then(|| (level, code.clone(), *mark))
        });
        let Some((level, code, mark)) = found else {
            return false;
        };
        self.later.truncate(level);
        self.operands.unwind(mark);
        self.current = code;
        true
    }

    /// The transition of an instruction that a `LOOP` or a `RECEIVE` left behind.
    fn end_pending(&mut self) -> Result<(), Stop> {
        self.operands.store.step()?;
        let is_branch = matches!(self.later.last(), Some(Pending::LoopBranch { .. }));
        let again = is_branch && self.operands.pop_condition(CONDITION)?;
        match self.later.pop() {
            Some(Pending::LoopBranch { whole, body }) if again => {
                self.defer(whole);
                self.current = body;
            }
            Some(Pending::LoopBranch { .. }) => self.later.push(Pending::Noop),
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn defer(&mut self, code: Range<usize>) {
        if !code.is_empty() {
            self.later.push(Pending::Code(code));
        }
    }
}

const CONDITION: &str = "BRANCH needs a truth value on the stack";

/// Where the two pieces of code within the instruction at `at` are.
fn inner_code(at: usize, first: usize, second: usize) -> (Range<usize>, Range<usize>) {
    let middle = at + 1 + first;
    (at + 1..middle, middle..middle + second)
}

impl Machine<'_> {
    /// Writes the remaining code without building a `Code`.
    pub(in crate::machine) fn write_code(
        &self,
        addresses: Option<&Addresses>,
        out: &mut dyn fmt::Write,
    ) -> fmt::Result {
        let part = |range: &Range<usize>, out: &mut dyn fmt::Write| {
            write_code(&self.code.flat()[range.clone()], addresses, out)
        };
        if !self.current.is_empty() || self.later.is_empty() {
            part(&self.current, out)?;
        }
        for (index, pending) in self.later.iter().rev().enumerate() {
            out.write_str(if index == 0 && self.current.is_empty() {
                ""
            } else {
                ":"
            })?;
            match pending {
                Pending::Code(range) => part(range, out)?,
                Pending::Noop => out.write_str("NOOP")?,
                Pending::Landing { at, code, .. } => {
                    write_head(&self.code.flat()[*at], addresses, out)?;
                    out.write_str("ε,")?;
                    part(code, out)?;
                    out.write_str(")")?;
                }
                Pending::LoopBranch { whole, body } => {
                    out.write_str("BRANCH(")?;
                    if !body.is_empty() {
                        part(body, out)?;
                        out.write_str(":")?;
                    }
                    part(whole, out)?;
                    out.write_str(",NOOP)")?;
                }
            }
        }
        Ok(())
    }
}

impl<'io> Visible<'io> for Machine<'io> {
    const HAS_MEMORY: bool = false;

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
        self.write_code(None, out)
    }

    fn source(&self) -> Option<Span> {
        let ahead = match self.later.last() {
            _ if !self.current.is_empty() => self.current.clone(),
            Some(Pending::Code(range)) => range.clone(),
            Some(Pending::LoopBranch { whole, .. }) => whole.clone(),
            _ => return None,
        };
        // An instruction that only fetches or compares has no span. It takes the span of the
        // instruction that uses its value, which for the test of a loop is the loop.
        let around = || match self.later.last() {
            Some(Pending::LoopBranch { whole, .. }) => self.code.note(whole.start).span,
            _ => None,
        };
        (ahead.into_iter().find_map(|at| self.code.note(at).span)).or_else(around)
    }

    fn control(&self) -> Vec<usize> {
        let later = self.later.iter().flat_map(|pending| match pending {
            Pending::Code(range) => [range.start, range.end],
            Pending::LoopBranch { whole, .. } => [whole.start, usize::MAX],
            Pending::Noop => [usize::MAX; 2],
            Pending::Landing { at, .. } => [*at, usize::MAX],
        });
        later
            .chain(
                [self.current.start, self.current.end]
                    .into_iter()
                    .filter(|_| !self.current.is_empty()),
            )
            .collect()
    }
}

/// Prints as `⟨code, stack, state⟩`, with the top of the stack first and `ε` for an empty part.
impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(f)
    }
}
