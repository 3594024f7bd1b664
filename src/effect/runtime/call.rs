//! An operation on its way to a clause, and the answer on its way back.

use std::any::Any;
use std::mem;

use super::{take, wrong_answer};
use crate::effect::Effect;
use crate::scheme::CNil;

/// What the performer lends to a prompt. The clause takes the operation, and then fills a slot with
/// the answer, or leaves an operation to forward.
pub(super) struct Call<E: Effect> {
    pub(super) operation: Option<E>,
    pub(super) slots: Slots<E>,
}

/// A place for each type of answer that the effect has.
pub(in crate::effect) type Slots<E> = <<E as Effect>::Answer as Answers>::Slots;

/// Gives `clause` the parts of the [`Call`] that is lent.
#[inline(always)]
pub(in crate::effect) fn serve<E: Effect, T>(
    call: &mut dyn Any,
    clause: impl FnOnce(&mut Option<E>, &mut Slots<E>) -> T,
) -> T {
    let call: &mut Call<E> = call.downcast_mut().expect("routing follows the row");
    clause(&mut call.operation, &mut call.slots)
}

/// An answer of the first type, or of one of the others.
// With a tag of its own, the compiler sees which variant a clause makes, and moves only that.
#[repr(usize)]
pub enum OneOf<First, Others> {
    #[doc(hidden)]
    First(First),
    #[doc(hidden)]
    Other(Others),
}

/// Carries an operation's answer inline. Both types are known wherever these are compiled, so the
/// tests on them cost nothing.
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
