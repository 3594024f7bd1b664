//! The two kinds of node that computations are made of.

use std::any::Any;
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
pub(in crate::effect) struct Bind<R, A, F> {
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
