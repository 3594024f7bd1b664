//! Rolling handlers' parameters back.

use std::fmt;
use std::marker::PhantomData;

use super::runtime::Parameters;
use super::{Effect, Free, Member, Row};

/// The parameters, at one moment, of the handlers that lie inside the handler of the effect `E`.
///
/// An operation that never resumes loses those parameters. So a scoped operation that stops one on
/// its way, as [`catch`](Free::catch) stops a throw, restores a checkpoint to lose the same changes.
/// The [order of handlers](super#the-order-of-handlers) then means the same with it as without.
///
/// ```
/// use catawhile::effect::{Checkpoint, Fail, Free, Member, Reply, Row, State};
///
/// /// `first`, or `second` if that fails.
/// fn or_else<R: Member<Fail, I>, I>(first: Free<R, u8>, second: Free<R, u8>) -> Free<R, u8> {
///     Checkpoint::<Fail>::take().bind(move |before| {
///         let recover = before.restore().then(second);
///         first.intercept(Free::pure, move |Fail::Fail| Reply::abort(recover.clone()))
///     })
/// }
///
/// let program: Free<Row![State<u8>, Fail], u8> = or_else(State::put(9).then(Fail::fail()), State::get());
/// assert_eq!(program.clone().run_state(1).option().run(), Some((1, 1)));
/// assert_eq!(program.option().run_state(1).run(), (Some(9), 9));
/// ```
///
/// It has the handlers of the effects in the current row, and their
/// [revocable interceptors](Free::intercept_revocably). A search keeps the branches that it has
/// explored. Taking one copies no parameter: each is cloned when it first changes afterwards.
pub struct Checkpoint<E>(Parameters, PhantomData<fn(E)>);

impl<E: Effect> Checkpoint<E> {
    /// The parameters as they are now.
    pub fn take<R: Member<E, I>, I>() -> Free<R, Self> {
        Free::on_stack(|machine| Ok(Self(Parameters::take(machine, R::POSITION), PhantomData)))
    }

    /// Gives each handler that is still in force the parameter that it had.
    pub fn restore<R: Row>(self) -> Free<R, ()> {
        Free::on_stack(|machine| {
            self.0.restore(machine);
            Ok(())
        })
    }
}

impl<E> Clone for Checkpoint<E> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<E> fmt::Debug for Checkpoint<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint").finish_non_exhaustive()
    }
}
