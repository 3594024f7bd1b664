//! What computations are made of.

use std::any::Any;
use std::marker::PhantomData;
use std::rc::Rc;

use super::{Machine, Next, take};
use crate::effect::free::Repr;
use crate::effect::{Free, Row};

/// A computation that is neither a value nor one operation. Entering a node uses it up if nothing
/// else shares it, and otherwise clones what it needs.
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

/// `first`, then `next` on its value. It is its own frame, so waiting allocates no other.
pub(in crate::effect) struct Bind<R: 'static, A, F> {
    pub(in crate::effect) first: Option<Free<R, A>>,
    pub(in crate::effect) next: F,
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    #[inline]
    fn go_on(self: Rc<Self>, value: A, machine: &mut Machine) -> Next {
        let next = Rc::try_unwrap(self).map_or_else(|shared| shared.next.clone(), |bind| bind.next);
        machine.start(next(value))
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Node for Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn enter(mut self: Rc<Self>, machine: &mut Machine) -> Next {
        let first = match Rc::get_mut(&mut self) {
            Some(bind) => bind.first.take(),
            None => self.first.clone(),
        };
        let value = match first.expect("a used node is only a frame").0 {
            Repr::Pure(value) => value,
            Repr::Operation(operation) => match operation.perform(0, machine) {
                Ok(answer) => answer,
                Err(interrupt) => {
                    machine.push(self);
                    return machine.interrupt(interrupt);
                }
            },
            Repr::Bound(operation, step) => {
                machine.push(self);
                return step.after(operation, machine);
            }
            Repr::Node(mut node) => {
                machine.push(self);
                return node.take();
            }
        };
        self.go_on(value, machine)
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Frame for Bind<R, A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn resume(self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next {
        self.go_on(take(value), machine)
    }
}

/// What follows an operation of the row `R`.
pub(in crate::effect) trait Step<R> {
    fn after(&self, operation: R, machine: &mut Machine) -> Next;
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
    pub(in crate::effect) fn step(next: F) -> &'static dyn Step<R> {
        Box::leak(Box::new(Self(next, PhantomData)))
    }
}

impl<R: Row, A: Clone + 'static, B: Clone + 'static, F> Step<R> for Static<A, F>
where
    F: FnOnce(A) -> Free<R, B> + Clone + 'static,
{
    fn after(&self, operation: R, machine: &mut Machine) -> Next {
        let next = self.0.clone();
        if machine.is_too_deep() {
            let first = Some(Free(Repr::Operation(operation)));
            return Some(Rc::new(Bind { first, next }));
        }
        match operation.perform(0, machine) {
            Ok(answer) => machine.start(next(answer)),
            Err(interrupt) => {
                machine.push(Rc::new(Bind { first: None, next }));
                machine.interrupt(interrupt)
            }
        }
    }
}
