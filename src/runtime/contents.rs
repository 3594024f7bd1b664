//! What the slots of a store hold.

use std::mem;

use super::{Array, Int, Slot, Value};

/// What one slot holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    Int(Int),
    Array(Array),
    /// The variable has been passed by reference, and its value is in `loans` at this index.
    Lent(usize),
}

/// The values of all slots. Integers are stored apart, so a program that has only integers pays
/// nothing for arrays and references.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Contents {
    /// Each slot's integer, or 0 if the slot holds something else.
    integers: Vec<Int>,
    /// The slots that hold something else. Trailing `None`s are trimmed, so that equal contents
    /// compare equal.
    others: Vec<Option<Binding>>,
    /// A stack of the values that have been passed by reference, each with the slot that it came
    /// from.
    loans: Vec<(Slot, Binding)>,
}

impl Contents {
    pub(crate) fn len(&self) -> usize {
        self.integers.len()
    }

    /// Adds slots that hold 0.
    pub(super) fn resize(&mut self, slots: usize) {
        self.integers.resize(slots, Int::ZERO);
    }

    /// The slots as integers, with 0 for an array.
    pub(crate) fn integers(&self) -> &[Int] {
        &self.integers
    }

    /// The slot's integer, or else its array.
    #[inline(always)]
    pub(crate) fn get(&self, Slot(index): Slot) -> Result<&Int, &Array> {
        let mut binding = match self.others.get(index) {
            Some(Some(other)) => other,
            _ => return Ok(&self.integers[index]),
        };
        loop {
            binding = match binding {
                Binding::Int(int) => return Ok(int),
                Binding::Array(array) => return Err(array),
                Binding::Lent(loan) => &self.loans[*loan].1,
            };
        }
    }

    #[inline(always)]
    pub(crate) fn value(&self, slot: Slot) -> Value {
        match self.get(slot) {
            Ok(int) => Value::Int(int.clone()),
            Err(array) => Value::Array(array.clone()),
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(|index| self.value(Slot(index)))
    }

    pub(super) fn array_mut(&mut self, Slot(index): Slot) -> Option<&mut Array> {
        let binding = match self.others.get_mut(index)?.as_mut()? {
            Binding::Lent(loan) => &mut self.loans[*loan].1,
            own => own,
        };
        match binding {
            Binding::Array(array) => Some(array),
            _ => None,
        }
    }

    /// Gives the variable an integer.
    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, int: Int) {
        match self.others.get(slot.0) {
            Some(Some(_)) => self.assign(slot, Binding::Int(int)),
            _ => self.integers[slot.0] = int,
        }
    }

    /// Assigns an integer or an array. If the variable was passed by reference, all its aliases see
    /// it.
    pub(super) fn assign(&mut self, slot: Slot, value: Binding) {
        match self.others.get(slot.0) {
            Some(&Some(Binding::Lent(loan))) => self.loans[loan].1 = value,
            _ => drop(self.replace(slot, value)),
        }
    }

    /// Rebinds the slot without writing through a reference, and returns the old binding.
    #[inline]
    pub(crate) fn replace(&mut self, slot: Slot, binding: Binding) -> Binding {
        match binding {
            Binding::Int(int) if slot.0 >= self.others.len() => {
                Binding::Int(mem::replace(&mut self.integers[slot.0], int))
            }
            _ => self.replace_any(slot, binding),
        }
    }

    fn replace_any(&mut self, Slot(index): Slot, binding: Binding) -> Binding {
        let (int, other) = match binding {
            Binding::Int(int) => (int, None),
            other => (Int::ZERO, Some(other)),
        };
        self.others.resize(self.others.len().max(index + 1), None);
        let int = mem::replace(&mut self.integers[index], int);
        let other = mem::replace(&mut self.others[index], other);
        while self.others.pop_if(|last| last.is_none()).is_some() {}
        other.unwrap_or(Binding::Int(int))
    }

    /// Returns a binding that makes another slot an alias of `slot`, until the loan is
    /// [repaid](Self::repay).
    pub(crate) fn lend(&mut self, slot: Slot) -> Binding {
        if let Some(Some(lent @ Binding::Lent(_))) = self.others.get(slot.0) {
            return lent.clone();
        }
        let lent = Binding::Lent(self.loans.len());
        let value = self.replace(slot, lent.clone());
        self.loans.push((slot, value));
        lent
    }

    pub(crate) fn loans(&self) -> usize {
        self.loans.len()
    }

    /// Ends all but the first `kept` loans, and moves their values back. Each lending slot must
    /// again be bound to the variable that it had when it lent.
    #[inline]
    pub(crate) fn repay(&mut self, kept: usize) {
        while self.loans.len() > kept {
            let (slot, value) = self.loans.pop().expect("there are more than are kept");
            self.replace(slot, value);
        }
    }

    /// Rebinds every slot to 0, and returns the old bindings for [`reveal`](Self::reveal).
    pub(crate) fn hide_all(&mut self) -> Self {
        let zeros = vec![Int::ZERO; self.len()];
        Self {
            integers: mem::replace(&mut self.integers, zeros),
            others: mem::take(&mut self.others),
            loans: Vec::new(),
        }
    }

    pub(crate) fn reveal(&mut self, hidden: Self) {
        let slots = self.len();
        (self.integers, self.others) = (hidden.integers, hidden.others);
        self.resize(slots);
    }

    pub(crate) fn keep_only_integers(&mut self) {
        self.others.clear();
        self.loans.clear();
    }

    /// Estimates the bytes of a copy. Arrays' cells are left out, since they are shared and are
    /// counted when they are allocated.
    pub(crate) fn memory(&self) -> usize {
        Int::memory(&self.integers) + size_of_val(&self.others[..]) + size_of_val(&self.loans[..])
    }
}

impl Clone for Contents {
    fn clone(&self) -> Self {
        Self {
            integers: self.integers.clone(),
            others: self.others.clone(),
            loans: self.loans.clone(),
        }
    }

    /// Reuses the allocations, since the operational semantics copy the contents at every step.
    fn clone_from(&mut self, other: &Self) {
        self.integers.clone_from(&other.integers);
        self.others.clone_from(&other.others);
        self.loans.clone_from(&other.loans);
    }
}
