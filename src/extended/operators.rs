//! More operators on integers.

use catawhile::prelude::*;

use super::Plain;

/// The functions and operators that desugar to a conditional. Unlike an `operator!`, they compile
/// to native code, and the verifier knows their meaning.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Builtins<K = ()> {
    /// `min(a1, a2)`
    #[syntax(Aexp = "min" "(" Aexp "," Aexp ")")]
    Min(K, K),
    /// `max(a1, a2)`
    #[syntax(Aexp = "max" "(" Aexp "," Aexp ")")]
    Max(K, K),
    /// `abs(a)`
    #[syntax(Aexp = "abs" "(" Aexp ")")]
    Abs(K),
    /// `b ? a1 : a2`, which evaluates only the side that is chosen.
    #[syntax(Aexp = Bexp "?" Aexp ":" Aexp, right = 47)]
    Select(K, K, K),
}

impl Desugar for Builtins {
    type Into = Plain;

    fn desugar(layer: Builtins<Template<Plain>>) -> Template<Plain> {
        let [m, n] = ["m", "n"].map(Self::fresh_var);
        let plain = match layer {
            Builtins::Min(a1, a2) => {
                aexp!(in _; @local #m := #a1 in @local #n := #a2 in if #m <= #n then #m else #n)
            }
            Builtins::Max(a1, a2) => {
                aexp!(in _; @local #m := #a1 in @local #n := #a2 in if #m <= #n then #n else #m)
            }
            Builtins::Abs(a) => aexp!(in _; @local #n := #a in if #n < 0 then -#n else #n),
            Builtins::Select(b, a1, a2) => aexp!(in _; if #b then #a1 else #a2),
        };
        plain.into()
    }
}

operator! {
    /// `a1 ** a2`. A negative exponent raises `negative_exponent`.
    #[syntax(Aexp = Aexp "**" Aexp, right = 120)]
    #[bits(least_bits)]
    pub fn power(base: Int, exponent: Int) -> Result<Int, &'static str> {
        if exponent < 0 {
            return Err("negative_exponent");
        }
        // An exponent beyond `u64` is feasible only for a base of -1, 0 or 1, so keep just its
        // parity.
        let is_odd = exponent.mod_floor(&2.into()).is_some_and(|rest| rest == 1);
        let exponent = u64::try_from(&exponent).unwrap_or(u64::MAX - u64::from(!is_odd));
        let digits = (0..u64::BITS - exponent.leading_zeros()).rev();
        Ok(digits.fold(Int::from(1), |power, digit| match exponent >> digit & 1 {
            0 => &power * &power,
            _ => &power * &power * &base,
        }))
    }
}

fn least_bits(base: &Int, exponent: &Int) -> u64 {
    let exponent = u64::try_from(exponent).unwrap_or(if *exponent < 0 { 0 } else { u64::MAX });
    base.bits().saturating_sub(1).saturating_mul(exponent)
}
