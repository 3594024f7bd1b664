//! Every operation, on integers of any size and under all the limits. A run comes here for whatever
//! the loop on words leaves undone, and goes back as soon as all its values are words again.

mod boxes;
mod calls;

use super::memory::{Boxed, Memory};
use super::registers::Registers;
use super::routine::{Op, Register, Routine, Storage};
use crate::runtime::{
    Arithmetic, Int, Kind, Limit, Options, RunError, Slots, State, Stop, Store, Value,
};

/// [`words::run`](super::words::run), or native code that does the same.
type OnWords<'a> = &'a dyn Fn(&mut [i64], &mut Memory, usize) -> usize;

struct Run<'r, 'io> {
    routine: &'r Routine,
    registers: Registers<'r>,
    /// It has no variables: only the meter, and the input and output.
    store: Store<'io>,
    memory: Memory,
    at: usize,
}

pub(in crate::machine) fn execute(
    routine: &Routine,
    start: &State,
    options: Options<'_>,
    on_words: OnWords<'_>,
) -> Result<State, RunError> {
    let store = Store::new(&Slots::default(), start, options);
    let mut run = Run {
        routine,
        registers: Registers::new(&routine.registers),
        memory: Memory::new(store.meter()),
        store,
        at: 0,
    };
    // Native code may read a box before it knows whether it needs one, so any routine gets one.
    (0..routine.boxes.max(routine.has_calls.into())).for_each(|_| _ = run.memory.push_box());
    for (var, storage) in &routine.globals {
        match *storage {
            Storage::Register(register) => run.registers.set(register, start[var].clone()),
            Storage::Boxed(handle) => run.replace(handle, Boxed::of(start.value(var))),
        }
    }
    let ending = run.finish(on_words);
    let mut end = start.clone();
    end.record(routine.globals.iter().map(|(var, storage)| match *storage {
        Storage::Register(register) => (var, run.registers.take(register).into()),
        Storage::Boxed(handle) => (var, run.boxed(handle).value()),
    }));
    match run.store.console.close(ending) {
        Ok(()) => Ok(end),
        Err(stop) => Err(RunError::new(stop, end).at(run.store.blamed)),
    }
}

impl Run<'_, '_> {
    fn finish(&mut self, on_words: OnWords<'_>) -> Result<(), Stop> {
        let admits_words = self.store.meter().admits_every_word();
        loop {
            self.store.meter().poll()?;
            if let Some(words) = self
                .registers
                .words()
                .filter(|_| admits_words && self.memory.has_only_words())
            {
                self.at = on_words(words, &mut self.memory, self.at);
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

    /// Does one operation, and gives the next.
    #[inline]
    fn step(&mut self) -> Result<Option<usize>, Stop> {
        let (registers, next) = (&mut self.registers, self.at + 1);
        let jump = |is_taken, target| Ok(Some(if is_taken { target as usize } else { next }));
        match self.routine.ops[self.at] {
            Op::Move(to, from) => {
                let value = registers.read(from);
                registers.set(to, value);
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
                return jump(registers.read(a) == registers.read(b), target);
            }
            Op::IfUnequal(a, b, target) => {
                return jump(registers.read(a) != registers.read(b), target);
            }
            Op::IfLess(a, b, target) => return jump(registers.read(a) < registers.read(b), target),
            Op::IfAtMost(a, b, target) => {
                return jump(registers.read(a) <= registers.read(b), target);
            }
            Op::Charge(count) => {
                let limit = Limit::Steps(self.store.meter().limits().steps.unwrap_or(u64::MAX));
                self.memory.steps_left = self
                    .memory
                    .steps_left
                    .checked_sub(count.into())
                    .ok_or(limit)?;
            }
            Op::Load(to, index) => registers.set(to, self.routine.numerals[index as usize].clone()),
            Op::Read(to) => registers.set(to, self.store.read()?),
            Op::WriteInt(a) => self.store.write(registers.read(a))?,
            Op::WriteBool(b) => self.store.write(!registers.read(b).is_zero())?,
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
                let int = Boxed::int(registers.read(from));
                self.replace(to, int);
            }
            Op::Copy(to, from) => self.copy(to, from)?,
            Op::Fill(a, size, value) => self.fill(a, size, value)?,
            Op::List(a, list) => self.list(a, list)?,
            Op::WriteBoxed(from) => {
                let value = self.boxed(from).value();
                self.store.write(value)?;
            }
            Op::Call(index) => return self.call(index).map(Some),
            Op::Return(value, _) => {
                let value = registers.read(value);
                return self.give_back(Some(value)).map(Some);
            }
            Op::Leave(_) => return self.give_back(None).map(Some),
            Op::Fail(index) => return Err(self.routine.failures[index as usize].clone()),
            Op::End => return Ok(None),
        }
        Ok(Some(next))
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
        let right = self.registers.read(b);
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
        let (registers, meter) = (&mut self.registers, self.store.meter());
        let mut value = if to == a {
            registers.take(a)
        } else {
            registers.read(a)
        };
        let outcome = meter.update(operator, &mut value, &right);
        // After a failure the value is as it was, and goes back if it was taken.
        if outcome.is_ok() || to == a {
            registers.set(to, value);
        }
        outcome
    }
}
