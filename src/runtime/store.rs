//! The working memory of one run.

use std::collections::HashMap;

use super::meter::Meter;
use super::{Failure, Int, Limits, RunError, State, Stop, Var};

/// Where a [`Store`] keeps a variable, so that no name is looked up while a program runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(usize);

/// Gives each of a program's variables a slot.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slots(HashMap<Var, Slot>);

impl Slots {
    pub(crate) fn of(&mut self, var: Var) -> Slot {
        let next = Slot(self.0.len());
        *self.0.entry(var).or_insert(next)
    }
}

/// The variables of a run under way, and the arithmetic that holds it to its [`Limits`].
#[derive(Debug, Clone)]
pub struct Store {
    values: Vec<Int>,
    meter: Meter,
}

impl Store {
    pub(crate) fn new(slots: &Slots, start: &State, limits: Limits) -> Self {
        let mut values = vec![Int::ZERO; slots.0.len()];
        for (var, &Slot(index)) in &slots.0 {
            values[index] = start[var].clone();
        }
        let meter = Meter::new(limits);
        Self { values, meter }
    }

    /// The state now: `start` with what the program's variables hold.
    pub(crate) fn state(&self, slots: &Slots, start: &State) -> State {
        let mut state = start.clone();
        state.extend(slots.0.iter().map(|(var, &slot)| (var, self.get(slot))));
        state
    }

    /// The result of a run that ended this way.
    pub(crate) fn conclude<T>(
        &self,
        ending: Result<T, Stop>,
        slots: &Slots,
        start: &State,
    ) -> Result<(T, State), RunError> {
        let state = self.state(slots, start);
        match ending {
            Ok(value) => Ok((value, state)),
            Err(stop) => Err(RunError::new(stop, state)),
        }
    }

    /// A variable's value.
    ///
    /// # Panics
    ///
    /// This and [`set`](Self::set) may panic on a slot of another program.
    #[inline]
    pub fn get(&self, Slot(index): Slot) -> &Int {
        &self.values[index]
    }

    /// Gives a variable a value.
    #[inline]
    pub fn set(&mut self, Slot(index): Slot, value: Int) {
        self.values[index] = value;
    }

    /// Counts one step. A loop that never calls this cannot be stopped.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        Ok(self.meter.step()?)
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        Ok(self.meter.admit(a + b)?)
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        Ok(self.meter.admit(a - b)?)
    }

    /// `a * b`. A product that is sure to be too large is not computed.
    #[inline]
    pub fn mul(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        if is_slow(a, b) && !a.is_zero() && !b.is_zero() {
            self.meter.expect_bits(a.bits() + b.bits() - 1)?;
        }
        Ok(self.meter.admit(a * b)?)
    }

    /// `a / b`, rounded down.
    #[inline]
    pub fn div(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.divide(a, b, Int::div_floor)
    }

    /// `a % b`, with the sign of `b`.
    #[inline]
    pub fn rem(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.divide(a, b, Int::mod_floor)
    }

    #[inline]
    fn divide(
        &self,
        a: &Int,
        b: &Int,
        part: impl Fn(&Int, &Int) -> Option<Int>,
    ) -> Result<Int, Stop> {
        let result = part(a, b).ok_or(Failure::DivisionByZero)?;
        if is_slow(a, b) {
            // A small result may have taken long.
            self.meter.expect_bits(0)?;
        }
        Ok(self.meter.admit(result)?)
    }
}

#[inline]
fn is_slow(a: &Int, b: &Int) -> bool {
    a.word().is_none() || b.word().is_none()
}
