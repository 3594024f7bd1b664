//! The exact interpreter, which does every operation on integers of any size and under all the
//! limits. It does what the fast loop in `words.rs` cannot, and goes back to that loop once all
//! values are words again.

mod boxes;
mod calls;
mod outside;

use super::configuration::Configuration;
use super::memory::{Boxed, Memory};
use super::registers::Registers;
use super::routine::{Op, Register, Routine};
use super::words;
use crate::runtime::{
    Answer, Arithmetic, Int, Kind, Limit, Options, RunError, State, Stop, Store, Value,
};

/// Native code that does what [`words::run`] does.
type Native<'a> = &'a dyn Fn(&mut [i64], &mut Memory, usize) -> usize;

pub(super) struct Interpreter<'r, 'io> {
    routine: &'r Routine,
    registers: Registers,
    /// A store with no variables, used only for its meter and its console.
    pub(super) store: Store<'io>,
    memory: Memory,
    at: usize,
    /// Whether to pause, rather than fail, when it lacks steps, input or a host function's answer.
    pub(super) can_pause: bool,
    /// The answer for the `read` or the host call at which it paused.
    pub(super) answer: Option<Answer>,
    /// For each host call site, the function's index in the host, which is cached on the first
    /// call.
    links: Vec<Option<usize>>,
    /// The arguments of the latest host call. The vector is reused to save an allocation.
    pub(super) arguments: Vec<Value>,
}

pub(in crate::machine) fn execute(
    routine: &Routine,
    start: &State,
    options: Options<'_>,
    native: Option<Native<'_>>,
) -> Result<State, RunError> {
    let mut initial = Configuration::new(routine, start);
    initial.memory.steps_left = options.limits.steps.unwrap_or(u64::MAX);
    let mut interpreter = Interpreter::new(routine, initial, options);
    let ending = interpreter.run(native);
    let (blamed, end) = (interpreter.store.blamed, interpreter.into_configuration());
    let end = end.globals(routine, start);
    match ending {
        Ok(()) => Ok(end),
        Err(stop) => Err(RunError::new(stop, end).at(blamed)),
    }
}

impl<'r, 'io> Interpreter<'r, 'io> {
    pub(super) fn new(routine: &'r Routine, from: Configuration, options: Options<'io>) -> Self {
        let Configuration {
            registers,
            mut memory,
            at,
        } = from;
        memory.limit_depth(options.limits.depth);
        Self {
            routine,
            registers,
            store: Store::without_variables(options),
            memory,
            at,
            can_pause: false,
            answer: None,
            links: vec![None; routine.host_calls.len()],
            arguments: Vec::new(),
        }
    }

    pub(super) fn into_configuration(self) -> Configuration {
        Configuration {
            registers: self.registers,
            memory: self.memory,
            at: self.at,
        }
    }

    /// Runs until the end or a pause, and flushes the output. The operation at `at` shows which it
    /// was.
    pub(super) fn run(&mut self, native: Option<Native<'_>>) -> Result<(), Stop> {
        let ending = self.run_until_halt(native);
        if let Err(Stop::Limit(_)) = ending {
            let step = self.routine.pauses.point(self.at, self.memory.steps_left);
            let span = step.and_then(|step| step.span);
            self.store.blamed = span.or_else(|| self.routine.nearest_span(self.at));
        }
        self.store.console.close(ending)
    }

    fn run_until_halt(&mut self, native: Option<Native<'_>>) -> Result<(), Stop> {
        let (routine, admits_words) = (self.routine, self.store.meter().admits_every_word());
        let has_host = !routine.host_calls.is_empty() && self.store.console.host.is_some();
        loop {
            self.store.meter().poll()?;
            if admits_words
                && self.memory.has_only_words()
                && let Some(words) = self.registers.words()
            {
                let (memory, at) = (&mut self.memory, self.at);
                match native {
                    Some(native) => self.at = native(words, memory, at),
                    None if has_host => self.run_words_with_host(),
                    None => self.at = words::run(&routine.ops, &routine.calls, words, memory, at),
                }
            }
            self.at = match self.step() {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(()),
                Err(stop) => {
                    let span = self.routine.span(self.at);
                    match self.unwind(&stop) {
                        Some(handler) => handler,
                        None => return self.store.blame(span, Err(stop)),
                    }
                }
            };
        }
    }

    /// Executes one operation, and returns the index of the next, or `None` at the end or at a
    /// pause.
    #[inline]
    fn step(&mut self) -> Result<Option<usize>, Stop> {
        let next = self.at + 1;
        let jump = |is_taken, target| Ok(Some(if is_taken { target as usize } else { next }));
        match self.routine.ops[self.at] {
            Op::Move(to, from) => {
                let value = self.read(from);
                self.registers.set(to, value);
            }
            Op::Add(to, a, b) => self.binary(Arithmetic::Add, to, a, b)?,
            Op::Sub(to, a, b) => self.binary(Arithmetic::Sub, to, a, b)?,
            Op::Mul(to, a, b) => self.binary(Arithmetic::Mul, to, a, b)?,
            Op::Div(to, a, b) => self.binary(Arithmetic::Div, to, a, b)?,
            Op::Rem(to, a, b) => self.binary(Arithmetic::Rem, to, a, b)?,
            Op::Shift(to, a, bits) => {
                self.update(Arithmetic::Div, to, a, (1_i64 << bits).into())?
            }
            Op::Mask(to, a, bits) => self.update(Arithmetic::Rem, to, a, (1_i64 << bits).into())?,
            Op::Jump(target) => return jump(true, target),
            Op::IfEqual(a, b, target) => {
                return jump(self.read(a) == self.read(b), target);
            }
            Op::IfUnequal(a, b, target) => {
                return jump(self.read(a) != self.read(b), target);
            }
            Op::IfLess(a, b, target) => return jump(self.read(a) < self.read(b), target),
            Op::IfAtMost(a, b, target) => {
                return jump(self.read(a) <= self.read(b), target);
            }
            Op::Charge(count) => match self.memory.steps_left.checked_sub(count.into()) {
                Some(left) => self.memory.steps_left = left,
                None if self.can_pause => return Ok(None),
                None => {
                    let most = self.store.meter().limits().steps.unwrap_or(u64::MAX);
                    return Err(Limit::Steps(most).into());
                }
            },
            Op::Load(to, index) => self
                .registers
                .set(to, self.routine.numerals[index as usize].clone()),
            Op::Read(to) => return Ok(self.read_input(to)?.then_some(next)),
            Op::Host(to, index) => return Ok(self.call_host(to, index)?.then_some(next)),
            Op::WriteInt(a) => {
                let int = self.read(a);
                self.store.write_value(int, "")?;
            }
            Op::WriteBool(b) => {
                let truth = !self.read(b).is_zero();
                self.store.write_value(truth, "")?;
            }
            Op::WriteText(index) => self.store.write(&self.routine.texts[index as usize])?,
            Op::Apply(to, index) => self.apply(to, index)?,
            Op::Get(to, a, index) => self
                .cell(a, index)
                .map(|cell| self.registers.set(to, cell))?,
            Op::Set(a, index, value) => self.set_cell(a, index, value)?,
            Op::Length(to, a) => {
                let length = self.boxed(a).length;
                self.registers.set(to, length.into());
            }
            Op::Unbox(to, from) => self
                .boxed(from)
                .integer()
                .map(|int| self.registers.set(to, int))?,
            Op::Rebox(to, from) => {
                let int = Boxed::int(self.read(from));
                self.replace(to, int);
            }
            Op::Copy(to, from) => self.copy(to, from)?,
            Op::Fill(a, size, value) => self.fill(a, size, value)?,
            Op::List(a, list) => self.list(a, list)?,
            Op::WriteBoxed(from) => {
                let value = self.boxed(from).value();
                self.store.write_value(value, "")?;
            }
            Op::Call(index) => return self.call(index).map(Some),
            Op::Return(value, _) => {
                let value = self.read(value);
                return self.give_back(Some(value)).map(Some);
            }
            Op::Leave(_) => return self.give_back(None).map(Some),
            Op::Fail(index) => return Err(self.routine.failures[index as usize].clone()),
            Op::End => return Ok(None),
        }
        Ok(Some(next))
    }

    #[inline]
    fn read(&mut self, register: Register) -> Int {
        self.registers.read(register, &self.routine.registers)
    }

    fn apply(&mut self, to: Register, index: u32) -> Result<(), Stop> {
        let (operator, operands) = &self.routine.applications[index as usize];
        let values = operator
            .operands()
            .iter()
            .zip(operands)
            .map(|(kind, &register)| {
                let int = self.registers.take(register);
                match kind {
                    Kind::Integer => Value::Int(int),
                    Kind::Truth => Value::Bool(!int.is_zero()),
                }
            });
        let result = match operator.apply(self.store.meter(), &Vec::from_iter(values))? {
            Value::Bool(truth) => i64::from(truth).into(),
            other => other.try_into()?,
        };
        self.registers.set(to, result);
        Ok(())
    }

    #[inline]
    fn binary(
        &mut self,
        operator: Arithmetic,
        to: Register,
        a: Register,
        b: Register,
    ) -> Result<(), Stop> {
        let right = self.read(b);
        self.update(operator, to, a, right)
    }

    #[inline]
    fn update(
        &mut self,
        operator: Arithmetic,
        to: Register,
        a: Register,
        right: Int,
    ) -> Result<(), Stop> {
        let mut value = if to == a {
            self.registers.take(a)
        } else {
            self.read(a)
        };
        let outcome = self.store.meter().update(operator, &mut value, &right);
        // A failure leaves `value` unchanged, so put it back if it was moved out of `a`.
        if outcome.is_ok() || to == a {
            self.registers.set(to, value);
        }
        outcome
    }
}
