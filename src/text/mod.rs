//! Reading and printing programs, for any language that declares its syntax.

mod automaton;
mod blank;
mod cursor;
mod decode;
mod doubt;
mod error;
mod format;
mod grammar;
mod layout;
mod lexer;
pub(crate) mod literal;
mod misspelling;
pub(crate) mod name;
mod notation;
mod options;
mod printer;
mod reader;
mod readings;
mod remedy;
#[cfg(feature = "logic")]
mod scanner;
mod spelling;
mod table;
mod warning;

pub(crate) use blank::skip_blank;
pub use decode::{DecodeError, decode};
pub use error::ReadError;
pub use format::format;
pub(crate) use misspelling::nearest;
pub use options::{Bodies, ReadOptions, Rounding};
pub(crate) use printer::excerpt;
#[cfg(feature = "logic")]
pub(crate) use scanner::Scanner;
#[cfg(feature = "logic")]
pub(crate) use spelling::ASSERTION_BRACKETS;
pub use warning::{Warning, Warnings};

/// Whether `L` has arrays or routines, and so has the spellings that go with them.
#[cfg(feature = "serde")]
pub(crate) fn is_extended<L: crate::Syntax>() -> bool {
    grammar::Grammar::of::<L>().is_extended
}
