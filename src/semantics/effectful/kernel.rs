//! The kernel's operations as effects.

use std::fmt::Display;
use std::rc::Rc;

use rpds::List;

use super::source::stepping;
use super::{Action, Effectful, Environment, LoopRun, Memory, Place, Step, Within};
use crate::effect::plan::{Plan, or_else, perform, rare};
use crate::effect::{Free, Input, Output, Reader, Reply, Row, Throw, Yield};
use crate::runtime::{
    Access, Catches, Failure, Header, Int, Meter, Name, Operator, Stop, Value, Var,
};
use crate::scheme::{Algebra, Either, Junction, Span};
use crate::semantics::direct::Denotable;
use crate::semantics::domain::{Domain, sealed::Sealed};
use crate::syntax::Desugar;

impl<X: Row> Sealed for Action<X> {}

impl<X: Row> Domain for Action<X> {
    type Context = Effectful;

    fn constant(value: impl Denotable) -> Self {
        Free::pure(value.into())
    }

    fn binary<T: Denotable>(
        cx: &mut Effectful,
        [a1, a2]: [Self; 2],
        f: impl Fn(&Meter, &Int, &Int) -> Result<T, Stop> + Copy + Send + Sync + 'static,
    ) -> Self {
        let cx = cx.clone();
        let operands = of_kind(a1).zip(of_kind(a2));
        let result = operands.and_then(move |(m, n)| {
            or_else(f(&cx.meter, &m, &n).map(T::into), |stop| cx.lift(Err(stop)))
        });
        result.into_free()
    }

    // As in `denote!`, this lets every operator in every crate share one copy.
    #[inline(never)]
    fn operate(cx: &mut Effectful, operator: Operator, operands: Vec<Self>) -> Self {
        let cx = cx.clone();
        in_turn(operands).bind(move |values| cx.lift(operator.apply(&cx.meter, &values)))
    }

    fn bind(
        cx: &mut Effectful,
        a: Self,
        body: impl FnOnce(&mut Effectful, Self) -> Self + Clone + 'static,
    ) -> Self {
        let mut within = Effectful {
            is_in_bind: true,
            ..cx.clone()
        };
        // The body is built only when it runs, but the loops and routines around it must know now
        // whether it can jump or return. So it is also built once on trial, unless an enclosing
        // bind has done that.
        if !cx.is_in_bind {
            let mut trial = cx.clone();
            let value = Self::constant(Int::ZERO);
            drop(trial.enter(cx.span, |trial| body.clone()(trial, value)));
            (cx.has_jumps, cx.has_returns) = (trial.has_jumps, trial.has_returns);
            (within.has_jumps, within.has_returns) = (trial.has_jumps, trial.has_returns);
        }
        a.bind(move |value| body(&mut within, Free::pure(value)))
    }

    fn get(_: &mut Effectful, x: Var) -> Self {
        let read = move |scope: Environment<X>| match scope.reads_plainly(&x) {
            true => {
                let place = scope.place(x.clone());
                Either::Left(perform(|k| Memory::Get(place, k)).giving(Value::Int))
            }
            false => Either::Right(rare(|| scope.read(x.clone()))),
        };
        perform(Reader::Ask).and_then(read).into_free()
    }

    fn set(cx: &mut Effectful, x: Var, a: Self) -> Self {
        let store = move |(value, scope): (Value, Environment<X>)| {
            let place = scope.place(x.clone());
            match value {
                Value::Int(n) => {
                    Either::Left(perform(|k| Memory::Put(place, n, k)).giving(Value::from))
                }
                other => Either::Right(rare(|| Effectful::store(&scope, place, other))),
            }
        };
        let operands = cx.blaming_after(a).zip(perform(Reader::Ask));
        operands.and_then(store).into_free()
    }

    fn access(cx: &mut Effectful, access: Access, a: Var, operands: Vec<Self>) -> Self {
        cx.common.note_array(&a);
        if operands.len() != access.arity() {
            return Self::fail(
                cx,
                Failure::Stuck("an array has the wrong number of operands"),
            );
        }
        let (cx, mut operands) = (cx.clone(), in_turn(operands));
        if !access.is_expression() {
            operands = cx.blaming_after(operands);
        }
        operands.bind(
            move |values| match values.into_iter().map(Int::try_from).collect() {
                Ok(operands) => cx.access(access, a, operands),
                Err(stop) => cx.lift(Err(stop)),
            },
        )
    }

    fn local(cx: &mut Effectful, x: Var, a: Self, body: Self) -> Self {
        Effectful::with(cx.blaming_after(a), |n| {
            let place = Place::local(x);
            Memory::put(place.clone(), n)
                .then(body.local(|scope: Environment<X>| scope.declare(place)))
        })
    }

    fn span(cx: &Effectful) -> Option<Span> {
        cx.span
    }

    fn step(at: Option<Span>, rule: &'static str, next: Self) -> Self {
        stepping(at, rule).before(next).into_free()
    }

    fn then(self, next: Self) -> Self {
        self.before(next).into_free()
    }

    fn cond(b: Self, yes: Self, no: Self) -> Self {
        of_kind(b).branch(yes, no).into_free()
    }

    /// A computation that referred to itself would never be freed. Since `g` is in tail position,
    /// it can instead return a marker that no statement returns, which repeats the unfolding.
    fn fix(cx: &mut Effectful, rule: &'static str, functional: impl FnOnce(Self) -> Self) -> Self {
        const AGAIN: Value = Value::Bool(true);
        let unfolding = Domain::step(cx.span, rule, functional(Free::pure(AGAIN)));
        let run = move |()| {
            let run = LoopRun::default();
            let turn = perform(|k| Step::Turn(run, k)).before(unfolding.clone());
            turn.repeat_while(|value| matches!(value, Value::Bool(true)))
        };
        Free::pure(()).and_then(run).into_free()
    }

    fn fail(cx: &mut Effectful, why: impl Into<Stop>) -> Self {
        cx.lift(Err(why.into()))
    }

    fn catch(body: Self, exception: Option<Name>, handler: Self) -> Self {
        body.catch(move |raised: Name| match exception {
            Some(wanted) if wanted != raised => Throw::throw(raised),
            _ => handler,
        })
    }

    fn jump(cx: &mut Effectful, label: Name) -> Self {
        cx.has_jumps = true;
        cx.lift(Err(Failure::Jump(label).into()))
    }

    /// This does not use `catch`, because a jump must never roll the state back, whatever the order
    /// of handlers.
    fn receive(cx: &mut Effectful, body: Self, label: Option<Name>, landing: Self) -> Self {
        if !cx.has_jumps {
            return body;
        }
        let catches = Catches::Jump(label);
        body.intercept(
            Free::pure,
            move |Throw::<Stop>::Throw(stop)| match catches.stop(&stop) {
                true => Reply::abort(landing.clone()),
                false => Reply::forward(Throw::Throw(stop)),
            },
        )
    }

    fn has_jumps(cx: &Effectful) -> bool {
        cx.has_jumps
    }

    fn read(cx: &mut Effectful) -> Self {
        let at_end = Self::fail(cx, Failure::EndOfInput);
        let next = Input::read().bind(|next: Option<Int>| next.map_or(at_end, Self::constant));
        // The handler of the input may fail too, so report the span first.
        cx.blame().then(next)
    }

    fn write<T: Denotable + Display>(e: Option<Self>, text: String) -> Self {
        let written = match e {
            Some(e) => e.bind(move |value| match value {
                Value::Array(array) => Output::write(format!("{array}{text}")),
                other => T::try_from(other).map_or_else(Throw::throw, |value| {
                    Output::write(format!("{value}{text}"))
                }),
            }),
            None => Output::write(text),
        };
        written.map(Value::from)
    }

    fn routines(cx: &mut Effectful, mut routines: Vec<(Header, Self)>, body: Self) -> Self {
        for (_, action) in routines.iter_mut().filter(|_| cx.has_returns) {
            *action =
                action
                    .clone()
                    .intercept(Free::pure, |Throw::<Stop>::Throw(stop)| match stop {
                        Stop::Failure(Failure::Return(returned)) => {
                            Reply::abort(Free::pure(returned.map_or(Value::Unit, Value::Int)))
                        }
                        other => Reply::forward(Throw::Throw(other)),
                    });
        }
        let (routines, rule) = (Rc::from(routines), cx.scope);
        body.local(move |scope: Environment<X>| scope.declare_procedures(routines, rule))
    }

    fn call(cx: &mut Effectful, routine: Name, arguments: Vec<Self>, wants_value: bool) -> Self {
        cx.call(routine, arguments, wants_value)
    }

    fn leave(cx: &mut Effectful, a: Option<Self>) -> Self {
        cx.has_returns = true;
        let leave = |returned| Throw::throw(Stop::from(Failure::Return(returned)));
        a.map_or(leave(None), |a| Effectful::with(a, move |n| leave(Some(n))))
    }

    fn choose(_: &mut Effectful, left: Self, right: Self) -> Self {
        left.or(right)
    }

    fn interleave(_: &mut Effectful, left: Self, right: Self) -> Self {
        left.par(right).map(|_| Value::Unit)
    }

    fn protect(_: &mut Effectful, body: Self) -> Self {
        Yield::pause().then(body.atomically())
    }

    fn uninterrupted(self) -> Self {
        self.atomically()
    }
}

/// [`Effectful::with`], as a plan.
fn of_kind<X: Row, A>(operand: Action<X>) -> impl Plan<Within<X>, Value = A>
where
    A: TryFrom<Value, Error = Stop> + Clone + 'static,
{
    operand.and_then(|value| or_else(A::try_from(value), Throw::throw))
}

/// The values of the operands, which are evaluated from left to right.
pub(super) fn in_turn<X: Row>(operands: Vec<Action<X>>) -> Action<X, Vec<Value>> {
    let push = |earlier: Action<X, List<Value>>, operand: Action<X>| {
        earlier.bind(|values| operand.map(move |value| values.push_front(value)))
    };
    let latest_first = operands.into_iter().fold(Free::pure(List::new()), push);
    latest_first.map(|values| values.reverse().iter().cloned().collect())
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Action<X>>>, X: Row> Algebra<F, Action<X>> for Effectful {
    fn apply(&mut self, layer: F::Layer<Action<X>>) -> Action<X> {
        F::expand(layer, F::Into::junction(self))
    }
}
