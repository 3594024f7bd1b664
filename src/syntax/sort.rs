use std::fmt;

/// The three kinds of phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// An arithmetic expression.
    Aexp,
    /// A boolean expression.
    Bexp,
    /// A statement.
    Stm,
}

/// A noun with its article, for messages.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Aexp => "an integer expression",
            Self::Bexp => "a boolean expression",
            Self::Stm => "a statement",
        })
    }
}

/// A phrase of one sort stands where another is needed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}, found {found}{}", within(*.parent))]
pub struct SortError {
    expected: Sort,
    found: Sort,
    parent: Option<&'static str>,
}

fn within(parent: Option<&str>) -> String {
    parent.map_or_else(String::new, |name| format!(" in `{name}`"))
}

impl SortError {
    /// `parent` names the constructor that the phrase is a child of.
    pub(crate) fn check(
        expected: Sort,
        found: Sort,
        parent: Option<&'static str>,
    ) -> Result<(), Self> {
        if expected == found {
            return Ok(());
        }
        Err(Self {
            expected,
            found,
            parent,
        })
    }

    /// The sort that was needed.
    pub fn expected(&self) -> Sort {
        self.expected
    }

    /// The sort that was there.
    pub fn found(&self) -> Sort {
        self.found
    }
}

/// A [`Sort`] as a type, for code that works on a [`Term`](super::Term) of any of the three.
pub trait Sorted: sealed::Sealed + 'static {
    /// The sort that the type stands for.
    const SORT: Sort;
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! markers {
    ($($marker:ident = $sort:ident;)*) => {$(
        #[doc = concat!("Marks an [`", stringify!($sort), "`](super::", stringify!($sort), ").")]
        #[derive(Debug)]
        pub enum $marker {}

        impl sealed::Sealed for $marker {}

        impl Sorted for $marker {
            const SORT: Sort = Sort::$sort;
        }
    )*};
}

markers! {
    Arithmetic = Aexp;
    Boolean = Bexp;
    Statement = Stm;
}

/// Marks a [`Phrase`](super::Phrase), whose sort is known only at run time.
#[derive(Debug)]
pub enum AnySort {}
