//! What a handler can do with an operation.

use std::fmt;
use std::marker::PhantomData;

use super::row::Answers;
use super::runtime::{Control, Resumable, Shared, Verdict};
use super::{Effect, Free, Member, Row};

/// The last field of an operation: the right to answer it with a `T`.
///
/// It belongs to that operation. Kept, and used to answer another, it panics.
pub struct Resume<T>(PhantomData<fn(T)>);

/// What the constructors that `effect!` generates call.
pub const fn resume<T>() -> Resume<T> {
    Resume(PhantomData)
}

/// A handler's decision on one operation of `E`. It comes from the operation's [`Resume`], or
/// from [`abort`](Self::abort) or [`forward`](Self::forward).
///
/// The handler gives a `B`, may itself perform the effects of `R`, and has the parameter `P`.
#[must_use = "a reply does nothing until the handler returns it"]
pub struct Reply<E: Effect, R: 'static, B: 'static, P: 'static = ()>(
    pub(super) Verdict<E, R, B, P>,
);

impl<T: Clone + 'static> Resume<T> {
    /// Goes on with `answer`, once and at once. This costs about as much as a call.
    #[inline]
    pub fn resume<E: Effect, R, B, P>(self, answer: T) -> Reply<E, R, B, P> {
        Reply(Verdict::Answer(Answers::hold(answer)))
    }

    /// Runs `answer` outside the handler, where it may perform other effects, and goes on with its
    /// value. A [`catch`](Free::catch) within the handler does not see what `answer` throws; for
    /// that, let the operation answer with an `Option` or a `Result`, and throw where it is performed.
    pub fn resume_after<E: Effect, R: Row, B: Clone + 'static, P: Clone>(
        self,
        answer: Free<R, T>,
    ) -> Reply<E, R, B, P> {
        self.capture_with(|rest, param| answer.bind(|answer| rest.resume_with(answer, param)))
    }

    /// Gives `decide` the rest of the handled computation. It may resume that any number of times,
    /// use the results, or keep it for later; what it returns takes the place of the whole.
    #[inline]
    pub fn capture<E: Effect, R, B>(
        self,
        decide: impl FnOnce(Continuation<T, R, B>) -> Free<R, B> + 'static,
    ) -> Reply<E, R, B> {
        self.capture_with(|rest, ()| decide(rest))
    }

    /// [`capture`](Self::capture) for a handler with a parameter, which `decide` gets too.
    #[inline]
    pub fn capture_with<E: Effect, R, B, P>(
        self,
        decide: impl FnOnce(Continuation<T, R, B, P>, P) -> Free<R, B> + 'static,
    ) -> Reply<E, R, B, P> {
        let typed = |rest, param| decide(Continuation(rest, PhantomData), param);
        Reply(Verdict::Control(Control::Capture(Box::new(typed))))
    }
}

impl<E: Effect, R, B, P> Reply<E, R, B, P> {
    /// Never resumes: `instead` takes the place of the whole handled computation.
    #[inline]
    pub fn abort(instead: Free<R, B>) -> Self {
        Self(Verdict::Control(Control::Abort(instead)))
    }

    /// Leaves the operation to the next handler out. It is for
    /// [intercepting](Free::intercept), and may change the operation's arguments on the way.
    #[inline]
    pub fn forward<I>(operation: E) -> Self
    where
        R: Member<E, I>,
    {
        Self(Verdict::Forward(operation, R::POSITION))
    }
}

/// The rest of a handled computation, which waits for a `T`. It is still under its handler.
///
/// Clone it, in O(1), to resume more than once. Each resumption has its own copy of the parameters
/// of the handlers within, and shares those of the handlers outside.
pub struct Continuation<T, R, B, P: 'static = ()>(
    Shared<dyn Resumable<P>>,
    PhantomData<fn(T, R, B)>,
);

impl<T: Clone + 'static, R: Row, B: Clone + 'static> Continuation<T, R, B> {
    /// The computation that goes on with `answer`.
    #[inline]
    pub fn resume(self, answer: T) -> Free<R, B> {
        self.resume_with(answer, ())
    }

    /// [`resume`](Self::resume) with the handler gone, where that is cheap. The handler must be one
    /// that intercepts, around a computation of an `A`.
    pub(super) fn without_handler<A: Clone + 'static>(&self, answer: T) -> Option<Free<R, A>> {
        let frames = self.0.get()?.few_frames()?;
        Some(Free::on_machine(move |machine| {
            machine.push_frames(frames);
            machine.give(answer)
        }))
    }
}

impl<T: Clone + 'static, R: Row, B: Clone + 'static, P: Clone> Continuation<T, R, B, P> {
    /// The computation that goes on with `answer`, and with `param` as the handler's parameter.
    #[inline]
    pub fn resume_with(self, answer: T, param: P) -> Free<R, B> {
        let mut rest = self.0;
        Free::on_machine(move |machine| {
            rest.take()
                .expect("a continuation has its stack")
                .reinstall(param, machine);
            machine.give(answer)
        })
    }
}

impl<T> Clone for Resume<T> {
    fn clone(&self) -> Self {
        resume()
    }
}

impl<T, R, B, P> Clone for Continuation<T, R, B, P> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> fmt::Debug for Resume<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Resume")
    }
}
