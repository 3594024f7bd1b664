//! Algebraic effects: a free monad, and handlers that you write yourself.
//!
//! Nothing here knows about While; [`effectful`](crate::effectful) gives that language its meaning in
//! these terms.
//!
//! An *effect* is a set of operations with no meaning of their own. A [`Free<R, A>`](Free) is a
//! computation that may perform the effects of the *row* `R`. A *handler* gives one effect a
//! meaning and takes it out of the row, and a computation whose row is empty can run.
//!
//! ```
//! use catawhile::effect::{Free, Row, effect, mdo};
//!
//! effect! {
//!     enum Coin {
//!         Toss -> bool,
//!     }
//! }
//!
//! let heads: Free<Row![Coin], u32> = mdo! {
//!     first <- Coin::toss();
//!     second <- Coin::toss();
//!     Free::pure(u32::from(first) + u32::from(second))
//! };
//!
//! // Resume at once.
//! let lucky = heads.clone().handle(Free::pure, |Coin::Toss(k)| k.resume(true));
//! assert_eq!(lucky.run(), 2);
//!
//! // Resume twice, and combine the results.
//! let mean = heads.handle(
//!     |count| Free::pure(f64::from(count)),
//!     |Coin::Toss(k)| k.capture(|rest| mdo! {
//!         a <- rest.clone().resume(true);
//!         b <- rest.resume(false);
//!         Free::pure((a + b) / 2.0)
//!     }),
//! );
//! assert_eq!(mean.run(), 1.0);
//! ```
//!
//! # Writing a handler
//!
//! [`handle`](Free::handle) takes two closures: one for the computation's result, and one that
//! gives a [`Reply`] to each operation. The closures are called the handler's *clauses*. An
//! operation's last field, `k`, is a typed [`Resume`].
//!
//! | To | Reply with |
//! |---|---|
//! | resume at once | [`k.resume(answer)`](Resume::resume) |
//! | perform other effects, then resume | [`k.resume_after(computation)`](Resume::resume_after) |
//! | the same, within the `catch`es and `local`s around the operation | [`k.resume_in_place(computation)`](Resume::resume_in_place) |
//! | resume many times, use the result, or resume later | [`k.capture(\|rest\| …)`](Resume::capture) |
//! | never resume | [`Reply::abort(computation)`](Reply::abort) |
//! | pass the operation on | [`Reply::forward(operation)`](Reply::forward) |
//!
//! [`handle_with`](Free::handle_with) adds a *parameter*, which is the handler's own state, and
//! [`intercept`](Free::intercept) leaves the effect in the row. Resuming at once costs the same
//! however many other handlers lie between the operation and its handler.
//!
//! # Scoped operations
//!
//! An operation that takes a computation, such as [`catch`](Free::catch), [`local`](Free::local) or
//! [`listen`](Free::listen), is a function that [intercepts](Free::intercept) that computation.
//! Those three use only the public API, so your own can do the same. A [`Checkpoint`] rolls
//! handlers' parameters back, including that of an
//! [`intercept_revocably`](Free::intercept_revocably).
//!
//! [`finally`](Free::finally) and [`bracket`](Free::bracket) run a cleanup however a computation
//! ends, even if a handler aborts it.
//!
//! # The usual effects
//!
//! The docs of each effect state its laws. With the feature `quickcheck`, `Laws` tests any handler
//! against them. For two instances of one effect, see [`Labelled`].
//!
//! | Effect | Handlers | Also |
//! |---|---|---|
//! | [`State`] | [`run_state`](Free::run_state) | |
//! | [`Fail`] | [`option`](Free::option) | |
//! | [`Alt`], [`Or`] | [`branches`](Free::branches), [`sample`](Free::sample); with `Fail`, [`list`](Free::list), [`once`](Free::once), [`depth_first`](Free::depth_first), [`fair`](Free::fair) | [`or`](Free::or) |
//! | [`Throw`] | [`result`](Free::result) | [`catch`](Free::catch) |
//! | [`Reader`] | [`run_reader`](Free::run_reader) | [`local`](Free::local) |
//! | [`Writer`] | [`run_writer`](Free::run_writer) | [`listen`](Free::listen) |
//! | [`Input`] | [`feed`](Free::feed), [`read_from`](Free::read_from) | |
//! | [`Output`] | [`collect_output`](Free::collect_output), [`write_to`](Free::write_to) | |
//! | [`Yield`] | the schedulers of [`Threads`], [`alone`](Free::alone) | [`par`](Free::par), [`atomically`](Free::atomically) |
//!
//! # The order of handlers
//!
//! The handler that is applied first is the inner one. What the table says of `run_state` holds for
//! any handler's parameter, such as a writer's log.
//!
//! | Inner | Outer | Result | Meaning |
//! |---|---|---|---|
//! | `run_state` | `list` | `Vec<(A, S)>` | Each branch has its own state. |
//! | `list` | `run_state` | `(Vec<A>, S)` | Branches share the state, from left to right; failed ones too. |
//! | `run_state` | `option` | `Option<(A, S)>` | A failure loses the state. |
//! | `option` | `run_state` | `(Option<A>, S)` | A failure keeps it. |
//! | `run_state` | `result` | `Result<(A, S), E>` | A `catch` rolls the state back; an uncaught exception loses it. |
//! | `result` | `run_state` | `(Result<A, E>, S)` | The state survives both. |
//! | `result` | `list` | `Vec<Result<A, E>>` | An uncaught exception ends its branch. |
//! | `list` | `result` | `Result<Vec<A>, E>` | An uncaught exception ends the search. |
//!
//! In either of the last two orders a `catch` acts on each branch separately, so a `catch` around
//! "`true` or throw" keeps the branch that succeeded.

mod checkpoint;
mod cleanup;
mod effects;
mod free;
mod handler;
mod label;
#[cfg(feature = "quickcheck")]
mod laws;
mod open;
pub(crate) mod plan;
mod reply;
mod row;
mod runtime;
mod view;

pub use checkpoint::Checkpoint;
pub use effects::{Alt, Fail, Input, Or, Output, Reader, State, Threads, Throw, Writer, Yield};
pub use free::Free;
pub use label::Labelled;
#[cfg(feature = "quickcheck")]
pub use laws::{Laws, Random, Violation};
pub use open::Open;
pub use reply::{Continuation, Reply, Resume};
pub use row::{Declared, Effect, Handled, Member, Row, Subrow};
pub use view::{Folded, Suspended};

pub(crate) use effects::Dice;
pub(crate) use runtime::Shared;

#[doc(inline)]
pub use crate::{__effect as effect, __mdo as mdo, __named_row as row, __row as Row};

/// Declares an effect: an enum of operations, each with the type of its answer.
///
/// ```
/// use catawhile::effect::{Free, Reply, Row, effect};
///
/// effect! {
///     /// A stack of `T`s.
///     pub enum Stack<T> {
///         Push(item: T),
///         Pop -> Option<T>,
///         GiveUp(why: String) -> !,
///     }
/// }
///
/// let program: Free<Row![Stack<u8>], Option<u8>> = Stack::push(7).then(Stack::pop());
/// let handled = program.handle_with(
///     Vec::new(),
///     |result, _| Free::pure(Ok(result)),
///     |operation: Stack<u8>, items| match operation {
///         Stack::Push(item, k) => {
///             items.push(item);
///             k.resume(())
///         }
///         Stack::Pop(k) => k.resume(items.pop()),
///         Stack::GiveUp(why) => Reply::abort(Free::pure(Err(why))),
///     },
/// );
/// assert_eq!(handled.run(), Ok(Some(7)));
/// ```
///
/// An operation with no `->` answers `()`. Each operation becomes a variant that holds its
/// arguments and then a [`Resume`], which is left out if it answers `!`. It also gets a
/// constructor, named in snake case, which returns a [`Free`] of any row that has the effect.
/// Arguments and answers must be `Clone + 'static`.
#[doc(hidden)]
#[macro_export]
macro_rules! __effect {
    ($($declaration:tt)*) => {
        $crate::__private::effect! { [$crate] $($declaration)* }
    };
}

pub(crate) mod expansion {
    //! The items that code generated by this module's macros refers to.
    pub use super::free::perform;
    pub use super::reply::resume;
    pub use super::runtime::{EffectMachine, OneOf, Stall};
}
