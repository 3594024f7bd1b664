//! The result of one attempt to parse a text.

use std::ops::Range;

use crate::scheme::Fix;
use crate::syntax::Syntax;
use crate::syntax::any_tree::AnyTree;
use crate::text::ReadError;
use crate::text::blank::Remark;
use crate::text::doubt::Doubts;
use crate::text::layout::Closers;
use crate::text::readings::Reading;

/// A successful parse.
pub(in crate::text) struct Read<Tree = AnyTree> {
    pub(in crate::text) tree: Tree,
    pub(in crate::text) reading: Reading,
    /// Whether some routine is declared with `is` and has no closing keyword.
    pub(in crate::text) has_open_routine: bool,
    pub(in crate::text) closers: Closers,
    pub(in crate::text) remarks: Vec<Remark>,
    /// Where each routine's declaration starts, in order. The tree has no span for a header.
    pub(in crate::text) routine_starts: Vec<usize>,
    pub(in crate::text) doubts: Doubts,
    /// Where its last token ends.
    pub(in crate::text) end: usize,
    pub(super) ambiguity: Option<ReadError>,
}

impl Read {
    /// The same parse, with its tree in the language that built it.
    pub(in crate::text) fn typed<L: Syntax>(self) -> Read<Fix<L>> {
        Read {
            tree: self.tree.into_fix(),
            reading: self.reading,
            has_open_routine: self.has_open_routine,
            closers: self.closers,
            remarks: self.remarks,
            routine_starts: self.routine_starts,
            doubts: self.doubts,
            end: self.end,
            ambiguity: self.ambiguity,
        }
    }

    pub(in crate::text) fn accept(mut self) -> Result<Self, ReadError> {
        self.ambiguity.take().map_or(Ok(self), Err)
    }
}

/// A failed parse.
pub(in crate::text) struct Misread {
    pub(in crate::text) error: ReadError,
    /// Where the last consumed token ends, or `usize::MAX` if no other error should be preferred.
    pub(in crate::text) progress: usize,
    /// Whether no other reading should be tried.
    pub(in crate::text) is_final: bool,
    /// Whether it failed at a construct that the language lacks, so no spelling fix should be
    /// suggested.
    pub(in crate::text) is_outside: bool,
    /// The spans of the last consumed token and of the next.
    pub(in crate::text) tokens: [Range<usize>; 2],
}

impl Misread {
    /// The failure for a text that parses, but ambiguously.
    pub(in crate::text) fn ambiguous(error: ReadError) -> Box<Self> {
        Box::new(Self {
            tokens: [error.bytes(), error.bytes()],
            error,
            progress: usize::MAX,
            is_final: true,
            is_outside: false,
        })
    }
}
