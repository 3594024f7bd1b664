//! Parsing with a grammar. Earley's algorithm builds a shared packed forest of all derivations in
//! polynomial time, and trees are extracted from it one by one.

mod earley;
mod forest;
mod parser;
mod slots;
mod tree;

pub use tree::{Node, Tree};
