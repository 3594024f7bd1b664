//! The Rust types that a host function may take and give.

use std::fmt::Display;
use std::task::Poll;

use super::Answer;
use crate::runtime::{Array, Failure, Int, Name, Value};

pub(crate) use sealed::{Prototype, Shape};

/// An integer type, [`Int`] or `bool`. To the program, `true` is 1 and `false` is 0. This trait is
/// sealed.
pub trait Scalar: sealed::Scalar {}

/// What a host function can take: a [`Scalar`], or a slice of them for an array. This trait is
/// sealed.
///
/// An argument that does not fit its type fails the run at the call. An array is copied for the call,
/// after the other arguments have been evaluated. What the function changes in a `&mut [T]` is
/// then copied back to the variable, even if the function gives an error, but not if it is
/// `Pending`. Arrays are copied back from left to right, so for one that is passed twice the last wins.
#[diagnostic::on_unimplemented(
    message = "a host function takes integers, `Int`, `bool` and slices of those, not `{Self}`"
)]
pub trait Argument: sealed::Argument {}

/// What a host function can return. This trait is sealed.
///
/// | Type | To the program |
/// |---|---|
/// | A [`Scalar`] | Its value |
/// | `()` | No value: the call must be a statement |
/// | `Result<T, E>` | An `Err` raises the exception whose name is the error's text |
/// | [`Poll<T>`] | `Pending` makes a [`Run`](crate::host::Run) wait, and fails any other run |
#[diagnostic::on_unimplemented(
    message = "a host function gives an integer, `Int`, `bool`, `()`, or a `Result` or `Poll` of those, not `{Self}`"
)]
pub trait Returned: sealed::Returned {}

/// A function or closure from up to eight [`Argument`]s to a [`Returned`]. Every such function
/// implements this sealed trait, and Rust infers `Types`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a host function",
    note = "it may take up to eight integers, `Int`s, `bool`s and slices of those, whose types a closure must write out",
    note = "it may give an integer, `Int`, `bool`, `()`, or a `Result` or `Poll` of those"
)]
pub trait Function<Types>: sealed::Function<Types> {}

#[allow(unreachable_pub, reason = "these seal the public traits")]
mod sealed {
    use super::{Answer, Array, Int, Name, Value};

    /// The kind of an argument or a result, as far as a program can tell.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub enum Shape {
        Integer,
        Truth,
        Array,
        Nothing,
    }

    #[derive(Debug, Clone, Copy)]
    pub struct Prototype {
        pub parameters: &'static [Shape],
        pub result: Shape,
    }

    pub trait Scalar: Clone + PartialEq + 'static {
        const NAME: &'static str;
        const SHAPE: Shape = Shape::Integer;

        fn from_int(int: &Int) -> Option<Self>;
        fn into_int(self) -> Int;
    }

    pub trait Argument {
        const SHAPE: Shape;
        /// What owns the converted argument during the call.
        type Owned;
        type Passed<'a>;

        /// The error says what is wrong with the value.
        fn convert(value: &Value) -> Result<Self::Owned, String>;
        fn pass(owned: &mut Self::Owned) -> Self::Passed<'_>;

        #[inline]
        fn from_word(_: i64) -> Option<Self::Owned> {
            None
        }

        /// The new array, if the call has changed it from the `original`.
        #[inline]
        fn changed(_: Self::Owned, _original: &Value) -> Option<Array> {
            None
        }
    }

    pub trait Returned {
        const SHAPE: Shape;

        fn into_answer(self) -> Answer;
    }

    pub trait Function<Types> {
        const PROTOTYPE: Prototype;

        fn call(&mut self, name: &Name, arguments: &[Value]) -> Answer;
        /// `None` if the arguments do not fit.
        fn call_on_words(&mut self, arguments: &[i64]) -> Option<Answer>;
    }
}

impl<T: sealed::Scalar> Scalar for T {}
impl<T: sealed::Argument> Argument for T {}
impl<T: sealed::Returned> Returned for T {}
impl<F: sealed::Function<Types>, Types> Function<Types> for F {}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl sealed::Scalar for $integer {
            const NAME: &'static str = stringify!($integer);

            #[inline]
            fn from_int(int: &Int) -> Option<Self> {
                int.try_into().ok()
            }

            #[inline]
            fn into_int(self) -> Int {
                self.into()
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize Int);

impl sealed::Scalar for bool {
    const NAME: &'static str = "bool";
    const SHAPE: Shape = Shape::Truth;

    fn from_int(int: &Int) -> Option<Self> {
        [false, true]
            .into_iter()
            .find(|&truth| *int == i64::from(truth))
    }

    fn into_int(self) -> Int {
        i64::from(self).into()
    }
}

#[inline]
fn scalar<T: Scalar>(int: &Int) -> Result<T, String> {
    T::from_int(int).ok_or_else(|| does_not_fit(int, T::NAME))
}

#[cold]
fn does_not_fit(int: &Int, type_name: &str) -> String {
    match int.bits() {
        0..=256 => format!("{int} does not fit in `{type_name}`"),
        bits => format!("an integer of {bits} bits does not fit in `{type_name}`"),
    }
}

fn cells<T: Scalar>(value: &Value) -> Result<Vec<T>, String> {
    match value {
        Value::Array(array) => (array.iter().enumerate())
            .map(|(index, cell)| scalar(cell).map_err(|why| format!("at index {index}, {why}")))
            .collect(),
        // An unset variable is 0, and counts as an empty array too.
        Value::Int(int) if int.is_zero() => Ok(Vec::new()),
        _ => Err("this is an integer, where an array is needed".to_owned()),
    }
}

impl<T: Scalar> sealed::Argument for T {
    const SHAPE: Shape = T::SHAPE;
    type Owned = T;
    type Passed<'a> = T;

    #[inline]
    fn convert(value: &Value) -> Result<T, String> {
        match value {
            Value::Int(int) => scalar(int),
            _ => Err("this is an array, where an integer is needed".to_owned()),
        }
    }

    #[inline(always)]
    fn from_word(word: i64) -> Option<T> {
        T::from_int(&word.into())
    }

    #[inline]
    fn pass(owned: &mut T) -> T {
        owned.clone()
    }
}

impl<T: Scalar> sealed::Argument for &[T] {
    const SHAPE: Shape = Shape::Array;
    type Owned = Vec<T>;
    type Passed<'a> = &'a [T];

    fn convert(value: &Value) -> Result<Vec<T>, String> {
        cells(value)
    }

    fn pass(owned: &mut Vec<T>) -> &[T] {
        owned
    }
}

impl<T: Scalar> sealed::Argument for &mut [T] {
    const SHAPE: Shape = Shape::Array;
    type Owned = Vec<T>;
    type Passed<'a> = &'a mut [T];

    fn convert(value: &Value) -> Result<Vec<T>, String> {
        cells(value)
    }

    fn pass(owned: &mut Vec<T>) -> &mut [T] {
        owned
    }

    fn changed(owned: Vec<T>, original: &Value) -> Option<Array> {
        let new = Array::of_cells(owned.into_iter().map(T::into_int));
        matches!(original, Value::Array(old) if *old != new).then_some(new)
    }
}

impl<T: Scalar> sealed::Returned for T {
    const SHAPE: Shape = T::SHAPE;

    #[inline]
    fn into_answer(self) -> Answer {
        Answer::of(Ok(Some(self.into_int())))
    }
}

impl sealed::Returned for () {
    const SHAPE: Shape = Shape::Nothing;

    #[inline]
    fn into_answer(self) -> Answer {
        Answer::of(Ok(None))
    }
}

impl<T: Returned, E: Display> sealed::Returned for Result<T, E> {
    const SHAPE: Shape = T::SHAPE;

    #[inline]
    fn into_answer(self) -> Answer {
        let raise = |error: E| Answer::of(Err(Failure::Exception(error.to_string().into())));
        self.map_or_else(raise, T::into_answer)
    }
}

impl<T: Returned> sealed::Returned for Poll<T> {
    const SHAPE: Shape = T::SHAPE;

    #[inline]
    fn into_answer(self) -> Answer {
        match self {
            Self::Ready(result) => result.into_answer(),
            Self::Pending => Answer::LATER,
        }
    }
}

impl Prototype {
    /// Checks that a call with `given` arguments has the right number.
    pub(crate) fn admit_count(self, name: &Name, given: usize) -> Result<(), String> {
        match self.parameters.len() {
            wanted if wanted == given => Ok(()),
            1 => Err(format!(
                "`{name}` takes 1 argument, but this call has {given}"
            )),
            wanted => Err(format!(
                "`{name}` takes {wanted} arguments, but this call has {given}"
            )),
        }
    }
}

#[cold]
fn wrong_count(prototype: Prototype, name: &Name, given: usize) -> Answer {
    let why = prototype.admit_count(name, given).err().unwrap_or_default();
    Answer::of(Err(Failure::HostCall(why)))
}

#[cold]
fn wrong_argument(name: &Name, position: usize, why: &str) -> Answer {
    let why = format!("argument {} of `{name}`: {why}", position + 1);
    Answer::of(Err(Failure::HostCall(why)))
}

/// Declares `apply`, which calls a function. A direct call would be ambiguous between the two
/// `FnMut` bounds below.
macro_rules! apply {
    ($($A:ident $value:ident)*) => {
        fn apply<R, $($A),*>(function: &mut impl FnMut($($A),*) -> R, ($($value,)*): ($($A,)*)) -> R {
            function($($value),*)
        }
    };
}

macro_rules! functions {
    ($(($($A:ident $value:ident $owned:ident $position:literal),*))*) => {$(
        // The first bound lets the compiler infer the argument types. The second says that a slice
        // may be borrowed for the call alone.
        impl<F, R: Returned, $($A: Argument),*> sealed::Function<fn($($A),*) -> R> for F
        where
            F: FnMut($($A),*) -> R + for<'a> FnMut($($A::Passed<'a>),*) -> R,
        {
            const PROTOTYPE: Prototype = Prototype { parameters: &[$($A::SHAPE),*], result: R::SHAPE };

            #[inline(always)]
            fn call_on_words(&mut self, arguments: &[i64]) -> Option<Answer> {
                apply!($($A $value)*);
                let [$($value),*] = arguments else { return None };
                $(let mut $owned = $A::from_word(*$value)?;)*
                Some(apply::<R, $($A::Passed<'_>),*>(self, ($($A::pass(&mut $owned),)*)).into_answer())
            }

            #[allow(unused_mut, reason = "a function may have no arguments")]
            fn call(&mut self, name: &Name, arguments: &[Value]) -> Answer {
                apply!($($A $value)*);
                let [$($value),*] = arguments else {
                    let prototype = <Self as sealed::Function<fn($($A),*) -> R>>::PROTOTYPE;
                    return wrong_count(prototype, name, arguments.len());
                };
                $(let mut $owned = match $A::convert($value) {
                    Ok(owned) => owned,
                    Err(why) => return wrong_argument(name, $position, &why),
                };)*
                let result = apply::<R, $($A::Passed<'_>),*>(self, ($($A::pass(&mut $owned),)*));
                let mut answer = result.into_answer();
                // A call that is pending will be made again, with the same arguments.
                $(if answer.outcome.is_some() && let Some(array) = $A::changed($owned, $value) {
                    answer.changed.push(($position, array));
                })*
                answer
            }
        }
    )*};
}

functions! {
    ()
    (A0 v0 o0 0)
    (A0 v0 o0 0, A1 v1 o1 1)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2, A3 v3 o3 3)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2, A3 v3 o3 3, A4 v4 o4 4)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2, A3 v3 o3 3, A4 v4 o4 4, A5 v5 o5 5)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2, A3 v3 o3 3, A4 v4 o4 4, A5 v5 o5 5, A6 v6 o6 6)
    (A0 v0 o0 0, A1 v1 o1 1, A2 v2 o2 2, A3 v3 o3 3, A4 v4 o4 4, A5 v5 o5 5, A6 v6 o6 6, A7 v7 o7 7)
}
