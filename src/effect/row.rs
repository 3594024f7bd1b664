//! Effects, and rows of them.

use std::any::Any;

use frunk_core::hlist::{HCons, HNil};
use frunk_core::indices::{Here, There};

use super::runtime::{Answers, EffectMachine, Slots, Stall, serve, take};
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

/// Declares a named row, which implements [`Member<E>`](Member) for each of its effects.
///
/// That bound needs no index parameter, so the impl of an algebra can require its own effect and
/// let other crates choose the rest of the row.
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
                machine: &mut $crate::__private::EffectMachine,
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

/// An enum of operations.
///
/// Declare one with [`effect!`](super::effect), which implements this trait. Do not implement it by
/// hand: the hidden items must agree with the answer type of each operation.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an effect",
    note = "declare it with `effect!`"
)]
pub trait Effect: Clone + 'static {
    /// A sum of the answer types of the operations.
    #[doc(hidden)]
    type Answer: Answers;

    /// Sends the operation to the handler of the effect at `position`.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn send<A: 'static>(self, position: usize, machine: &mut EffectMachine) -> Result<A, Stall> {
        machine.perform(self, position)
    }

    /// Downcasts a call that was [sent](Self::send), and passes `clause` the operation and the
    /// slots for its answer.
    #[doc(hidden)]
    #[inline(always)]
    fn serve<T>(
        call: &mut dyn Any,
        clause: impl FnOnce(&mut Option<Self>, &mut Slots<Self>) -> T,
    ) -> T {
        serve(call, clause)
    }
}

/// The set of effects that a computation may perform.
///
/// Write one with [`Row!`](macro@super::Row), or declare a named one with
/// [`row!`](macro@super::row). Do not implement it by hand: operations are routed by their position
/// in the row, and the macros keep those positions consistent.
pub trait Row: Clone + 'static {
    #[doc(hidden)]
    const EFFECTS: usize;

    /// Performs this operation; `offset` is the position of the row's first effect.
    #[doc(hidden)]
    fn perform<A: 'static>(self, offset: usize, machine: &mut EffectMachine) -> Result<A, Stall>;

    /// Takes the operation out of a type-erased call to the effect at `position`.
    #[doc(hidden)]
    fn at(position: usize, operation: &mut dyn Any) -> Self;

    /// Returns the operation and its position, if it belongs to the effect `E`. This serves only an
    /// optimisation, so an impl may always return `Err`.
    #[doc(hidden)]
    fn project<E: Effect>(self, _offset: usize) -> Result<(E, usize), Self> {
        Err(self)
    }
}

impl Row for CNil {
    const EFFECTS: usize = 0;

    fn perform<A>(self, _: usize, _: &mut EffectMachine) -> Result<A, Stall> {
        match self {}
    }

    fn at(_: usize, _: &mut dyn Any) -> Self {
        unreachable!("routing follows the row")
    }
}

impl<E: Effect, Tail: Row> Row for Coproduct<E, Tail> {
    const EFFECTS: usize = 1 + Tail::EFFECTS;

    // Without inlining, an operation would cost one call for each earlier effect in the row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn perform<A: 'static>(self, offset: usize, machine: &mut EffectMachine) -> Result<A, Stall> {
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

/// Calls [`Effect::send`] without forcing it inline. Every bind contains one such call for each
/// effect of its row, so forcing would bloat the code.
#[inline]
fn send<E: Effect, A: 'static>(
    operation: E,
    position: usize,
    machine: &mut EffectMachine,
) -> Result<A, Stall> {
    operation.send(position, machine)
}

/// A row that has the effect `E`.
///
/// Rust infers `Index`. A function can avoid naming it by returning a computation in exactly the
/// row that it uses, which its callers [`widen`](super::Free::widen). An impl cannot have an
/// unconstrained `Index`, so write `Member<E>` there, and use a row that is declared with
/// [`row!`](macro@super::row).
#[diagnostic::on_unimplemented(
    message = "the effect `{E}` is not in this computation's row",
    note = "add it to the `Row![…]`; if it was there, a handler has already taken it out"
)]
pub trait Member<E: Effect, Index = Declared>: Row {
    /// The row without `E`.
    type Rest: Row;

    #[doc(hidden)]
    const POSITION: usize;

    /// Injects an operation of `E` into the row.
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

// This impl never applies. It makes the compiler's error name the unhandled effect, not the row.
impl<E: Effect + NeedsNoHandler, Tail: Handled> Handled for Coproduct<E, Tail> {}

#[diagnostic::on_unimplemented(
    message = "the effect `{Self}` is not handled",
    label = "this may still perform `{Self}`",
    note = "give the computation a handler for it before running it"
)]
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub trait NeedsNoHandler {}
