use crate::scheme::Signature;

/// The core's truth values and connectives.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Logic<K = ()> {
    /// `true`
    #[syntax(Bexp = "true")]
    True,
    /// `false`
    #[syntax(Bexp = "false")]
    False,
    /// `!b`
    #[syntax(Bexp = "!" Bexp, prefix = 70)]
    Not(K),
    /// `b1 && b2`, which looks at `b2` only if `b1` holds.
    #[syntax(Bexp = Bexp "&&" Bexp, left = 60)]
    And(K, K),
}

/// The core's comparisons.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Compare<K = ()> {
    /// `a1 = a2`
    #[syntax(Bexp = Aexp "=" Aexp, left = 80)]
    Equal(K, K),
    /// `a1 <= a2`
    #[syntax(Bexp = Aexp "<=" Aexp, left = 80)]
    AtMost(K, K),
}
