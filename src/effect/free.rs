//! The free monad `Free`, its combinators, and do-notation.

use std::any::TypeId;
use std::ops::ControlFlow;

use super::runtime::{
    EffectMachine, Frame, Next, Node, Shared, Stall, Static, Step, Task, is_wide, loose_frame,
    node, task,
};
use super::{Effect, Member, Row};

/// A computation that may perform the effects of the row `R`, and then gives an `A`.
///
/// It is only a description: nothing happens until handlers have taken out every effect and it is
/// [`run`](Self::run). See the [module](super) for an example.
///
/// `bind` and `clone` cost O(1), and computations of any depth run and drop without overflowing the
/// stack. Closures must be `FnOnce + Clone`. A closure is cloned only when it runs while another
/// clone of its computation or continuation still exists.
#[derive(Clone)]
#[must_use = "a computation does nothing until it is run"]
pub struct Free<R: 'static, A: 'static>(pub(super) Repr<R, A>);

#[derive(Clone)]
pub(super) enum Repr<R: 'static, A: 'static> {
    Pure(A),
    /// A single operation, whose answer is an `A` or which never answers.
    Operation(R),
    /// An operation bound to a closure that captures nothing. This form needs no allocation.
    Bound(R, &'static dyn Step<R, A>),
    Node(Shared<dyn Node<A>>),
    Task(Shared<dyn Task>),
    /// A task and the closure bound to it. A task always stalls, so the closure is allocated as a
    /// heap frame from the start.
    Framed(Shared<dyn Task>, Shared<dyn Frame>),
}

/// Lifts an operation into a computation. The constructors that `effect!` generates call this.
#[inline]
pub fn perform<E: Effect, R: Member<E, I>, I, A>(operation: E) -> Free<R, A> {
    Free(Repr::Operation(R::inject(operation)))
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Gives `value`, and performs nothing.
    #[inline]
    pub fn pure(value: A) -> Self {
        Self(Repr::Pure(value))
    }

    /// Runs `self`, and then the computation that `next` makes of its value.
    ///
    /// Together with [`pure`](Self::pure), it obeys the monad laws.
    #[inline]
    pub fn bind<B: Clone + 'static>(
        self,
        next: impl FnOnce(A) -> Free<R, B> + Clone + 'static,
    ) -> Free<R, B> {
        if const { is_wide::<R>() } {
            Free::on_stack(|machine| {
                let first = machine.evaluate(self);
                machine.bind(first, next)
            })
        } else {
            self.bind_by_variant(next)
        }
    }

    #[inline]
    fn bind_by_variant<B: Clone + 'static>(
        self,
        next: impl FnOnce(A) -> Free<R, B> + Clone + 'static,
    ) -> Free<R, B> {
        // Each variant gets its own closure, which captures only that variant's contents and need
        // not match again when it runs.
        match self.0 {
            Repr::Operation(operation) => Self::after(operation, next),
            Repr::Node(first) => Free::on_stack(|machine| {
                let first = machine.evaluate_node(first.into_rc());
                machine.bind(first, next)
            }),
            Repr::Task(first) => Free(Repr::Framed(first, Shared::new(loose_frame(next)))),
            first => Free::on_stack(|machine| {
                let first = machine.evaluate(Free(first));
                machine.bind(first, next)
            }),
        }
    }

    #[inline]
    fn after<B: Clone + 'static, F>(operation: R, next: F) -> Free<R, B>
    where
        F: FnOnce(A) -> Free<R, B> + Clone + 'static,
    {
        // With a `const` condition, the compiler generates no code for the other branch.
        if const { Static::<A, F>::CAN_HOLD } {
            Free(Repr::Bound(operation, Static::step(next)))
        } else {
            Free::on_stack(|machine| {
                let answer = operation.perform(0, machine);
                machine.bind(answer, next)
            })
        }
    }

    /// Applies `f` to the value.
    #[inline]
    pub fn map<B: Clone + 'static>(self, f: impl FnOnce(A) -> B + Clone + 'static) -> Free<R, B> {
        self.bind(|value| Free::pure(f(value)))
    }

    /// Runs `self` and then `next`, for the value of `next`.
    #[inline]
    pub fn then<B: Clone + 'static>(self, next: Free<R, B>) -> Free<R, B> {
        self.bind(|_| next)
    }

    /// Makes the computation only when it is about to run. A recursive function needs this around
    /// any call of itself that is not already inside a `bind`.
    #[inline]
    pub fn defer(make: impl FnOnce() -> Self + Clone + 'static) -> Self {
        Self::on_stack(|machine| machine.evaluate_last(make()))
    }

    /// Repeats `turn`, from `start`, until it breaks with the result. It takes constant memory.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// use catawhile::effect::{Free, Input, Row};
    ///
    /// let sum: Free<Row![Input<u32>], u32> = Free::iterate(0, |sum| {
    ///     Input::read().map(move |next: Option<u32>| next.map_or(Break(sum), |n| Continue(sum + n)))
    /// });
    /// assert_eq!(sum.feed(1..=100).run(), 5050);
    /// ```
    pub fn iterate<S: Clone + 'static>(
        start: S,
        turn: impl Fn(S) -> Free<R, ControlFlow<A, S>> + Clone + 'static,
    ) -> Self {
        fn go_on<R: Row, A: Clone + 'static, S: Clone + 'static>(
            mut flow: ControlFlow<A, S>,
            turn: impl Fn(S) -> Free<R, ControlFlow<A, S>> + Clone + 'static,
            machine: &mut EffectMachine,
        ) -> Result<A, Stall> {
            loop {
                let outcome = match flow {
                    ControlFlow::Break(result) => return Ok(result),
                    _ if machine.is_spent() => Err(machine.postpone(Free::<R, _>::pure(flow))),
                    ControlFlow::Continue(state) => machine.turn().evaluate(turn(state)),
                };
                flow = match outcome {
                    Ok(flow) => flow,
                    Err(Stall) => {
                        return Err(machine.wait(|flow, machine| go_on(flow, turn, machine)));
                    }
                };
            }
        }
        Self::on_stack(|machine| go_on(ControlFlow::Continue(start), turn, machine))
    }

    /// Runs `self` again and again. Only a handler that does not resume can end it.
    pub fn forever<B: Clone + 'static>(self) -> Free<R, B> {
        self.clone().bind(|_| self.forever())
    }

    #[inline]
    pub(super) fn on_machine(
        change: impl FnOnce(&mut EffectMachine) -> Next + Clone + 'static,
    ) -> Self {
        Self(Repr::Task(Shared::new(task(change))))
    }

    #[inline]
    pub(super) fn on_stack(
        evaluate: impl FnOnce(&mut EffectMachine) -> Result<A, Stall> + Clone + 'static,
    ) -> Self {
        Self(Repr::Node(Shared::new(node(evaluate))))
    }
}

impl<R: Row> Free<R, usize> {
    /// Estimates the bytes used by the pending frames and the installed handlers.
    pub(crate) fn stack_memory() -> Self {
        Self::on_stack(|machine| Ok(machine.memory()))
    }
}

impl<R: Row> Free<R, Option<TypeId>> {
    /// Gives the type of the parameter of the handler that an operation of `E` would reach first.
    /// The library recognises its own handlers by their private parameter types.
    pub(crate) fn parameter_type<E: Effect, I>() -> Self
    where
        R: Member<E, I>,
    {
        Self::on_stack(|machine| Ok(machine.parameter_type(R::POSITION)))
    }
}

impl<R: Row, P: Clone + 'static> Free<R, Option<P>> {
    /// Gives the innermost handler parameter that has the type `P`. No handler sees this.
    pub(crate) fn find_parameter() -> Self {
        Self::on_stack(|machine| Ok(machine.find_parameter()))
    }
}

impl<R: Row> Free<R, ()> {
    /// Runs `body` on each item in turn.
    pub fn for_each<Items>(
        items: Items,
        body: impl Fn(Items::Item) -> Self + Clone + 'static,
    ) -> Self
    where
        Items: IntoIterator<IntoIter: Clone + 'static>,
    {
        fn go_on<R: Row, Items: Iterator + Clone + 'static>(
            mut items: Items,
            body: impl Fn(Items::Item) -> Free<R, ()> + Clone + 'static,
            machine: &mut EffectMachine,
        ) -> Result<(), Stall> {
            loop {
                let outcome = match machine.is_spent() {
                    true => Err(machine.postpone(Free::<R, _>::pure(()))),
                    false => match items.next() {
                        Some(item) => machine.turn().evaluate(body(item)),
                        None => return Ok(()),
                    },
                };
                if outcome.is_err() {
                    return Err(machine.wait(|(), machine| go_on(items, body, machine)));
                }
            }
        }
        let items = items.into_iter();
        Self::on_stack(|machine| go_on(items, body, machine))
    }
}

/// Do-notation: a chain of [`bind`](Free::bind)s, written as statements.
///
/// `x <- m;` names the value of the computation `m`; the name may also be `_` or a tuple pattern,
/// and `x: Type <- m;` says its type where Rust cannot tell.
/// `m;` drops the value, `let` is Rust's, and the last line is the computation that gives the
/// result. Later lines take what they use by `move`.
///
/// ```
/// use catawhile::effect::{Free, Row, State, mdo};
///
/// let fresh: Free<Row![State<u32>], String> = mdo! {
///     n: u32 <- State::get();
///     let name = format!("t{n}");
///     State::put(n + 1);
///     Free::pure(name)
/// };
/// assert_eq!(fresh.run_state(7).run(), ("t7".to_owned(), 8));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __mdo {
    // A `ty` fragment cannot be followed by `<-`, so the type is collected a token at a time.
    (@typed $pattern:tt [$($ty:tt)*] <- $first:expr; $($rest:tt)+) => {
        $crate::effect::Free::bind($first, move |$pattern: $($ty)*| $crate::__mdo!($($rest)+))
    };
    (@typed $pattern:tt [$($ty:tt)*] $next:tt $($rest:tt)+) => {
        $crate::__mdo!(@typed $pattern [$($ty)* $next] $($rest)+)
    };
    ($pattern:tt : $($rest:tt)+) => { $crate::__mdo!(@typed $pattern [] $($rest)+) };
    (let $pattern:pat = $value:expr; $($rest:tt)+) => {{
        let $pattern = $value;
        $crate::__mdo!($($rest)+)
    }};
    (let $name:ident: $ty:ty = $value:expr; $($rest:tt)+) => {{
        let $name: $ty = $value;
        $crate::__mdo!($($rest)+)
    }};
    ($pattern:tt <- $first:expr; $($rest:tt)+) => {
        $crate::effect::Free::bind($first, move |$pattern| $crate::__mdo!($($rest)+))
    };
    ($first:expr; $($rest:tt)+) => {
        $crate::effect::Free::bind($first, move |_| $crate::__mdo!($($rest)+))
    };
    ($last:expr) => { $last };
}
