//! A line of a picture. It holds users' text unescaped, and each format escapes all of it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::scheme::Fix;
use crate::syntax::Syntax;
use crate::text::excerpt;

#[derive(Debug, Clone, Default)]
pub(in crate::render) struct Label {
    pub(in crate::render) text: String,
    /// The bytes of the part that is being reduced.
    pub(in crate::render) marked: Option<Range<usize>>,
}

impl Label {
    /// The text of a term, cut to about `nodes` nodes. The subterm `marked` is marked if it is
    /// shown.
    pub(in crate::render) fn term<L: Syntax>(
        term: &Fix<L>,
        nodes: usize,
        marked: Option<&Fix<L>>,
    ) -> Self {
        let (text, marked) = excerpt(term, nodes, marked);
        Self { text, marked }
    }

    pub(in crate::render) fn between(self, before: &str, after: &str) -> Self {
        let marked = self
            .marked
            .map(|range| range.start + before.len()..range.end + before.len());
        Self {
            text: format!("{before}{}{after}", self.text),
            marked,
        }
    }

    /// The text before the mark, within it and after it.
    pub(in crate::render) fn parts(&self) -> [&str; 3] {
        let Range { start, end } = self.marked.clone().unwrap_or(0..0);
        [
            &self.text[..start],
            &self.text[start..end],
            &self.text[end..],
        ]
    }
}

impl<T: Into<String>> From<T> for Label {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            marked: None,
        }
    }
}

/// Estimates the memory for a text of this length, once a document has escaped and repeated it.
pub(in crate::render) fn memory(bytes: usize) -> usize {
    256 + 8 * bytes
}

/// The width of the text in columns of a terminal, or of a fixed-width font.
pub(in crate::render) fn width(text: &str) -> usize {
    text.width()
}
