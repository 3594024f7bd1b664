//! Effects, and rows of them.

use std::any::Any;

use frunk_core::hlist::{HCons, HNil};
use frunk_core::indices::{Here, There};

use super::runtime::{Answers, Machine, Slots, Stall, serve, take};
use crate::scheme::{CNil, Coproduct};

/// The type of a row of effects: a frunk [`Coproduct`] of them.
///
/// `Row![State<i64>, Fail]` has those two, and `Row![Fail, ..R]` has `Fail` and those of the row `R`.
/// Their order does not matter; that of the handlers does. To have one effect twice, give each
/// instance a [label](crate::effect::Labelled).
#[doc(hidden)]
#[macro_export]
macro_rules! __row {
    () => { $crate::scheme::CNil };
    (..$rest:ty) => { $rest };
    ($first:ty $(, $($rest:tt)*)?) => {
        $crate::scheme::Coproduct<$first, $crate::__row![$($($rest)*)?]>
    };
}

/// Declares a row under a name, which is a [`Member<E>`](Member) for each of its effects.
///
/// That bound has no index, so an algebra can ask for its own effect and leave the rest of the row
/// to other crates.
///
/// ```
/// use catawhile::effect::{Fail, Free, Member, Reader, row};
///
/// fn positive<R: Member<Reader<i32>> + Member<Fail>>() -> Free<R, i32> {
///     Reader::ask().bind(|n| if n > 0 { Free::pure(n) } else { Fail::fail() })
/// }
///
/// row! { Both = Fail, Reader<i32> }
///
/// assert_eq!(positive::<Both>().run_reader(7).option().run(), Some(7));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __named_row {
    ($(#[$attribute:meta])* $vis:vis $name:ident = $($effect:ty),+ $(,)?) => {
        $(#[$attribute])*
        #[derive(Clone)]
        $vis struct $name($crate::__row![$($effect),+]);

        impl $crate::effect::Row for $name {
            const EFFECTS: usize = <$crate::__row![$($effect),+] as $crate::effect::Row>::EFFECTS;

            fn perform<A: 'static>(
                self,
                offset: usize,
                machine: &mut $crate::__private::Machine,
            ) -> ::core::result::Result<A, $crate::__private::Stall> {
                $crate::effect::Row::perform(self.0, offset, machine)
            }

            fn at(position: usize, operation: &mut dyn ::core::any::Any) -> Self {
                Self($crate::effect::Row::at(position, operation))
            }
        }

        $crate::__named_row! { @members $name [] $($effect),+ }
    };
    (@members $name:ident [$($before:ty),*]) => {};
    (@members $name:ident [$($before:ty),*] $effect:ty $(, $after:ty)*) => {
        impl $crate::effect::Member<$effect> for $name {
            type Rest = $crate::__row![$($before,)* $($after,)*];
            const POSITION: usize = <$crate::__row![$($before),*] as $crate::effect::Row>::EFFECTS;

            fn inject(operation: $effect) -> Self {
                Self($crate::effect::Member::inject(operation))
            }
        }

        $crate::__named_row! { @members $name [$($before,)* $effect] $($after),* }
    };
}

/// The index of an effect in a row that was declared with [`row!`](macro@super::row).
#[derive(Debug)]
pub enum Declared {}

/// An enum of operations. Declare one with [`effect!`](super::effect).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an effect",
    note = "declare it with `effect!`"
)]
pub trait Effect: Clone + 'static {
    /// One of its operations' answers.
    #[doc(hidden)]
    type Answer: Answers;

    /// Takes the operation to the handler of the effect at `position`.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn send<A: 'static>(self, position: usize, machine: &mut Machine) -> Result<A, Stall> {
        machine.perform(self, position)
    }

    /// Gives `clause` an operation that was [sent](Self::send).
    #[doc(hidden)]
    #[inline(always)]
    fn serve<T>(
        call: &mut dyn Any,
        clause: impl FnOnce(&mut Option<Self>, &mut Slots<Self>) -> T,
    ) -> T {
        serve(call, clause)
    }
}

/// The effects that a computation may perform. Write one with [`Row!`](macro@super::Row).
pub trait Row: Clone + 'static {
    #[doc(hidden)]
    const EFFECTS: usize;

    /// Performs this operation; `offset` is the position of the row's first effect.
    #[doc(hidden)]
    fn perform<A: 'static>(self, offset: usize, machine: &mut Machine) -> Result<A, Stall>;

    /// The operation that was lent, of the effect at `position`.
    #[doc(hidden)]
    fn at(position: usize, operation: &mut dyn Any) -> Self;

    /// This operation and its position, if it is of the effect `E`. `Err` is always allowed.
    #[doc(hidden)]
    fn project<E: Effect>(self, _offset: usize) -> Result<(E, usize), Self> {
        Err(self)
    }
}

impl Row for CNil {
    const EFFECTS: usize = 0;

    fn perform<A>(self, _: usize, _: &mut Machine) -> Result<A, Stall> {
        match self {}
    }

    fn at(_: usize, _: &mut dyn Any) -> Self {
        unreachable!("routing follows the row")
    }
}

impl<E: Effect, Tail: Row> Row for Coproduct<E, Tail> {
    const EFFECTS: usize = 1 + Tail::EFFECTS;

    // Otherwise an operation pays a call for each effect before its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform<A: 'static>(self, offset: usize, machine: &mut Machine) -> Result<A, Stall> {
        match self {
            Self::Inl(operation) => send(operation, offset, machine),
            Self::Inr(other) => other.perform(offset + 1, machine),
        }
    }

    fn at(position: usize, operation: &mut dyn Any) -> Self {
        match position.checked_sub(1) {
            None => {
                let taken = E::serve(operation, |operation, _| operation.take());
                Self::Inl(taken.expect("a call has its operation"))
            }
            Some(position) => Self::Inr(Tail::at(position, operation)),
        }
    }

    #[inline]
    fn project<Wanted: Effect>(self, offset: usize) -> Result<(Wanted, usize), Self> {
        match self {
            Self::Inl(operation) if (&operation as &dyn Any).is::<Wanted>() => {
                Ok((take(&mut Some(operation)), offset))
            }
            Self::Inl(operation) => Err(Self::Inl(operation)),
            Self::Inr(other) => other.project(offset + 1).map_err(Self::Inr),
        }
    }
}

/// [`Effect::send`], inlined only where the compiler finds that worth it: each bind has a call of
/// this for each effect of its row.
#[inline]
fn send<E: Effect, A: 'static>(
    operation: E,
    position: usize,
    machine: &mut Machine,
) -> Result<A, Stall> {
    operation.send(position, machine)
}

/// A row that has the effect `E`.
///
/// Rust infers `Index`. A function need not name it if it returns a computation in just the row
/// that it uses, and its callers [`widen`](super::Free::widen) that. An impl cannot leave it open,
/// so there write `Member<E>`, which a row that is declared with [`row!`](macro@super::row) is.
#[diagnostic::on_unimplemented(
    message = "the effect `{E}` is not in this computation's row",
    note = "add it to the `Row![…]`; if it was there, a handler has already taken it out"
)]
pub trait Member<E: Effect, Index = Declared>: Row {
    /// The row without it.
    type Rest: Row;

    #[doc(hidden)]
    const POSITION: usize;

    /// An operation of the effect, as one of the row.
    fn inject(operation: E) -> Self;
}

#[diagnostic::do_not_recommend]
impl<E: Effect, Tail: Row> Member<E, Here> for Coproduct<E, Tail> {
    type Rest = Tail;
    const POSITION: usize = 0;

    #[inline]
    fn inject(operation: E) -> Self {
        Self::Inl(operation)
    }
}

#[diagnostic::do_not_recommend]
impl<E: Effect, Head: Effect, Tail: Member<E, I>, I> Member<E, There<I>> for Coproduct<Head, Tail> {
    type Rest = Coproduct<Head, Tail::Rest>;
    const POSITION: usize = 1 + Tail::POSITION;

    #[inline]
    fn inject(operation: E) -> Self {
        Self::Inr(Tail::inject(operation))
    }
}

/// A row whose every effect is in the row `Large`. Rust infers `Indices`.
pub trait Subrow<Large: Row, Indices>: Row {
    /// Pushes the position in `Large` of each effect.
    #[doc(hidden)]
    fn positions(found: &mut Vec<usize>);
}

impl<Large: Row> Subrow<Large, HNil> for CNil {
    fn positions(_: &mut Vec<usize>) {}
}

impl<E: Effect, Tail: Subrow<Large, Is>, Large: Member<E, I>, I, Is> Subrow<Large, HCons<I, Is>>
    for Coproduct<E, Tail>
{
    fn positions(found: &mut Vec<usize>) {
        found.push(Large::POSITION);
        Tail::positions(found);
    }
}

/// The empty row: every effect has been handled.
pub trait Handled: Row {}

impl Handled for CNil {}

// Never holds. It is here so that the error names the effect and not the row.
impl<E: Effect + NeedsNoHandler, Tail: Handled> Handled for Coproduct<E, Tail> {}

#[diagnostic::on_unimplemented(
    message = "the effect `{Self}` is not handled",
    label = "this may still perform `{Self}`",
    note = "give the computation a handler for it before running it"
)]
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub trait NeedsNoHandler {}
