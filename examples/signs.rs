//! A sign analysis of the core, as an algebra: each phrase denotes a function on abstract states.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use catawhile::fragments::{
    Add, Assign, Compare, If, Logic, Mul, Numeral, Seq, Skip, Sub, Variable, WhileDo,
};
use catawhile::prelude::*;

/// The signs that an integer may have, of -1, 0 and 1; or the truth values, of 0 and 1.
type Signs = BTreeSet<i64>;

/// A sign for each variable. One that is left out is 0.
type Abstract = BTreeMap<Var, i64>;

/// From an abstract state: the values that a phrase may give, and the states that it may leave.
#[derive(Clone)]
struct Analysis(Rc<dyn Fn(&Abstract) -> (Signs, BTreeSet<Abstract>)>);

impl Analysis {
    fn expression(values: impl Fn(&Abstract) -> Signs + 'static) -> Self {
        Self(Rc::new(move |s| (values(s), BTreeSet::new())))
    }

    fn statement(ends: impl Fn(&Abstract) -> BTreeSet<Abstract> + 'static) -> Self {
        Self(Rc::new(move |s| (Signs::new(), ends(s))))
    }

    fn values(&self, s: &Abstract) -> Signs {
        self.0(s).0
    }

    fn ends(&self, s: &Abstract) -> BTreeSet<Abstract> {
        self.0(s).1
    }

    /// One and two times each sign stand for all magnitudes: they can be less, equal and greater.
    fn binary(self, other: Self, operation: fn(i64, i64) -> i64) -> Self {
        Self::expression(move |s| {
            let samples = |a: &Self| {
                Vec::from_iter(a.values(s).into_iter().flat_map(|sign| [sign, 2 * sign]))
            };
            let (left, right) = (samples(&self), samples(&other));
            left.iter()
                .flat_map(|&m| right.iter().map(move |&n| operation(m, n).signum()))
                .collect()
        })
    }
}

fn sign(n: &Int) -> i64 {
    n.cmp(&Int::ZERO) as i64
}

fn analyse(program: &Stm<Core>) -> Analysis {
    let constant = |value| Analysis::expression(move |_| Signs::from([value]));
    program.cata(junction!(
        |Numeral(n)| constant(sign(&n)),
        |Variable(x)| Analysis::expression(move |s| Signs::from([s.get(&x).copied().unwrap_or(0)])),
        |Add(a1, a2)| Analysis::binary(a1, a2, |m, n| m + n),
        |Sub(a1, a2)| Analysis::binary(a1, a2, |m, n| m - n),
        |Mul(a1, a2)| Analysis::binary(a1, a2, |m, n| m * n),
        |layer: Compare<Analysis>| match layer {
            Compare::Equal(a1, a2) => a1.binary(a2, |m, n| (m == n).into()),
            Compare::AtMost(a1, a2) => a1.binary(a2, |m, n| (m <= n).into()),
        },
        |layer: Logic<Analysis>| match layer {
            Logic::True => constant(1),
            Logic::False => constant(0),
            Logic::Not(b) => b.binary(constant(0), |t, _| (t == 0).into()),
            Logic::And(b1, b2) => b1.binary(b2, |t, u| t * u),
        },
        |Assign(x, a): Assign<Analysis>| Analysis::statement(move |s| {
            let with = |sign| s.clone().into_iter().chain([(x.clone(), sign)]).collect();
            a.values(s).into_iter().map(with).collect()
        }),
        |Skip| Analysis::statement(|s| [s.clone()].into()),
        |Seq(s1, s2): Seq<Analysis>| Analysis::statement(move |s| s1
            .ends(s)
            .iter()
            .flat_map(|t| s2.ends(t))
            .collect()),
        |If(b, s1, s2): If<Analysis>| Analysis::statement(move |s| {
            b.values(s)
                .into_iter()
                .flat_map(|t| if t == 1 { s1.ends(s) } else { s2.ends(s) })
                .collect()
        }),
        // There are finitely many abstract states, so the fixed point is reached.
        |WhileDo(b, body): WhileDo<Analysis>| Analysis::statement(move |s| {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![s.clone()]);
            while let Some(t) = pending.pop() {
                if reached.insert(t.clone()) && b.values(&t).contains(&1) {
                    pending.extend(body.ends(&t));
                }
            }
            reached
                .into_iter()
                .filter(|t| b.values(t).contains(&0))
                .collect()
        }),
    ))
}

fn main() {
    let factorial =
        stm! { in Core; y := 1; while 1 <= x do (y := y * x; x := x - 1); z := 0 - y * y };
    let ends = analyse(&factorial).ends(&Abstract::from([("x".into(), 1)]));
    let signs_of = |name: &str| Signs::from_iter(ends.iter().map(|end| end[name]));

    // For every positive x, without running it.
    assert_eq!(signs_of("y"), [1].into());
    assert_eq!(signs_of("z"), [-1].into());
    // The analysis is safe, not exact: it cannot see that x ends at 0.
    assert_eq!(signs_of("x"), [-1, 0, 1].into());
    for name in ["x", "y", "z"] {
        println!("{name} may have the signs {:?}", signs_of(name));
    }
}
