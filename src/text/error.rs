//! The error for a text that cannot be parsed.

use std::fmt::{self, Display};
use std::ops::Range;

use crate::runtime::{Limit, Limits};
use crate::scheme::line_and_column;

/// A syntax error, with its position in the text.
///
/// ```
/// use catawhile::Stm;
///
/// let error = "x := 1;\nwhile x do skip".parse::<Stm>().unwrap_err();
/// assert_eq!((error.line(), error.column()), (2, 7));
/// assert_eq!(error.message(), "expected a boolean expression, found an integer expression");
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {}, column {}: {}", .0.line, .0.column, .0.message)]
pub struct ReadError(
    // Every step of the reader returns a `Result`, and boxing the error keeps that small.
    Box<Details>,
);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    message: String,
    help: Option<String>,
    limit: Option<Limit>,
    bytes: Range<usize>,
    line: usize,
    column: usize,
}

impl ReadError {
    pub(crate) fn new(source: &str, bytes: Range<usize>, message: impl Display) -> Self {
        let (line, column) = line_and_column(source, bytes.start);
        let message = message.to_string();
        Self(Box::new(Details {
            message,
            help: None,
            limit: None,
            bytes,
            line,
            column,
        }))
    }

    /// `found` is the span of the unexpected token. An empty span means the end of the text.
    pub(crate) fn expected(source: &str, found: Range<usize>, what: impl Display) -> Self {
        const LONGEST: usize = 40;
        let text = &source[found.clone()];
        let mut shown = String::new();
        for letter in text.chars().take(LONGEST) {
            match letter {
                '\'' | '"' | '\\' => shown.push(letter),
                _ => shown.extend(letter.escape_debug()),
            }
        }
        let message = match text.chars().nth(LONGEST) {
            Some(_) => format!("expected {what}, found `{shown}…`"),
            None if text.is_empty() => format!("expected {what}, found the end of the text"),
            None => format!("expected {what}, found `{shown}`"),
        };
        Self::new(source, found, message)
    }

    pub(crate) fn over(source: &str, bytes: Range<usize>, limit: Limit) -> Self {
        Self::new(source, bytes, limit).with_limit(Some(limit))
    }

    pub(crate) fn check_size(source: &str, limits: &Limits) -> Result<(), Self> {
        if source.len() > limits.source_bytes {
            return Err(Self::over(
                source,
                0..0,
                Limit::SourceBytes(limits.source_bytes),
            ));
        }
        Ok(())
    }

    pub(crate) fn with_help(mut self, help: Option<String>) -> Self {
        self.0.help = help;
        self
    }

    pub(crate) fn with_limit(mut self, limit: Option<Limit>) -> Self {
        self.0.limit = limit;
        self
    }

    /// The limit that the text exceeds, if that is the error.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// A suggested fix, if the mistake is a common one.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// What is wrong, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, from 1. LF, CRLF and CR each end one.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The bytes of the text that are at fault.
    pub fn bytes(&self) -> Range<usize> {
        self.0.bytes.clone()
    }
}

impl fmt::Debug for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadError")
            .field("message", &self.0.message)
            .field("help", &self.0.help)
            .field("limit", &self.0.limit)
            .field("bytes", &self.0.bytes)
            .field("line", &self.0.line)
            .field("column", &self.0.column)
            .finish()
    }
}
