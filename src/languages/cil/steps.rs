//! The small-step rules. Those of numerals, `+`, `*`, `skip` and `;` are While's fine ones.

use catawhile::Value;
use catawhile::fragments::{Numeral, Seq, Skip};
use catawhile::prelude::*;
use catawhile::small_step::{Fine, Rule, Within};

use super::{Cil, Command, Location, Test};

type Term = Fix<Cil>;

impl Algebra<Location, Term, Rule<Cil>> for Fine {
    fn apply(&mut self, layer: Location<Term>) -> Rule<Cil> {
        match layer {
            Location::Content(l) => Rule::axiom(move |s| {
                let l = Var::new(l.as_str());
                let content = if s.was_given(&l) {
                    s.get(&l)
                } else {
                    Int::ZERO
                };
                Ok(("AT", Some(Fix::inject(Numeral(content)))))
            }),
            Location::Update(l, e) => match value(&e) {
                Some(Value::Int(n)) => Rule::axiom(move |s| {
                    let l = Var::new(l.as_str());
                    if s.was_given(&l) {
                        s.set(&l, n);
                    }
                    Ok(("ASS-N", None))
                }),
                _ => Within::new("ASS-R", e, move |e| {
                    Fix::inject(Location::Update(l.clone(), e))
                })
                .into(),
            },
        }
    }
}

impl Algebra<Test, Term, Rule<Cil>> for Fine {
    fn apply(&mut self, layer: Test<Term>) -> Rule<Cil> {
        let to = |rule, truth| {
            Rule::to(
                rule,
                Fix::inject(if truth { Test::True } else { Test::False }),
            )
        };
        match layer {
            Test::True => Rule::end("TRUE"),
            Test::False => Rule::end("FALSE"),
            Test::Not(e) => match value(&e) {
                Some(Value::Bool(true)) => to("NEG-F", false),
                Some(Value::Bool(false)) => to("NEG-T", true),
                _ => Within::new("NEG-R", e, |e| Fix::inject(Test::Not(e))).into(),
            },
            Test::Equal(e1, e2) => match (value(&e1), value(&e2)) {
                (None, _) => Within::new("EQ-L", e1, move |e1| {
                    Fix::inject(Test::Equal(e1, e2.clone()))
                })
                .into(),
                (_, None) => Within::new("EQ-R", e2, move |e2| {
                    Fix::inject(Test::Equal(e1.clone(), e2))
                })
                .into(),
                (v, w) if v == w => to("EQ-T", true),
                _ => to("EQ-F", false),
            },
        }
    }
}

impl Algebra<Command, Term, Rule<Cil>> for Fine {
    fn apply(&mut self, layer: Command<Term>) -> Rule<Cil> {
        match layer {
            Command::If(e, c1, c2) => match value(&e) {
                Some(Value::Bool(true)) => Rule::to("COND-T", c1),
                Some(Value::Bool(false)) => Rule::to("COND-F", c2),
                _ => Within::new("COND-B", e, move |e| {
                    Fix::inject(Command::If(e, c1.clone(), c2.clone()))
                })
                .into(),
            },
            Command::While(e, c) => {
                let again = Fix::inject(Seq(c.clone(), Fix::inject(Command::While(e.clone(), c))));
                Rule::to(
                    "LOOP",
                    Fix::inject(Command::If(e, again, Fix::inject(Skip))),
                )
            }
        }
    }
}

/// The expression's value, if it is a literal.
fn value(expression: &Term) -> Option<Value> {
    match (expression.project(), expression.project()) {
        (Some(Numeral(n)), _) => Some(n.clone().into()),
        (_, Some(Test::True)) => Some(true.into()),
        (_, Some(Test::False)) => Some(false.into()),
        _ => None,
    }
}
