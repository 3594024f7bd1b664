use catawhile::prelude::*;

/// Leaving the nearest loop of any kind, or its turn.
#[derive(Signature, PartialEq)]
pub enum Jumps {
    /// `break`
    #[syntax(Stm = "break")]
    Break,
    /// `continue`, which still does a `for`'s step and a `repeat`'s test.
    #[syntax(Stm = "continue")]
    Continue,
}

impl Desugar for Jumps {
    type Into = Basis;

    fn desugar(layer: Jumps) -> Template<Basis> {
        match layer {
            Jumps::Break => stm!(in _; @jump break).into(),
            Jumps::Continue => stm!(in _; @jump continue).into(),
        }
    }
}
