//! Finished AM code, stored as one flat sequence.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::Instruction;
use super::instruction::{Flat, Instructions, Note};
use crate::runtime::Stop;
use crate::scheme::{Signature, Span};

/// A sequence of AM instructions. Clones cost O(1).
///
/// It prints in the book's notation, and `parse` reads that back. See the [module](super) for an
/// example.
#[derive(Clone, Default)]
pub struct Code {
    /// The shared code, of which this value is the range `part`.
    whole: Arc<Whole>,
    part: Range<usize>,
}

#[derive(Default)]
struct Whole {
    flat: Vec<Flat>,
    /// One for each instruction.
    notes: Vec<Note>,
}

impl Code {
    pub(super) fn new(flat: Vec<Flat>, notes: Vec<Note>) -> Self {
        let part = 0..flat.len();
        Self {
            whole: Arc::new(Whole { flat, notes }),
            part,
        }
    }

    pub(in crate::machine) fn note(&self, index: usize) -> Note {
        self.whole.notes[self.part.start + index]
    }

    /// The source span for a run that stopped at the instruction `index`. Instructions that only
    /// fetch or compare have none, so a limit gets the next span, which belongs to the user of
    /// their value.
    pub(in crate::machine) fn place(&self, index: usize, stop: &Stop) -> Option<Span> {
        let (before, after) =
            self.whole.notes[self.part.clone()].split_at(index.min(self.part.len()));
        let mut nearest = after.iter().chain(before.iter().rev());
        match stop {
            Stop::Limit(_) => nearest.find_map(|note| note.span),
            _ => after.first()?.span,
        }
    }

    pub(in crate::machine) fn flat(&self) -> &[Flat] {
        &self.whole.flat[self.part.clone()]
    }

    /// Whether there are no instructions.
    pub fn is_empty(&self) -> bool {
        self.part.is_empty()
    }

    /// The outermost instructions, in order.
    pub fn instructions(&self) -> impl Iterator<Item = Instruction> {
        let mut position = self.part.start;
        std::iter::from_fn(move || {
            let head = self.whole.flat[..self.part.end].get(position)?;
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
