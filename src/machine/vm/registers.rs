//! The registers of a run: machine words, and beside them the few values that fit none.

use super::routine::{Register, Use};
use crate::runtime::Int;

pub(super) struct Registers<'r> {
    uses: &'r [Use],
    words: Vec<i64>,
    /// Where there is a value here, the word means nothing. It is empty until there is one.
    large: Vec<Option<Int>>,
    large_count: usize,
}

impl<'r> Registers<'r> {
    pub(super) fn new(uses: &'r [Use]) -> Self {
        let initial = |each: &Use| {
            if let Use::Constant(word) = *each {
                word
            } else {
                0
            }
        };
        Self {
            uses,
            words: uses.iter().map(initial).collect(),
            large: Vec::new(),
            large_count: 0,
        }
    }

    /// All of the values, if each is a word.
    pub(super) fn words(&mut self) -> Option<&mut [i64]> {
        (self.large_count == 0).then_some(&mut self.words)
    }

    /// An operand. Reading a scratch register empties it, so that its value can be updated in place.
    #[inline]
    pub(super) fn read(&mut self, register: Register) -> Int {
        match self.large.get(register as usize) {
            Some(Some(_)) if self.uses[register as usize] == Use::Scratch => self.take(register),
            Some(Some(large)) => large.clone(),
            _ => self.words[register as usize].into(),
        }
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
