use std::fmt;
use std::hash::{Hash, Hasher};

/// A kind of phrase.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// An arithmetic expression.
    Aexp,
    /// A boolean expression.
    Bexp,
    /// A statement.
    Stm,
    /// One that [`sort!`](crate::sort) declared.
    Own(&'static OwnSort),
}

impl Sort {
    pub(crate) fn is_own(self) -> bool {
        matches!(self, Self::Own(_))
    }

    pub(crate) fn is_expression(self) -> bool {
        matches!(self, Self::Aexp | Self::Bexp)
    }

    /// The built-in sort that a phrase of this one has once it is desugared.
    pub(crate) fn stands_for(self) -> Self {
        match self {
            Self::Own(own) => own.stands_for,
            built_in => built_in,
        }
    }
}

/// Declares a sort of your own, such as the arms of a `switch` or declarations.
///
/// The result is an empty type that is [`Sorted`]. So [`#[syntax]`](crate::Syntax) can name it, for
/// a constructor or for a child, and a phrase of it is a [`Term<Arm, L>`](crate::Term). A string
/// after a comma is what messages call such a phrase.
///
/// After the `:` comes `Aexp`, `Bexp` or `Stm`: the sort that the phrase stands for once it is
/// desugared. A constructor of your sort [desugars](crate::Desugar) to that one, and its parent's
/// desugaring gets a hole of that one.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{Term, sort};
///
/// sort! {
///     /// One way through a `switch`.
///     pub Arm: Stm, "an arm"
/// }
///
/// #[derive(Signature, PartialEq)]
/// enum Switching<K = ()> {
///     #[syntax(Stm = "switch" Aexp "of" (Arm)* ("default" ":" Stm)? "end")]
///     Switch(K, Vec<K>, Option<K>),
///     #[syntax(Arm = "case" Aexp ":" Stm, prefix = 0)]
///     Case(K, K),
/// }
///
/// language! { Mine = While + Switching }
///
/// let zero: Term<Arm, Mine> = "case 0: skip".parse()?;
/// let program = stm! { in Mine; switch x of #zero case 1: y := 1; z := 2 default: abort end };
/// assert_eq!(
///     program.to_string(),
///     "switch x of case 0: skip case 1: y := 1; z := 2 default: abort end"
/// );
///
/// let error = "switch x of skip end".parse::<Stm<Mine>>().unwrap_err();
/// assert_eq!(error.message(), "expected `default` or `end` or an arm, found `skip`");
/// # Ok::<(), catawhile::ReadError>(())
/// ```
///
/// Such a notation starts with a token, a field that is no child, or an operand of its own sort.
/// A `bind` in it reaches to its own end, and not to its siblings. The macros know a sort by its
/// bare name, so do not import one under another name for `#[syntax]`.
#[macro_export]
macro_rules! sort {
    ($(#[$attribute:meta])* $visibility:vis $name:ident: $built_in:ident $(,)? $(;)?) => {
        $crate::sort! {
            $(#[$attribute])* $visibility $name: $built_in,
            ::core::concat!("a phrase of the sort `", ::core::stringify!($name), "`")
        }
    };
    ($(#[$attribute:meta])* $visibility:vis $name:ident: $built_in:ident, $noun:expr $(,)? $(;)?) => {
        $(#[$attribute])*
        #[derive(Debug)]
        $visibility enum $name {}

        impl $crate::__private::DeclaredSort for $name {
            type Itself = Self;
        }

        impl $crate::Sorted for $name {
            const SORT: $crate::Sort = {
                static DECLARED: $crate::OwnSort =
                    $crate::OwnSort::new(::core::stringify!($name), $noun, $crate::Sort::$built_in);
                $crate::Sort::Own(&DECLARED)
            };
        }
    };
}

/// What [`sort!`](crate::sort) declared. Each declaration is equal only to itself.
pub struct OwnSort {
    name: &'static str,
    noun: &'static str,
    stands_for: Sort,
}

impl OwnSort {
    #[doc(hidden)]
    pub const fn new(name: &'static str, noun: &'static str, stands_for: Sort) -> Self {
        Self {
            name,
            noun,
            stands_for,
        }
    }

    /// The name of its type.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

impl PartialEq for OwnSort {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for OwnSort {}

impl Hash for OwnSort {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}

impl fmt::Debug for OwnSort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// A noun with its article, for messages.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Aexp => "an integer expression",
            Self::Bexp => "a boolean expression",
            Self::Stm => "a statement",
            Self::Own(own) => own.noun,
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

/// A [`Sort`] as a type, for code that works on a [`Term`](super::Term) of any one sort.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a sort",
    note = "the sorts in `#[syntax]` are `Aexp`, `Bexp`, `Stm`, and those that `sort!` declares"
)]
pub trait Sorted: sealed::Sealed + 'static {
    /// The sort that the type stands for.
    const SORT: Sort;
}

mod sealed {
    pub trait Sealed {}
}

/// Marks the types that `sort!` declares.
pub trait DeclaredSort {
    /// The type itself. Going through it stops type inference, so that splicing a term of a
    /// built-in sort here gives one compile error and not two.
    type Itself;
}

impl<S: DeclaredSort> sealed::Sealed for S {}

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
