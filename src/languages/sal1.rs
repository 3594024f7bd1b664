//! SAL1: numerals, names, `+`, and binary and unary `-`.
//!
//! It has no fragment or algebra of its own. It differs from While's expressions in one thing: a
//! name that the environment lacks is an error, not 0.
//!
//! ```
//! use catawhile::languages::sal1::{self, Expression};
//! use catawhile::prelude::*;
//!
//! let e: Expression = "x - -(y + 1)".parse()?;
//! assert_eq!(sal1::eval(&e, &State::from([("x", 5), ("y", 0)]))?, 6);
//!
//! let error = sal1::eval(&e, &State::from([("x", 5)])).unwrap_err();
//! assert_eq!(error.to_string(), "the name `y` has no value");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use catawhile::fragments::{Add, Negate, Numeral, Sub, Variable};
use catawhile::prelude::*;

use super::{EvalError, IllFormed};

language! {
    /// The language.
    pub Sal1 = Numeral + Variable + Add + Sub + Negate
}

/// An expression of SAL1.
pub type Expression = Aexp<Sal1>;

/// Checks that the expression uses only the names for which `is_known` holds.
pub fn check(expression: &Expression, is_known: impl Fn(&Var) -> bool) -> Result<(), IllFormed> {
    expression.as_fix().cata_at(
        |span, layer| match <Sal1 as Has<Variable>>::project(layer) {
            Ok(Variable(x)) if !is_known(&x) => {
                Err(IllFormed::new(span, format!("the name `{x}` has no value")))
            }
            Ok(_) => Ok(()),
            Err(other) => Sal1::try_map(other, |within| within).map(drop),
        },
    )
}

/// Evaluates the expression. Only the names that `environment` [lists](State::lists) are bound.
pub fn eval(expression: &Expression, environment: &State) -> Result<Int, EvalError> {
    eval_with(expression, environment, Options::new())
}

/// [`eval`] under other options.
pub fn eval_with<'io>(
    expression: &Expression,
    environment: &State,
    options: impl Into<Options<'io>>,
) -> Result<Int, EvalError> {
    check(expression, |name| environment.lists(name))?;
    Ok(expression.eval_with(environment, options)?)
}
