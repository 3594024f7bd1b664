use crate::runtime::Var;
use crate::scheme::Signature;

/// `read x`, which takes the next integer of the input, and fails if there is none.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[syntax(Stm = "read" Var)]
pub struct Read(pub Var);

/// Output. Truth values are written `true` and `false`, and `print` adds a line break.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Write<K = ()> {
    /// `write a`
    #[syntax(Stm = "write" Aexp)]
    Int(K),
    /// `write b`
    #[syntax(Stm = "write" Bexp)]
    Bool(K),
    /// `write "text"`
    #[syntax(Stm = "write" Text)]
    Text(String),
    /// `writeln`
    #[syntax(Stm = "writeln")]
    Line,
    /// `print a`
    #[syntax(Stm = "print" Aexp)]
    IntLine(K),
    /// `print b`
    #[syntax(Stm = "print" Bexp)]
    BoolLine(K),
    /// `print "text"`
    #[syntax(Stm = "print" Text)]
    TextLine(String),
}

#[cfg(feature = "logic")]
impl<K> Write<K> {
    /// What to call the construct when it is refused.
    pub(crate) fn keyword(&self) -> &'static str {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Text(_) => "write",
            Self::Line => "writeln",
            Self::IntLine(_) | Self::BoolLine(_) | Self::TextLine(_) => "print",
        }
    }
}
