//! The constructs that sugar needs and that While lacks.

use crate::runtime::{Name, Operator, Var};
use crate::scheme::Signature;

/// Local variables, statements within expressions, and jumps. Every engine has them.
///
/// It is not in `While`. [Sugar](crate::Desugar) is written with it, and a language that has such
/// sugar adds `Kernel` too, since its traces show these constructs. See [`kernel`](crate::kernel).
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel<K = ()> {
    /// `@local x := a in S`. The outer `x` is restored however `S` exits.
    #[syntax(Stm = "@" "local" Var ":=" Aexp bind "in" Body)]
    Local(Var, K, K),
    /// `@local x := a1 in a2`
    #[syntax(Aexp = "@" "local" Var ":=" Aexp bind "in" Aexp, prefix = 85)]
    LocalInt(Var, K, K),
    /// `@local x := a in b`, where `b` needs brackets unless it is one word.
    #[syntax(Bexp = "@" "local" Var ":=" Aexp bind "in" Bexp, prefix = 85)]
    LocalBool(Var, K, K),
    /// `@run S in a`, which runs `S` and then gives the value of `a`.
    #[syntax(Aexp = "@" "run" Stm "in" Aexp, prefix = 85)]
    RunInt(K, K),
    /// `@run S in b`
    #[syntax(Bexp = "@" "run" Stm "in" Bexp, prefix = 85)]
    RunBool(K, K),
    /// `@label l: S`, which ends when `S` does or when `S` jumps to `l`.
    #[syntax(Stm = "@" "label" Name ":" Body)]
    Label(Name, K),
    /// `@label l: S1 landing S2`, which runs `S2` only if `S1` jumps to `l`.
    #[syntax(Stm = "@" "label" Name ":" Body "landing" Body)]
    Landing(Name, K, K),
    /// `@jump l`, which exits the nearest enclosing label `l`. No `try` catches it, and it cannot
    /// leave a procedure. Every loop implicitly provides the labels `break` and `continue` to its
    /// body. The whole program provides `halt`, which can be reached even from within a procedure.
    #[syntax(Stm = "@" "jump" Name)]
    Jump(Name),
}

/// An operator applied to its operands. It has no notation, as text cannot name a Rust function.
#[derive(Signature, Debug, PartialEq)]
pub(crate) struct Applied<K = ()>(pub(crate) Operator, pub(crate) Vec<K>);

/// The label that ends the nearest loop.
pub(crate) const BREAK: &str = "break";
/// The label that ends one iteration of the nearest loop.
pub(crate) const CONTINUE: &str = "continue";
/// The label around a whole loop. Only a `break` in the loop's body becomes a jump to it, so a
/// `break` in the condition belongs to an outer loop.
pub(crate) const LOOP_END: &str = "@loop";
