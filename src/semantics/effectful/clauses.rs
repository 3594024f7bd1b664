//! The clauses of the core and its operators, a fragment at a time.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Action, Effectful, Environment, LoopRun, Memory, Step};
use crate::effect::{Free, Reader, Row};
use crate::runtime::{Int, Meter, Stop, Value, Var};
use crate::scheme::Algebra;
use crate::syntax::fragments::{
    Add, Assign, Compare, Division, If, IfThen, Logic, Mul, Negate, Numeral, Or, Relation, Seq,
    Skip, Sub, Variable, WhileDo,
};

impl<X: Row> Algebra<Numeral, Action<X>> for Effectful {
    fn apply(&mut self, Numeral(n): Numeral) -> Action<X> {
        constant(n)
    }
}

impl<X: Row> Algebra<Variable, Action<X>> for Effectful {
    fn apply(&mut self, Variable(x): Variable) -> Action<X> {
        Reader::ask().bind(|scope: Environment<X>| Memory::get(scope.place(x)).map(Value::Int))
    }
}

impl<X: Row> Algebra<Add, Action<X>> for Effectful {
    fn apply(&mut self, Add(a1, a2): Add<Action<X>>) -> Action<X> {
        self.arithmetic(a1, a2, Meter::add)
    }
}

impl<X: Row> Algebra<Sub, Action<X>> for Effectful {
    fn apply(&mut self, Sub(a1, a2): Sub<Action<X>>) -> Action<X> {
        self.arithmetic(a1, a2, Meter::sub)
    }
}

impl<X: Row> Algebra<Mul, Action<X>> for Effectful {
    fn apply(&mut self, Mul(a1, a2): Mul<Action<X>>) -> Action<X> {
        self.arithmetic(a1, a2, Meter::mul)
    }
}

impl<X: Row> Algebra<Division, Action<X>> for Effectful {
    fn apply(&mut self, layer: Division<Action<X>>) -> Action<X> {
        match layer {
            Division::Div(a1, a2) => self.arithmetic(a1, a2, Meter::div),
            Division::Rem(a1, a2) => self.arithmetic(a1, a2, Meter::rem),
        }
    }
}

impl<X: Row> Algebra<Negate, Action<X>> for Effectful {
    fn apply(&mut self, Negate(a): Negate<Action<X>>) -> Action<X> {
        self.arithmetic(constant(Int::ZERO), a, Meter::sub)
    }
}

impl<X: Row> Algebra<Logic, Action<X>> for Effectful {
    fn apply(&mut self, layer: Logic<Action<X>>) -> Action<X> {
        match layer {
            Logic::True => constant(true),
            Logic::False => constant(false),
            Logic::Not(b) => Self::with(b, |t: bool| constant(!t)),
            Logic::And(b1, b2) => cond(b1, b2, constant(false)),
        }
    }
}

impl<X: Row> Algebra<Or, Action<X>> for Effectful {
    fn apply(&mut self, Or(b1, b2): Or<Action<X>>) -> Action<X> {
        cond(b1, constant(true), b2)
    }
}

impl<X: Row> Algebra<Compare, Action<X>> for Effectful {
    fn apply(&mut self, layer: Compare<Action<X>>) -> Action<X> {
        match layer {
            Compare::Equal(a1, a2) => compare(a1, a2, Ordering::is_eq),
            Compare::AtMost(a1, a2) => compare(a1, a2, Ordering::is_le),
        }
    }
}

impl<X: Row> Algebra<Relation, Action<X>> for Effectful {
    fn apply(&mut self, layer: Relation<Action<X>>) -> Action<X> {
        match layer {
            Relation::Unequal(a1, a2) => compare(a1, a2, Ordering::is_ne),
            Relation::Less(a1, a2) => compare(a1, a2, Ordering::is_lt),
            Relation::Greater(a1, a2) => compare(a1, a2, Ordering::is_gt),
            Relation::AtLeast(a1, a2) => compare(a1, a2, Ordering::is_ge),
        }
    }
}

impl<X: Row> Algebra<Assign, Action<X>> for Effectful {
    fn apply(&mut self, Assign(x, a): Assign<Action<X>>) -> Action<X> {
        Self::step("ass").then(assign(x, a))
    }
}

impl<X: Row> Algebra<Skip, Action<X>> for Effectful {
    fn apply(&mut self, Skip: Skip) -> Action<X> {
        skip()
    }
}

impl<X: Row> Algebra<Seq, Action<X>> for Effectful {
    fn apply(&mut self, Seq(s1, s2): Seq<Action<X>>) -> Action<X> {
        s1.then(s2)
    }
}

impl<X: Row> Algebra<If, Action<X>> for Effectful {
    fn apply(&mut self, If(b, s1, s2): If<Action<X>>) -> Action<X> {
        branch(b, s1, s2)
    }
}

impl<X: Row> Algebra<IfThen, Action<X>> for Effectful {
    fn apply(&mut self, IfThen(b, s): IfThen<Action<X>>) -> Action<X> {
        branch(b, s, skip())
    }
}

impl<X: Row> Algebra<WhileDo, Action<X>> for Effectful {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Action<X>>) -> Action<X> {
        while_loop(b, s)
    }
}

impl Effectful {
    pub(super) fn arithmetic<X: Row>(
        &self,
        a1: Action<X>,
        a2: Action<X>,
        operation: fn(&Meter, &Int, &Int) -> Result<Int, Stop>,
    ) -> Action<X> {
        let algebra = self.clone();
        both(a1, a2, move |m, n| {
            algebra.lift(operation(&algebra.meter, &m, &n).map(Value::Int))
        })
    }
}

pub(super) fn constant<X: Row>(value: impl Into<Value>) -> Action<X> {
    Free::pure(value.into())
}

pub(super) fn both<X: Row>(
    a1: Action<X>,
    a2: Action<X>,
    next: impl FnOnce(Int, Int) -> Action<X> + Clone + 'static,
) -> Action<X> {
    Effectful::with(a1, |m| Effectful::with(a2, |n| next(m, n)))
}

pub(super) fn compare<X: Row>(
    a1: Action<X>,
    a2: Action<X>,
    holds: fn(Ordering) -> bool,
) -> Action<X> {
    both(a1, a2, move |m, n| constant(holds(m.cmp(&n))))
}

pub(super) fn cond<X: Row>(b: Action<X>, yes: Action<X>, no: Action<X>) -> Action<X> {
    Effectful::with(b, |holds| if holds { yes } else { no })
}

pub(super) fn assign<X: Row>(x: Var, a: Action<X>) -> Action<X> {
    Effectful::with(a, |n| Effectful::put(x, n)).map(Value::from)
}

pub(super) fn skip<X: Row>() -> Action<X> {
    Effectful::step("skip").map(Value::from)
}

pub(super) fn branch<X: Row>(b: Action<X>, yes: Action<X>, no: Action<X>) -> Action<X> {
    Effectful::step("if").then(cond(b, yes, no))
}

pub(super) fn while_loop<X: Row>(b: Action<X>, s: Action<X>) -> Action<X> {
    let (test, end) = (Effectful::step("if").then(b), skip());
    fix("while", move |again| {
        let (s, end) = (s.clone(), end.clone());
        Effectful::with(
            test.clone(),
            |holds| if holds { s.then(again) } else { end },
        )
    })
}

/// A loop: a step by `rule`, and then its unfolding, which is given the loop again.
pub(super) fn fix<X: Row>(
    rule: &'static str,
    unfold: impl Fn(Action<X>) -> Action<X> + Clone + 'static,
) -> Action<X> {
    fn turn<X: Row>(
        parts: Rc<(Action<X, ()>, impl Fn(Action<X>) -> Action<X> + 'static)>,
    ) -> Action<X> {
        parts.0.clone().bind(move |()| parts.1(turn(parts.clone())))
    }
    let step = Effectful::step(rule);
    Free::defer(move || turn(Rc::new((Step::turn(LoopRun::default()).then(step), unfold))))
}
