//! The reader's options.

use std::collections::BTreeMap;

use super::Warnings;
use crate::runtime::{Host, Limits, Name, Prototype, State, Var, sorting};

/// How to read a text. A [`&Limits`](Limits) converts into one.
///
/// No option selects a dialect: all the supported spellings are accepted. One form is ambiguous, a
/// statement that is indented as part of a body with no brackets. It is an error unless
/// [`bodies`](Self::bodies) says how to read it.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{Bodies, ReadOptions};
///
/// let text = "while x > 0 do\n    x := x - 1;\n    y := y + 1";
/// assert!(text.parse::<Stm>().is_err());
///
/// let long = Stm::parse_with(text, ReadOptions::new().bodies(Bodies::Long))?;
/// assert_eq!(long, "WHILE x > 0 DO x -= 1; y += 1 OD".parse::<Stm>()?);
/// # Ok::<(), catawhile::ReadError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub(crate) limits: Limits,
    pub(super) bodies: Option<Bodies>,
    pub(super) warnings: Option<Warnings>,
    pub(super) given: Vec<Var>,
    pub(crate) naturals: bool,
    pub(super) rounding: Rounding,
    /// The routines that were declared before this text.
    pub(crate) routines: Vec<Name>,
    pub(super) host: BTreeMap<Name, Prototype>,
    /// The functions of a triple that give truth values.
    pub(crate) predicates: Vec<Name>,
    /// Whether the text may be the body of a routine, so that a `return` at its top level stays one.
    pub(super) keeps_returns: bool,
}

impl ReadOptions {
    /// The default [`Limits`], with no choice of [`Bodies`].
    pub fn new() -> Self {
        Self::default()
    }

    /// The limits on size, memory, nesting and numerals.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets how far a body with no brackets extends, so that no layout is refused as ambiguous.
    #[must_use]
    pub fn bodies(self, bodies: Bodies) -> Self {
        Self {
            bodies: Some(bodies),
            ..self
        }
    }

    /// Whether `-` stops at 0, and a negative numeral or a unary minus is refused. A triple then
    /// assumes that its variables are at least 0. The language needs
    /// [`Conventions`](crate::extended::Conventions).
    #[must_use]
    pub fn naturals(self, naturals: bool) -> Self {
        Self { naturals, ..self }
    }

    /// Sets how `/` rounds. `%` gives the matching remainder.
    #[must_use]
    pub fn division(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    /// Declares the host functions that the program will be able to call. Calls parse without this.
    /// With it, a function may have the name of a keyword such as `max`, a `bool` result can be a
    /// condition, and a condition can be a `bool` argument.
    ///
    /// ```
    /// use catawhile::host::Host;
    /// use catawhile::prelude::*;
    /// use catawhile::{Extended, ReadOptions};
    ///
    /// let host = Host::new().function("is_open", |day: u8| day < 5);
    /// let program = Stm::<Extended>::parse_with("if is_open(6) then x := 1", ReadOptions::new().host(&host))?;
    /// assert_eq!(program.to_string(), "if is_open(6) = 1 then x := 1");
    /// # Ok::<(), catawhile::ReadError>(())
    /// ```
    #[must_use]
    pub fn host(self, host: &Host<'_>) -> Self {
        Self {
            host: sorting::inserted(host.prototypes().map(|(name, it)| (name.clone(), it))),
            ..self
        }
    }

    /// Where to put the warnings about a text. By default none are looked for.
    #[must_use]
    pub fn warnings(self, warnings: &Warnings) -> Self {
        Self {
            warnings: Some(warnings.clone()),
            ..self
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn keeping_returns(self) -> Self {
        Self {
            keeps_returns: true,
            ..self
        }
    }

    #[cfg(feature = "logic")]
    pub(crate) fn without_warnings(self) -> Self {
        Self {
            warnings: None,
            ..self
        }
    }

    /// Sets the state that the program will start from. Its variables get no warning about having
    /// no value.
    #[must_use]
    pub fn given(self, start: &State) -> Self {
        Self {
            given: start.values().map(|(name, _)| name.clone()).collect(),
            ..self
        }
    }
}

impl From<Limits> for ReadOptions {
    fn from(limits: Limits) -> Self {
        Self::new().limits(limits)
    }
}

impl From<&Limits> for ReadOptions {
    fn from(limits: &Limits) -> Self {
        limits.clone().into()
    }
}

impl From<&Self> for ReadOptions {
    fn from(options: &Self) -> Self {
        options.clone()
    }
}

/// How far a body with no brackets and no closing word reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bodies {
    /// It is one statement, as in the book.
    Short,
    /// It runs to the end of the enclosing group.
    Long,
    /// It is the lines that are indented under the statement's head, or one statement if it starts
    /// on the head's line.
    Indented,
}

/// Which way a division rounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Down, so that a remainder has the sign of its right operand.
    #[default]
    Floor,
    /// Toward zero, so that a remainder has the sign of its left operand. The language needs
    /// [`Conventions`](crate::extended::Conventions).
    Truncate,
}
