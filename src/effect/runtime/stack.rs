//! The stack of prompts, and how continuations are captured from it and reinstalled.

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::iter::successors;
use std::mem;
use std::rc::Rc;

use super::cleanup::Claim;
use super::dispatch::Action;
use super::lent::Lent;
use super::machine::SPARE_ROOM;
use super::node::Frame;
use super::routing::Routing;
use super::{EffectMachine, Next, Route, Shared};

/// The frames and the routing table directly inside one prompt.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) frames: Shared<dyn Frame>,
    pub(super) routing: Routing,
    /// An estimate of the number of frames in this context and those below it. It is not corrected
    /// when a continuation is resumed elsewhere.
    pub(super) waiting: usize,
}

impl Context {
    pub(super) fn empty(routing: Routing) -> Self {
        Self {
            frames: Shared::NONE,
            routing,
            waiting: 0,
        }
    }
}

/// A prompt, and the context that it was installed in.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) prompt: Rc<dyn Prompt>,
    pub(super) outer: Context,
}

impl Level {
    /// Copies the prompt if a continuation or a checkpoint shares it, so that it can be changed.
    pub(super) fn unshare(&mut self) {
        if Rc::strong_count(&self.prompt) > 1 {
            self.prompt = self.prompt.duplicate();
        }
    }
}

/// Identifies one installation of a prompt. Copies of the prompt keep it wherever they are resumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::effect) struct Identity(u64);

impl Identity {
    pub(super) fn fresh() -> Self {
        thread_local! {
            static LATEST: Cell<u64> = const { Cell::new(0) };
        }
        LATEST.set(LATEST.get() + 1);
        Self(LATEST.get())
    }
}

/// An entry on the machine's stack: an installed handler, or a marker that receives no operations.
pub(super) trait Prompt: Any {
    fn identity(&self) -> Identity;

    fn route(&self) -> &Route;

    /// Runs the clause for a result. The prompt has been popped, and `inner` was the routing inside
    /// it.
    fn finish(
        self: Rc<Self>,
        value: &mut Lent<'_>,
        inner: Routing,
        machine: &mut EffectMachine,
    ) -> Next;

    /// Runs the clause for an operation. `call` is a [`Call`](super::call::Call).
    fn perform(&self, _call: &mut dyn Any, _is_shared: bool) -> Action {
        unreachable!("no effect is routed to a marker")
    }

    /// Carries out the clause's request after a stall. The prompt is still on the stack, at
    /// `index`. If another handler performed the operation as its reply, `delegator` is that
    /// handler's index.
    fn take_over(
        self: Rc<Self>,
        _index: usize,
        _delegator: Option<usize>,
        _: &mut EffectMachine,
    ) -> Next {
        unreachable!("no effect is routed to a marker")
    }

    fn duplicate(&self) -> Rc<dyn Prompt> {
        unreachable!("a marker never changes")
    }

    /// Sets the parameter of a handler that is being resumed. The argument is an `Option` to take
    /// it from.
    fn set_parameter(&self, _parameter: &mut dyn Any) {}

    fn parameter_type(&self) -> TypeId {
        TypeId::of::<()>()
    }

    /// Clones the parameter into `slot`, if that is an `Option` of its type.
    fn copy_parameter(&self, _slot: &mut dyn Any) {}

    /// Whether it has a parameter that a checkpoint restores.
    fn has_parameter(&self) -> bool {
        false
    }

    /// The cleanup to run if the computation inside this prompt is abandoned.
    fn cleanup(&self) -> Next {
        None
    }
}

/// A captured continuation: the top part of a machine's stack, which any machine can resume.
#[derive(Clone, Default)]
pub(in crate::effect) struct Rest {
    /// `None` only while this allocation is kept for reuse.
    pub(super) top: Option<Context>,
    pub(super) levels: Vec<Level>,
    /// How many levels were below it when it was captured.
    pub(super) depth: usize,
    pub(super) claim: Option<Rc<Claim>>,
}

/// Frames that are on no stack, innermost first.
#[derive(Clone)]
pub(in crate::effect) struct Frames(Vec<Shared<dyn Frame>>);

impl Rest {
    #[inline]
    fn top(&self) -> &Context {
        self.top.as_ref().expect("only a spare has no context")
    }

    /// Returns the frames, if the continuation has no prompt but its own handler and they are few
    /// enough to copy cheaply.
    pub(in crate::effect) fn few_frames(&self) -> Option<Frames> {
        const FEW: usize = 64;
        let lists = successors(Some(self.top().frames.clone()), |list| {
            Some(list.get()?.below().get())
        });
        let frames = Vec::from_iter(lists.take(FEW + 2).filter(|list| list.get().is_some()));
        (self.levels.len() == 1 && frames.len() <= FEW).then_some(Frames(frames))
    }

    pub(in crate::effect) fn prompts(&self) -> usize {
        self.levels.len()
    }

    /// The routing table that was directly below the continuation when it was captured.
    #[inline]
    fn base(&self) -> &Routing {
        &(self.levels.first().map_or(self.top(), |level| &level.outer)).routing
    }
}

impl EffectMachine {
    pub(super) fn install(&mut self, prompt: Rc<dyn Prompt>) {
        let inner = Context {
            waiting: self.context.waiting,
            ..Context::empty(prompt.route().within(self))
        };
        let outer = mem::replace(&mut self.context, inner);
        self.levels.push(Level { prompt, outer });
    }

    /// Drops the prompt at `index`, and everything inside it.
    #[inline]
    pub(super) fn discard(&mut self, index: usize) {
        self.levels.truncate(index + 1);
        self.context = self.levels.pop().expect("the prompt is there").outer;
    }

    /// The index of a prompt, which is `hint` unless a continuation has moved it.
    pub(super) fn find(&self, prompt: Identity, hint: usize) -> Option<usize> {
        let owners = self.context.routing.iter().filter_map(|it| it.owner());
        let mut candidates = ([hint].into_iter().chain(owners)).chain((0..self.levels.len()).rev());
        candidates.find(|&index| {
            (self.levels.get(index)).is_some_and(|level| level.prompt.identity() == prompt)
        })
    }

    /// Puts copies of the frames on top of the machine's own.
    pub(in crate::effect) fn push_frames(&mut self, frames: &Frames) {
        for frame in frames.0.iter().rev().filter_map(Shared::get) {
            let below = mem::replace(&mut self.context.frames, Shared::NONE);
            self.context.frames = Shared::new(frame.copy_onto(below));
            self.context.waiting += 1;
        }
    }

    #[inline]
    pub(in crate::effect) fn has_frames(&self) -> bool {
        self.context.frames.get().is_some()
    }

    /// Moves the prompt at `index`, and everything inside it, into a continuation.
    pub(super) fn capture(&mut self, index: usize) -> Rc<Rest> {
        let mut captured = self.spare.pop().unwrap_or_default();
        let rest = Rc::get_mut(&mut captured).expect("nothing shares a spare");
        let handler = &mut self.levels[index].outer;
        let outer = Context {
            frames: mem::replace(&mut handler.frames, Shared::NONE),
            routing: handler.routing.clone(),
            waiting: handler.waiting,
        };
        rest.top = Some(mem::replace(&mut self.context, outer));
        rest.depth = index;
        match index {
            0 => mem::swap(&mut rest.levels, &mut self.levels),
            _ => rest.levels.extend(self.levels.drain(index..)),
        }
        captured
    }

    /// Moves the whole stack into a continuation.
    pub(in crate::effect) fn suspend(&mut self) -> Rc<Rest> {
        let mut suspended = self.spare.pop().unwrap_or_default();
        let rest = Rc::get_mut(&mut suspended).expect("nothing shares a spare");
        let empty = Context::empty(self.context.routing.clone());
        rest.top = Some(mem::replace(&mut self.context, empty));
        rest.depth = 0;
        mem::swap(&mut rest.levels, &mut self.levels);
        suspended
    }

    /// Pushes a continuation back with `param` as its handler's parameter, and returns the
    /// handler's index.
    #[inline]
    pub(in crate::effect) fn reinstall<P: 'static>(&mut self, rest: Rc<Rest>, param: P) -> usize {
        let index = self.reinstall_as_it_is(rest);
        if size_of::<P>() > 0 {
            let handler = &mut self.levels[index];
            handler.unshare();
            handler.prompt.set_parameter(&mut Some(param));
        }
        index
    }

    pub(super) fn reinstall_as_it_is(&mut self, rest: Rc<Rest>) -> usize {
        if let Some(claim) = &rest.claim {
            claim.settle(self);
        }
        let index = self.levels.len();
        let frames = mem::replace(&mut self.context.frames, Shared::NONE);
        self.graft(rest);
        // A continuation has no frames outside its handler, so forgetting the old list leaks
        // nothing.
        mem::forget(mem::replace(&mut self.levels[index].outer.frames, frames));
        index
    }

    /// Puts `rest` on top of the machine, which must have no frames above its innermost prompt.
    #[inline]
    pub(in crate::effect) fn graft(&mut self, mut rest: Rc<Rest>) {
        if !self.is_where(rest.depth, rest.base()) {
            return self.reroute(&rest.levels, rest.top());
        }
        let Some(own) = Rc::get_mut(&mut rest) else {
            for level in &rest.levels {
                self.levels.push(level.clone());
            }
            self.enter(
                rest.top().frames.clone(),
                rest.top().routing.clone(),
                rest.top().waiting,
            );
            return;
        };
        // Each `view` starts with an empty stack, where a swap moves any number of prompts in O(1).
        match self.levels.is_empty() {
            true => mem::swap(&mut self.levels, &mut own.levels),
            false => self.levels.append(&mut own.levels),
        }
        let top = own.top.take().expect("only a spare has no context");
        self.enter(top.frames, top.routing, top.waiting);
        own.claim = None;
        if own.levels.capacity() <= SPARE_ROOM && self.spare.len() < SPARE_ROOM {
            self.spare.push(rest);
        }
    }

    /// Replaces the current context, which must have no frames. Passing the fields separately keeps
    /// them in registers.
    #[inline(always)]
    fn enter(&mut self, frames: Shared<dyn Frame>, routing: Routing, waiting: usize) {
        mem::forget(mem::replace(&mut self.context.frames, frames));
        self.context.waiting = waiting;
        drop(mem::replace(&mut self.context.routing, routing));
    }

    /// Installs the prompts one by one to recompute their routing tables, whose indices are stale.
    #[inline(never)]
    pub(super) fn reroute(&mut self, levels: &[Level], top: &Context) {
        for level in levels {
            self.context.frames = level.outer.frames.clone();
            self.install(level.prompt.clone());
        }
        self.context.frames = top.frames.clone();
    }

    /// Whether the stack has this depth and routing table, so that saved indices are still valid.
    #[inline]
    fn is_where(&self, depth: usize, routing: &Routing) -> bool {
        let current = &self.context.routing;
        self.levels.len() == depth && (Rc::ptr_eq(current, routing) || current == routing)
    }
}
