use super::Syntax;
use super::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use crate::scheme::{Has, language};

/// Declares a language, and a bound for generic code that needs all of its fragments.
macro_rules! language_and_bound {
    ($(#[$doc:meta])* $name:ident, $bound:ident: $base_bound:ident = $([$base:ident])? $first:ident $(+ $rest:ident)*) => {
        language! { $(#[$doc])* pub $name = $($base +)? $first $(+ $rest)* }

        #[doc = concat!("A language that has every fragment of [`", stringify!($name), "`].")]
        pub trait $bound: $base_bound + Has<$first> $(+ Has<$rest>)* {}

        impl<L: $base_bound + Has<$first> $(+ Has<$rest>)*> $bound for L {}
    };
}

language_and_bound! {
    /// The While of the textbook.
    ///
    /// ```text
    /// a ::= n | x | a + a | a * a | a - a
    /// b ::= true | false | a = a | a <= a | !b | b && b
    /// S ::= x := a | skip | S ; S | if b then S else S | while b do S
    /// ```
    Core, HasCore: Syntax =
        Numeral + Variable + Add + Sub + Mul + Logic + Compare + Assign + Skip + Seq + If + WhileDo
}

language_and_bound! {
    /// [`Core`] with every [fragment](super::fragments) that can be run: the default language.
    While, HasWhile: HasCore = [Core] Negate + Or + Relation + IfThen + Division + Loops + Abort
        + Read + Write + Block + Call + Exceptions + Choice + Parallel + Specification + Annotation
        + Reserved
}
