//! What may follow `#` in the macros. There is a trait a position, so each has its own error.

use super::fragments::{Logic, Numeral, Variable, Write};
use super::{Aexp, Bexp, Phrase, Stm, Syntax};
use crate::runtime::{Int, Limits, Var};
use crate::scheme::{Has, Signature};

macro_rules! positions {
    ($($trait:ident $sort:ident $message:literal $note:literal;)*) => {$(
        /// Can stand for a term of this sort.
        #[diagnostic::on_unimplemented(message = $message, label = "spliced here", note = $note)]
        pub trait $trait<L: Signature> {
            /// That term.
            fn splice(&self) -> $sort<L>;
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
                match self.clone().try_into() {
                    Ok(term) => term,
                    Err(error) => panic!("a spliced phrase has the wrong sort: {error}"),
                }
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

/// Can stand for the variable that is assigned to.
#[diagnostic::on_unimplemented(
    message = "expected a variable, found a splice of `{Self}`",
    label = "spliced here",
    note = "a `Var` can stand here"
)]
pub trait SpliceVar {
    /// That variable.
    fn splice(&self) -> Var;
}

#[diagnostic::do_not_recommend]
impl SpliceVar for Var {
    fn splice(&self) -> Var {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<T: SpliceVar> SpliceVar for &T {
    fn splice(&self) -> Var {
        T::splice(self)
    }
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

/// A literal that is too long for a Rust integer.
pub fn numeral(decimal: &str) -> Int {
    Int::parse_with(decimal, &Limits::new().max_bits(u64::MAX))
        .expect("the macro checked the digits")
}
