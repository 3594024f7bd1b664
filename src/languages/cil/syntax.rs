use catawhile::Name;
use catawhile::fragments::{Add, Mul, Numeral, Seq, Skip};
use catawhile::prelude::*;

/// The uses of a location. The type checker ensures that its name is `loc1`, `loc2`, ….
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Location<K = ()> {
    /// `@L`, which is 0 past the end of the store.
    #[syntax(Aexp = "@" Name)]
    Content(Name),
    /// `L := E`, which changes nothing past the end of the store.
    #[syntax(Stm = Name ":=" Aexp)]
    Update(Name, K),
}

/// The expressions that give truth values. They have the same sort as the others.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Test<K = ()> {
    /// `true`
    #[syntax(Aexp = "true")]
    True,
    /// `false`
    #[syntax(Aexp = "false")]
    False,
    /// `~E`
    #[syntax(Aexp = "~" Aexp, prefix = 70)]
    Not(K),
    /// `E1 = E2`, on two integers or two truth values.
    #[syntax(Aexp = Aexp "=" Aexp, left = 80)]
    Equal(K, K),
}

/// The commands that have a condition.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Command<K = ()> {
    /// `if E then C1 else C2 fi`
    #[syntax(Stm = "if" Aexp "then" Stm "else" Stm "fi")]
    If(K, K, K),
    /// `while E do C od`
    #[syntax(Stm = "while" Aexp "do" Stm "od")]
    While(K, K),
}

language! {
    /// The language.
    pub Cil = Numeral + Add + Mul + Skip + Seq + Location + Test + Command
}
