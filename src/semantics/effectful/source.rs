//! Tracks the source span of each step.
//!
//! A user's clause may call [`Effectful::step`], which has no `self` from which to get the
//! construct's span. So the fold keeps the span in a thread-local while it applies a clause.

use std::cell::Cell;

use super::{Action, Effectful, Step, Within};
use crate::effect::plan::{Plan, perform};
use crate::effect::{Free, Row, Yield};
use crate::scheme::Span;

thread_local! {
    /// The span of the construct whose clause is being applied, and whether it has made a step.
    static CURRENT: Cell<(Option<Span>, bool)> = const { Cell::new((None, false)) };
}

/// The span of the construct whose clause is being applied.
pub(super) fn current() -> Option<Span> {
    CURRENT.get().0
}

/// The operations of one step.
pub(super) fn stepping<X: Row>(
    at: Option<Span>,
    rule: &'static str,
) -> impl Plan<Within<X>, Value = ()> {
    CURRENT.set((current(), true));
    let tell_place = at.map(|span| perform(move |k| Step::At(span, k)));
    perform(Yield::Pause).before(tell_place.before(perform(move |k| Step::Take(rule, k))))
}

/// Restores what was current before, even if a user's clause panics.
struct Restore((Option<Span>, bool));

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

impl Effectful {
    /// Applies the clause of the construct at `span`. A fold reaches its children just before it.
    pub(super) fn enter<T>(
        &mut self,
        span: Option<Span>,
        clause: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let is_within = |(inner, outer): (Span, Span)| outer.bytes().contains(&inner.bytes().start);
        self.has_inner_steps = self.latest_step.zip(span).is_some_and(is_within);
        self.span = span;
        let _restore = Restore(CURRENT.replace((self.span, false)));
        let meaning = clause(self);
        if let (Some(span), true) = CURRENT.get() {
            self.latest_step = Some(span);
        }
        meaning
    }

    /// Reports the current construct's span, so that a failure that follows is attributed to it.
    pub(super) fn blame<X: Row>(&self) -> Action<X, ()> {
        self.span.map_or(Free::pure(()), Step::blame)
    }

    /// Reports the construct's span again before its assignment, at which a handler may throw. This
    /// is needed only if an operand took steps, since those replaced the construct's span.
    pub(super) fn blame_again<X: Row>(&self) -> Action<X, ()> {
        match self.has_inner_steps {
            true => self.blame(),
            false => Free::pure(()),
        }
    }

    /// `operand`, and then [`blame_again`](Self::blame_again).
    pub(super) fn blaming_after<X: Row, T: Clone + 'static>(
        &self,
        operand: Action<X, T>,
    ) -> Action<X, T> {
        if !self.has_inner_steps {
            return operand;
        }
        let blame = self.blame();
        operand.bind(|value| blame.map(|()| value))
    }
}
