//! The value of an assertion in a state, with no solver.

use std::collections::HashMap;

use super::assertion::{Annotated, Assertion, Tree};
use super::functions::Functions;
use crate::runtime::{Int, Limits, Meter, Name, State, Stop, Value};
use crate::scheme::{Signature, junction};
use crate::syntax::fragments::{
    Add, Compare, Division, Functional, Logic, Mul, Negate, Numeral, Or, Quantified, Relation, Sub,
    Variable,
};

/// The most bodies of functions that are evaluated for one assertion.
const MAX_CALLS: usize = 2000;

type Call = (Name, Vec<Int>);

/// Why a phrase has no value yet.
#[derive(Clone)]
enum Pending {
    Call(Call),
    /// It has a quantifier, a zero divisor or an operator that raises, or is too large.
    Never,
}

type Outcome = Result<Value, Pending>;

pub(super) struct Evaluator<'f> {
    functions: &'f Functions,
    known: HashMap<Call, Int>,
    meter: Meter,
}

impl<'f> Evaluator<'f> {
    pub(super) fn new(functions: &'f Functions) -> Self {
        Self {
            functions,
            known: HashMap::new(),
            meter: Meter::new(Limits::new().max_bits(1 << 14)),
        }
    }

    /// `None` if it cannot be told this way. A call is worked out first and then remembered, so that
    /// recursion needs no stack.
    pub(super) fn holds(&mut self, assertion: &Assertion, state: &State) -> Option<bool> {
        let mut waiting: Vec<Call> = Vec::new();
        for _ in 0..MAX_CALLS {
            let outcome = match waiting.last() {
                None => self.value(assertion.as_fix(), state),
                Some(call) => self.call(call),
            };
            match (outcome, waiting.pop()) {
                (Ok(value), None) => return value.try_into().ok(),
                (Ok(value), Some(call)) => drop(self.known.insert(call, value.try_into().ok()?)),
                (Err(Pending::Call(inner)), outer) => {
                    waiting.extend(outer.into_iter().chain([inner]))
                }
                (Err(Pending::Never), _) => return None,
            }
        }
        None
    }

    /// An operator's Rust function comes before any definition, which only claims to describe it.
    fn call(&self, (name, arguments): &Call) -> Outcome {
        if let Some(function) = self.functions.of_operator(name) {
            let value = function.evaluate(&self.meter, arguments);
            return value.map(Value::from).ok_or(Pending::Never);
        }
        let function = self.functions.definition(name).ok_or(Pending::Never)?;
        let state = function.parameters.iter().zip(arguments).collect();
        self.value(function.body.as_fix(), &state)
    }

    fn value(&self, phrase: &Tree, state: &State) -> Outcome {
        let int = |outcome: Outcome| Int::try_from(outcome?).map_err(|_| Pending::Never);
        let truth = |outcome: Outcome| bool::try_from(outcome?).map_err(|_| Pending::Never);
        let compute = |operation: fn(&Meter, &Int, &Int) -> Result<Int, Stop>, m, n| -> Outcome {
            Ok(operation(&self.meter, &int(m)?, &int(n)?)
                .map_err(|_| Pending::Never)?
                .into())
        };
        let compare = |holds: fn(&Int, &Int) -> bool, m, n| -> Outcome {
            Ok(holds(&int(m)?, &int(n)?).into())
        };
        let choose = |b, yes: Outcome, no: Outcome| if truth(b)? { yes } else { no };
        phrase.cata(|layer: <Annotated as Signature>::Layer<Outcome>| {
            junction!(
                |Numeral(n)| Ok(n.into()),
                |Variable(x)| Ok(state[x].clone().into()),
                |Add(m, n)| compute(Meter::add, m, n),
                |Sub(m, n)| compute(Meter::sub, m, n),
                |Mul(m, n)| compute(Meter::mul, m, n),
                |layer: Logic<Outcome>| match layer {
                    Logic::True => Ok(true.into()),
                    Logic::False => Ok(false.into()),
                    Logic::Not(b) => Ok((!truth(b)?).into()),
                    Logic::And(b1, b2) => choose(b1, b2, Ok(false.into())),
                },
                |layer: Compare<Outcome>| match layer {
                    Compare::Equal(m, n) => compare(Int::eq, m, n),
                    Compare::AtMost(m, n) => compare(Int::le, m, n),
                },
                |Negate(n)| compute(Meter::sub, Ok(Int::ZERO.into()), n),
                |Or(b1, b2)| choose(b1, Ok(true.into()), b2),
                |layer: Relation<Outcome>| match layer {
                    Relation::Unequal(m, n) => compare(Int::ne, m, n),
                    Relation::Less(m, n) => compare(Int::lt, m, n),
                    Relation::Greater(m, n) => compare(Int::gt, m, n),
                    Relation::AtLeast(m, n) => compare(Int::ge, m, n),
                },
                |layer: Division<Outcome>| match layer {
                    Division::Div(m, n) => compute(Meter::div, m, n),
                    Division::Rem(m, n) => compute(Meter::rem, m, n),
                },
                |layer: Quantified<Outcome>| match layer {
                    Quantified::Implies(b1, b2) => choose(b1, b2, Ok(true.into())),
                    _ => Err(Pending::Never),
                },
                |layer: Functional<Outcome>| match layer {
                    Functional::Conditional(b, yes, no) => choose(b, yes, no),
                    Functional::Apply(name, arguments) => {
                        let call = (name, arguments.into_iter().map(int).collect::<Result<_, _>>()?);
                        self.known.get(&call).map(|n| n.clone().into()).ok_or(Pending::Call(call))
                    }
                };
                else |_| Err(Pending::Never)
            )(layer)
        })
    }
}
