use catawhile::prelude::*;

/// `swap x, y`
#[derive(Signature, PartialEq)]
#[syntax(Stm = "swap" Var "," Var)]
pub struct Swap(Var, Var);

impl Desugar for Swap {
    type Into = Basis;

    fn desugar(Swap(x, y): Swap) -> Template<Basis> {
        let t = Self::fresh_var("t");
        stm!(in _; @local #t := #x in (#x := #y; #y := #t)).into()
    }
}
