//! What may follow `#` in the macros. Each position has its own trait, and so its own error.
//!
//! The expansions call `splice_in`. It takes the language first, so that an error can name it.

use std::marker::PhantomData;

use super::fragments::{Logic, Numeral, Variable, Write};
use super::sort::DeclaredSort;
use super::{Aexp, Bexp, Phrase, Sorted, Stm, Syntax, Term, well_sorted};
use crate::runtime::{Int, Name, Var};
use crate::scheme::{Has, Signature};

macro_rules! positions {
    ($($trait:ident $sort:ident $message:literal $note:literal;)*) => {$(
        /// Can stand for a term of this sort.
        #[diagnostic::on_unimplemented(message = $message, label = "spliced here", note = $note)]
        pub trait $trait<L: Signature> {
            /// That term.
            fn splice(&self) -> $sort<L>;

            /// The same, in the given language.
            #[track_caller]
            fn splice_in(_: PhantomData<L>, value: &Self) -> $sort<L> {
                value.splice()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<L: Signature> $trait<L> for $sort<L> {
            fn splice(&self) -> $sort<L> {
                self.clone()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<L: Syntax> $trait<L> for Phrase<L> {
            #[track_caller]
            fn splice(&self) -> $sort<L> {
                SpliceOwn::splice(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<L: Signature, T: $trait<L>> $trait<L> for &T {
            #[track_caller]
            fn splice(&self) -> $sort<L> {
                T::splice(self)
            }
        }
    )*};
}

positions! {
    SpliceAexp Aexp "expected an integer expression of `{L}`, found a splice of `{Self}`"
        "a Rust integer, an `Int`, a `Var` or an `Aexp<{L}>` can stand here";
    SpliceBexp Bexp "expected a boolean expression of `{L}`, found a splice of `{Self}`"
        "a `bool` or a `Bexp<{L}>` can stand here";
    SpliceStm Stm "expected a statement of `{L}`, found a splice of `{Self}`"
        "a `Stm<{L}>` can stand here";
}

macro_rules! leaves {
    ($trait:ident $sort:ident $fragment:ident: $($leaf:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<L: Has<$fragment>> $trait<L> for $leaf {
            fn splice(&self) -> $sort<L> {
                Clone::clone(self).into()
            }
        }
    )*};
}

leaves!(SpliceAexp Aexp Numeral: Int i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
leaves!(SpliceAexp Aexp Variable: Var);
leaves!(SpliceBexp Bexp Logic: bool);

/// Can stand for a term of a sort that a user declared.
#[diagnostic::on_unimplemented(
    message = "expected a phrase of a sort of your own, found a splice of `{Self}`",
    label = "spliced here",
    note = "a `Term` of that sort, or a `Phrase<{L}>`, can stand here"
)]
pub trait SpliceOwn<S, L: Signature> {
    /// That term.
    fn splice(&self) -> Term<S, L>;

    /// The same, in the given language.
    #[track_caller]
    fn splice_in(_: PhantomData<L>, value: &Self) -> Term<S, L> {
        value.splice()
    }
}

#[diagnostic::do_not_recommend]
impl<S: DeclaredSort, L: Signature> SpliceOwn<S::Itself, L> for Term<S, L> {
    fn splice(&self) -> Term<S::Itself, L> {
        well_sorted(self.as_fix().clone())
    }
}

#[diagnostic::do_not_recommend]
impl<S: Sorted, L: Syntax> SpliceOwn<S, L> for Phrase<L> {
    #[track_caller]
    fn splice(&self) -> Term<S, L> {
        match self.clone().try_into() {
            Ok(term) => term,
            Err(error) => panic!("a spliced phrase has the wrong sort: {error}"),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<S, L: Signature, T: SpliceOwn<S, L>> SpliceOwn<S, L> for &T {
    #[track_caller]
    fn splice(&self) -> Term<S, L> {
        T::splice(self)
    }
}

macro_rules! data {
    ($($trait:ident $data:ident $message:literal $note:literal: $($ty:ident)*;)*) => {$(
        /// Can stand for a field of this type.
        #[diagnostic::on_unimplemented(message = $message, label = "spliced here", note = $note)]
        pub trait $trait {
            /// That field.
            fn splice(&self) -> $data;
        }

        $(
            #[diagnostic::do_not_recommend]
            impl $trait for $ty {
                fn splice(&self) -> $data {
                    self.to_owned().into()
                }
            }
        )*

        #[diagnostic::do_not_recommend]
        impl<T: $trait + ?Sized> $trait for &T {
            fn splice(&self) -> $data {
                T::splice(self)
            }
        }
    )*};
}

data! {
    SpliceVar Var "expected a variable, found a splice of `{Self}`" "a `Var` can stand here": Var;
    SpliceName Name "expected a name, found a splice of `{Self}`" "a `Name` can stand here": Name;
    SpliceInt Int "expected a numeral, found a splice of `{Self}`"
        "a Rust integer or an `Int` can stand here":
        Int i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize;
    SpliceText String "expected a string, found a splice of `{Self}`"
        "a `&str` or a `String` can stand here": str String;
}

/// Can stand for the operand of `write` or `print`, which has no one sort.
#[diagnostic::on_unimplemented(
    message = "expected something to write, found a splice of `{Self}`",
    label = "spliced here",
    note = "an integer or boolean expression of `{L}`, or a string, can stand here"
)]
pub trait SpliceOutput<L: Signature> {
    /// The statement that writes it, and then perhaps a line break.
    fn splice(&self, line: bool) -> Stm<L>;

    /// The same, in the given language.
    #[track_caller]
    fn splice_in(_: PhantomData<L>, value: &Self, line: bool) -> Stm<L> {
        value.splice(line)
    }
}

macro_rules! outputs {
    ($convert:expr, $write:ident, $print:ident where $bound:path: $($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<L: Has<Write> + $bound> SpliceOutput<L> for $ty {
            fn splice(&self, line: bool) -> Stm<L> {
                let operand = $convert(self);
                if line { Write::$print(operand) } else { Write::$write(operand) }
            }
        }
    )*};
}

outputs!(SpliceAexp::splice, int, int_line where Signature: Aexp<L>);
outputs!(SpliceAexp::splice, int, int_line where Has<Variable>: Var);
outputs!(SpliceAexp::splice, int, int_line where Has<Numeral>:
    Int, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
outputs!(SpliceBexp::splice, bool, bool_line where Signature: Bexp<L>);
outputs!(SpliceBexp::splice, bool, bool_line where Has<Logic>: bool);
outputs!(String::from, text, text_line where Signature: str, String);

#[diagnostic::do_not_recommend]
impl<L: Syntax + Has<Write>> SpliceOutput<L> for Phrase<L> {
    #[track_caller]
    fn splice(&self, line: bool) -> Stm<L> {
        match Bexp::try_from(self.clone()) {
            Ok(b) => SpliceOutput::splice(&b, line),
            Err(_) => SpliceOutput::splice(&SpliceAexp::splice(self), line),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<L: Signature, T: SpliceOutput<L> + ?Sized> SpliceOutput<L> for &T {
    fn splice(&self, line: bool) -> Stm<L> {
        T::splice(self, line)
    }
}
