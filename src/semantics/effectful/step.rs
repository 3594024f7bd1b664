//! Steps, as an effect.

use std::rc::Rc;

use crate::effect::{Free, Member, Row, Throw, effect};
use crate::runtime::{Answer, Call, Limits, Meter, Stop};
use crate::scheme::Span;

effect! {
    /// Reports a program's progress. A later release may add operations, so
    /// [intercept](Free::intercept) those that you want, forward the rest, and let
    /// [`run_steps`](Free::run_steps) handle them. `examples/debugger.rs` has breakpoints by line.
    ///
    /// # Laws
    ///
    /// Only `take` counts toward a limit, so for the run's result and its final state:
    ///
    /// ```text
    /// at(span) = blame(span) = turn(run) = pure(())
    /// ```
    #[derive(Debug)]
    #[non_exhaustive]
    pub enum Step {
        /// The program is about to start. The answer sets the limits on its arithmetic and calls.
        Begin() -> Limits,
        /// A structural step is about to be taken. The rule is `"ass"` for an assignment, and
        /// otherwise the construct's keyword, such as `"if"`, `"while"`, `"var"` or `"or"`.
        Take(rule: &'static str),
        /// A loop is about to begin an iteration, or to end. This is not a step.
        Turn(run: LoopRun),
        /// The construct at this span may be about to fail or raise. This is not a step.
        Blame(span: Span),
        /// A call that names no routine goes to the [host](crate::host). Answer it to stand in for the
        /// function. [`execute`](Free::execute) asks the host of its options, and
        /// [`run_steps`](Free::run_steps) answers that there is no such function.
        Host(call: Call) -> Answer,
        /// The next step belongs to the construct at this span. Only a program that was parsed from
        /// text has spans. This is not a step.
        At(span: Span),
    }
}

/// One run of a loop, from its entry to its end. It equals only its own clones.
#[derive(Debug, Clone, Default)]
pub struct LoopRun(pub(super) Rc<()>);

impl PartialEq for LoopRun {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for LoopRun {}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Step`]: gives the program its limits, and throws once the limit on steps or time
    /// is reached, or the run is cancelled. All branches share one count, which no catch rolls
    /// back.
    pub fn run_steps<I, J>(self, limits: Limits) -> Free<R::Rest, A>
    where
        R: Member<Step, I, Rest: Member<Throw<Stop>, J>>,
    {
        self.watch_steps(limits, drop, |call| {
            Free::pure(Answer::undeclared(&call.name))
        })
    }

    /// [`run_steps`](Self::run_steps), which also passes the span of each step and each failure to
    /// `blame`. So if a handler throws in the middle of a step, that step is blamed. `host` answers
    /// the calls of host functions.
    pub(super) fn watch_steps<I, J>(
        self,
        limits: Limits,
        blame: impl Fn(Option<Span>) + Clone + 'static,
        host: impl Fn(Call) -> Free<R::Rest, Answer> + Clone + 'static,
    ) -> Free<R::Rest, A>
    where
        R: Member<Step, I, Rest: Member<Throw<Stop>, J>>,
    {
        Free::defer(|| {
            let meter = std::cell::RefCell::new(Meter::new(limits.clone()));
            let next_place = std::cell::Cell::new(None);
            self.handle(Free::pure, move |operation| match operation {
                Step::At(span, k) => {
                    next_place.set(Some(span));
                    k.resume(())
                }
                Step::Begin(k) => k.resume(limits.clone()),
                Step::Host(call, k) => k.resume_after(host(call)),
                // Moving `_run` out leaves nothing to drop, so the operation stays in registers.
                Step::Turn(_run, k) => k.resume(()),
                Step::Blame(span, k) => {
                    blame(Some(span));
                    k.resume(())
                }
                Step::Take(_, k) => {
                    blame(next_place.take());
                    match meter.borrow_mut().step() {
                        Ok(()) => k.resume(()),
                        Err(limit) => k.resume_after(Throw::throw(Stop::Limit(limit))),
                    }
                }
            })
        })
    }
}
