//! The kernel's arrays.

use crate::runtime::{Access, Var};
use crate::scheme::Signature;

/// Arrays of integers, which variables hold. Every engine has them. It is not in `While`.
///
/// `b := a` copies an array and `print a` writes one, using the same fragments as for integers. A
/// variable that holds an integer counts here as an empty array. An index outside the array, or a
/// negative size, raises `out_of_bounds`, after all the operands have been evaluated.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arrays<K = ()> {
    /// `a := [e1, …, en]`
    #[syntax(Stm = Var ":=" "[" (Aexp)","* "]")]
    List(Var, Vec<K>),
    /// `a := array(n, v)`, or `a := array(n)` for cells of 0.
    #[syntax(Stm = Var ":=" "array" "(" Aexp ("," Aexp)? ")")]
    Fill(Var, K, Option<K>),
    /// `a[i] := e`
    #[syntax(Stm = Var "[" Aexp "]" ":=" Aexp)]
    Set(Var, K, K),
    /// `a[i]`, where indices count from 0.
    #[syntax(Aexp = Var "[" Aexp "]")]
    Get(Var, K),
    /// `len(a)`
    #[syntax(Aexp = "len" "(" Var ")")]
    Length(Var),
}

impl<K> Arrays<K> {
    /// Splits the layer into its operation, variable and operands. `zero` supplies the omitted
    /// initial value of `array(n)`.
    pub(crate) fn into_access(self, zero: impl FnOnce() -> K) -> (Access, Var, Vec<K>) {
        match self {
            Self::List(a, cells) => (Access::List(cells.len()), a, cells),
            Self::Fill(a, n, v) => (Access::Fill, a, vec![n, v.unwrap_or_else(zero)]),
            Self::Set(a, i, e) => (Access::Set, a, vec![i, e]),
            Self::Get(a, i) => (Access::Get, a, vec![i]),
            Self::Length(a) => (Access::Length, a, Vec::new()),
        }
    }
}
