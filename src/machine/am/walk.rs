//! A traversal of flat code that recovers its nesting without recursion.

use super::Flat;

/// An event in a traversal of code, in the order of its text.
pub(in crate::machine) enum Event {
    /// The instruction at this index, and whether it is the first of its piece of code.
    Instruction { at: usize, is_first: bool },
    /// The end of a piece of code.
    End { piece: Piece, is_empty: bool },
}

/// A piece of code: all of it, or the first or second piece of the instruction at an index.
#[derive(Clone, Copy)]
pub(in crate::machine) enum Piece {
    Whole,
    First(usize),
    Second(usize),
}

pub(in crate::machine) fn walk(flat: &[Flat]) -> impl Iterator<Item = Event> {
    let (mut open, mut next) = (vec![(0..flat.len(), Piece::Whole)], 0);
    std::iter::from_fn(move || {
        if let Some((range, piece)) = open.pop_if(|(range, _)| range.end == next) {
            return Some(Event::End {
                piece,
                is_empty: range.is_empty(),
            });
        }
        let (at, is_first) = (next, open.last()?.0.start == next);
        next += 1;
        if let Some((first, second)) = flat[at].pieces() {
            let middle = next + first;
            open.extend([
                (middle..middle + second, Piece::Second(at)),
                (next..middle, Piece::First(at)),
            ]);
        }
        Some(Event::Instruction { at, is_first })
    })
}
