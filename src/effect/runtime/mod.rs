//! The machine that runs every [`Free`](super::Free). It erases types; the public API's types
//! ensure that its few downcasts succeed.
//!
//! Interpreting a computation once per handler would make each handler slow down the operations of
//! all the handlers outside it. Instead, one machine keeps a stack of *prompts*, which are the
//! installed handlers, and a *routing* table that maps each effect of the current row to its
//! prompt. An operation whose handler resumes at once is then an ordinary function call.
//!
//! Binds run on Rust's call stack for as long as every handler answers at once. When a handler
//! needs the continuation, or the call stack gets too deep, evaluation *stalls*: the Rust calls
//! return, and each saves its remaining work as a *frame* on the heap. Frames form a shared linked
//! list, so capturing them costs O(1). A *task* is work that the machine's main loop runs after a
//! stall. Work becomes a task if it changes the stack of prompts or was postponed.
//!
//! # Example
//!
//! ```text
//! State::get()                            // in Row![State<u8>, Coin]
//!     .bind(|n| Coin::toss().map(move |heads| n + u8::from(heads)))
//!     .run_state(5)
//!     .handle(Free::pure, |Coin::Toss(k)| k.capture(|rest| rest.resume(true)))
//!     .run()
//!
//!    step                    prompts           routing           frames
//! 1. install `handle`        [coin]            Coin→0
//! 2. install `run_state`     [coin, state=5]   State→1, Coin→0
//! 3. `get` answers 5         [coin, state=5]   State→1, Coin→0
//! 4. `toss` stalls           [coin, state=5]   State→1, Coin→0   [5 + heads]
//! 5. capture `rest`          []
//! 6. `rest.resume(true)`     [coin, state=5]   State→1, Coin→0   [5 + heads]
//! 7. the frame gives 6       [coin, state=5]   State→1, Coin→0
//! 8. `state` gives (6, 5)    [coin]            Coin→0
//! 9. `coin` gives (6, 5)     []
//! ```
//!
//! - Steps 1 and 2 are tasks. Each pushes a prompt, and derives a routing table from the one outside
//!   it (`stack.rs`, `routing.rs`).
//! - Step 3 looks `State` up and calls prompt 1's *clause*, the handler's closure for operations
//!   (`dispatch.rs`). The clause answers at once, so the bind
//!   continues on the call stack and no frame is made.
//! - Step 4 goes straight to prompt 0, whose clause asks for the continuation. As the `map` returns,
//!   it saves its closure as a frame (`evaluate.rs`).
//! - Step 5 moves prompt 0 and everything inside it into a `Rest` (`installed.rs`), and step 6 pushes
//!   that back. If a clone of `rest` existed, the two would share the frame, and the state
//!   handler's parameter would be copied when it next handles an operation.
//! - In steps 7 to 9 a value goes to the top frame. When there is none, the innermost prompt is
//!   popped and its clause for results runs. With no prompt left, the machine halts (`machine.rs`).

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
pub(super) use evaluate::{is_wide, loose_frame};
pub(super) use installed::{Clauses, Control, Site, Verdict, capturer, install};
pub use machine::EffectMachine;
pub(super) use machine::Next;
pub(super) use node::{Frame, Node, Static, Step, Task, node, task};
pub(super) use routing::Route;
pub(crate) use shared::Shared;
pub(super) use stack::Rest;

use std::any::Any;

/// Moves a value out of a type-erased `&mut Option<T>`. Passing values this way avoids boxing them.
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
