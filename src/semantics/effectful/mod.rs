//! While's meaning as an [effectful computation](crate::effect), whose handlers are yours to swap.
//!
//! [`Effectful`] is the algebra, and it has every construct. [`Stm::computation`] folds a program
//! to a [`Free`] that performs these effects, the [`WhileRow`]:
//!
//! | Effect | For | A handler |
//! |---|---|---|
//! | [`Memory`] | variables | [`run_memory`](Free::run_memory) |
//! | [`Step`] | the limits, and each structural step with its place in the text | [`run_steps`](Free::run_steps) |
//! | [`Yield`] | the point before a step, where another thread may run | [`alone`](Free::alone) |
//! | [`Alt`] | `or`, and the turns of `par` | [`branches`](Free::branches), [`sample`](Free::sample) |
//! | [`Input<Int>`] | `read` | [`feed`](Free::feed) |
//! | [`Output<String>`] | `write` and `print` | [`collect_output`](Free::collect_output) |
//! | [`Throw<Name>`] | exceptions | [`result`](Free::result) |
//! | [`Throw<Stop>`] | every other failure, jumps, and limits | [`result`](Free::result) |
//!
//! [`execute`](Free::execute) and [`explore`](Free::explore) handle them all in the usual way.
//! Intercept some first, or handle each yourself in the order that you choose. Under those two
//! methods, a `try` rolls back neither the variables nor the parameters of your handlers. If you
//! handle [`Throw<Name>`] yourself, the [order of handlers](crate::effect#the-order-of-handlers)
//! decides.
//!
//! ```
//! use catawhile::effect::{Free, Reply};
//! use catawhile::effectful::Memory;
//! use catawhile::prelude::*;
//!
//! // The same program, on a machine whose variables hold one digit.
//! let program = stm! { x := 7; y := x * x };
//! let digits = program.computation().intercept(Free::pure, |operation| match operation {
//!     Memory::Put(place, n, k) => Reply::forward(Memory::Put(place, n.mod_floor(&10.into()).unwrap(), k)),
//!     other => Reply::forward(other),
//! });
//! assert_eq!(digits.execute(&State::new(), Options::new())?["y"], 9);
//! # Ok::<(), catawhile::RunError>(())
//! ```
//!
//! A fragment of your own may perform an effect of your own: see `examples/host_function.rs`.

mod arrays;
mod calls;
mod environment;
mod execute;
mod explore;
mod host;
mod kernel;
#[cfg(feature = "quickcheck")]
mod laws;
mod memory;
mod place;
mod source;
mod step;

pub use environment::Environment;
pub use memory::Memory;
pub use place::Place;
pub use step::{LoopRun, Step};

use std::rc::Rc;

use environment::Common;

use super::domain::whole;
use crate::effect::plan::Plan;
use crate::effect::{Alt, Free, Input, Output, Reader, Row, Throw, Yield};
use crate::runtime::{Failure, Int, Limits, Meter, Name, Scope, Stop, Unsupported, Value, Var};
use crate::scheme::{Junction, Signature, Span};
use crate::syntax::Stm;

/// The effects of a While program, and then those of the row `X`.
pub type WhileRow<X = Row![]> = Row![
    Memory,
    Step,
    Yield,
    Alt,
    Input<Int>,
    Output<String>,
    Throw<Name>,
    Throw<Stop>,
    ..X
];

/// What a phrase means: the carrier of [`Effectful`]. Besides the effects of a program, it reads an
/// [`Environment`] of the variables and procedures in scope.
pub type Action<X = Row![], T = Value> = Free<Row![Reader<Environment<X>>, ..WhileRow<X>], T>;

/// The row of an [`Action`].
type Within<X> = Row![Reader<Environment<X>>, ..WhileRow<X>];

/// The algebra of the effect semantics, with what its clauses have in common.
#[derive(Debug, Clone)]
pub struct Effectful {
    meter: Rc<Meter>,
    scope: Scope,
    /// The span of the construct whose clause is being applied, and whether its children take
    /// steps.
    span: Option<Span>,
    has_inner_steps: bool,
    /// The span of the last construct whose clause made a step.
    latest_step: Option<Span>,
    has_jumps: bool,
    has_returns: bool,
    /// Whether this is within the body of a [`bind`](crate::kernel::Domain::bind).
    is_in_bind: bool,
    common: Rc<Common>,
}

impl Effectful {
    /// The meter, which does arithmetic within the limits.
    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Lets other threads run, and then counts one step by this rule.
    ///
    /// The step [reports the span](Step::At) of the construct whose clause calls this. A step that
    /// is built later, inside the closure of a `bind`, has no span. So build it beforehand, and
    /// move it into the closure.
    pub fn step<X: Row>(rule: &'static str) -> Action<X, ()> {
        source::stepping(source::current(), rule).into_free()
    }

    /// The value of the variable that is in scope.
    pub fn get<X: Row>(var: Var) -> Action<X, Int> {
        Reader::ask().bind(move |scope: Environment<X>| Memory::get(scope.place(var)))
    }

    /// Assigns to the variable that is in scope.
    pub fn put<X: Row>(var: Var, value: Int) -> Action<X, ()> {
        Reader::ask().bind(move |scope: Environment<X>| Memory::put(scope.place(var), value))
    }

    /// Turns a result into an action. An exception is thrown as a `Throw<Name>`, which the program
    /// can catch, and any other error as a `Throw<Stop>`. The failure is reported at the construct
    /// whose clause this algebra was applying.
    pub fn lift<X: Row, T: Clone + 'static>(&self, result: Result<T, Stop>) -> Action<X, T> {
        let thrown = match result {
            Ok(value) => return Free::pure(value),
            Err(Stop::Failure(Failure::Exception(name))) => Throw::throw(name),
            Err(stop) => Throw::throw(stop),
        };
        self.blame().then(thrown)
    }

    /// The action for a construct that has no meaning here. A computation is built as it runs, so
    /// the program is not refused beforehand: a run that reaches the construct fails with
    /// [`Stop::Unsupported`].
    pub fn refuse<X: Row>(&self, construct: &'static str) -> Action<X> {
        self.lift(Err(Unsupported::new("effects", construct).into()))
    }

    /// Runs `operand`, and passes its value to `next` as an [`Int`] or a `bool`. The run is stuck
    /// if the value has another kind.
    pub fn with<X: Row, A: TryFrom<Value, Error = Stop>, T: Clone + 'static>(
        operand: Action<X>,
        next: impl FnOnce(A) -> Action<X, T> + Clone + 'static,
    ) -> Action<X, T> {
        operand.bind(|value| value.try_into().map_or_else(Throw::throw, next))
    }
}

impl<L: Signature + 'static> Stm<L> {
    /// The program as a computation, under static scope. Its limits come from the handler of
    /// [`Step`].
    ///
    /// It learns which variables start as arrays from [`execute`](Free::execute),
    /// [`explore`](Free::explore) or [`run_memory`](Free::run_memory). With only a [`Memory`] handler
    /// of your own, a variable counts as an array once the program indexes, measures or creates it.
    pub fn computation(&self) -> Free<WhileRow, ()>
    where
        L: Junction<Effectful, Action>,
    {
        self.computation_with(Scope::Static)
    }

    /// The program as a computation, whose fragments may also perform the effects of the row `X`.
    #[inline(never)]
    pub fn computation_with<X: Row>(&self, scope: Scope) -> Free<WhileRow<X>, ()>
    where
        L: Junction<Effectful, Action<X>>,
    {
        let program = self.as_fix().clone();
        let fold = move |algebra: &mut Effectful| {
            program.cata_at(|span, layer| algebra.enter(span, |it| L::dispatch(it, layer)))
        };
        whole_computation(Rc::new(fold), scope)
    }
}

/// The computation of the program that `fold` folds. It does not depend on the language and is never
/// inlined, so other crates reuse this crate's copy for the usual row.
#[inline(never)]
fn whole_computation<X: Row>(
    fold: Rc<dyn Fn(&mut Effectful) -> Action<X>>,
    scope: Scope,
) -> Free<WhileRow<X>, ()> {
    let setup = Step::begin().bind(|limits| memory::given_arrays().map(|given| (limits, given)));
    setup.bind(move |(limits, given): (Limits, Vec<Var>)| {
        let mut algebra = Effectful {
            meter: Rc::new(Meter::new(limits)),
            scope,
            span: None,
            has_inner_steps: false,
            latest_step: None,
            has_jumps: false,
            has_returns: false,
            is_in_bind: false,
            common: Rc::default(),
        };
        given.iter().for_each(|a| algebra.common.note_array(a));
        let action = fold(&mut algebra);
        let action = whole(&mut algebra, action);
        action
            .map(drop)
            .run_reader(Environment::<X>::new(algebra.common))
    })
}
