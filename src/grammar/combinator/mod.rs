//! Parser combinators. A parser is a data structure, called its *plan*, which a machine interprets
//! with its stacks on the heap.

mod input;
mod machine;
mod parser;
mod parses;
mod plan;
mod primitives;
mod recipe;
mod recursion;
mod thread;

pub use input::Input;
pub use parser::Parser;
pub use parses::Parses;
pub(super) use plan::{Room, Search};
pub use primitives::{choice, fail, item, literal, look, pure, recursive, satisfy, token, unit};
pub(super) use recipe::{Recipe, constant};
