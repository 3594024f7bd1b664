use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::Instruction;
use super::instruction::{Flat, Instructions, Note};
use crate::scheme::Signature;

/// A sequence of AM instructions. Clones cost O(1).
///
/// It prints in the book's notation, and `parse` reads that back. See the [module](super) for an
/// example.
#[derive(Clone, Default)]
pub struct Code {
    /// All of the code that this is a part of.
    whole: Arc<[Flat]>,
    part: Range<usize>,
    /// Of those instructions of the whole that have one, by index.
    notes: Arc<[(usize, Note)]>,
}

impl Code {
    pub(super) fn new(flat: Vec<Flat>, notes: Vec<(usize, Note)>) -> Self {
        let part = 0..flat.len();
        Self {
            whole: flat.into(),
            part,
            notes: notes.into(),
        }
    }

    pub(in crate::machine) fn note(&self, index: usize) -> Note {
        let found = self
            .notes
            .binary_search_by_key(&(self.part.start + index), |(index, _)| *index);
        found.map_or(Note::default(), |found| self.notes[found].1)
    }

    pub(in crate::machine) fn flat(&self) -> &[Flat] {
        &self.whole[self.part.clone()]
    }

    /// Whether there are no instructions.
    pub fn is_empty(&self) -> bool {
        self.part.is_empty()
    }

    /// The outermost instructions, in order.
    pub fn instructions(&self) -> impl Iterator<Item = Instruction> {
        let mut position = self.part.start;
        std::iter::from_fn(move || {
            let head = self.whole[..self.part.end].get(position)?;
            position += 1;
            Some(Instructions::map_ref(head, |&length| {
                position += length;
                Self {
                    part: position - length..position,
                    ..self.clone()
                }
            }))
        })
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.flat() == other.flat()
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.flat().hash(hasher);
    }
}
