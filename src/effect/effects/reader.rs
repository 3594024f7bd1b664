//! The effect of reading a value from the environment.

use crate::effect::{Free, Member, Row, effect};

effect! {
    /// A value that can be read, and changed only for a part of the computation.
    ///
    /// # Laws
    ///
    /// ```text
    /// ask; m                      = m
    /// a <- ask; b <- ask; k(a, b) = a <- ask; k(a, a)
    /// ask.local(f)                = ask.map(f)
    /// m.local(f).local(g)         = m.local(|a| f(g(a)))
    /// ```
    #[derive(Debug)]
    pub enum Reader<T> {
        /// The value.
        Ask -> T,
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Reader`] with `value`.
    pub fn run_reader<T: Clone + 'static, I>(self, value: T) -> Free<R::Rest, A>
    where
        R: Member<Reader<T>, I>,
    {
        self.handle(Free::pure, move |Reader::Ask(k)| k.resume(value.clone()))
    }

    /// Runs `self` with `change` applied to the [`Reader`]'s value.
    pub fn local<T: Clone + 'static, I>(self, change: impl FnOnce(T) -> T + Clone + 'static) -> Self
    where
        R: Member<Reader<T>, I>,
    {
        Reader::ask().bind(|outer| {
            let value = change(outer);
            self.intercept(Free::pure, move |Reader::Ask(k)| k.resume(value.clone()))
        })
    }
}
