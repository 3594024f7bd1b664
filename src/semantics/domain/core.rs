//! The semantic clauses of the core and its operators.

use super::{Define, Domain, built_in};
use crate::runtime::{Int, Meter};
use crate::syntax::fragments::{
    Add, Assign, Compare, Division, If, IfThen, Logic, Mul, Negate, Numeral, Or, Relation, Seq,
    Skip, Sub, Variable, WhileDo,
};

built_in!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation);
built_in!(Assign Skip Seq If IfThen WhileDo);

impl Define for Numeral {
    fn define<M: Domain>(_: &mut M::Context, Numeral(n): Numeral) -> M {
        M::constant(n)
    }
}

impl Define for Variable {
    fn define<M: Domain>(cx: &mut M::Context, Variable(x): Variable) -> M {
        M::get(cx, x)
    }
}

impl Define for Add {
    fn define<M: Domain>(cx: &mut M::Context, Add(a1, a2): Add<M>) -> M {
        M::binary(cx, [a1, a2], Meter::add)
    }
}

impl Define for Sub {
    fn define<M: Domain>(cx: &mut M::Context, Sub(a1, a2): Sub<M>) -> M {
        M::binary(cx, [a1, a2], Meter::sub)
    }
}

impl Define for Mul {
    fn define<M: Domain>(cx: &mut M::Context, Mul(a1, a2): Mul<M>) -> M {
        M::binary(cx, [a1, a2], Meter::mul)
    }
}

impl Define for Division {
    fn define<M: Domain>(cx: &mut M::Context, layer: Division<M>) -> M {
        match layer {
            Division::Div(a1, a2) => M::binary(cx, [a1, a2], Meter::div),
            Division::Rem(a1, a2) => M::binary(cx, [a1, a2], Meter::rem),
        }
    }
}

impl Define for Negate {
    fn define<M: Domain>(cx: &mut M::Context, Negate(a): Negate<M>) -> M {
        M::binary(cx, [M::constant(Int::ZERO), a], Meter::sub)
    }
}

impl Define for Logic {
    fn define<M: Domain>(_: &mut M::Context, layer: Logic<M>) -> M {
        match layer {
            Logic::True => M::constant(true),
            Logic::False => M::constant(false),
            Logic::Not(b) => M::cond(b, M::constant(false), M::constant(true)),
            Logic::And(b1, b2) => M::cond(b1, b2, M::constant(false)),
        }
    }
}

impl Define for Or {
    fn define<M: Domain>(_: &mut M::Context, Or(b1, b2): Or<M>) -> M {
        M::cond(b1, M::constant(true), b2)
    }
}

impl Define for Compare {
    fn define<M: Domain>(cx: &mut M::Context, layer: Compare<M>) -> M {
        match layer {
            Compare::Equal(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m == n)),
            Compare::AtMost(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m <= n)),
        }
    }
}

impl Define for Relation {
    fn define<M: Domain>(cx: &mut M::Context, layer: Relation<M>) -> M {
        match layer {
            Relation::Unequal(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m != n)),
            Relation::Less(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m < n)),
            Relation::Greater(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m > n)),
            Relation::AtLeast(a1, a2) => M::binary(cx, [a1, a2], |_, m, n| Ok(m >= n)),
        }
    }
}

impl Define for Assign {
    fn define<M: Domain>(cx: &mut M::Context, Assign(x, a): Assign<M>) -> M {
        M::step(M::span(cx), "ass", M::set(cx, x, a))
    }
}

impl Define for Skip {
    fn define<M: Domain>(cx: &mut M::Context, Skip: Skip) -> M {
        M::skip(M::span(cx))
    }
}

impl Define for Seq {
    fn define<M: Domain>(_: &mut M::Context, Seq(s1, s2): Seq<M>) -> M {
        s1.then(s2)
    }
}

impl Define for If {
    fn define<M: Domain>(cx: &mut M::Context, If(b, s1, s2): If<M>) -> M {
        M::branch(M::span(cx), b, s1, s2)
    }
}

impl Define for IfThen {
    fn define<M: Domain>(cx: &mut M::Context, IfThen(b, s): IfThen<M>) -> M {
        let at = M::span(cx);
        M::branch(at, b, s, M::skip(at))
    }
}

impl Define for WhileDo {
    fn define<M: Domain>(cx: &mut M::Context, WhileDo(b, s): WhileDo<M>) -> M {
        M::looping(cx, s, |cx, s| while_do(cx, b, s))
    }
}

/// `FIX F`, where `F g = cond(B[b], g ∘ S[s], id)`.
pub(super) fn while_do<M: Domain>(cx: &mut M::Context, b: M, s: M) -> M {
    let at = M::span(cx);
    M::fix(cx, "while", |g| M::branch(at, b, s.then(g), M::skip(at)))
}
