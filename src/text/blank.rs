//! White space and comments.

use std::ops::Range;

use super::ReadError;
use super::spelling::{BLOCK_COMMENT, Comment, LINE_COMMENT};

/// A comment, or a header such as `int x, y;`, that the formatter must keep.
pub(super) struct Remark {
    pub(super) span: Range<usize>,
    /// The text between its delimiters.
    pub(super) content: Range<usize>,
    /// Whether it follows a line break or starts the text, rather than trailing a token.
    pub(super) has_own_line: bool,
    /// Where the token after it starts.
    pub(super) before: usize,
}

/// The white space and comments between two tokens.
pub(super) struct Blank {
    pub(super) end: usize,
    /// The offset of the last line that starts within the blank, if any does.
    pub(super) line: Option<usize>,
    /// The kind of comment that starts at `end` and is never closed, if there is one.
    pub(super) unclosed: Option<&'static Comment>,
}

pub(super) fn is_break(letter: char) -> bool {
    letter == '\n' || letter == '\r'
}

/// Skips white space and comments from `offset`, and passes each comment to `remark`. `opens` says
/// which kind of comment a text starts with, given whether that text is first on its line.
#[inline]
pub(super) fn skip(
    source: &str,
    offset: usize,
    opens: impl Fn(&str, bool) -> Option<&'static Comment>,
    mut remark: impl FnMut(Remark),
) -> Blank {
    let mut blank = Blank {
        end: offset,
        line: (offset == 0).then_some(0),
        unclosed: None,
    };
    loop {
        let (is_first, line) = (blank.end == 0, blank.line);
        // Nearly all white space is ASCII, whose bytes need no decoding.
        loop {
            match source.as_bytes().get(blank.end) {
                Some(b' ' | b'\t') => blank.end += 1,
                Some(b'\n' | b'\r') => {
                    (blank.end, blank.line) = (blank.end + 1, Some(blank.end + 1))
                }
                Some(b'!'..=b'~') | None => break,
                Some(_) => match source[blank.end..].chars().next() {
                    Some(c) if c.is_whitespace() || c == '\u{feff}' => blank.end += c.len_utf8(),
                    _ => break,
                },
            }
        }
        let (rest, starts_line) = (&source[blank.end..], is_first || blank.line != line);
        let Some(comment) = opens(rest, starts_line) else {
            return blank;
        };
        let within = &rest[comment.open.len()..];
        let length = match comment.close {
            Some(close) => within.find(close),
            None => within.find(is_break).or(Some(within.len())),
        };
        let Some(length) = length else {
            return Blank {
                unclosed: Some(comment),
                ..blank
            };
        };
        let (start, has_own_line) = (blank.end, blank.line.is_some());
        let content = start + comment.open.len()..start + comment.open.len() + length;
        blank.end = content.end + comment.close.map_or(0, str::len);
        let last_break = source[start..blank.end].rfind(is_break);
        blank.line = last_break.map(|at| start + at + 1).or(blank.line);
        remark(Remark {
            span: start..blank.end,
            content,
            has_own_line,
            before: blank.end,
        });
    }
}

pub(super) fn never_closed(close: &str) -> String {
    format!("this comment is never closed by `{close}`")
}

/// The first offset from `offset` on that is not in white space, `// …` or `/* … */`.
pub(crate) fn skip_blank(source: &str, offset: usize) -> Result<usize, ReadError> {
    let opens = |text: &str, _| {
        [&LINE_COMMENT, &BLOCK_COMMENT]
            .into_iter()
            .find(|comment| text.starts_with(comment.open))
    };
    let Blank { end, unclosed, .. } = skip(source, offset, opens, drop);
    unclosed.map_or(Ok(end), |comment| {
        Err(ReadError::new(
            source,
            end..end + comment.open.len(),
            never_closed(comment.close.unwrap_or_default()),
        ))
    })
}

/// The column, from 0, that follows `prefix` at the start of a line. Tab stops are eight apart.
pub(super) fn column(prefix: &str) -> usize {
    prefix.chars().fold(0, |column, letter| match letter {
        '\t' => (column / 8 + 1) * 8,
        '\u{feff}' => column,
        _ => column + 1,
    })
}
