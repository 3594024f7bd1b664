//! The machine that runs every [`Free`](super::Free). It is untyped; the public types see to it
//! that its few downcasts succeed.
//!
//! Interpreting a computation once for each handler would make every handler slow down the
//! operations of all those outside it. Here one loop keeps a stack of *prompts*, the handlers in
//! force, and a *routing* table that says which of them has each effect of the current row. A
//! handler that resumes at once is then an ordinary call. Only one that wants its continuation
//! takes the stack apart, and frames are a shared list, so that costs nothing for them.

mod backtrack;
mod bind;
mod checkpoint;
mod installed;
mod machine;
mod routing;
mod shared;

pub(super) use backtrack::Search;
pub(super) use bind::{Bind, Node, Sequel, Static, Step, Thunk};
pub(super) use checkpoint::Checkpoint;
pub(super) use installed::{Clauses, Control, Resumable, Verdict, install};
pub(super) use machine::{Halt, Next, Rest};
pub use machine::{Interrupt, Machine};
pub(super) use routing::Route;
pub(crate) use shared::Shared;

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
