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

/// The common form of every `write` and `print`: an optional operand's value, followed by a text.
pub(crate) struct Output<K> {
    /// The keyword, which is also the name of its rule.
    pub(crate) rule: &'static str,
    pub(crate) operand: Option<K>,
    pub(crate) is_truth: bool,
    pub(crate) text: String,
}

impl<K> Write<K> {
    pub(crate) fn into_output(self) -> Output<K> {
        let (rule, is_truth) = (
            self.keyword(),
            matches!(self, Self::Bool(_) | Self::BoolLine(_)),
        );
        let (operand, text) = match self {
            Self::Int(e) | Self::Bool(e) => (Some(e), String::new()),
            Self::IntLine(e) | Self::BoolLine(e) => (Some(e), "\n".to_owned()),
            Self::Text(text) => (None, text),
            Self::TextLine(text) => (None, text + "\n"),
            Self::Line => (None, "\n".to_owned()),
        };
        Output {
            rule,
            operand,
            is_truth,
            text,
        }
    }

    pub(crate) fn keyword(&self) -> &'static str {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Text(_) => "write",
            Self::Line => "writeln",
            Self::IntLine(_) | Self::BoolLine(_) | Self::TextLine(_) => "print",
        }
    }
}
