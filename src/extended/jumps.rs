//! `break`, `continue` and `halt`.

use catawhile::prelude::*;

/// The jumps. No `try` catches one.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Jumps {
    /// `break`, which ends the nearest loop of any kind.
    #[syntax(Stm = "break")]
    Break,
    /// `continue`, which still does a `for`'s step and a `repeat`'s test.
    #[syntax(Stm = "continue")]
    Continue,
    /// `halt`, which ends the program normally, from within a routine too.
    #[syntax(Stm = "halt")]
    Halt,
}

impl Desugar for Jumps {
    type Into = Basis;

    fn desugar(layer: Jumps) -> Template<Basis> {
        match layer {
            Jumps::Break => stm!(in _; @jump break).into(),
            Jumps::Continue => stm!(in _; @jump continue).into(),
            Jumps::Halt => stm!(in _; @jump halt).into(),
        }
    }
}
