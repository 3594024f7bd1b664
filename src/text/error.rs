use std::fmt::Display;
use std::ops::Range;

use crate::runtime::{Limit, Limits};
use crate::scheme::line_and_column;

/// Text that could not be read, and where.
///
/// ```
/// use catawhile::Stm;
///
/// let error = "x := 1;\nwhile x do skip".parse::<Stm>().unwrap_err();
/// assert_eq!((error.line(), error.column()), (2, 7));
/// assert_eq!(error.message(), "expected a boolean expression, found an integer expression");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct ReadError {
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
        Self {
            message,
            help: None,
            limit: None,
            bytes,
            line,
            column,
        }
    }

    /// `found` is the span of what stands there instead; an empty one is the end of the text.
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

    pub(crate) fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    pub(crate) fn with_limit(self, limit: Option<Limit>) -> Self {
        Self { limit, ..self }
    }

    /// The limit that the text is over, if that is what is wrong.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// A remedy, for the usual slips.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line, from 1. LF, CRLF and CR each end one.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The bytes of the text that are at fault.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }
}
