//! Warnings about text that is legal, but very likely not what its author meant.

use std::fmt::{self, Display};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::scheme::Span;

/// Something in a program that is legal, but very likely not what its author meant.
///
/// A warning never changes what the program means. [`Warnings`] collects those of the reader.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    message: String,
    help: String,
    span: Option<Span>,
}

impl Warning {
    pub(crate) fn new(span: Option<Span>, message: impl Display, help: impl Display) -> Self {
        Self {
            message: message.to_string(),
            help: help.to_string(),
            span,
        }
    }

    /// What is suspicious, without the position.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to write instead.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// The place in the text. A term that was not read from a text has none.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

/// The message.
impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

/// A list that collects the reader's warnings. Clones share the same list.
///
/// It works with any function that takes [`ReadOptions`](crate::ReadOptions). A text's warnings are
/// added in source order, and none are added if it fails to parse. After the first 20, one more
/// says that the rest are left out.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{ReadOptions, Warnings};
///
/// let (text, warnings) = ("k := 3;\nx := 10 -- k", Warnings::new());
/// let program: Stm = Stm::parse_with(text, ReadOptions::new().warnings(&warnings))?;
/// assert_eq!(program.run(&State::new())?["x"], 13);
///
/// let warning = &warnings.take()[0];
/// assert_eq!(warning.message(), "this `--` is read as two minus signs");
/// assert_eq!(warning.span().unwrap().line_and_column(text), (2, 9));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Warnings(Arc<Mutex<Vec<Warning>>>);

impl Warnings {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// The warnings so far. The list is left empty.
    pub fn take(&self) -> Vec<Warning> {
        std::mem::take(&mut self.list())
    }

    pub(super) fn add(&self, warnings: impl IntoIterator<Item = Warning>) {
        self.list().extend(warnings);
    }

    fn list(&self) -> MutexGuard<'_, Vec<Warning>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
