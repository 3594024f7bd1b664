use catawhile::prelude::*;

/// `x++`, which gives the value that `x` had.
#[derive(Signature, PartialEq)]
#[syntax(Aexp = Var "++")]
pub struct Increment(Var);

impl Desugar for Increment {
    type Into = Basis;

    fn desugar(Increment(x): Increment) -> Template<Basis> {
        aexp!(in _; @run #x := #x + 1 in #x - 1).into()
    }
}
