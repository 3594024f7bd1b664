//! What indentation says about where a body, such as that of a loop, ends.

use std::ops::Range;

use super::ReadError;
use super::blank::is_break;

/// A body with no brackets that starts its own line, indented more than the line of its keyword.
#[derive(Clone, Copy)]
pub(super) struct Indented {
    pub(super) column: usize,
    /// Where the keyword before it ends.
    pub(super) head_end: usize,
}

/// What was seen of the closing keywords, such as `od` and `end`, during a parse.
pub(super) struct Closers {
    pub(super) first: Option<Range<usize>>,
    /// Whether each is on a line with the same indentation as the statement that it closes.
    pub(super) are_aligned: bool,
}

/// The error for a statement at `next` that is indented as part of a body that has already ended.
pub(super) fn ambiguity(
    source: &str,
    head: Range<usize>,
    body: Range<usize>,
    next: Range<usize>,
) -> ReadError {
    let next_line = source[next.start..]
        .split(is_break)
        .next()
        .unwrap_or_default();
    let [head, body, rest] = [
        &source[head],
        &source[body],
        next_line.trim_end().trim_end_matches(';'),
    ]
    .map(abridged);
    let help = format!(
        "`--bodies indented` reads the lines under `{head}` as its body\n\
         `--bodies short` reads `({head} {body}); {rest}`\n\
         `--bodies long` reads `{head} ({body}; {rest})`\n\
         or put brackets around the body"
    );
    let message =
        "this statement is laid out as part of the body above it, but a body is one statement";
    ReadError::new(source, next, message).with_help(Some(help))
}

/// Puts `text` on one line, with `…` for the middle if it is long.
fn abridged(text: &str) -> String {
    const WORDS: usize = 12;
    let words = Vec::from_iter(
        text.split_whitespace()
            .map(|word| String::from_iter(word.chars().take(40))),
    );
    match words.len().checked_sub(WORDS) {
        Some(1..) => format!(
            "{} … {}",
            words[..WORDS / 2].join(" "),
            words[words.len() - WORDS / 2..].join(" ")
        ),
        _ => words.join(" "),
    }
}
