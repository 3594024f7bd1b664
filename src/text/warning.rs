//! What is said of a text that is legal, but very likely not what its author meant.

use std::fmt::{self, Display};

use crate::scheme::Span;

/// Something in a program that is legal, but very likely not what its author meant.
///
/// A warning never changes what the program means.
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

    /// What is doubtful, without the place.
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
