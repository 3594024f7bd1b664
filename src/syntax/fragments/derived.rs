//! The derived operators, which print as written and desugar to the core.

use crate::scheme::Signature;

/// `-a`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Aexp = "-" Aexp, prefix = 110)]
pub struct Negate<K = ()>(pub K);

/// `b1 || b2`, which looks at `b2` only if `b1` does not hold.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Bexp = Bexp "||" Bexp, left = 50)]
pub struct Or<K = ()>(pub K, pub K);

/// The comparisons that the core lacks.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Relation<K = ()> {
    /// `a1 != a2`
    #[syntax(Bexp = Aexp "!=" Aexp, left = 80)]
    Unequal(K, K),
    /// `a1 < a2`
    #[syntax(Bexp = Aexp "<" Aexp, left = 80)]
    Less(K, K),
    /// `a1 > a2`
    #[syntax(Bexp = Aexp ">" Aexp, left = 80)]
    Greater(K, K),
    /// `a1 >= a2`
    #[syntax(Bexp = Aexp ">=" Aexp, left = 80)]
    AtLeast(K, K),
}

/// `if b then S`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "if" Bexp "then" Body)]
pub struct IfThen<K = ()>(pub K, pub K);
