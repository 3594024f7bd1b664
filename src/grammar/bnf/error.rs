//! What can be wrong with a grammar, and with its text.

use std::fmt::Display;

use super::SIZE_LIMIT;
use crate::scheme::line_and_column;

/// Rules that do not make a [`Grammar`](super::Grammar).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GrammarError {
    /// There is no rule, and so no start symbol.
    #[error("a grammar needs at least one rule")]
    NoRules,
    /// This nonterminal is used, and has no rule.
    #[error("the nonterminal `{0}` has no rule")]
    Undefined(String),
    /// This nonterminal has more than one rule.
    #[error("the nonterminal `{0}` has a rule already; join the two with `|`")]
    Duplicate(String),
    /// The grammar, or the work of transforming it, exceeds a million symbols and operators.
    #[error("the grammar would take more than {SIZE_LIMIT} symbols and operators")]
    TooLarge,
}

/// BNF text that could not be read, and where.
///
/// ```
/// use catawhile::grammar::Grammar;
///
/// let error = "S ::= \"a\"\n    | T".parse::<Grammar>().unwrap_err();
/// assert_eq!(error.to_string(), "line 2, column 7: the nonterminal `T` has no rule");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct BnfError {
    message: String,
    line: usize,
    column: usize,
}

impl BnfError {
    pub(super) fn new(source: &str, offset: usize, message: impl Display) -> Self {
        let (line, column) = line_and_column(source, offset);
        Self {
            message: message.to_string(),
            line,
            column,
        }
    }

    /// What is wrong, without the position.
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
}
