//! The fragments for assertions and for hints to the verifier.

use super::WhileDo;
use crate::runtime::{Name, Var};
use crate::scheme::Signature;

/// `assume` and `havoc`, which add a fact to what the verifier knows and take one away.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Specification<K = ()> {
    /// `assume b`. Unless `b` holds, the run is [discarded](crate::Stop::Discarded).
    #[syntax(Stm = "assume" Bexp)]
    Assume(K),
    /// `havoc x`, after which `x` may be anything. In a run it is `read x`.
    #[syntax(Stm = "havoc" Var)]
    Havoc(Var),
}

/// A `while` with hints for its proof. They do nothing in a run.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Annotation<K = ()> {
    /// `while b invariant I do S`
    #[syntax(Stm = "while" Bexp "invariant" Bexp "do" Body)]
    Invariant(K, K, K),
    /// `while b variant a do S`
    #[syntax(Stm = "while" Bexp "variant" Aexp "do" Body)]
    Variant(K, K, K),
    /// `while b invariant I variant a do S`
    #[syntax(Stm = "while" Bexp "invariant" Bexp "variant" Aexp "do" Body)]
    Both(K, K, K, K),
}

impl<K> Annotation<K> {
    /// The loop, its invariant and its variant.
    pub fn into_parts(self) -> (WhileDo<K>, Option<K>, Option<K>) {
        match self {
            Self::Invariant(b, invariant, s) => (WhileDo(b, s), Some(invariant), None),
            Self::Variant(b, variant, s) => (WhileDo(b, s), None, Some(variant)),
            Self::Both(b, invariant, variant, s) => (WhileDo(b, s), Some(invariant), Some(variant)),
        }
    }
}

/// The connectives that only assertions have. It is not in `While`.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Quantified<K = ()> {
    /// `b1 ==> b2`
    #[syntax(Bexp = Bexp "==>" Bexp, right = 45)]
    Implies(K, K),
    /// `forall x. b`, which reaches as far to the right as it can.
    #[syntax(Bexp = "forall" Var bind "." Bexp, prefix = 42)]
    Forall(Var, K),
    /// `exists x. b`
    #[syntax(Bexp = "exists" Var bind "." Bexp, prefix = 42)]
    Exists(Var, K),
}

/// Calls and conditionals as expressions. It is not in `While`.
///
/// In an assertion a call names a function of the triple, and in a program one of its
/// [routines](super::Routines).
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Functional<K = ()> {
    /// `f(a1, …, an)`
    #[syntax(Aexp = Name "(" (Aexp)","* ")")]
    Apply(Name, Vec<K>),
    /// `if b then a1 else a2`, which evaluates only the side that is chosen.
    #[syntax(Aexp = "if" Bexp "then" Aexp "else" Aexp, prefix = 85)]
    Conditional(K, K, K),
}

/// The name under which `x!` is read as a call.
pub(crate) const FACTORIAL: &str = "@factorial";

/// A specification that a triple's text places inside its program. It does nothing in a run.
///
/// These notations are only for printing. Users write `{P}`, or a clause before a body.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Clause<K = ()> {
    /// An assertion of a proof outline.
    #[syntax(Stm = "@" "assert" Bexp)]
    Claim(K),
    /// An invariant of the nearest loop around it.
    #[syntax(Stm = "@" "invariant" Bexp)]
    Invariant(K),
    /// The variant of the nearest loop or routine. Its parts are ordered lexicographically.
    #[syntax(Stm = "@" "decreases" "(" (Aexp)","* ")")]
    Variant(Vec<K>),
    /// A precondition of the routine.
    #[syntax(Stm = "@" "requires" Bexp)]
    Requires(K),
    /// A postcondition of the routine.
    #[syntax(Stm = "@" "ensures" Bexp)]
    Ensures(K),
}

/// `b1 <==> b2`, which a parsed triple stores as two implications.
#[cfg(feature = "logic")]
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Bexp = Bexp "<==>" Bexp, right = 44)]
pub(crate) struct Equivalence<K = ()>(pub(crate) K, pub(crate) K);
