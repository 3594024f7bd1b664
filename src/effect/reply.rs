//! What a handler can do with an operation.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;

use super::free::Repr;
use super::runtime::{Answers, Control, Rest, Shared, Site, Verdict, capturer};
use super::{Effect, Free, Member, Row};

/// The last field of an operation: the right to answer it with a `T`.
///
/// Use it only for the operation that it came with. Keeping it to answer another operation can
/// panic.
pub struct Resume<T>(PhantomData<fn(T)>);

/// Makes a `Resume`. The constructors that `effect!` generates call this.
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
    /// Resumes the computation immediately with `answer`. This costs about as much as a function
    /// call.
    #[inline]
    pub fn resume<E: Effect, R, B, P>(self, answer: T) -> Reply<E, R, B, P> {
        Reply(Verdict::Answer(Answers::hold(answer)))
    }

    /// Runs `answer` outside the handler, where it may perform other effects, and resumes with its
    /// value. A [`catch`](Free::catch) or a [`local`](Free::local) inside the handled computation
    /// does not apply to `answer`; for that, use [`resume_in_place`](Self::resume_in_place).
    #[inline]
    pub fn resume_after<E: Effect, R: Row, B: Clone + 'static, P: Clone>(
        self,
        answer: Free<R, T>,
    ) -> Reply<E, R, B, P> {
        let answer = match answer.0 {
            Repr::Operation(operation) => match operation.project(0) {
                Ok((same, position)) => return Reply(Verdict::Delegate(same, position)),
                Err(other) => Free(Repr::Operation(other)),
            },
            other => Free(other),
        };
        Reply(Verdict::Control(Site::Handler.compute(answer)))
    }

    /// Runs `answer` where the operation was performed, and resumes with its value.
    ///
    /// The operations of `answer` pass through every [interceptor](Free::intercept) that is
    /// installed there. So a [`catch`](Free::catch) around the operation catches what `answer`
    /// throws, and an `ask` in `answer` sees a [`local`](Free::local) around the operation. Only
    /// operations of `E` itself go straight to the next outer handler, as they do from every reply.
    ///
    /// ```
    /// use catawhile::effect::{Free, Input, Reader, Row};
    ///
    /// let program: Free<Row![Input<u8>, Reader<u8>], Option<u8>> = Input::read().local(|n: u8| n + 1);
    /// let ask = || Reader::ask().map(Some);
    ///
    /// let here = program.clone().handle(Free::pure, move |Input::<u8>::Read(k)| k.resume_in_place(ask()));
    /// assert_eq!(here.run_reader(1).run(), Some(2));
    ///
    /// let outside = program.handle(Free::pure, move |Input::<u8>::Read(k)| k.resume_after(ask()));
    /// assert_eq!(outside.run_reader(1).run(), Some(1));
    /// ```
    ///
    /// # Panics
    ///
    /// An interceptor inside the handler may capture a continuation in the middle of `answer`. If
    /// that continuation is resumed outside the handler, `answer` may perform only the effects of
    /// the operation's own row, and any other effect panics.
    pub fn resume_in_place<E: Effect, R: Row, B, P>(self, answer: Free<R, T>) -> Reply<E, R, B, P> {
        Reply(Verdict::Control(Site::Operation.compute(answer)))
    }

    /// Passes the continuation, which is the rest of the handled computation, to `decide`. `decide`
    /// may resume it any number of times, use the results, or keep it for later. The computation
    /// that `decide` returns replaces the whole handled computation.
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
        let typed = |rest, param| decide(Continuation(Shared::new(rest), PhantomData), param);
        Reply(Verdict::Control(Control::Capture(capturer(typed))))
    }
}

impl<E: Effect, R, B, P> Reply<E, R, B, P> {
    /// Never resumes. The [cleanups](Free::finally) inside the handled computation run, and then
    /// `instead` replaces that whole computation.
    #[inline]
    pub fn abort(instead: Free<R, B>) -> Self {
        Self(Verdict::Control(Control::Abort(instead)))
    }

    /// [`resume_in_place`](Resume::resume_in_place) for an operation that has no answer. `instead`
    /// runs where the operation was performed, and cannot return a value either.
    ///
    /// ```
    /// use catawhile::effect::{Fail, Free, Reply, Row, Throw};
    ///
    /// let program: Free<Row![Fail, Throw<&str>], usize> =
    ///     Fail::fail().catch(|why: &str| Free::pure(why.len()));
    /// let throwing = program.handle(Free::pure, |Fail::Fail| Reply::abort_in_place(Throw::throw("failed")));
    /// assert_eq!(throwing.result::<&str, _>().run(), Ok(6));
    /// ```
    pub fn abort_in_place(instead: Free<R, Infallible>) -> Self
    where
        R: Row,
    {
        Self(Verdict::Control(Site::Operation.compute(instead)))
    }

    /// Passes the operation to the next outer handler. An [interceptor](Free::intercept) uses this,
    /// and may change the operation's arguments first.
    #[inline]
    pub fn forward<I>(operation: E) -> Self
    where
        R: Member<E, I>,
    {
        Self(Verdict::Forward(operation, R::POSITION))
    }
}

/// The rest of a handled computation, which waits for a `T`. It includes the handler, so the
/// operations that follow a resumption reach the same handler.
///
/// Clone it, in O(1), to resume more than once. Each resumption has its own copy of the inner
/// handlers' parameters, and shares those of the outer handlers. [`finally`](Free::finally) says
/// what happens to the cleanups in a continuation that is resumed twice, or never.
pub struct Continuation<T, R, B, P: 'static = ()>(Shared<Rest>, PhantomData<fn(T, R, B, P)>);

impl<T: Clone + 'static, R: Row, B: Clone + 'static> Continuation<T, R, B> {
    /// Returns the computation that continues with `answer`.
    #[inline]
    pub fn resume(self, answer: T) -> Free<R, B> {
        self.resume_with(answer, ())
    }

    /// Abandons the continuation: its [cleanups](Free::finally) run, and then `instead`. The result
    /// is the same as if the handler had replied with [`Reply::abort`].
    pub fn abort(self, instead: Free<R, B>) -> Free<R, B> {
        self.abort_with(instead, ())
    }

    /// Like [`resume`](Self::resume), but without reinstalling the handler, which must be an
    /// interceptor around a computation of an `A`. Returns `None` if the continuation holds other
    /// prompts, or too many frames to copy cheaply.
    pub(super) fn without_handler<A: Clone + 'static>(&self, answer: T) -> Option<Free<R, A>> {
        let frames = self.0.get()?.few_frames()?;
        Some(Free::on_machine(move |machine| {
            machine.push_frames(&frames);
            machine.give(answer)
        }))
    }
}

impl<T: Clone + 'static, R: Row, B: Clone + 'static, P: Clone> Continuation<T, R, B, P> {
    /// Returns the computation that continues with `answer`, and with `param` as the handler's
    /// parameter.
    #[inline]
    pub fn resume_with(self, answer: T, param: P) -> Free<R, B> {
        Free::on_machine(move |machine| {
            machine.reinstall(self.0.into_rc(), param);
            machine.give(answer)
        })
    }

    /// [`abort`](Self::abort), where the cleanups run with `param` as the handler's parameter.
    pub fn abort_with(self, instead: Free<R, B>, param: P) -> Free<R, B> {
        Free::on_machine(move |machine| {
            let handler = machine.reinstall(self.0.into_rc(), param);
            machine.abort(handler, |machine| machine.start(instead))
        })
    }

    /// Whether [`abort`](Self::abort) would run any cleanup.
    pub fn has_cleanup(&self) -> bool {
        self.0.get().is_some_and(Rest::has_cleanup)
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
