//! The effect of one mutable value.

use crate::effect::{Free, Member, Row, effect};

effect! {
    /// One mutable value.
    ///
    /// # Laws
    ///
    /// ```text
    /// put(a); get                 = put(a); pure(a)
    /// put(a); put(b)              = put(b)
    /// a <- get; put(a)            = pure(())
    /// a <- get; b <- get; k(a, b) = a <- get; k(a, a)
    /// ```
    #[derive(Debug)]
    pub enum State<S> {
        /// The value.
        Get -> S,
        /// Replaces the value.
        Put(value: S),
    }
}

impl<S: Clone + 'static> State<S> {
    /// Applies `change` to the value.
    pub fn modify<R: Member<Self, I>, I>(
        change: impl FnOnce(S) -> S + Clone + 'static,
    ) -> Free<R, ()> {
        Self::get().bind(|value| Self::put(change(value)))
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`State`] from `initial`, and gives the last value beside the result.
    pub fn run_state<S: Clone + 'static, I>(self, initial: S) -> Free<R::Rest, (A, S)>
    where
        R: Member<State<S>, I>,
    {
        self.handle_with(
            initial,
            |result, state| Free::pure((result, state)),
            |operation, state| match operation {
                State::Get(k) => k.resume(state.clone()),
                State::Put(value, k) => {
                    *state = value;
                    k.resume(())
                }
            },
        )
    }
}
