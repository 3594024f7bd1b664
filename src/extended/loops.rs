//! The loops that `While` lacks.

use catawhile::prelude::*;

use super::Plain;

/// More loops. `break` and `continue` work in each.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MoreLoops<K = ()> {
    /// `for (S1; b; S2) S`, as in C.
    #[syntax(Stm = "for" "(" Body ";" Bexp ";" Body ")" Body)]
    Stepping(K, K, K, K),
    /// `for S1, b, S2 do S`, which is the same.
    #[syntax(Stm = "for" Body "," Bexp "," Body "do" Body)]
    SteppingDo(K, K, K, K),
    /// `for x := a1 downto a2 do S`, which evaluates both bounds once, before it sets `x`.
    #[syntax(Stm = "for" Var ":=" Aexp "downto" Aexp "do" Body)]
    Downto(Var, K, K, K),
    /// `do S while b`, which runs `S` at least once.
    #[syntax(Stm = "do" Stm "while" Bexp)]
    DoWhile(K, K),
    /// `loop a do S`, which evaluates `a` once.
    #[syntax(Stm = "loop" Aexp "do" Body)]
    Count(K, K),
    /// `repeat a times S`, which is the same.
    #[syntax(Stm = "repeat" Aexp "times" Body)]
    Times(K, K),
}

impl Desugar for MoreLoops {
    type Into = Plain;

    fn desugar(layer: MoreLoops<Template<Plain>>) -> Template<Plain> {
        use MoreLoops::{Count, DoWhile, Downto, Stepping, SteppingDo, Times};
        let [first, last, left] = ["first", "last", "left"].map(Self::fresh_var);
        let plain = match layer {
            Stepping(start, b, step, s) | SteppingDo(start, b, step, s) => {
                stm!(in _; #start; while #b do (@label continue: #s; #step))
            }
            Downto(x, a1, a2, s) => stm!(in _;
                @local #first := #a1 in @local #last := #a2 in (
                    #x := #first;
                    while #x >= #last do (@label continue: #s; #x := #x - 1)
                )
            ),
            DoWhile(s, b) => stm!(in _; repeat #s until !#b),
            Count(a, s) | Times(a, s) => {
                stm!(in _; @local #left := #a in while #left > 0 do (#left := #left - 1; #s))
            }
        };
        plain.into()
    }
}
