//! A crate that adds an interpretation, and knows of no fragment but While's.

use catawhile::fragments::{If, WhileDo};
use catawhile::prelude::*;

/// Counts the `if … else` and `while` statements of a term.
#[derive(Debug)]
pub struct Decisions;

language! {
    /// The fragments that decide.
    pub Deciding = If + WhileDo
}

impl Algebra<If, usize> for Decisions {
    fn apply(&mut self, If(_, yes, no): If<usize>) -> usize {
        1 + yes + no
    }
}

impl Algebra<WhileDo, usize> for Decisions {
    fn apply(&mut self, WhileDo(_, body): WhileDo<usize>) -> usize {
        1 + body
    }
}

impl<L: HasCore> Partial<L, usize> for Decisions {
    type Known = Deciding;

    fn otherwise(&mut self, layer: L::Layer<usize>) -> usize {
        L::children(layer).into_iter().sum()
    }
}
