//! Computations whose shape is known beforehand, for an interpreter that runs each part many times.
//!
//! A chain of [`bind`](Free::bind)s boxes a closure for each link, and clones it on each run. A
//! [`Plan`] encodes the same chain in one type, as iterator adapters do, and runs by reference. It
//! performs the same operations, and allocates only when evaluation stalls.

use std::marker::PhantomData;
use std::rc::Rc;

use super::free::Repr;
use super::reply::resume;
use super::runtime::{EffectMachine, Node, Shared, Stall};
use super::{Effect, Free, Member, Resume, Row};
use crate::scheme::Either;

/// A computation that gives a `Value`, and that can run any number of times.
pub(crate) trait Plan<R: Row>: Clone + 'static {
    type Value: Clone + 'static;

    fn run(&self, machine: &mut EffectMachine) -> Result<Self::Value, Stall>;

    #[inline(always)]
    fn run_once(self, machine: &mut EffectMachine) -> Result<Self::Value, Stall> {
        self.run(machine)
    }

    /// The equivalent of [`Free::bind`].
    #[inline(always)]
    fn and_then<Next: Plan<R>>(
        self,
        next: impl Fn(Self::Value) -> Next + Clone + 'static,
    ) -> impl Plan<R, Value = Next::Value> {
        AndThen(self, next)
    }

    /// The equivalent of [`Free::map`].
    #[inline(always)]
    fn giving<B: Clone + 'static>(
        self,
        f: impl Fn(Self::Value) -> B + Clone + 'static,
    ) -> impl Plan<R, Value = B> {
        self.and_then(move |value| Ready(f(value)))
    }

    /// The equivalent of [`Free::then`].
    fn before<Next: Plan<R>>(self, next: Next) -> impl Plan<R, Value = Next::Value> {
        Before(self, next)
    }

    /// Runs `self` and then `second`, and gives both values.
    fn zip<Second: Plan<R>>(
        self,
        second: Second,
    ) -> impl Plan<R, Value = (Self::Value, Second::Value)> {
        Zip(self, second)
    }

    /// Runs `self`, and then `yes` or `no` according to its value.
    fn branch<Next: Plan<R>>(self, yes: Next, no: Next) -> impl Plan<R, Value = Next::Value>
    where
        Self: Plan<R, Value = bool>,
    {
        Branch(self, [yes, no])
    }

    /// Repeats `self` while `again` accepts its value, and gives the last value.
    fn repeat_while(
        self,
        again: impl Fn(&Self::Value) -> bool + Clone + 'static,
    ) -> impl Plan<R, Value = Self::Value> {
        Repeat(self, again)
    }

    fn into_free(self) -> Free<R, Self::Value> {
        Free(Repr::Node(Shared::new(Rc::new(Boxed(self, PhantomData)))))
    }
}

/// A plan that performs one operation, which `make` builds from its `Resume` field.
#[inline(always)]
pub(crate) fn perform<R: Member<E, I>, E: Effect, I, A, F>(make: F) -> Perform<R, A, F>
where
    F: FnOnce(Resume<A>) -> E,
{
    Perform(make, R::POSITION, PhantomData)
}

/// A plan that gives the `Ok` value, or else runs `recover` on the error.
#[inline(always)]
pub(crate) fn or_else<R: Row, A: Clone + 'static, E>(
    result: Result<A, E>,
    recover: impl FnOnce(E) -> Free<R, A>,
) -> Either<Ready<A>, Rare<R, A>> {
    match result {
        Ok(value) => Either::Left(Ready(value)),
        Err(error) => Either::Right(rare(|| recover(error))),
    }
}

/// Builds and boxes a computation out of line, so that a cold path does not bloat the hot one.
#[cold]
#[inline(never)]
pub(crate) fn rare<R: Row, A: Clone + 'static>(make: impl FnOnce() -> Free<R, A>) -> Rare<R, A> {
    Rare(Box::new(make()))
}

impl<R: Row, A: Clone + 'static> Plan<R> for Free<R, A> {
    type Value = A;

    #[inline(always)]
    fn run(&self, machine: &mut EffectMachine) -> Result<A, Stall> {
        machine.evaluate_shared(self)
    }
}

/// Holds the operation's constructor, and the position of its effect in the row.
#[derive(Clone)]
pub(crate) struct Perform<R, A, F>(F, usize, PhantomData<fn(R, A)>);

impl<R: Row, E: Effect, A: Clone + 'static, F> Plan<R> for Perform<R, A, F>
where
    F: FnOnce(Resume<A>) -> E + Clone + 'static,
{
    type Value = A;

    #[inline(always)]
    fn run(&self, machine: &mut EffectMachine) -> Result<A, Stall> {
        self.clone().run_once(machine)
    }

    #[inline(always)]
    fn run_once(self, machine: &mut EffectMachine) -> Result<A, Stall> {
        self.0(resume()).send(self.1, machine)
    }
}

/// `None` does nothing.
impl<R: Row, P: Plan<R, Value = ()>> Plan<R> for Option<P> {
    type Value = ();

    #[inline(always)]
    fn run(&self, machine: &mut EffectMachine) -> Result<(), Stall> {
        match self {
            Some(plan) => plan.run(machine),
            None => Ok(()),
        }
    }
}

/// The equivalent of [`Free::pure`].
#[derive(Clone)]
pub(crate) struct Ready<A>(A);

impl<R: Row, A: Clone + 'static> Plan<R> for Ready<A> {
    type Value = A;

    #[inline(always)]
    fn run(&self, _: &mut EffectMachine) -> Result<A, Stall> {
        Ok(self.0.clone())
    }

    #[inline(always)]
    fn run_once(self, _: &mut EffectMachine) -> Result<A, Stall> {
        Ok(self.0)
    }
}

#[derive(Clone)]
pub(crate) struct Rare<R: 'static, A: 'static>(Box<Free<R, A>>);

impl<R: Row, A: Clone + 'static> Plan<R> for Rare<R, A> {
    type Value = A;

    fn run(&self, machine: &mut EffectMachine) -> Result<A, Stall> {
        self.clone().run_once(machine)
    }

    #[inline(never)]
    fn run_once(self, machine: &mut EffectMachine) -> Result<A, Stall> {
        machine.evaluate_apart(*self.0)
    }
}

impl<R: Row, P: Plan<R>, Q: Plan<R, Value = P::Value>> Plan<R> for Either<P, Q> {
    type Value = P::Value;

    fn run(&self, machine: &mut EffectMachine) -> Result<P::Value, Stall> {
        either::for_both!(self, plan => plan.run(machine))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_once(self, machine: &mut EffectMachine) -> Result<P::Value, Stall> {
        either::for_both!(self, plan => plan.run_once(machine))
    }
}

/// Runs `$first`, and then calls `$next` with `$rest` and the value. `$rest` is cloned only on a
/// stall. This is a macro because a function would take closures, which the compiler does not
/// always inline.
macro_rules! sequence {
    ($machine:ident, $first:expr, $rest:expr, $next:path) => {{
        let depth = $machine.depth();
        let first = $first;
        $machine.return_to(depth);
        match first {
            Ok(value) => $next($rest, value, $machine),
            Err(Stall) => Err(suspend(
                $machine,
                $rest,
                |rest, value: P::Value, machine| $next(rest, value, machine),
            )),
        }
    }};
}

#[inline(never)]
fn suspend<A: 'static, Rest: Clone + 'static, B: Clone + 'static>(
    machine: &mut EffectMachine,
    rest: &Rest,
    next: impl Fn(&Rest, A, &mut EffectMachine) -> Result<B, Stall> + Clone + 'static,
) -> Stall {
    let rest = rest.clone();
    machine.wait(move |value, machine| next(&rest, value, machine))
}

#[derive(Clone)]
struct AndThen<P, F>(P, F);

#[cfg_attr(not(debug_assertions), inline(always))]
fn apply<R: Row, A, Next: Plan<R>>(
    next: &impl Fn(A) -> Next,
    value: A,
    machine: &mut EffectMachine,
) -> Result<Next::Value, Stall> {
    next(value).run_once(machine)
}

impl<R: Row, P: Plan<R>, Next: Plan<R>, F> Plan<R> for AndThen<P, F>
where
    F: Fn(P::Value) -> Next + Clone + 'static,
{
    type Value = Next::Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, machine: &mut EffectMachine) -> Result<Next::Value, Stall> {
        sequence!(machine, self.0.run(machine), &self.1, apply)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_once(self, machine: &mut EffectMachine) -> Result<Next::Value, Stall> {
        sequence!(machine, self.0.run_once(machine), &self.1, apply)
    }
}

#[derive(Clone)]
struct Before<P, Q>(P, Q);

#[cfg_attr(not(debug_assertions), inline(always))]
fn ignore<R: Row, A, Q: Plan<R>>(
    next: &Q,
    _: A,
    machine: &mut EffectMachine,
) -> Result<Q::Value, Stall> {
    next.run(machine)
}

impl<R: Row, P: Plan<R>, Q: Plan<R>> Plan<R> for Before<P, Q> {
    type Value = Q::Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, machine: &mut EffectMachine) -> Result<Q::Value, Stall> {
        sequence!(machine, self.0.run(machine), &self.1, ignore)
    }
}

#[derive(Clone)]
struct Zip<P, Q>(P, Q);

#[cfg_attr(not(debug_assertions), inline(always))]
fn pair<R: Row, A: Clone + 'static, Q: Plan<R>>(
    second: &Q,
    first: A,
    machine: &mut EffectMachine,
) -> Result<(A, Q::Value), Stall> {
    match second.run(machine) {
        Ok(second) => Ok((first, second)),
        Err(Stall) => Err(machine.wait(|second: Q::Value, _| Ok((first, second)))),
    }
}

impl<R: Row, P: Plan<R>, Q: Plan<R>> Plan<R> for Zip<P, Q> {
    type Value = (P::Value, Q::Value);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, machine: &mut EffectMachine) -> Result<Self::Value, Stall> {
        sequence!(machine, self.0.run(machine), &self.1, pair)
    }
}

#[derive(Clone)]
struct Branch<P, Q>(P, [Q; 2]);

#[cfg_attr(not(debug_assertions), inline(always))]
fn select<R: Row, Q: Plan<R>>(
    [yes, no]: &[Q; 2],
    holds: bool,
    machine: &mut EffectMachine,
) -> Result<Q::Value, Stall> {
    if holds { yes } else { no }.run(machine)
}

impl<R: Row, P: Plan<R, Value = bool>, Q: Plan<R>> Plan<R> for Branch<P, Q> {
    type Value = Q::Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&self, machine: &mut EffectMachine) -> Result<Q::Value, Stall> {
        sequence!(machine, self.0.run(machine), &self.1, select)
    }
}

#[derive(Clone)]
struct Repeat<P, F>(P, F);

impl<R: Row, P: Plan<R>, F: Fn(&P::Value) -> bool + Clone + 'static> Plan<R> for Repeat<P, F> {
    type Value = P::Value;

    fn run(&self, machine: &mut EffectMachine) -> Result<P::Value, Stall> {
        let go_on = |this: &Self, value, machine: &mut _| match this.1(&value) {
            true => this.run(machine),
            false => Ok(value),
        };
        loop {
            if machine.is_spent() {
                return Err(machine.postpone(self.clone().into_free()));
            }
            let depth = machine.depth();
            let outcome = self.0.run(machine.turn());
            machine.return_to(depth);
            match outcome {
                Ok(value) if self.1(&value) => {}
                Ok(value) => return Ok(value),
                Err(Stall) => return Err(suspend(machine, self, go_on)),
            }
        }
    }
}

struct Boxed<R, P>(P, PhantomData<fn(R)>);

impl<R: Row, P: Plan<R>> Node<P::Value> for Boxed<R, P> {
    fn evaluate(self: Rc<Self>, machine: &mut EffectMachine) -> Result<P::Value, Stall> {
        self.evaluate_shared(machine)
    }

    #[inline(never)]
    fn evaluate_shared(&self, machine: &mut EffectMachine) -> Result<P::Value, Stall> {
        self.0.run(machine)
    }
}
