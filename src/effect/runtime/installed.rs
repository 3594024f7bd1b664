//! A typed handler as an untyped prompt.

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::mem;
use std::rc::Rc;

use super::machine::{Action, Call, Context, Frames, Prompt};
use super::routing::Routing;
use super::{Machine, Next, Rest, Route, Shared, take};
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

pub(in crate::effect) enum Verdict<E: Effect, R: 'static, B: 'static, P: 'static> {
    Answer(E::Answer),
    /// To the effect at this position in the handler's outer row.
    Forward(E, usize),
    Control(Control<R, B, P>),
}

pub(in crate::effect) enum Control<R: 'static, B: 'static, P: 'static> {
    Abort(Free<R, B>),
    Capture(Box<Capturer<R, B, P>>),
}

type Capturer<R, B, P> = dyn FnOnce(Shared<dyn Resumable<P>>, P) -> Free<R, B>;

/// A continuation: a handler, and all that was within it.
pub(in crate::effect) trait Resumable<P> {
    fn reinstall(self: Rc<Self>, param: P, machine: &mut Machine);

    /// All that was within the handler, if that is only a few frames.
    fn few_frames(&self) -> Option<Frames>;
}

struct Installed<H: Clauses> {
    clauses: Rc<H>,
    param: RefCell<H::Param>,
    outer: Context,
    /// What the clause asked for, while the machine unwinds to this prompt.
    capturing: Cell<Option<Box<Capturer<H::Row, H::Output, H::Param>>>>,
    aborting: Cell<Option<Free<H::Row, H::Output>>>,
}

pub(in crate::effect) fn install<H: Clauses>(
    clauses: Rc<H>,
    param: H::Param,
    machine: &mut Machine,
) {
    let routing = clauses
        .route()
        .within(&machine.context.routing, machine.prompts.len());

    let within = machine.context.within(routing);
    let outer = mem::replace(&mut machine.context, within);
    machine
        .prompts
        .push(Installed::prompt(clauses, param, outer));
}

impl<H: Clauses> Installed<H> {
    const HAS_STATE: bool = size_of::<H::Param>() > 0;

    #[inline]
    fn prompt(clauses: Rc<H>, param: H::Param, outer: Context) -> Rc<dyn Prompt> {
        let (param, capturing, aborting) = (RefCell::new(param), Cell::new(None), Cell::new(None));
        Rc::new(Self {
            clauses,
            param,
            outer,
            capturing,
            aborting,
        })
    }

    #[inline]
    fn into_parts(self: Rc<Self>) -> (Rc<H>, H::Param, Context) {
        match Rc::try_unwrap(self) {
            Ok(own) => (own.clauses, own.param.into_inner(), own.outer),
            Err(shared) => (
                shared.clauses.clone(),
                shared.param.borrow().clone(),
                shared.outer.clone(),
            ),
        }
    }
}

impl<H: Clauses> Prompt for Installed<H> {
    fn outer(&self) -> &Context {
        &self.outer
    }

    fn perform(&self, call: &mut dyn Any, is_shared: bool) -> Action {
        if Self::HAS_STATE && is_shared {
            return Action::DuplicateFirst;
        }
        let call: &mut Call<H::Effect> = call.downcast_mut().expect("routing follows the row");
        let operation = call.operation.take().expect("a call has its operation");
        match self
            .clauses
            .on_operation(operation, &mut self.param.borrow_mut())
        {
            Verdict::Answer(answer) => {
                call.answer = Some(answer);
                Action::Answered
            }
            Verdict::Forward(operation, position) => {
                call.operation = Some(operation);
                Action::Forward(self.outer.routing[position].nearest())
            }
            Verdict::Control(Control::Abort(instead)) => {
                self.aborting.set(Some(instead));
                Action::TakeOver
            }
            Verdict::Control(Control::Capture(capturer)) => {
                self.capturing.set(Some(capturer));
                Action::TakeOver
            }
        }
    }

    fn take_over(self: Rc<Self>, index: usize, machine: &mut Machine) -> Next {
        if let Some(instead) = self.aborting.take() {
            machine.prompts.truncate(index);
            machine.context = self.outer.clone();
            drop(self);
            return machine.start(instead);
        }
        let capturer = self
            .capturing
            .take()
            .expect("the clause asked for one or the other");
        let prompts = machine.prompts.split_off(index + 1);
        machine.prompts.pop();
        let (clauses, param, outer) = self.into_parts();
        let outer_routing = outer.routing.clone();
        let top = mem::replace(&mut machine.context, outer);
        let rest = Rest {
            top,
            prompts,
            depth: machine.prompts.len() + 1,
        };
        let captured = Rc::new(Captured {
            clauses,
            outer_routing,
            rest,
        });
        machine.start(capturer(Shared::new(captured), param))
    }

    fn finish(self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next {
        let (clauses, param, outer) = self.into_parts();
        machine.context = outer;
        machine.start(clauses.on_result(take(value), param))
    }

    fn duplicate(&self) -> Rc<dyn Prompt> {
        Self::prompt(
            self.clauses.clone(),
            self.param.borrow().clone(),
            self.outer.clone(),
        )
    }

    fn reroute(self: Rc<Self>, machine: &mut Machine) {
        let (clauses, param, outer) = self.into_parts();
        machine.context.frames = outer.frames;
        install(clauses, param, machine);
    }

    fn rolled_back(&self, earlier: &dyn Any) -> Option<Rc<dyn Prompt>> {
        let earlier: &Self = earlier.downcast_ref()?;
        let param = || earlier.param.borrow().clone();
        (Self::HAS_STATE && Rc::ptr_eq(&self.clauses, &earlier.clauses))
            .then(|| Self::prompt(self.clauses.clone(), param(), self.outer.clone()))
    }

    fn parameter_type(&self) -> TypeId {
        TypeId::of::<H::Param>()
    }

    fn keeps_state(&self) -> bool {
        matches!(self.clauses.route(), Route::HandleKeepingState(_))
    }
}

struct Captured<H> {
    clauses: Rc<H>,
    outer_routing: Routing,
    rest: Rest,
}

impl<H: Clauses> Resumable<H::Param> for Captured<H> {
    fn reinstall(self: Rc<Self>, param: H::Param, machine: &mut Machine) {
        let unmoved = machine.is_where(self.rest.depth - 1, &self.outer_routing);
        let (clauses, rest) = match Rc::try_unwrap(self) {
            Ok(own) => (own.clauses, own.rest),
            Err(shared) => (shared.clauses.clone(), shared.rest.clone()),
        };
        if unmoved {
            let outer = mem::replace(&mut machine.context, rest.top);
            machine
                .prompts
                .push(Installed::prompt(clauses, param, outer));
            machine.prompts.extend(rest.prompts);
        } else {
            install(clauses, param, machine);
            machine.graft(rest);
        }
    }

    fn few_frames(&self) -> Option<Frames> {
        self.rest.few_frames()
    }
}
