//! The adapter that makes a typed handler into a type-erased prompt.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::mem;
use std::rc::Rc;

use super::cleanup::has_cleanup;
use super::dispatch::Action;
use super::lent::Lent;
use super::pool::Pooled;
use super::routing::Routing;
use super::stack::{Identity, Prompt};
use super::{Answers, EffectMachine, Next, Rest, Route, take};
use crate::effect::{Effect, Free, Row};

/// A handler's code.
pub(in crate::effect) trait Clauses: 'static {
    type Effect: Effect;
    type Input: 'static;
    type Row: Row;
    type Output: Clone + 'static;
    type Param: Clone + 'static;

    fn route(&self) -> &Route;

    fn on_result(&self, value: Self::Input, param: Self::Param) -> Free<Self::Row, Self::Output>;

    fn on_operation(
        &self,
        operation: Self::Effect,
        param: &mut Self::Param,
    ) -> Verdict<Self::Effect, Self::Row, Self::Output, Self::Param>;
}

// A clause's reply. The explicit tag lets the compiler see which variant a clause builds, and move
// only its fields.
#[repr(usize)]
pub(in crate::effect) enum Verdict<E: Effect, R: 'static, B: 'static, P: 'static> {
    Answer(E::Answer),
    /// Pass the operation to the effect at this position in the row outside the handler.
    Forward(E, usize),
    /// Like `Forward`, for an operation that the handler itself performs as its whole reply. The
    /// answer passes straight back, so no marker prompt is needed.
    Delegate(E, usize),
    Control(Control<R, B, P>),
}

pub(in crate::effect) enum Control<R: 'static, B: 'static, P: 'static> {
    Abort(Free<R, B>),
    Capture(Rc<dyn Capturer<R, B, P>>),
    /// The answer is the value of a computation.
    Compute(Rc<dyn Answerer>),
}

/// The closure given to `capture`, which receives the continuation and the handler's parameter.
pub(in crate::effect) trait Capturer<R, B, P> {
    fn decide(self: Rc<Self>, rest: Rc<Rest>, param: P) -> Free<R, B>;
}

#[inline]
pub(in crate::effect) fn capturer<R: 'static, B: 'static, P>(
    decide: impl FnOnce(Rc<Rest>, P) -> Free<R, B> + 'static,
) -> Rc<dyn Capturer<R, B, P>> {
    Pooled::new(decide)
}

impl<R: 'static, B: 'static, P, F> Capturer<R, B, P> for Pooled<F>
where
    F: FnOnce(Rc<Rest>, P) -> Free<R, B> + 'static,
{
    fn decide(self: Rc<Self>, rest: Rc<Rest>, param: P) -> Free<R, B> {
        let decide = self.try_take().ok().expect("nothing shares a reply");
        decide(rest, param)
    }
}

/// Which handlers receive the operations of a computation that produces an answer.
#[derive(Clone, Copy)]
pub(in crate::effect) enum Site {
    /// The handlers outside the one that replied.
    Handler,
    /// The handlers and interceptors that are visible where the operation was performed.
    Operation,
}

impl Site {
    /// Computes the answer on top of the stack, under a marker that routes its operations.
    pub(in crate::effect) fn compute<R: Row, T: Clone + 'static, B, P>(
        self,
        answer: Free<R, T>,
    ) -> Control<R, B, P> {
        Control::Compute(Pooled::new((self, answer)))
    }
}

pub(in crate::effect) trait Answerer {
    /// Runs the computation of the answer for the handler at `index`.
    fn answer(
        self: Rc<Self>,
        index: usize,
        delegator: Option<usize>,
        machine: &mut EffectMachine,
    ) -> Next;
}

impl<R: Row, T: Clone + 'static> Answerer for Pooled<(Site, Free<R, T>)> {
    fn answer(
        self: Rc<Self>,
        index: usize,
        delegator: Option<usize>,
        machine: &mut EffectMachine,
    ) -> Next {
        let (site, answer) = self.take_or_clone();
        if let (Site::Operation, Some(delegator)) = (site, delegator) {
            // The operation came from the delegating handler's reply, so its place is just outside
            // that handler.
            machine.mark::<T>(Route::Outside(machine.levels.len() - delegator));
        }
        machine.mark::<T>(match site {
            Site::Handler => Route::Outside(machine.levels.len() - index),
            Site::Operation => Route::in_place(machine, index),
        });
        machine.start_instead(answer)
    }
}

struct Installed<H: Clauses> {
    identity: Identity,
    clauses: Rc<H>,
    /// `None` while the handler is part of a captured continuation.
    param: RefCell<Option<H::Param>>,
    /// The clause's request, which is kept here until the Rust calls have returned from the stall.
    request: Cell<Option<Control<H::Row, H::Output, H::Param>>>,
}

const HAS_PARAM: &str = "a handler in force has its parameter";

pub(in crate::effect) fn install<H: Clauses>(
    clauses: Rc<H>,
    param: H::Param,
    machine: &mut EffectMachine,
) {
    machine.install(Installed::prompt(Identity::fresh(), clauses, Some(param)));
}

impl<H: Clauses> Installed<H> {
    const HAS_STATE: bool = size_of::<H::Param>() > 0;

    fn prompt(identity: Identity, clauses: Rc<H>, param: Option<H::Param>) -> Rc<dyn Prompt> {
        Rc::new(Self {
            identity,
            clauses,
            param: RefCell::new(param),
            request: Cell::new(None),
        })
    }

    /// Moves the parameter out, or clones it if the prompt is shared or the parameter is
    /// zero-sized.
    #[inline]
    fn parameter(&self, is_shared: bool) -> H::Param {
        if TypeId::of::<H::Param>() == TypeId::of::<()>() {
            return take(&mut Some(()));
        }
        let param = match Self::HAS_STATE && !is_shared {
            true => self.param.take(),
            false => self.param.borrow().clone(),
        };
        param.expect(HAS_PARAM)
    }
}

impl<H: Clauses> Prompt for Installed<H> {
    fn identity(&self) -> Identity {
        self.identity
    }

    fn route(&self) -> &Route {
        self.clauses.route()
    }

    fn perform(&self, call: &mut dyn Any, is_shared: bool) -> Action {
        if Self::HAS_STATE && is_shared {
            return Action::DuplicateFirst;
        }
        H::Effect::serve(call, |lent, slots| {
            let (mut state, mut stateless);
            let param = if Self::HAS_STATE {
                state = self.param.borrow_mut();
                state.as_mut().expect(HAS_PARAM)
            } else {
                stateless = self.parameter(true);
                &mut stateless
            };
            let operation = lent.take().expect("a call has its operation");
            // The old values replaced below are `None`, so forgetting them leaks nothing and saves
            // the drop code.
            match self.clauses.on_operation(operation, param) {
                Verdict::Answer(answer) => {
                    answer.fill(slots);
                    Action::Answered
                }
                Verdict::Forward(operation, position) => {
                    mem::forget(lent.replace(operation));
                    Action::Forward(position as u32)
                }
                Verdict::Delegate(operation, position) => {
                    mem::forget(lent.replace(operation));
                    Action::Delegate(position as u32)
                }
                Verdict::Control(control) => {
                    let is_leaving = matches!(control, Control::Abort(_));
                    mem::forget(self.request.replace(Some(control)));
                    if is_leaving {
                        Action::Leave
                    } else {
                        Action::TakeOver
                    }
                }
            }
        })
    }

    fn take_over(
        self: Rc<Self>,
        index: usize,
        delegator: Option<usize>,
        machine: &mut EffectMachine,
    ) -> Next {
        match self.request.take().expect("the clause made a request") {
            Control::Abort(instead) => {
                drop(self);
                machine.abort(index, |machine| machine.start_instead(instead))
            }
            Control::Capture(capturer) => {
                let rest = match has_cleanup(&machine.levels[index + 1..]) {
                    true => machine.capture_on_credit::<H::Output>(index),
                    false => machine.capture(index),
                };
                // `perform` has checked that a prompt with state is unshared, so the parameter can
                // be moved out.
                let param = self.parameter(false);
                drop(self);
                machine.start_instead(capturer.decide(rest, param))
            }
            Control::Compute(answerer) => {
                drop(self);
                answerer.answer(index, delegator, machine)
            }
        }
    }

    fn finish(
        self: Rc<Self>,
        value: &mut Lent<'_>,
        _: Routing,
        machine: &mut EffectMachine,
    ) -> Next {
        let param = self.parameter(Rc::strong_count(&self) > 1);
        let result = self.clauses.on_result(value.take(), param);
        drop(self);
        machine.start(result)
    }

    fn duplicate(&self) -> Rc<dyn Prompt> {
        let param = self.param.borrow().clone();
        Self::prompt(self.identity, self.clauses.clone(), param)
    }

    fn set_parameter(&self, parameter: &mut dyn Any) {
        self.param.replace(Some(take(parameter)));
    }

    fn parameter_type(&self) -> TypeId {
        TypeId::of::<H::Param>()
    }

    fn copy_parameter(&self, slot: &mut dyn Any) {
        if let Some(slot) = slot.downcast_mut::<Option<H::Param>>() {
            *slot = self.param.borrow().clone();
        }
    }

    fn has_parameter(&self) -> bool {
        Self::HAS_STATE
    }
}
