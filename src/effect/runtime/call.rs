//! How an operation is passed to a handler's clause, and its answer back, without allocation.

use std::any::Any;
use std::mem;

use super::{take, wrong_answer};
use crate::effect::Effect;
use crate::scheme::CNil;

/// An operation in progress, which the caller passes to a prompt by reference. The clause takes the
/// operation, and then fills a slot with the answer or puts back an operation to forward.
pub(super) struct Call<E: Effect> {
    pub(super) operation: Option<E>,
    pub(super) slots: Slots<E>,
}

/// One `Option` for each of the effect's answer types.
pub(in crate::effect) type Slots<E> = <<E as Effect>::Answer as Answers>::Slots;

/// Downcasts `call` to a [`Call`], and passes its fields to `clause`.
#[inline(always)]
pub(in crate::effect) fn serve<E: Effect, T>(
    call: &mut dyn Any,
    clause: impl FnOnce(&mut Option<E>, &mut Slots<E>) -> T,
) -> T {
    let call: &mut Call<E> = call.downcast_mut().expect("routing follows the row");
    clause(&mut call.operation, &mut call.slots)
}

/// An answer of the first type, or of one of the others.
// An explicit tag lets the compiler see which variant a clause builds, and move only its fields.
#[repr(usize)]
pub enum OneOf<First, Others> {
    #[doc(hidden)]
    First(First),
    #[doc(hidden)]
    Other(Others),
}

/// A sum of answer types, stored without boxing. The types are known after monomorphisation, so the
/// `Any` checks compile to nothing.
#[allow(unreachable_pub, reason = "it is named in a public bound")]
pub trait Answers: 'static {
    type Slots: 'static;

    fn empty() -> Self::Slots;

    fn hold<T: 'static>(answer: T) -> Self;

    /// Puts the answer in its slot, which must be empty.
    fn fill(self, slots: &mut Self::Slots);

    fn open<T: 'static>(slots: &mut Self::Slots) -> T;
}

impl Answers for CNil {
    type Slots = ();

    #[inline(always)]
    fn empty() {}

    fn hold<T>(_: T) -> Self {
        wrong_answer()
    }

    fn fill(self, (): &mut ()) {
        match self {}
    }

    fn open<T>((): &mut ()) -> T {
        wrong_answer()
    }
}

impl<First: 'static, Others: Answers> Answers for OneOf<First, Others> {
    type Slots = (Option<First>, Others::Slots);

    #[inline(always)]
    fn empty() -> Self::Slots {
        (None, Others::empty())
    }

    #[inline(always)]
    fn hold<T: 'static>(answer: T) -> Self {
        if (&answer as &dyn Any).is::<First>() {
            Self::First(take(&mut Some(answer)))
        } else {
            Self::Other(Others::hold(answer))
        }
    }

    #[inline(always)]
    fn fill(self, (first, others): &mut Self::Slots) {
        match self {
            Self::First(answer) => mem::forget(first.replace(answer)),
            Self::Other(other) => other.fill(others),
        }
    }

    #[inline(always)]
    fn open<T: 'static>((first, others): &mut Self::Slots) -> T {
        match (first as &dyn Any).is::<Option<T>>() {
            true => take(first),
            false => Others::open(others),
        }
    }
}
