//! The working memory of one run.

use std::collections::HashMap;
use std::fmt::Display;

use super::host::Lent;
use super::{
    Access, Array, Binding, Console, Contents, Failure, Int, Meter, Name, Options, RunError, State,
    Stop, Value, Var, admit_length, position,
};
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

    /// Allocates a slot that belongs to no variable, and so appears in no state.
    pub(crate) fn unnamed(&mut self) -> Slot {
        self.unnamed += 1;
        Slot(self.len() - 1)
    }

    /// Returns `start`, updated with the variables' values in `contents`.
    pub(crate) fn state(&self, contents: &Contents, start: &State) -> State {
        let integers = self
            .among(contents)
            .filter_map(|(var, slot)| Some((var, contents.get(slot).ok()?)));
        let shown = integers.filter(|(var, value)| State::shows(var, value));
        let mut state = State::from_iter(start.iter().chain(shown));
        let is_untouched = |var| {
            self.get(var)
                .is_none_or(|Slot(index)| index >= contents.len())
        };
        let kept = start.arrays().filter(|(var, _)| is_untouched(var));
        let made = self
            .among(contents)
            .filter_map(|(var, slot)| Some((var, contents.get(slot).err()?)));
        for (var, array) in kept.chain(made) {
            state.set_array(var, array.clone());
        }
        state
    }

    /// Applies to `state` the differences between `old` and `new`, which have the same number of
    /// slots.
    pub(crate) fn update(&self, state: &mut State, old: &Contents, new: &Contents) {
        let changed = self
            .among(new)
            .filter(|&(_, slot)| old.get(slot) != new.get(slot));
        state.record(changed.map(|(var, slot)| (var, new.value(slot))));
    }

    /// The variables whose slots exist in `contents`.
    fn among(&self, contents: &Contents) -> impl Iterator<Item = (&Var, Slot)> {
        let named = self.named.iter().map(|(var, &slot)| (var, slot));
        named.filter(|(_, slot)| slot.0 < contents.len())
    }

    fn len(&self) -> usize {
        self.named.len() + self.unnamed
    }
}

/// The variables, the meter, and the input and output of a running program.
#[derive(Debug)]
pub struct Store<'io> {
    pub(crate) console: Console<'io>,
    pub(crate) contents: Contents,
    /// How many times a whole array has been assigned to a variable.
    pub(crate) arrays_given: u64,
    /// For each slot, whether the initial state lists its variable.
    given: Vec<bool>,
    meter: Meter,
    /// The span at which the current failure arose. Catching the failure clears it.
    pub(crate) blamed: Option<Span>,
}

impl<'io> Store<'io> {
    pub(crate) fn new(slots: &Slots, start: &State, options: Options<'io>) -> Self {
        let mut store = Self::without_variables(options);
        store.grow(slots, start);
        store
    }

    pub(crate) fn without_variables(options: Options<'io>) -> Self {
        Self {
            console: options.console,
            contents: Contents::default(),
            arrays_given: 0,
            given: Vec::new(),
            meter: Meter::new(options.limits),
            blamed: None,
        }
    }

    /// Flushes the output, and builds the run's final state or its error.
    pub(crate) fn conclude<T>(
        &mut self,
        ending: Result<T, Stop>,
        slots: &Slots,
        start: &State,
    ) -> Result<(T, State), RunError> {
        let state = slots.state(&self.contents, start);
        match self.console.close(ending) {
            Ok(value) => Ok((value, state)),
            Err(stop) => Err(RunError::new(stop, state).at(self.blamed.take())),
        }
    }

    /// Adds any slots that have been allocated since the last call, with their values from `start`.
    #[inline]
    pub(crate) fn grow(&mut self, slots: &Slots, start: &State) {
        let known = self.contents.len();
        if known < slots.len() {
            self.contents.resize(slots.len());
            self.given.resize(slots.len(), false);
            for (var, &slot) in slots.named.iter().filter(|(_, slot)| slot.0 >= known) {
                match start.find_array(var) {
                    Some(array) => self.contents.assign(slot, Binding::Array(array.clone())),
                    None => self.contents.set(slot, start[var].clone()),
                }
                self.given[slot.0] = start.lists(var);
            }
        }
    }

    /// A variable's value, which is 0 if it holds an array.
    ///
    /// # Panics
    ///
    /// This and every other method may panic on a slot of another program.
    #[inline]
    pub fn get(&self, slot: Slot) -> &Int {
        self.contents.get(slot).unwrap_or(&Int::ZERO)
    }

    /// Gives a variable a value.
    #[inline]
    pub fn set(&mut self, slot: Slot, value: Int) {
        self.contents.set(slot, value);
    }

    /// A variable's integer or array.
    #[inline]
    pub fn load(&self, slot: Slot) -> Value {
        self.contents.value(slot)
    }

    /// Assigns an integer or an array. Any other value fails with [`Failure::Stuck`].
    #[inline]
    pub fn assign(&mut self, slot: Slot, value: Value) -> Result<(), Stop> {
        match value {
            Value::Array(array) => {
                self.arrays_given += 1;
                self.contents.assign(slot, Binding::Array(array));
            }
            other => self.set(slot, other.try_into()?),
        }
        Ok(())
    }

    /// Performs `access` on the array in `a`. The wrong number of operands fails with
    /// [`Failure::Stuck`].
    pub fn access(&mut self, access: Access, a: Slot, operands: &[Int]) -> Result<Value, Stop> {
        let made = match (access, operands) {
            (Access::Length, []) => return Ok(Int::from(self.array(a).len()).into()),
            (Access::Get, [index]) => return self.cell(a, index).map(Value::Int),
            (Access::Set, [index, value]) => {
                return self.set_cell(a, index, value.clone()).map(Value::from);
            }
            (Access::Fill, [size, value]) => {
                Array::filled(admit_length(&self.meter, size, 0)?, value)
            }
            (Access::List(count), cells) if count == cells.len() => {
                admit_length(&self.meter, &count.into(), 0)?;
                Array::from(cells)
            }
            _ => return Err(Failure::Stuck("an array has the wrong number of operands").into()),
        };
        self.assign(a, made.into()).map(Value::from)
    }

    #[inline]
    fn array(&self, a: Slot) -> &Array {
        self.contents.get(a).err().unwrap_or_else(|| Array::empty())
    }

    #[inline]
    pub(crate) fn cell(&self, a: Slot, index: &Int) -> Result<Int, Stop> {
        let cell = usize::try_from(index)
            .ok()
            .and_then(|index| self.array(a).get(index));
        cell.cloned().ok_or_else(|| Failure::out_of_bounds().into())
    }

    #[inline]
    pub(crate) fn set_cell(&mut self, a: Slot, index: &Int, value: Int) -> Result<(), Stop> {
        let index = position(index, self.array(a).len())?;
        self.meter.admit_integers()?;
        if let Some(array) = self.contents.array_mut(a) {
            array.set(index, value);
        }
        Ok(())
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

    /// [`step`](Self::step), which records `span` as the error's position if a limit is reached.
    #[inline]
    pub(crate) fn step_at(&mut self, span: &Option<Span>) -> Result<(), Stop> {
        self.meter.step().map_err(|limit| {
            self.blamed = *span;
            limit.into()
        })
    }

    /// Returns `result` unchanged. If it is an error with no position yet, records `span` as its
    /// position.
    #[inline]
    pub fn blame<T>(&mut self, span: Option<Span>, result: Result<T, Stop>) -> Result<T, Stop> {
        if result.is_err() {
            self.blamed = self.blamed.or(span);
        }
        result
    }

    /// The meter, which does arithmetic within the run's limits.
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

    /// Adds a value to the output, and then `text`.
    pub(crate) fn write_value(&mut self, value: impl Into<Value>, text: &str) -> Result<(), Stop> {
        self.meter.admit_memory(self.console.memory())?;
        self.console.write_value(value.into(), text)
    }

    /// Calls a host function. `variables` has the slot of each argument that is just a variable.
    pub(crate) fn call_host(
        &mut self,
        name: &Name,
        mut arguments: Vec<Value>,
        variables: &[Option<Slot>],
        wants_value: bool,
    ) -> Result<Value, Stop> {
        // Read each array again now. A later argument may have changed it, and copying a stale
        // array back would undo that.
        for (argument, variable) in arguments.iter_mut().zip(variables) {
            if let (Value::Array(_), Some(slot)) = (&argument, variable) {
                *argument = self.load(*slot);
            }
        }
        let mut answer = self.console.call_host(name, &arguments);
        for (position, array) in answer.changed.drain(..) {
            if let Some(slot) = variables[position] {
                self.assign(slot, array.into())?;
            }
        }
        answer.value(name, wants_value, &self.meter)
    }

    pub(crate) fn meter_and_host(&mut self) -> (&Meter, Option<&mut (dyn Lent + 'io)>) {
        (&self.meter, self.console.host.as_deref_mut())
    }

    pub(crate) fn meter_mut(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
