//! The registers of a run: machine words, and beside them the few values that fit none.

use super::routine::{Register, Use};
use crate::runtime::Int;

#[derive(Clone, Default)]
pub(super) struct Registers {
    words: Vec<i64>,
    /// Where there is a value here, the word means nothing. It is empty until there is one.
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

    /// All of the values, if each is a word.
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

    /// An operand. Reading a scratch register empties it, so that its value can be updated in place.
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

    /// The value of a register that is about to be set.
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
                self.large.resize(self.words.len(), None);
                self.large_count += 1;
                self.large[register as usize] = Some(value);
            }
        }
    }
}
