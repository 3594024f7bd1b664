//! Reading and printing programs, for any language that declares its syntax.

mod automaton;
mod cursor;
mod error;
mod grammar;
mod lexer;
pub(crate) mod literal;
pub(crate) mod name;
mod printer;
mod reader;
mod spelling;

pub use error::ReadError;
pub(crate) use lexer::skip_blank;
pub(crate) use printer::excerpt;
