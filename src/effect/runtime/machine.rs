use std::any::Any;
use std::mem;
use std::rc::Rc;

use super::bind::{Frame, Node, Thunk};
use super::routing::{self, OUTSIDE, Routing};
use super::{Shared, wrong_answer};
use crate::effect::free::Repr;
use crate::effect::row::Answers;
use crate::effect::{Effect, Free, Row};

/// What to enter next, or `None` once the machine has halted.
pub(in crate::effect) type Next = Option<Rc<dyn Node>>;

/// A computation under way.
pub struct Machine {
    pub(super) context: Context,
    pub(super) prompts: Vec<Rc<dyn Prompt>>,
    /// Values and operations are passed on by direct calls, until this many are on the call stack.
    calls: u32,
    halt: Option<Halt>,
}

const MAX_CALLS: u32 = 16;

pub(in crate::effect) enum Halt {
    /// The result, lent in an `Option`.
    Value(Box<dyn Any>),
    /// An operation that no prompt has, and the position of its effect in the outermost row.
    Operation(usize, Box<dyn Any>),
}

/// What lies above the innermost prompt.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) frames: Shared<Link>,
    pub(super) routing: Routing,
}

#[derive(Clone)]
pub(super) struct Link {
    frame: Rc<dyn Frame>,
    below: Shared<Link>,
}

/// A handler in force. Continuations share prompts, so one is copied before it changes.
pub(super) trait Prompt: Any {
    /// The context that it was installed in.
    fn outer(&self) -> &Context;

    /// Runs the clause for an operation. `call` is a [`Call`].
    fn perform(&self, call: &mut dyn Any, is_shared: bool) -> Action;

    /// Does what the clause asked for. The prompt is still on the stack, at `index`.
    fn take_over(self: Rc<Self>, index: usize, machine: &mut Machine) -> Next;

    /// Runs the clause for a result.
    fn finish(self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next;

    fn duplicate(&self) -> Rc<dyn Prompt>;

    /// Pushes the prompt with its own outer frames, under the machine's routing.
    fn reroute(self: Rc<Self>, machine: &mut Machine);

    /// The prompt with the parameter of `earlier`, if that is a past state of the same handler.
    fn rolled_back(&self, earlier: &dyn Any) -> Option<Rc<dyn Prompt>>;
}

/// An operation on its way to a clause, and the answer on its way back.
pub(super) struct Call<E: Effect> {
    pub(super) operation: Option<E>,
    pub(super) answer: Option<E::Answer>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Answered,
    /// The clause would change a parameter that a continuation shares, and was not run.
    DuplicateFirst,
    Forward(usize),
    TakeOver,
}

/// Why an operation has no answer yet. The index is that of its prompt.
pub enum Interrupt {
    /// Its handler wants the continuation.
    TakeOver(usize),
    /// It has no handler within the machine.
    Outside,
}

/// The top of a machine, taken off to go on later, perhaps on another.
#[derive(Clone)]
pub(in crate::effect) struct Rest {
    pub(super) top: Context,
    pub(super) prompts: Vec<Rc<dyn Prompt>>,
    /// How many prompts were beneath it.
    pub(super) depth: usize,
}

impl Rest {
    /// The routing that was beneath it.
    pub(super) fn base(&self) -> &Routing {
        &self
            .prompts
            .first()
            .map_or(&self.top, |prompt| prompt.outer())
            .routing
    }
}

impl Machine {
    pub(in crate::effect) fn new<R: Row>() -> Self {
        let (frames, routing) = (Shared::NONE, routing::outermost(R::EFFECTS));
        Self {
            context: Context { frames, routing },
            prompts: Vec::new(),
            calls: 0,
            halt: None,
        }
    }

    /// Runs until the machine halts, or gives the node that is next after so many.
    pub(in crate::effect) fn run(
        &mut self,
        mut next: Next,
        nodes: u64,
    ) -> Result<Halt, Rc<dyn Node>> {
        for _ in 0..nodes {
            let Some(node) = next else { break };
            self.calls = 0;
            next = node.enter(self);
        }
        next.map_or_else(|| Ok(self.halt.take().expect("a halt has its reason")), Err)
    }

    #[inline]
    pub(in crate::effect) fn start<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Next {
        match computation.0 {
            Repr::Node(mut node) => node.take(),
            Repr::Pure(value) => self.give(value),
            Repr::Operation(operation) => self.start_operation::<R, A>(operation),
            Repr::Bound(operation, step) => step.after(operation, self),
        }
    }

    fn start_operation<R: Row, A: Clone + 'static>(&mut self, operation: R) -> Next {
        if self.is_too_deep() {
            return Some(Thunk::node(|machine| {
                machine.start_operation::<R, A>(operation)
            }));
        }
        match operation.perform::<A>(0, self) {
            Ok(answer) => self.give(answer),
            Err(interrupt) => self.interrupt(interrupt),
        }
    }

    /// Gives a value to whatever waits for one.
    pub(in crate::effect) fn give<A: Clone + 'static>(&mut self, value: A) -> Next {
        if self.is_too_deep() {
            return Some(Thunk::node(|machine| machine.give(value)));
        }
        if let Some(link) = self.context.frames.take() {
            let Link { frame, below } = Rc::unwrap_or_clone(link);
            self.context.frames = below;
            return frame.resume(&mut Some(value), self);
        }
        if let Some(prompt) = self.prompts.pop() {
            return prompt.finish(&mut Some(value), self);
        }
        self.halt = Some(Halt::Value(Box::new(Some(value))));
        None
    }

    #[inline]
    pub(super) fn is_too_deep(&mut self) -> bool {
        self.calls += 1;
        self.calls > MAX_CALLS
    }

    #[inline]
    pub(super) fn push(&mut self, frame: Rc<dyn Frame>) {
        let below = mem::replace(&mut self.context.frames, Shared::NONE);
        self.context.frames = Shared::new(Rc::new(Link { frame, below }));
    }

    /// Performs an operation of the effect at `position` in the current row.
    #[inline]
    pub(in crate::effect) fn perform<E: Effect, A: 'static>(
        &mut self,
        operation: E,
        position: usize,
    ) -> Result<A, Interrupt> {
        let mut call = Call::<E> {
            operation: Some(operation),
            answer: None,
        };
        let mut index = self.context.routing[position].nearest();
        loop {
            let Some(prompt) = self.prompts.get_mut(index) else {
                self.halt = Some(Halt::Operation(index - OUTSIDE, Box::new(call.operation)));
                return Err(Interrupt::Outside);
            };
            match prompt.perform(&mut call, Rc::strong_count(prompt) > 1) {
                Action::Answered => {
                    return Ok(call.answer.unwrap_or_else(|| wrong_answer()).open());
                }
                Action::DuplicateFirst => *prompt = prompt.duplicate(),
                Action::Forward(outer) => index = outer,
                Action::TakeOver => return Err(Interrupt::TakeOver(index)),
            }
        }
    }

    pub(super) fn interrupt(&mut self, interrupt: Interrupt) -> Next {
        match interrupt {
            Interrupt::TakeOver(index) => self.prompts[index].clone().take_over(index, self),
            Interrupt::Outside => None,
        }
    }

    pub(in crate::effect) fn has_frames(&self) -> bool {
        self.context.frames.get().is_some()
    }

    /// All that is left to do.
    pub(in crate::effect) fn into_rest(self) -> Rest {
        Rest {
            top: self.context,
            prompts: self.prompts,
            depth: 0,
        }
    }

    /// Puts `rest` on top of the machine, which must have no frames above its innermost prompt.
    pub(in crate::effect) fn graft(&mut self, rest: Rest) {
        if self.is_where(rest.depth, rest.base()) {
            self.prompts.extend(rest.prompts);
            self.context = rest.top;
        } else {
            rest.prompts
                .into_iter()
                .for_each(|prompt| prompt.reroute(self));
            self.context.frames = rest.top.frames;
        }
    }

    /// Whether indices that were worked out at that depth, under that routing, hold here.
    #[inline]
    pub(super) fn is_where(&self, depth: usize, routing: &Routing) -> bool {
        let current = &self.context.routing;
        self.prompts.len() == depth && (Rc::ptr_eq(current, routing) || current == routing)
    }
}
