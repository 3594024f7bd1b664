//! More ways to loop, to fail and to choose.

use crate::runtime::{Name, Var};
use crate::scheme::Signature;

/// The loops that the core lacks.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Loops<K = ()> {
    /// `repeat S until b`, which runs `S` at least once.
    #[syntax(Stm = "repeat" Stm "until" Bexp)]
    Repeat(K, K),
    /// `for x := a1 to a2 do S`. It evaluates both bounds once, before it sets `x`, and leaves `x`
    /// at the first value that fails `x <= a2`.
    #[syntax(Stm = "for" Var ":=" Aexp "to" Aexp "do" Body)]
    For(Var, K, K, K),
}

/// Failures that no handler catches.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Abort<K = ()> {
    /// `abort`
    #[syntax(Stm = "abort")]
    Abort,
    /// `assert b`, which aborts unless `b` holds.
    #[syntax(Stm = "assert" Bexp)]
    Assert(K),
    /// `assert b before S`
    #[syntax(Stm = "assert" Bexp "before" Body)]
    AssertBefore(K, K),
}

/// Exceptions. Raising one keeps the state, and goes to the innermost handler that is active.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Exceptions<K = ()> {
    /// `raise e`
    #[syntax(Stm = "raise" Name)]
    Raise(Name),
    /// `begin S1 handle e: S2 end`, where `S2` runs under the outer handlers.
    #[syntax(Stm = "begin" Stm "handle" Name ":" Stm "end")]
    Handle(K, Name, K),
    /// `try S1 catch S2`, which catches every exception.
    #[syntax(Stm = "try" Stm "catch" Body)]
    Try(K, K),
}

/// `S1 or S2`: either one.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = Stm "or" Stm, left = 20)]
pub struct Choice<K = ()>(pub K, pub K);

/// Interleaving.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Parallel<K = ()> {
    /// `S1 par S2`, which interleaves their structural steps.
    #[syntax(Stm = Stm "par" Stm, left = 30)]
    Par(K, K),
    /// `protect S end`, which runs `S` atomically: no other step is interleaved with it.
    #[syntax(Stm = "protect" Stm "end")]
    Protect(K),
}

impl<K> Exceptions<K> {
    /// The construct's name in an "unsupported" error.
    pub(crate) fn keyword(&self) -> &'static str {
        match self {
            Self::Raise(_) => "raise",
            Self::Handle(..) => "handle",
            Self::Try(..) => "try",
        }
    }
}

impl<K> Parallel<K> {
    /// The construct's name in an "unsupported" error.
    pub(crate) fn keyword(&self) -> &'static str {
        match self {
            Self::Par(..) => "par",
            Self::Protect(_) => "protect",
        }
    }
}
