//! The arithmetic on which courses disagree.

use catawhile::prelude::*;

use super::Plain;

/// The operators that `-`, `/` and `%` are parsed as under
/// [`naturals`](catawhile::ReadOptions::naturals) and
/// [`Rounding::Truncate`](catawhile::Rounding::Truncate).
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Conventions<K = ()> {
    /// `a1 ∸ a2`, a subtraction that stops at 0.
    #[syntax(Aexp = Aexp "∸" Aexp, left = 90)]
    Monus(K, K),
    /// `a1 quot a2`, a division that rounds toward zero.
    #[syntax(Aexp = Aexp "quot" Aexp, left = 100)]
    Quot(K, K),
    /// `a1 rem a2`, the remainder of that, which has the sign of `a1`.
    #[syntax(Aexp = Aexp "rem" Aexp, left = 100)]
    Rem(K, K),
}

impl Desugar for Conventions {
    type Into = Plain;

    fn desugar(layer: Conventions<Template<Plain>>) -> Template<Plain> {
        let [m, n] = ["m", "n"].map(Self::fresh_var);
        // Floor division already rounds toward zero unless the signs differ.
        let differ = bexp!(in _; #m < 0 && #n > 0 || #m > 0 && #n < 0);
        let plain = match layer {
            Conventions::Monus(a1, a2) => {
                aexp!(in _; @local #n := #a1 - #a2 in if #n < 0 then 0 else #n)
            }
            Conventions::Quot(a1, a2) => aexp!(in _;
                @local #m := #a1 in @local #n := #a2 in if #differ then -(-#m / #n) else #m / #n
            ),
            Conventions::Rem(a1, a2) => aexp!(in _;
                @local #m := #a1 in @local #n := #a2 in if #differ then -(-#m % #n) else #m % #n
            ),
        };
        plain.into()
    }
}
