//! A run's registers, stored as machine words with a side table for values that do not fit.

use super::routine::{Register, Use};
use crate::runtime::Int;

#[derive(Clone, Default)]
pub(super) struct Registers {
    words: Vec<i64>,
    /// The values that fit no word, which override `words`. It stays empty until the first is
    /// stored.
    large: Vec<Option<Int>>,
    large_count: usize,
}

impl Registers {
    pub(super) fn new(uses: &[Use]) -> Self {
        let initial = |each: &Use| match *each {
            Use::Constant(word) => word,
            _ => 0,
        };
        Self {
            words: uses.iter().map(initial).collect(),
            ..Self::default()
        }
    }

    /// All the registers as words, or `None` if any holds a large value.
    pub(super) fn words(&mut self) -> Option<&mut [i64]> {
        (self.large_count == 0).then_some(&mut self.words)
    }

    #[inline]
    pub(super) fn get(&self, register: Register) -> Int {
        match self.large.get(register as usize) {
            Some(Some(large)) => large.clone(),
            _ => self.words[register as usize].into(),
        }
    }

    /// Reads an operand. A scratch register's large value is moved out, so that it can be updated
    /// in place.
    #[inline]
    pub(super) fn read(&mut self, register: Register, uses: &[Use]) -> Int {
        match uses[register as usize] {
            Use::Scratch => self.take(register),
            _ => self.get(register),
        }
    }

    /// The index of the box whose handle the register has.
    pub(super) fn handle(&self, register: Register) -> usize {
        self.words[register as usize] as usize
    }

    /// Moves the value out of a register that is about to be overwritten.
    #[inline]
    pub(super) fn take(&mut self, register: Register) -> Int {
        match self.large.get_mut(register as usize).and_then(Option::take) {
            Some(large) => {
                self.large_count -= 1;
                large
            }
            None => self.words[register as usize].into(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, register: Register, value: Int) {
        self.take(register);
        match value.word() {
            Some(word) => self.words[register as usize] = word,
            None => {
                if self.large.len() != self.words.len() {
                    self.large.resize(self.words.len(), None);
                }
                self.large_count += 1;
                self.large[register as usize] = Some(value);
            }
        }
    }
}
