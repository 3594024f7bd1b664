//! The semantic clauses of the core and its operators, a fragment at a time.

use std::cmp::Ordering;

use super::{Denotation, Direct};
use crate::runtime::Int;
use crate::scheme::Algebra;
use crate::syntax::fragments::{
    Add, Assign, Compare, Division, If, IfThen, Logic, Mul, Negate, Numeral, Or, Relation, Seq,
    Skip, Sub, Variable, WhileDo,
};

impl Algebra<Numeral, Denotation> for Direct {
    fn apply(&mut self, Numeral(n): Numeral) -> Denotation {
        Denotation::constant(n)
    }
}

impl Algebra<Variable, Denotation> for Direct {
    fn apply(&mut self, Variable(x): Variable) -> Denotation {
        Denotation::variable(self.slot(x))
    }
}

impl Algebra<Add, Denotation> for Direct {
    fn apply(&mut self, Add(a1, a2): Add<Denotation>) -> Denotation {
        a1.zip(a2, |s, m, n| s.meter().add(&m, &n))
    }
}

impl Algebra<Sub, Denotation> for Direct {
    fn apply(&mut self, Sub(a1, a2): Sub<Denotation>) -> Denotation {
        a1.zip(a2, |s, m, n| s.meter().sub(&m, &n))
    }
}

impl Algebra<Mul, Denotation> for Direct {
    fn apply(&mut self, Mul(a1, a2): Mul<Denotation>) -> Denotation {
        a1.zip(a2, |s, m, n| s.meter().mul(&m, &n))
    }
}

impl Algebra<Division, Denotation> for Direct {
    fn apply(&mut self, layer: Division<Denotation>) -> Denotation {
        let span = self.span();
        match layer {
            Division::Div(a1, a2) => {
                a1.zip(a2, move |s, m, n| s.blame(span, s.meter().div(&m, &n)))
            }
            Division::Rem(a1, a2) => {
                a1.zip(a2, move |s, m, n| s.blame(span, s.meter().rem(&m, &n)))
            }
        }
    }
}

impl Algebra<Negate, Denotation> for Direct {
    fn apply(&mut self, Negate(a): Negate<Denotation>) -> Denotation {
        a.map(|s, n| s.meter().sub(&Int::ZERO, &n))
    }
}

impl Algebra<Logic, Denotation> for Direct {
    fn apply(&mut self, layer: Logic<Denotation>) -> Denotation {
        match layer {
            Logic::True => Denotation::constant(true),
            Logic::False => Denotation::constant(false),
            Logic::Not(b) => b.map(|_, t: bool| Ok(!t)),
            Logic::And(b1, b2) => Denotation::cond(b1, b2, Denotation::constant(false)),
        }
    }
}

impl Algebra<Or, Denotation> for Direct {
    fn apply(&mut self, Or(b1, b2): Or<Denotation>) -> Denotation {
        Denotation::cond(b1, Denotation::constant(true), b2)
    }
}

impl Algebra<Compare, Denotation> for Direct {
    fn apply(&mut self, layer: Compare<Denotation>) -> Denotation {
        match layer {
            Compare::Equal(a1, a2) => compare(a1, a2, Ordering::is_eq),
            Compare::AtMost(a1, a2) => compare(a1, a2, Ordering::is_le),
        }
    }
}

impl Algebra<Relation, Denotation> for Direct {
    fn apply(&mut self, layer: Relation<Denotation>) -> Denotation {
        match layer {
            Relation::Unequal(a1, a2) => compare(a1, a2, Ordering::is_ne),
            Relation::Less(a1, a2) => compare(a1, a2, Ordering::is_lt),
            Relation::Greater(a1, a2) => compare(a1, a2, Ordering::is_gt),
            Relation::AtLeast(a1, a2) => compare(a1, a2, Ordering::is_ge),
        }
    }
}

impl Algebra<Assign, Denotation> for Direct {
    fn apply(&mut self, Assign(x, a): Assign<Denotation>) -> Denotation {
        let x = self.slot(x);
        a.step(move |s, n| {
            s.set(x, n);
            Ok(())
        })
    }
}

impl Algebra<Skip, Denotation> for Direct {
    fn apply(&mut self, Skip: Skip) -> Denotation {
        Denotation::identity()
    }
}

impl Algebra<Seq, Denotation> for Direct {
    fn apply(&mut self, Seq(s1, s2): Seq<Denotation>) -> Denotation {
        s1.then(s2)
    }
}

impl Algebra<If, Denotation> for Direct {
    fn apply(&mut self, If(b, s1, s2): If<Denotation>) -> Denotation {
        Denotation::branch(b, s1, s2)
    }
}

impl Algebra<IfThen, Denotation> for Direct {
    fn apply(&mut self, IfThen(b, s): IfThen<Denotation>) -> Denotation {
        Denotation::branch(b, s, Denotation::identity())
    }
}

impl Algebra<WhileDo, Denotation> for Direct {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Denotation>) -> Denotation {
        self.while_loop(b, s)
    }
}

impl Direct {
    pub(super) fn while_loop(&mut self, b: Denotation, s: Denotation) -> Denotation {
        let fused = self
            .unfoldings
            .is_none()
            .then(|| Denotation::fused_loop(&b, &s));
        fused.flatten().unwrap_or_else(|| {
            self.fix(|g| Denotation::branch(b, s.then(g), Denotation::identity()))
        })
    }
}

fn compare(
    a1: Denotation,
    a2: Denotation,
    holds: impl Fn(Ordering) -> bool + Send + Sync + 'static,
) -> Denotation {
    a1.zip(a2, move |_, m: Int, n: Int| Ok(holds(m.cmp(&n))))
}
