//! The effect of failing without a result.

use crate::effect::{Free, Member, Reply, Row, effect};

effect! {
    /// Giving up. [`Alt`](super::Alt) has the laws of a failure within a choice.
    ///
    /// # Laws
    ///
    /// ```text
    /// fail; m = fail
    /// ```
    #[derive(Debug)]
    pub enum Fail {
        /// Gives no result.
        Fail -> !,
    }
}

impl Fail {
    /// Fails unless `condition` holds.
    pub fn guard<R: Member<Self, I>, I>(condition: bool) -> Free<R, ()> {
        if condition {
            Free::pure(())
        } else {
            Self::fail()
        }
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Fail`]: `None` if the computation fails.
    pub fn option<I>(self) -> Free<R::Rest, Option<A>>
    where
        R: Member<Fail, I>,
    {
        self.handle(
            |result| Free::pure(Some(result)),
            |Fail::Fail| Reply::abort(Free::pure(None)),
        )
    }
}
