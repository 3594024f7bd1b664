use crate::runtime::Var;
use crate::scheme::Signature;

/// `x := a`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = Var ":=" Aexp)]
pub struct Assign<K = ()>(pub Var, pub K);

/// `skip`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "skip")]
pub struct Skip;

/// `S1; S2`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = Stm ";" Stm, right = 10)]
pub struct Seq<K = ()>(pub K, pub K);

/// `if b then S1 else S2`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "if" Bexp "then" Body "else" Body)]
pub struct If<K = ()>(pub K, pub K, pub K);

/// `while b do S`
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "while" Bexp "do" Body)]
pub struct WhileDo<K = ()>(pub K, pub K);
