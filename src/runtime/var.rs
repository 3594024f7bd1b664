use std::borrow::Borrow;
use std::fmt;

use ecow::EcoString;

/// The name of a variable. Clones are cheap.
///
/// Any text is a name. Where it would not read back as one, programs and machine code print it
/// between backticks.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(EcoString);

impl Var {
    /// The variable of this name.
    pub fn new(name: &str) -> Self {
        Self(name.into())
    }

    /// The name.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Var {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<String> for Var {
    fn from(name: String) -> Self {
        Self::new(&name)
    }
}

impl From<&Var> for Var {
    fn from(var: &Var) -> Self {
        var.clone()
    }
}

impl AsRef<str> for Var {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl Borrow<str> for Var {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
