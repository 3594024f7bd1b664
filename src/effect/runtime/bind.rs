//! What computations are made of.
//!
//! A bind runs its first part on the call stack, so while handlers answer at once it needs no frame.
//! Only if that part *stalls* does each bind under way become a frame, as the calls return.

use std::any::Any;
use std::marker::PhantomData;
use std::rc::Rc;

use super::machine::Stall;
use super::{Machine, Next, take};
use crate::effect::{Free, Row};

const USED: &str = "a used node is only a frame";

/// What the machine's loop goes into. Entering a node uses it up if nothing else shares it, and
/// otherwise clones what it needs.
pub(in crate::effect) trait Node {
    fn enter(self: Rc<Self>, machine: &mut Machine) -> Next;
}

/// What waits for a value.
pub(super) trait Frame {
    fn resume(self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next;
}

/// Any other change to the machine.
#[derive(Clone)]
pub(in crate::effect) struct Thunk<F>(F);

impl<F: FnOnce(&mut Machine) -> Next + Clone + 'static> Thunk<F> {
    pub(in crate::effect) fn node(change: F) -> Rc<dyn Node> {
        Rc::new(Self(change))
    }
}

impl<F: FnOnce(&mut Machine) -> Next + Clone> Node for Thunk<F> {
    fn enter(self: Rc<Self>, machine: &mut Machine) -> Next {
        Rc::unwrap_or_clone(self).0(machine)
    }
}

/// A [`Bind`] that gives a `B`.
pub(in crate::effect) trait Sequel<B> {
    fn evaluate(self: Rc<Self>, machine: &mut Machine) -> Result<B, Stall>;
}

/// `first`, then `next` on its value. It is its own frame, so waiting allocates no other.
pub(in crate::effect) struct Bind<R: 'static, A: 'static, F> {
    pub(in crate::effect) first: Option<Free<R, A>>,
    pub(in crate::effect) next: F,
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    #[inline(always)]
    fn go_on(self: Rc<Self>, value: A) -> Free<R, B> {
        Rc::try_unwrap(self).map_or_else(|shared| shared.next.clone(), |bind| bind.next)(value)
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Sequel<B> for Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn evaluate(mut self: Rc<Self>, machine: &mut Machine) -> Result<B, Stall> {
        let first = match Rc::get_mut(&mut self) {
            Some(bind) => machine.evaluate(bind.first.take().expect(USED)),
            None => machine.evaluate_shared(self.first.as_ref().expect(USED)),
        };
        match first {
            Ok(value) => machine.evaluate(self.go_on(value)),
            Err(Stall) => Err(machine.unwind_through(self)),
        }
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Frame for Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn resume(self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next {
        machine.start(self.go_on(take(value)))
    }
}

/// What follows an operation of the row `R`.
pub(in crate::effect) trait Step<R, B> {
    fn after(&self, operation: R, machine: &mut Machine) -> Result<B, Stall>;
}

/// A closure of no size, which takes an `A`.
pub(in crate::effect) struct Static<A, F>(F, PhantomData<fn(A)>);

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Static<A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    #[inline]
    pub(in crate::effect) fn can_hold(_: &F) -> bool {
        size_of::<F>() == 0 && !std::mem::needs_drop::<F>()
    }

    /// This leaks nothing, for a closure that it [can hold](Self::can_hold).
    #[inline]
    pub(in crate::effect) fn step(next: F) -> &'static dyn Step<R, B> {
        Box::leak(Box::new(Self(next, PhantomData)))
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Step<R, B> for Static<A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn after(&self, operation: R, machine: &mut Machine) -> Result<B, Stall> {
        let next = self.0.clone();
        match machine.answer(operation) {
            Ok(answer) => machine.evaluate(next(answer)),
            Err(Stall) => {
                Err(machine.unwind_through(Rc::new(Bind::<R, A, F> { first: None, next })))
            }
        }
    }
}
