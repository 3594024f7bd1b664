//! Names of variables, procedures and exceptions. Any string is a valid name, and clones are cheap.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;

use ecow::EcoString;

macro_rules! names {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        ///
        /// In a printed program, a name that would not parse as one is put between backticks.
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(EcoString);

        impl $name {
            /// The name with this text.
            pub fn new(name: &str) -> Self {
                Self(name.into())
            }

            /// Its text.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        /// Orders names by their text. Names are short, so a loop is faster than a call of
        /// `memcmp`.
        impl Ord for $name {
            #[inline]
            fn cmp(&self, other: &Self) -> Ordering {
                self.0.bytes().cmp(other.0.bytes())
            }
        }

        impl PartialOrd for $name {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl From<&str> for $name {
            fn from(name: &str) -> Self {
                Self::new(name)
            }
        }

        impl From<String> for $name {
            fn from(name: String) -> Self {
                Self::new(&name)
            }
        }

        impl From<&$name> for $name {
            fn from(name: &$name) -> Self {
                name.clone()
            }
        }

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                self.as_str()
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                self.as_str()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(self.as_str(), f)
            }
        }
    )*};
}

names! {
    /// The name of a variable.
    Var;
    /// The name of a procedure or of an exception.
    Name;
}

/// A name for the internal use of `construct`. It starts with `@`, so a program cannot use it by
/// accident.
pub(crate) fn fresh(construct: &str, hint: &str) -> String {
    format!("@{construct}.{hint}")
}

impl Var {
    pub(crate) fn is_fresh(&self) -> bool {
        self.0.starts_with('@') && self.0.contains('.')
    }
}
