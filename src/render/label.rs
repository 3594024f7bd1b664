//! A line of a picture. Users' text is only ever in one of these, and each format escapes it whole.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::scheme::Fix;
use crate::syntax::Syntax;
use crate::text::excerpt;

#[derive(Debug, Clone, Default)]
pub(super) struct Label {
    pub(super) text: String,
    /// The bytes of the part that is being reduced.
    pub(super) marked: Option<Range<usize>>,
}

impl Label {
    /// About so many of the term's nodes, with `marked` marked if it is among them.
    pub(super) fn term<L: Syntax>(term: &Fix<L>, nodes: usize, marked: Option<&Fix<L>>) -> Self {
        let (text, marked) = excerpt(term, nodes, marked);
        Self { text, marked }
    }

    pub(super) fn between(self, before: &str, after: &str) -> Self {
        let marked = self
            .marked
            .map(|range| range.start + before.len()..range.end + before.len());
        Self {
            text: format!("{before}{}{after}", self.text),
            marked,
        }
    }

    /// The text before the mark, within it and after it.
    pub(super) fn parts(&self) -> [&str; 3] {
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

/// Roughly what a piece of text of this length takes, once a document has escaped and repeated it.
pub(super) fn memory(bytes: usize) -> usize {
    256 + 8 * bytes
}

/// In columns of a terminal, or of a fixed-width font.
pub(super) fn width(text: &str) -> usize {
    text.width()
}

/// A control character as its picture, which no terminal obeys and every format allows.
pub(super) fn printable(letter: char) -> char {
    match letter {
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(letter)).unwrap_or(letter),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

/// For HTML and SVG, in content and in attributes.
pub(super) fn markup(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars().map(printable) {
        match letter {
            '<' | '>' | '&' | '"' | '\'' => escaped += &format!("&#{};", u32::from(letter)),
            _ => escaped.push(letter),
        }
    }
    escaped
}
