//! Rolling handlers' parameters back.

use std::fmt;
use std::marker::PhantomData;

use super::runtime::Parameters;
use super::{Effect, Free, Member, Row};

/// A snapshot of the parameters of the handlers that lie inside the handler of the effect `E`.
///
/// When the handler of `E` does not resume an operation, the changes to those parameters are lost.
/// A scoped operation that intercepts such an operation, as [`catch`](Free::catch) intercepts a
/// throw, restores a checkpoint to discard the same changes. The [order of
/// handlers](super#the-order-of-handlers) then means the same whether or not it intercepts.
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
/// A checkpoint covers the handlers of the effects in the current row, and their [revocable
/// interceptors](Free::intercept_revocably). It does not roll a search back. Taking a checkpoint
/// copies no parameter: each is cloned when it first changes afterwards.
pub struct Checkpoint<E>(Parameters, PhantomData<fn(E)>);

impl<E: Effect> Checkpoint<E> {
    /// Takes a snapshot of the current parameters.
    pub fn take<R: Member<E, I>, I>() -> Free<R, Self> {
        Free::on_stack(|machine| Ok(Self(Parameters::take(machine, R::POSITION), PhantomData)))
    }

    /// Restores the saved parameter of each handler that is still installed.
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
