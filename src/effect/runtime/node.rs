//! The boxed closures that computations are made of. Running one consumes it if it is unshared, and
//! otherwise runs a clone.

use std::cell::Cell;
use std::marker::PhantomData;
use std::rc::Rc;

use super::lent::Lent;
use super::pool::{Pooled, release};
use super::{EffectMachine, Next, Shared, Stall};
use crate::effect::{Free, Row};

/// A computation that runs on the call stack.
pub(in crate::effect) trait Node<A> {
    fn evaluate(self: Rc<Self>, machine: &mut EffectMachine) -> Result<A, Stall>;

    fn evaluate_shared(&self, machine: &mut EffectMachine) -> Result<A, Stall>;
}

#[inline]
pub(in crate::effect) fn node<A>(
    evaluate: impl FnOnce(&mut EffectMachine) -> Result<A, Stall> + Clone + 'static,
) -> Rc<dyn Node<A>> {
    Pooled::new(evaluate)
}

impl<A, F: FnOnce(&mut EffectMachine) -> Result<A, Stall> + Clone + 'static> Node<A> for Pooled<F> {
    fn evaluate(self: Rc<Self>, machine: &mut EffectMachine) -> Result<A, Stall> {
        self.take_or_clone()(machine)
    }

    fn evaluate_shared(&self, machine: &mut EffectMachine) -> Result<A, Stall> {
        node(self.get().clone()).evaluate(machine)
    }
}

/// Work that the machine's loop runs, such as a change to the stack of prompts. It runs only after
/// a stall has saved every active bind as a frame.
pub(in crate::effect) trait Task {
    fn enter(self: Rc<Self>, machine: &mut EffectMachine) -> Next;
}

#[inline]
pub(in crate::effect) fn task(
    change: impl FnOnce(&mut EffectMachine) -> Next + Clone + 'static,
) -> Rc<dyn Task> {
    Pooled::new(change)
}

impl<F: FnOnce(&mut EffectMachine) -> Next + Clone + 'static> Task for Pooled<F> {
    fn enter(self: Rc<Self>, machine: &mut EffectMachine) -> Next {
        self.take_or_clone()(machine)
    }
}

/// A stack frame on the heap: a closure that waits for a value, and a link to the frame below.
pub(in crate::effect) trait Frame {
    /// Takes the frame off the machine's list, and runs it.
    fn resume(self: Rc<Self>, value: &mut Lent<'_>, machine: &mut EffectMachine) -> Next;

    fn below(&self) -> &Link;

    /// Copies this frame onto the list `below`.
    fn copy_onto(&self, below: Shared<dyn Frame>) -> Rc<dyn Frame>;
}

/// The pointer to the frame below. It changes only during the stall that created its frame.
pub(in crate::effect) struct Link(Cell<Shared<dyn Frame>>);

impl Link {
    #[inline]
    pub(super) fn take(&self) -> Shared<dyn Frame> {
        self.0.replace(Shared::NONE)
    }

    /// Sets the link, which must be empty.
    #[inline]
    pub(super) fn fill(&self, below: Shared<dyn Frame>) {
        std::mem::forget(self.0.replace(below));
    }

    #[inline]
    pub(super) fn get(&self) -> Shared<dyn Frame> {
        let below = self.take();
        self.fill(below.clone());
        below
    }
}

struct Waiting<A, F> {
    next: F,
    below: Link,
    value: PhantomData<fn(A)>,
}

#[inline]
pub(super) fn frame<A: 'static>(
    below: Shared<dyn Frame>,
    next: impl FnOnce(A, &mut EffectMachine) -> Next + Clone + 'static,
) -> Rc<dyn Frame> {
    Pooled::new(Waiting {
        next,
        below: Link(Cell::new(below)),
        value: PhantomData,
    })
}

impl<A: 'static, F> Frame for Pooled<Waiting<A, F>>
where
    F: FnOnce(A, &mut EffectMachine) -> Next + Clone + 'static,
{
    fn resume(self: Rc<Self>, value: &mut Lent<'_>, machine: &mut EffectMachine) -> Next {
        let value = value.take();
        let (next, below) = match self.try_take() {
            Ok(own) => (own.next, own.below.0.into_inner()),
            Err(shared) => {
                let copy = (shared.get().next.clone(), shared.get().below.get());
                release(shared);
                copy
            }
        };
        // `give` has taken the old list, so forgetting it leaks nothing and saves the drop code.
        std::mem::forget(std::mem::replace(&mut machine.context.frames, below));
        next(value, machine)
    }

    fn below(&self) -> &Link {
        &self.get().below
    }

    fn copy_onto(&self, below: Shared<dyn Frame>) -> Rc<dyn Frame> {
        frame(below, self.get().next.clone())
    }
}

/// The continuation of an operation of the row `R`, which runs by reference.
pub(in crate::effect) trait Step<R, B> {
    fn after(&self, operation: R, machine: &mut EffectMachine) -> Result<B, Stall>;
}

/// A zero-sized closure that takes an `A`.
pub(in crate::effect) struct Static<A, F>(F, PhantomData<fn(A)>);

impl<A, F> Static<A, F> {
    pub(in crate::effect) const CAN_HOLD: bool =
        size_of::<F>() == 0 && !std::mem::needs_drop::<F>();
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Static<A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    /// Makes a static reference to `next`, which must satisfy [`CAN_HOLD`](Self::CAN_HOLD). A box
    /// of a zero-sized value allocates nothing, so nothing leaks.
    #[inline]
    pub(in crate::effect) fn step(next: F) -> &'static dyn Step<R, B> {
        Box::leak(Box::new(Self(next, PhantomData)))
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Step<R, B> for Static<A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn after(&self, operation: R, machine: &mut EffectMachine) -> Result<B, Stall> {
        let answer = operation.perform(0, machine);
        machine.bind(answer, self.0.clone())
    }
}
