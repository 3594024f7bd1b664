//! Parsing by a grammar. Earley's algorithm packs all the derivations into a forest in polynomial
//! time, and trees are read off it one by one.

mod earley;
mod forest;
mod parser;
mod slots;
mod tree;

pub use tree::{Node, Tree};
