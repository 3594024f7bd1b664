//! Grammars as values and as text, and the removal of left recursion.

mod error;
mod expr;
mod left_recursion;
mod lexer;
mod paull;
mod plain;
mod printer;
mod reader;
mod restore;
mod rules;

pub use error::{BnfError, GrammarError};
pub use expr::{Expr, Form};
pub(super) use plain::{Plain, Symbol};
pub use rules::Grammar;

/// The most symbols and operators that a grammar may have, or that Paull's algorithm may write.
const SIZE_LIMIT: usize = 1_000_000;
