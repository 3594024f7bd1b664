use crate::runtime::{Name, Var};
use crate::scheme::Signature;

/// `begin var x := a; … proc p is S; … S end`
///
/// In text and in the macros, `begin S end` with no declaration is just `S`.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "begin" ("var" Var ":=" Aexp bind ";")* ("proc" Name "is" Stm ";")* Stm "end")]
pub struct Block<K = ()> {
    /// Local variables. Their initialisers run in order, and each sees the earlier ones.
    pub variables: Vec<(Var, K)>,
    /// Procedures, which see the variables and each other. If a name repeats, the last one wins.
    pub procedures: Vec<(Name, K)>,
    /// The statement in which the declarations are in scope.
    pub body: K,
}

/// `call p`. [`Scope`](crate::Scope) says what the names within `p` refer to.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "call" Name)]
pub struct Call(pub Name);
