use crate::runtime::{Int, Var};
use crate::scheme::Signature;

/// `n`, which may be negative.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = Int)]
pub struct Numeral(pub Int);

/// `x`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = Var)]
pub struct Variable(pub Var);

/// `a1 + a2`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = Aexp "+" Aexp, left = 90)]
pub struct Add<K = ()>(pub K, pub K);

/// `a1 - a2`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = Aexp "-" Aexp, left = 90)]
pub struct Sub<K = ()>(pub K, pub K);

/// `a1 * a2`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = Aexp "*" Aexp, left = 100)]
pub struct Mul<K = ()>(pub K, pub K);

/// Division that rounds down, and fails on a zero divisor. It is not in the core.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Division<K = ()> {
    /// `a1 / a2`
    #[syntax(Aexp = Aexp "/" Aexp, left = 100)]
    Div(K, K),
    /// `a1 % a2`, which has the sign of `a2`.
    #[syntax(Aexp = Aexp "%" Aexp, left = 100)]
    Rem(K, K),
}
