use std::fmt;
use std::num::NonZeroU32;
use std::ops::Range;

/// The bytes of a text that a node was read from. It is no part of a tree's equality or hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: NonZeroU32,
}

impl Span {
    /// Gives `None` for a range that ends at 0 or beyond 4 GiB. That limit keeps nodes small.
    pub fn new(bytes: Range<usize>) -> Option<Self> {
        Some(Self {
            start: bytes.start.try_into().ok()?,
            end: NonZeroU32::new(bytes.end.try_into().ok()?)?,
        })
    }

    /// The range, to index the text with.
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end.get() as usize
    }

    /// The line and column where it starts in the text that it was read from, each counted from 1.
    pub fn line_and_column(self, text: &str) -> (usize, usize) {
        line_and_column(text, self.start as usize)
    }
}

pub(crate) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text
        .get(..offset)
        .unwrap_or(text)
        .trim_start_matches('\u{feff}');
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let this_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    (breaks + 1, this_line.chars().count() + 1)
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes().fmt(f)
    }
}
