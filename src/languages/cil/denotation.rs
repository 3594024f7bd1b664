//! The denotational clauses. Those of numerals, `+`, `*`, `skip` and `;` are While's.

use catawhile::Value;
use catawhile::direct::{Denotation, Direct};
use catawhile::fragments::{If, Logic, Variable, WhileDo};
use catawhile::prelude::*;

use super::{Command, Location, Test};

impl Algebra<Location, Denotation> for Direct {
    fn apply(&mut self, layer: Location<Denotation>) -> Denotation {
        match layer {
            // A location past the end is never written, so it reads as 0 like any unset variable.
            Location::Content(l) => {
                Algebra::<Variable, _>::apply(self, Variable(l.as_str().into()))
            }
            Location::Update(l, e) => {
                let l = self.slot(l.as_str().into());
                e.step(move |s, n: Int| {
                    if s.was_given(l) {
                        s.set(l, n);
                    }
                    Ok(())
                })
            }
        }
    }
}

impl Algebra<Test, Denotation> for Direct {
    fn apply(&mut self, layer: Test<Denotation>) -> Denotation {
        let as_in_while = match layer {
            Test::True => Logic::True,
            Test::False => Logic::False,
            Test::Not(e) => Logic::Not(e),
            Test::Equal(e1, e2) => return e1.zip_values(e2, |_, v, w| Ok(Value::Bool(v == w))),
        };
        Algebra::<Logic, _>::apply(self, as_in_while)
    }
}

impl Algebra<Command, Denotation> for Direct {
    fn apply(&mut self, layer: Command<Denotation>) -> Denotation {
        match layer {
            Command::If(e, c1, c2) => Algebra::<If, _>::apply(self, If(e, c1, c2)),
            Command::While(e, c) => Algebra::<WhileDo, _>::apply(self, WhileDo(e, c)),
        }
    }
}
