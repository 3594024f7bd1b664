//! Running computations on the call stack.

use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use super::machine::Stalled;
use super::node::{Frame, Link, frame};
use super::{EffectMachine, Next, Node, Shared, Task, task};
use crate::effect::free::Repr;
use crate::effect::{Free, Row};

/// The most nodes that may be nested on the call stack before evaluation stalls.
const MAX_DEPTH: u32 = 48;

/// Whether the row is too large for specialised code. Each inlined evaluation has an arm for every
/// effect, and a large operation is passed through memory anyway, so specialising such a row costs
/// much time to compile and saves little in a run.
pub(in crate::effect) const fn is_wide<R: Row>() -> bool {
    R::EFFECTS > 4 && size_of::<R>() > 32
}

/// Makes a frame for `next` that is not yet linked into a list.
#[inline]
pub(in crate::effect) fn loose_frame<R: Row, A: 'static, B: Clone + 'static>(
    next: impl FnOnce(A) -> Free<R, B> + Clone + 'static,
) -> Rc<dyn Frame> {
    frame(Shared::NONE, |value, machine| machine.start(next(value)))
}

/// Signals that evaluation must return to the machine's loop. The reason is stored in the machine.
pub struct Stall;

impl EffectMachine {
    /// Runs a computation, and gives its value to the machine's frames.
    #[inline]
    pub(in crate::effect) fn start<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Next {
        let outcome = self.evaluate_last(computation);
        self.conclude(outcome)
    }

    #[inline]
    pub(super) fn conclude<A: Clone + 'static>(&mut self, outcome: Result<A, Stall>) -> Next {
        self.depth = 0;
        match outcome {
            Ok(value) => self.give(value),
            Err(Stall) => self.recover(),
        }
    }

    /// Runs a computation until it has a value or stalls. When this is inlined where the
    /// computation is built, the compiler can avoid building the `Free` at all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::effect) fn evaluate<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        let depth = self.depth;
        let outcome = self.evaluate_last(computation);
        self.depth = depth;
        outcome
    }

    /// [`evaluate`](Self::evaluate) in tail position. The caller restores the depth, so that the
    /// call to the node can compile to a jump.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::effect) fn evaluate_last<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        if const { is_wide::<R>() } {
            self.evaluate_wide(computation)
        } else {
            self.evaluate_variant(computation)
        }
    }

    #[inline(never)]
    fn evaluate_wide<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        self.evaluate_variant(computation)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn evaluate_variant<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        match computation.0 {
            Repr::Pure(value) => Ok(value),
            Repr::Operation(operation) => operation.perform(0, self),
            Repr::Task(task) => Err(self.stall_at(task.into_rc())),
            Repr::Framed(task, frame) => Err(self.stall_under(task.into_rc(), frame.into_rc())),
            Repr::Bound(operation, step) => match self.is_spent() {
                true => Err(self.postpone(Free(Repr::Bound(operation, step)))),
                false => step.after(operation, self.deeper()),
            },
            Repr::Node(node) => self.enter_node(node.into_rc()),
        }
    }

    #[inline]
    pub(in crate::effect) fn evaluate_node<A: Clone + 'static>(
        &mut self,
        node: Rc<dyn Node<A>>,
    ) -> Result<A, Stall> {
        let depth = self.depth;
        let outcome = self.enter_node(node);
        self.depth = depth;
        outcome
    }

    #[inline(always)]
    pub(in crate::effect) fn depth(&self) -> u32 {
        self.depth
    }

    /// Restores the depth after an evaluation that was not in tail position.
    #[inline(always)]
    pub(in crate::effect) fn return_to(&mut self, depth: u32) {
        self.depth = depth;
    }

    #[inline(always)]
    fn enter_node<A: Clone + 'static>(&mut self, node: Rc<dyn Node<A>>) -> Result<A, Stall> {
        match self.is_spent() {
            true => Err(self.postpone_node(node)),
            false => node.evaluate(self.deeper()),
        }
    }

    #[cold]
    #[inline(never)]
    fn postpone_node<A: Clone + 'static>(&mut self, node: Rc<dyn Node<A>>) -> Stall {
        let node = Shared::new(node);
        self.stall_at(task(|machine| {
            let outcome = node.into_rc().evaluate(machine);
            machine.conclude(outcome)
        }))
    }

    /// [`evaluate_last`](Self::evaluate_last) for a computation that will be run again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::effect) fn evaluate_shared<R: Row, A: Clone + 'static>(
        &mut self,
        computation: &Free<R, A>,
    ) -> Result<A, Stall> {
        match &computation.0 {
            Repr::Node(node) if !self.is_spent() => {
                let node = node.get().expect("a computation has its node");
                node.evaluate_shared(self.deeper())
            }
            Repr::Pure(value) => Ok(value.clone()),
            _ => self.evaluate_clone(computation),
        }
    }

    #[inline(never)]
    fn evaluate_clone<R: Row, A: Clone + 'static>(
        &mut self,
        computation: &Free<R, A>,
    ) -> Result<A, Stall> {
        self.evaluate_apart(computation.clone())
    }

    /// [`evaluate`](Self::evaluate) out of line, for places where inlining would only add code.
    #[inline(never)]
    pub(in crate::effect) fn evaluate_apart<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Result<A, Stall> {
        self.evaluate(computation)
    }

    /// Runs `next` now if `first` is a value, or saves it as a frame if `first` stalled.
    #[inline]
    pub(in crate::effect) fn bind<R: Row, A: 'static, B: Clone + 'static>(
        &mut self,
        first: Result<A, Stall>,
        next: impl FnOnce(A) -> Free<R, B> + Clone + 'static,
    ) -> Result<B, Stall> {
        match first {
            Ok(value) => self.evaluate_last(next(value)),
            Err(Stall) => Err(self.wait(|value, machine| machine.evaluate_last(next(value)))),
        }
    }

    /// During a stall, saves the caller's remaining work, `next`, as a frame.
    #[inline]
    pub(in crate::effect) fn wait<A: 'static, B: Clone + 'static>(
        &mut self,
        next: impl FnOnce(A, &mut Self) -> Result<B, Stall> + Clone + 'static,
    ) -> Stall {
        if !matches!(self.stalled, Stalled::Leaving(_)) {
            let next = ManuallyDrop::new(next);
            self.insert_frame(|below| {
                let next = ManuallyDrop::into_inner(next);
                frame(below, |value, machine| {
                    let outcome = next(value, machine);
                    machine.conclude(outcome)
                })
            });
        }
        Stall
    }

    /// Adds a frame during a stall. Calls return innermost first, so each new frame is linked below
    /// the previous one.
    #[inline]
    fn insert_frame(&mut self, make: impl FnOnce(Shared<dyn Frame>) -> Rc<dyn Frame>) {
        self.context.waiting += 1;
        let above = self.latest_frame.take();
        let link = above.as_deref().map(Frame::below);
        let frame = make(link.map_or_else(
            || mem::replace(&mut self.context.frames, Shared::NONE),
            Link::take,
        ));
        // Both old values were just taken, so forgetting them leaks nothing and saves the drop
        // code.
        mem::forget(self.latest_frame.replace(frame.clone()));
        match link {
            Some(link) => link.fill(Shared::new(frame)),
            None => mem::forget(mem::replace(&mut self.context.frames, Shared::new(frame))),
        }
    }

    /// Whether evaluation must stall, because the call stack is too deep or the fuel has run out.
    #[inline]
    pub(in crate::effect) fn is_spent(&self) -> bool {
        self.fuel == 0 || self.depth == MAX_DEPTH
    }

    /// Charges fuel and depth for a node that is about to be called. `is_spent` must be false.
    #[inline]
    pub(in crate::effect) fn deeper(&mut self) -> &mut Self {
        (self.fuel, self.depth) = (self.fuel - 1, self.depth + 1);
        self
    }

    /// Charges fuel for one iteration of a loop. `is_spent` must be false.
    #[inline]
    pub(in crate::effect) fn turn(&mut self) -> &mut Self {
        self.fuel -= 1;
        self
    }

    /// Stalls, so that the machine's loop runs the computation on an empty call stack.
    #[cold]
    pub(in crate::effect) fn postpone<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
    ) -> Stall {
        self.stall_at(task(|machine| {
            let outcome = machine.evaluate_apart(computation);
            machine.conclude(outcome)
        }))
    }

    /// Stalls at `task`, and pushes `frame` to receive its value.
    fn stall_under(&mut self, task: Rc<dyn Task>, mut frame: Rc<dyn Frame>) -> Stall {
        let below = mem::replace(&mut self.context.frames, Shared::NONE);
        match Rc::strong_count(&frame) {
            1 => frame.below().fill(below),
            _ => frame = frame.copy_onto(below),
        }
        self.context.waiting += 1;
        self.latest_frame = Some(frame.clone());
        mem::forget(mem::replace(&mut self.context.frames, Shared::new(frame)));
        self.stall_at(task)
    }

    #[inline]
    fn stall_at(&mut self, task: Rc<dyn Task>) -> Stall {
        self.stall(Stalled::At(Some(task)))
    }
}
