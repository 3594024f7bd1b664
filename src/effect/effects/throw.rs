//! Exceptions, and `catch`.

use crate::effect::runtime::KeepsState;
use crate::effect::{Checkpoint, Free, Member, Reply, Row, effect};

effect! {
    /// Exceptions that carry an `E`.
    ///
    /// # Laws
    ///
    /// ```text
    /// throw(e); m       = throw(e)
    /// throw(e).catch(h) = h(e)
    /// pure(a).catch(h)  = pure(a)
    /// m.catch(throw)    = m
    /// ```
    #[derive(Debug)]
    pub enum Throw<E> {
        /// Goes to the nearest [`catch`](Free::catch), or else to the handler.
        Throw(error: E) -> !,
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Throw`]: `Err` if an exception is not caught.
    pub fn result<E: Clone + 'static, I>(self) -> Free<R::Rest, Result<A, E>>
    where
        R: Member<Throw<E>, I>,
    {
        self.handle(
            |result| Free::pure(Ok(result)),
            |Throw::Throw(error)| Reply::abort(Free::pure(Err(error))),
        )
    }

    /// [`result`](Self::result), under which a `catch` rolls no handler's parameter back.
    pub(crate) fn result_keeping_state<E: Clone + 'static, I>(self) -> Free<R::Rest, Result<A, E>>
    where
        R: Member<Throw<E>, I>,
    {
        self.handle_with(
            KeepsState,
            |result, KeepsState| Free::pure(Ok(result)),
            |Throw::Throw(error), KeepsState| Reply::abort(Free::pure(Err(error))),
        )
    }

    /// Runs `recover` if `self` throws. Exceptions from `recover`, or from what follows `self`, are
    /// not caught.
    ///
    /// Before `recover` runs, each handler of the row that lies inside the handler of `Throw` gets
    /// back the parameter that it had when `self` began. So the [order of
    /// handlers](crate::effect#the-order-of-handlers) decides whether a catch rolls the state back.
    /// Under [`execute`](Self::execute) and [`explore`](Self::explore) it never does, since While's
    /// `raise` keeps the state.
    ///
    /// The rollback uses a [`Checkpoint`], which clones each such parameter when it first changes,
    /// so keep parameters cheap to clone.
    pub fn catch<E: Clone + 'static, I>(
        self,
        recover: impl FnOnce(E) -> Self + Clone + 'static,
    ) -> Self
    where
        R: Member<Throw<E>, I>,
    {
        let attempt = self.intercept(
            |result| Free::pure(Ok(result)),
            |Throw::Throw(error)| Reply::abort(Free::pure(Err(error))),
        );
        Checkpoint::<Throw<E>>::take().bind(|before| {
            attempt.bind(|outcome| match outcome {
                Ok(result) => Free::pure(result),
                Err(error) => before.restore().bind(|()| recover(error)),
            })
        })
    }
}
