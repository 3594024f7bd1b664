use std::any::{Any, TypeId};
use std::iter::successors;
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
    /// Values are passed on by direct calls, until this many are on the call stack.
    calls: u32,
    /// How deep [`evaluate`](Self::evaluate) is, and how many more binds it may run before it stalls.
    depth: u32,
    binds: u32,
    /// While calls return from a stall: what to do once they have, and their frames, innermost first.
    stalled: Option<Stalled>,
    unwound: Vec<Rc<dyn Frame>>,
    halt: Option<Halt>,
}

const MAX_CALLS: u32 = 16;
const MAX_DEPTH: u32 = 48;
const MAX_BINDS: u32 = 256;
const FEW_FRAMES: usize = 64;

/// Evaluation on the call stack cannot go on, and the machine knows why.
pub(in crate::effect) struct Stall;

enum Stalled {
    Interrupted(Interrupt),
    At(Next),
}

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
    /// About how many frames wait, here and beneath. Moving a continuation does not correct it.
    pub(super) waiting: usize,
}

impl Context {
    /// What a prompt that is installed here starts with.
    pub(super) fn within(&self, routing: Routing) -> Self {
        Self {
            frames: Shared::NONE,
            routing,
            waiting: self.waiting,
        }
    }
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

    /// The type of the handler's parameter.
    fn parameter_type(&self) -> TypeId {
        TypeId::of::<()>()
    }

    /// Whether a `catch` of this handler's effect leaves all parameters as they are.
    fn keeps_state(&self) -> bool {
        false
    }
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

/// Frames that are on no stack, innermost first.
#[derive(Clone)]
pub(in crate::effect) struct Frames(Vec<Rc<dyn Frame>>);

impl Rest {
    /// Its frames, if it is nothing else, and they are few enough to copy in passing.
    pub(super) fn few_frames(&self) -> Option<Frames> {
        let links = || successors(self.top.frames.get(), |link| link.below.get());
        (self.prompts.is_empty() && links().nth(FEW_FRAMES).is_none())
            .then(|| Frames(links().map(|link| link.frame.clone()).collect()))
    }

    pub(in crate::effect) fn prompts(&self) -> usize {
        self.prompts.len()
    }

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
            context: Context {
                frames,
                routing,
                waiting: 0,
            },
            prompts: Vec::new(),
            calls: 0,
            depth: 0,
            binds: MAX_BINDS,
            stalled: None,
            unwound: Vec::new(),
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
            (self.calls, self.binds) = (0, MAX_BINDS);
            next = node.enter(self);
        }
        next.map_or_else(|| Ok(self.halt.take().expect("a halt has its reason")), Err)
    }

    #[inline]
    pub(in crate::effect) fn start<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Next {
        match self.evaluate(computation) {
            Ok(value) => self.give(value),
            Err(Stall) => self.recover(),
        }
    }

    /// Inlined where a computation is made, this spares making it at all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn evaluate<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        match computation.0 {
            Repr::Pure(value) => Ok(value),
            Repr::Node(mut node) => Err(self.stall(Stalled::At(node.take()))),
            later if self.is_spent() => Err(self.postpone(Free(later))),
            Repr::Operation(operation) => self.answer(operation),
            Repr::Bound(operation, step) => self.deeper(|machine| step.after(operation, machine)),
            Repr::Bind(mut bind) => {
                let bind = bind.take().expect("a computation has its node");
                self.deeper(|machine| bind.evaluate(machine))
            }
        }
    }

    /// [`evaluate`](Self::evaluate) on a clone, of which only the part in use is made.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn evaluate_shared<R: Row, A: Clone + 'static>(
        &mut self,
        computation: &Free<R, A>,
    ) -> Result<A, Stall> {
        match &computation.0 {
            Repr::Pure(value) => Ok(value.clone()),
            Repr::Operation(operation) if !self.is_spent() => self.answer(operation.clone()),
            Repr::Bind(bind) if !self.is_spent() => {
                let bind = bind.clone().take().expect("a computation has its node");
                self.deeper(|machine| bind.evaluate(machine))
            }
            _ => self.evaluate_clone(computation),
        }
    }

    #[inline(never)]
    fn evaluate_clone<R: Row, A: Clone + 'static>(
        &mut self,
        computation: &Free<R, A>,
    ) -> Result<A, Stall> {
        self.evaluate(computation.clone())
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.binds == 0 || self.depth == MAX_DEPTH
    }

    #[inline]
    fn deeper<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        (self.binds, self.depth) = (self.binds - 1, self.depth + 1);
        let result = call(self);
        self.depth -= 1;
        result
    }

    #[inline]
    pub(super) fn answer<R: Row, A: 'static>(&mut self, operation: R) -> Result<A, Stall> {
        operation
            .perform(0, self)
            .map_err(|interrupt| self.stall(Stalled::Interrupted(interrupt)))
    }

    #[cold]
    fn postpone<R: Row, A: Clone + 'static>(&mut self, computation: Free<R, A>) -> Stall {
        self.stall(Stalled::At(Some(Thunk::node(|machine| {
            machine.start(computation)
        }))))
    }

    fn stall(&mut self, why: Stalled) -> Stall {
        self.stalled = Some(why);
        Stall
    }

    pub(super) fn unwind_through(&mut self, frame: Rc<dyn Frame>) -> Stall {
        self.unwound.push(frame);
        Stall
    }

    /// Puts the frames on top of the machine's own.
    pub(in crate::effect) fn push_frames(&mut self, frames: Frames) {
        self.unwound.extend(frames.0);
        self.link_unwound();
    }

    #[inline]
    fn link_unwound(&mut self) {
        self.context.waiting += self.unwound.len();
        while let Some(frame) = self.unwound.pop() {
            let below = mem::replace(&mut self.context.frames, Shared::NONE);
            self.context.frames = Shared::new(Rc::new(Link { frame, below }));
        }
    }

    fn recover(&mut self) -> Next {
        self.link_unwound();
        match self.stalled.take().expect("a stall has its reason") {
            Stalled::At(next) => next,
            Stalled::Interrupted(Interrupt::Outside) => None,
            Stalled::Interrupted(Interrupt::TakeOver(index)) => {
                // The clause has run, so this cannot wait; but what it starts can.
                if self.is_too_deep() {
                    self.binds = 0;
                }
                self.prompts[index].clone().take_over(index, self)
            }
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
            self.context.waiting = self.context.waiting.saturating_sub(1);
            return frame.resume(&mut Some(value), self);
        }
        if let Some(prompt) = self.prompts.pop() {
            return prompt.finish(&mut Some(value), self);
        }
        self.halt = Some(Halt::Value(Box::new(Some(value))));
        None
    }

    #[inline]
    fn is_too_deep(&mut self) -> bool {
        self.calls += 1;
        self.calls > MAX_CALLS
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

    /// The type of the parameter of the nearest handler of the effect at `position`.
    pub(in crate::effect) fn parameter_type(&self, position: usize) -> Option<TypeId> {
        let prompt = self.prompts.get(self.context.routing[position].nearest())?;
        Some(prompt.parameter_type())
    }

    /// Roughly the bytes of its frames and prompts.
    pub(in crate::effect) fn memory(&self) -> usize {
        128 * self.context.waiting + 512 * self.prompts.len()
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
            // A new machine, as each `view` has, takes any number of prompts in O(1).
            match self.prompts.is_empty() {
                true => self.prompts = rest.prompts,
                false => self.prompts.extend(rest.prompts),
            }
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
