//! Building terms with Rust's own operators and methods.
//!
//! The constructors of leaves are for `While` alone, since Rust could not infer their language.
//! `From` and `Default` make leaves in any language. Other constructors take that of their operands.

use std::ops;

use super::fragments::{
    Add, Assign, Compare, Division, If, IfThen, Logic, Mul, Negate, Numeral, Or, Relation, Seq,
    Skip, Sub, Variable, WhileDo,
};
use super::{Aexp, Bexp, Stm};
use crate::runtime::{Int, Var};
use crate::scheme::{Has, Signature};

impl Aexp {
    /// A numeral. In another language than `While`, use `from`.
    pub fn num(n: impl Into<Int>) -> Self {
        Numeral::term(n.into())
    }

    /// A variable. In another language than `While`, use `from` on a [`Var`].
    pub fn var(name: impl Into<Var>) -> Self {
        Variable::term(name.into())
    }
}

impl Bexp {
    /// `true` or `false`. In another language than `While`, use `from`.
    pub fn truth(value: bool) -> Self {
        value.into()
    }
}

impl Stm {
    /// `skip`. In another language than `While`, use `default`.
    pub fn skip() -> Self {
        Skip::term()
    }
}

macro_rules! numerals {
    ($($integer:ident)*) => {$(
        impl<L: Has<Numeral>> From<$integer> for Aexp<L> {
            fn from(n: $integer) -> Self {
                Numeral::term(n.into())
            }
        }
    )*};
}

numerals!(Int i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<L: Has<Variable>> From<Var> for Aexp<L> {
    fn from(var: Var) -> Self {
        Variable::term(var)
    }
}

impl<L: Has<Logic>> From<bool> for Bexp<L> {
    fn from(value: bool) -> Self {
        if value {
            Logic::true_()
        } else {
            Logic::false_()
        }
    }
}

/// `skip`.
impl<L: Has<Skip>> Default for Stm<L> {
    fn default() -> Self {
        Skip::term()
    }
}

macro_rules! binary_operators {
    ($($sort:ident, $trait:ident $method:ident = $fragment:ident :: $constructor:ident;)*) => {$(
        impl<L: Has<$fragment>, Right: Into<$sort<L>>> ops::$trait<Right> for $sort<L> {
            type Output = $sort<L>;

            fn $method(self, right: Right) -> $sort<L> {
                $fragment::$constructor(self, right.into())
            }
        }

        impl<L: Has<$fragment>, Right: Into<$sort<L>>> ops::$trait<Right> for &$sort<L> {
            type Output = $sort<L>;

            fn $method(self, right: Right) -> $sort<L> {
                $fragment::$constructor(self.clone(), right.into())
            }
        }
    )*};
}

binary_operators! {
    Aexp, Add add = Add::term;
    Aexp, Sub sub = Sub::term;
    Aexp, Mul mul = Mul::term;
    Aexp, Div div = Division::div;
    Aexp, Rem rem = Division::rem;
    Bexp, BitAnd bitand = Logic::and;
    Bexp, BitOr bitor = Or::term;
}

// Only one integer type may stand on the left, so that Rust can infer the literal's in `2 * x`.
macro_rules! numerals_on_the_left {
    ($($trait:ident $method:ident $fragment:ident;)*) => {$(
        impl<L: Has<Numeral> + Has<$fragment>> ops::$trait<Aexp<L>> for i64 {
            type Output = Aexp<L>;

            fn $method(self, right: Aexp<L>) -> Aexp<L> {
                Aexp::<L>::from(self).$method(right)
            }
        }

        impl<L: Has<Numeral> + Has<$fragment>> ops::$trait<&Aexp<L>> for i64 {
            type Output = Aexp<L>;

            fn $method(self, right: &Aexp<L>) -> Aexp<L> {
                Aexp::<L>::from(self).$method(right)
            }
        }
    )*};
}

numerals_on_the_left! {
    Add add Add;
    Sub sub Sub;
    Mul mul Mul;
    Div div Division;
    Rem rem Division;
}

macro_rules! unary_operators {
    ($($sort:ident, $trait:ident $method:ident = $fragment:ident :: $constructor:ident;)*) => {$(
        impl<L: Has<$fragment>> ops::$trait for $sort<L> {
            type Output = $sort<L>;

            fn $method(self) -> $sort<L> {
                $fragment::$constructor(self)
            }
        }

        impl<L: Has<$fragment>> ops::$trait for &$sort<L> {
            type Output = $sort<L>;

            fn $method(self) -> $sort<L> {
                $fragment::$constructor(self.clone())
            }
        }
    )*};
}

unary_operators! {
    Aexp, Neg neg = Negate::term;
    Bexp, Not not = Logic::not;
}

// Rust's comparison operators must give `bool`, so these are methods.
macro_rules! comparisons {
    ($($method:ident $symbol:literal = $fragment:ident :: $constructor:ident;)*) => {
        impl<L: Signature> Aexp<L> {$(
            #[doc = concat!("`self ", $symbol, " right`")]
            pub fn $method(self, right: impl Into<Self>) -> Bexp<L>
            where
                L: Has<$fragment>,
            {
                $fragment::$constructor(self, right.into())
            }
        )*}
    };
}

comparisons! {
    equals "=" = Compare::equal;
    at_most "<=" = Compare::at_most;
    differs_from "!=" = Relation::unequal;
    less_than "<" = Relation::less;
    greater_than ">" = Relation::greater;
    at_least ">=" = Relation::at_least;
}

impl<L: Signature> Stm<L> {
    /// `name := value`
    pub fn assign(name: impl Into<Var>, value: Aexp<L>) -> Self
    where
        L: Has<Assign>,
    {
        Assign::term(name.into(), value)
    }

    /// `self; next`
    #[must_use]
    pub fn then(self, next: Self) -> Self
    where
        L: Has<Seq>,
    {
        Seq::term(self, next)
    }

    /// `if condition then yes else no`
    pub fn if_else(condition: Bexp<L>, yes: Self, no: Self) -> Self
    where
        L: Has<If>,
    {
        If::term(condition, yes, no)
    }

    /// `if condition then body`
    pub fn if_then(condition: Bexp<L>, body: Self) -> Self
    where
        L: Has<IfThen>,
    {
        IfThen::term(condition, body)
    }

    /// `while condition do body`
    pub fn while_do(condition: Bexp<L>, body: Self) -> Self
    where
        L: Has<WhileDo>,
    {
        WhileDo::term(condition, body)
    }
}

/// The statements in sequence, grouped to the right as `;` is. None at all is `skip`.
impl<L: Has<Seq> + Has<Skip>> FromIterator<Stm<L>> for Stm<L> {
    fn from_iter<I: IntoIterator<Item = Self>>(statements: I) -> Self {
        let backwards = Vec::from_iter(statements).into_iter().rev();
        backwards
            .reduce(|rest, first| first.then(rest))
            .unwrap_or_default()
    }
}
