//! The working memory of one run.

use std::collections::HashMap;
use std::fmt::Display;

use super::{Console, Failure, Int, Meter, Options, RunError, State, Stop, Var};
use crate::scheme::Span;

/// Where a [`Store`] keeps a variable, so that no name is looked up while a program runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(pub(crate) usize);

/// Gives each of a program's variables a slot.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slots {
    named: HashMap<Var, Slot>,
    unnamed: usize,
}

impl Slots {
    pub(crate) fn of(&mut self, var: Var) -> Slot {
        let next = Slot(self.len());
        *self.named.entry(var).or_insert(next)
    }

    pub(crate) fn get(&self, var: &Var) -> Option<Slot> {
        self.named.get(var).copied()
    }

    /// A slot that is in no state.
    pub(crate) fn unnamed(&mut self) -> Slot {
        self.unnamed += 1;
        Slot(self.len() - 1)
    }

    /// `start`, with what the variables hold among these values.
    pub(crate) fn state(&self, values: &[Int], start: &State) -> State {
        let reached = self.holding(values, |_| true);
        let shown = reached.filter(|(var, value)| State::shows(var, value));
        start.iter().chain(shown).collect()
    }

    /// Takes `state` from the `old` values to the `new` ones, of which there are as many.
    pub(crate) fn update(&self, state: &mut State, old: &[Int], new: &[Int]) {
        let changed = self.holding(new, |index| old[index] != new[index]);
        state.record(changed.map(|(var, value)| (var, value.clone())));
    }

    fn holding<'a>(
        &'a self,
        values: &'a [Int],
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (&'a Var, &'a Int)> {
        self.named.iter().filter_map(move |(var, &Slot(index))| {
            Some((var, values.get(index).filter(|_| is_wanted(index))?))
        })
    }

    fn len(&self) -> usize {
        self.named.len() + self.unnamed
    }
}

/// The variables, the meter, and the input and output of a run under way.
#[derive(Debug)]
pub struct Store<'io> {
    pub(crate) console: Console<'io>,
    values: Vec<Int>,
    /// For each slot, whether the initial state lists its variable.
    given: Vec<bool>,
    meter: Meter,
    /// Where the failure that is under way arose. Catching it clears this.
    pub(crate) blamed: Option<Span>,
}

impl<'io> Store<'io> {
    pub(crate) fn new(slots: &Slots, start: &State, options: Options<'io>) -> Self {
        let (console, meter) = (options.console, Meter::new(options.limits));
        let mut store = Self {
            console,
            values: Vec::new(),
            given: Vec::new(),
            meter,
            blamed: None,
        };
        store.grow(slots, start);
        store
    }

    /// The result of a run that ended this way.
    pub(crate) fn conclude<T>(
        &mut self,
        ending: Result<T, Stop>,
        slots: &Slots,
        start: &State,
    ) -> Result<(T, State), RunError> {
        let state = slots.state(&self.values, start);
        match self.console.close(ending) {
            Ok(value) => Ok((value, state)),
            Err(stop) => Err(RunError::new(stop, state).at(self.blamed.take())),
        }
    }

    /// Gives the slots that are new since last time their initial values.
    #[inline]
    pub(crate) fn grow(&mut self, slots: &Slots, start: &State) {
        let known = self.values.len();
        if known < slots.len() {
            self.values.resize(slots.len(), Int::ZERO);
            self.given.resize(slots.len(), false);
            for (var, &Slot(index)) in slots.named.iter().filter(|(_, slot)| slot.0 >= known) {
                self.values[index] = start[var].clone();
                self.given[index] = start.lists(var);
            }
        }
    }

    pub(crate) fn load(&mut self, values: &[Int]) {
        values.clone_into(&mut self.values);
    }

    pub(crate) fn replace(&mut self, Slot(index): Slot, value: Int) -> Int {
        std::mem::replace(&mut self.values[index], value)
    }

    pub(crate) fn values(&self) -> &[Int] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [Int] {
        &mut self.values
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

    /// Whether the initial state [lists](State::lists) the variable.
    pub fn was_given(&self, Slot(index): Slot) -> bool {
        self.given[index]
    }

    /// Counts one step. A loop that never calls this cannot be stopped.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        Ok(self.meter.step()?)
    }

    /// Passes `result` on. If it is a failure that has no place yet, its place is `span`.
    #[inline]
    pub fn blame<T>(&mut self, span: Option<Span>, result: Result<T, Stop>) -> Result<T, Stop> {
        if result.is_err() {
            self.blamed = self.blamed.or(span);
        }
        result
    }

    /// The arithmetic.
    #[inline]
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// The next integer of the input.
    pub fn read(&mut self) -> Result<Int, Stop> {
        self.meter.admit_integers()?;
        self.meter.admit_memory(self.console.memory())?;
        Ok(self.console.read(&self.meter)?.ok_or(Failure::EndOfInput)?)
    }

    /// Adds to the output.
    pub fn write(&mut self, text: impl Display) -> Result<(), Stop> {
        self.meter.admit_memory(self.console.memory())?;
        self.console.write(text)
    }
}
