//! The machine that runs every [`Free`](super::Free). It is untyped; the public types see to it
//! that its few downcasts succeed.
//!
//! Interpreting a computation once for each handler would make every handler slow down the
//! operations of all those outside it. Here one loop keeps a stack of *prompts*, the handlers in
//! force, and a *routing* table that says which of them has each effect of the current row. A
//! handler that resumes at once is then an ordinary call.
//!
//! Binds run on Rust's call stack for as long as every handler answers at once. When one wants the
//! continuation, or the stack is too deep, evaluation *stalls*: the calls return, and each leaves a
//! *frame* on the heap with what it had left to do. Frames are a shared list, so capturing them
//! costs O(1).

mod backtrack;
mod call;
mod checkpoint;
mod cleanup;
mod dispatch;
mod evaluate;
mod installed;
mod lent;
mod machine;
mod marker;
mod node;
mod pool;
mod routing;
mod shared;
mod stack;

pub(super) use backtrack::Search;
pub use call::OneOf;
pub(super) use call::{Answers, Slots, serve};
pub(super) use checkpoint::{KeepsState, Parameters};
pub use evaluate::Stall;
pub(super) use evaluate::loose_frame;
pub(super) use installed::{Clauses, Control, Site, Verdict, capturer, install};
pub use machine::Machine;
pub(super) use machine::Next;
pub(super) use node::{Frame, Node, Static, Step, Task, node, task};
pub(super) use routing::Route;
pub(crate) use shared::Shared;
pub(super) use stack::Rest;

use std::any::Any;

/// Moves a value out of the `Option` that it was lent in. Lending spares a box for each value.
#[inline]
pub(super) fn take<T: 'static>(lent: &mut dyn Any) -> T {
    lent.downcast_mut()
        .and_then(Option::take)
        .unwrap_or_else(|| wrong_answer())
}

#[cold]
pub(super) fn wrong_answer() -> ! {
    panic!("an operation was answered through the `Resume` of another")
}
