//! Cleanups, which run however a computation ends.

use super::runtime::task;
use super::{Free, Row};

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Runs `self`, and then `cleanup` however `self` ends: with a value, a throw, a failure, or
    /// any operation whose handler does not resume.
    ///
    /// ```
    /// use catawhile::effect::{Free, Row, Throw, Writer};
    ///
    /// let program: Free<Row![Throw<u8>, Writer<char>], ()> = Throw::throw(7).finally(Writer::tell('!'));
    /// assert_eq!(program.result().run_writer(String::new()).run(), (Err(7), "!".to_owned()));
    /// ```
    ///
    /// Cleanups run innermost first, each under the handlers that were around its `finally`. If a
    /// cleanup throws, its exception replaces the value or exception that was on its way out, and
    /// the outer cleanups still run.
    ///
    /// # Captured continuations
    ///
    /// | A continuation from within `self` is | `cleanup` runs |
    /// |---|---|
    /// | resumed once | once, when `self` is left |
    /// | resumed twice, as at a choice | once in each resumption that leaves `self` |
    /// | resumed, and a clone is dropped | only in the resumption |
    /// | dropped by its handler, never resumed | once, when the handler's computation ends |
    /// | kept beyond that, and later [aborted](super::Continuation::abort) | at the `abort` |
    /// | kept beyond that, and later dropped | never: no handlers are in force in a `Drop` |
    ///
    /// A [`Suspended`](super::Suspended) counts as a continuation that was kept. If
    /// [`par`](Self::par) or a scheduler of [`Threads`](super::Threads) is abandoned, it aborts its
    /// paused threads.
    ///
    /// # Panics
    ///
    /// Panics if a continuation is captured in the middle of a cleanup that runs because of an
    /// abort, and is then resumed outside the handler that aborted.
    pub fn finally(self, cleanup: Free<R, ()>) -> Self {
        self.on_abandon(cleanup.clone())
            .bind(|value| cleanup.map(|()| value))
    }

    /// [`finally`](Self::finally), but `cleanup` does not run when `self` gives a value.
    pub fn on_abandon(self, cleanup: Free<R, ()>) -> Self {
        Self::on_machine(|machine| {
            machine.guard::<A>(task(|machine| machine.start(cleanup)));
            machine.start(self)
        })
    }

    /// Acquires a resource with `self`, and runs `body` on it. `release` runs [however `body`
    /// ends](Self::finally). If `self` gives no resource, nothing is released.
    ///
    /// A choice within `body` releases the one resource in each branch. To release it once, handle
    /// the choice inside the bracket.
    ///
    /// ```
    /// use catawhile::effect::{Fail, Free, Row, Writer};
    ///
    /// let open: Free<Row![Fail, Writer<String>], &str> = Writer::tell("open ".into()).map(|()| "log");
    /// let program = open.bracket(
    ///     |file| Writer::tell(format!("close {file}")),
    ///     |file| Fail::guard(file.is_empty()),
    /// );
    /// assert_eq!(program.option().run_writer(String::new()).run(), (None, "open close log".into()));
    /// ```
    pub fn bracket<B: Clone + 'static>(
        self,
        release: impl FnOnce(A) -> Free<R, ()> + Clone + 'static,
        body: impl FnOnce(A) -> Free<R, B> + Clone + 'static,
    ) -> Free<R, B> {
        self.bind(|resource| body(resource.clone()).finally(Free::defer(|| release(resource))))
    }
}
