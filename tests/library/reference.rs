//! A plain recursive interpreter on `BigInt`, which shares no evaluation or arithmetic with the
//! library. The engines are compared with it.

use std::collections::BTreeMap;

use catawhile::fragments::*;
use catawhile::prelude::*;
use catawhile::{Failure, RunError, Stop};
use num_bigint::BigInt;

type Tree = Fix<While>;

/// The state at the end, and why the run failed if it did.
pub(crate) type Outcome = (State, Option<Stop>);

pub(crate) fn outcome(result: Result<State, RunError>) -> Outcome {
    result.map_or_else(
        |error| (error.state().clone(), Some(error.stop().clone())),
        |end| (end, None),
    )
}

pub(crate) fn run(program: &Stm, start: &State) -> Outcome {
    let values = start
        .iter()
        .map(|(name, value)| (name.clone(), value.into()));
    let mut interpreter = Interpreter(values.collect());
    let failure = interpreter.execute(program.as_fix()).err();
    (interpreter.0.into_iter().collect(), failure.map(Stop::from))
}

/// The quotient rounded down and its remainder, from Rust's that round toward zero.
pub(crate) fn divide(a: &BigInt, b: &BigInt) -> Option<(BigInt, BigInt)> {
    let quotient = a.checked_div(b)?;
    let rounded_up = &quotient * b != *a && a.sign() != b.sign();
    let quotient = quotient - u8::from(rounded_up);
    Some((quotient.clone(), a - quotient * b))
}

struct Interpreter(BTreeMap<Var, BigInt>);

impl Interpreter {
    fn integer(&self, a: &Tree) -> Result<BigInt, Failure> {
        let divide =
            |a, b| divide(&self.integer(a)?, &self.integer(b)?).ok_or(Failure::DivisionByZero);
        Ok(if let Some(Numeral(n)) = a.project() {
            n.into()
        } else if let Some(Variable(x)) = a.project() {
            self.0.get(x).cloned().unwrap_or_default()
        } else if let Some(Add(a, b)) = a.project() {
            self.integer(a)? + self.integer(b)?
        } else if let Some(Sub(a, b)) = a.project() {
            self.integer(a)? - self.integer(b)?
        } else if let Some(Mul(a, b)) = a.project() {
            self.integer(a)? * self.integer(b)?
        } else if let Some(Negate(a)) = a.project() {
            -self.integer(a)?
        } else {
            match a.project().unwrap() {
                Division::Div(a, b) => divide(a, b)?.0,
                Division::Rem(a, b) => divide(a, b)?.1,
            }
        })
    }

    fn truth(&self, b: &Tree) -> Result<bool, Failure> {
        Ok(if let Some(Or(b, c)) = b.project() {
            self.truth(b)? || self.truth(c)?
        } else if let Some(logic) = b.project() {
            match logic {
                Logic::True => true,
                Logic::False => false,
                Logic::Not(b) => !self.truth(b)?,
                Logic::And(b, c) => self.truth(b)? && self.truth(c)?,
            }
        } else if let Some(compare) = b.project() {
            match compare {
                Compare::Equal(a, b) => self.integer(a)? == self.integer(b)?,
                Compare::AtMost(a, b) => self.integer(a)? <= self.integer(b)?,
            }
        } else {
            match b.project().unwrap() {
                Relation::Unequal(a, b) => self.integer(a)? != self.integer(b)?,
                Relation::Less(a, b) => self.integer(a)? < self.integer(b)?,
                Relation::Greater(a, b) => self.integer(a)? > self.integer(b)?,
                Relation::AtLeast(a, b) => self.integer(a)? >= self.integer(b)?,
            }
        })
    }

    fn execute(&mut self, s: &Tree) -> Result<(), Failure> {
        if let Some(Assign(x, a)) = s.project() {
            self.0.insert(x.clone(), self.integer(a)?);
        } else if let Some(Seq(first, second)) = s.project() {
            self.execute(first)?;
            self.execute(second)?;
        } else if let Some(If(b, yes, no)) = s.project() {
            self.execute(if self.truth(b)? { yes } else { no })?;
        } else if let Some(IfThen(b, body)) = s.project() {
            if self.truth(b)? {
                self.execute(body)?;
            }
        } else if let Some(WhileDo(b, body)) = s.project() {
            while self.truth(b)? {
                self.execute(body)?;
            }
        } else {
            assert_eq!(s.project(), Some(&Skip));
        }
        Ok(())
    }
}
