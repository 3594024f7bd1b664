//! SAL2: integers and truth values in one category of expression, told apart by a type checker.
//!
//! ```
//! use catawhile::Value;
//! use catawhile::languages::sal2::{self, Expression, Type};
//!
//! let e: Expression = "not false and true".parse()?;
//! assert_eq!(sal2::type_of(&e), Type::Boolean);
//! assert_eq!(sal2::eval(&e)?, Value::Bool(true));
//!
//! let error = sal2::check(&"1 + true".parse()?).unwrap_err();
//! assert_eq!(error.to_string(), "`+` needs an integer, but this is a boolean");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;

use catawhile::Value;
use catawhile::direct::{Denotation, Direct};
use catawhile::fragments::{Add, Logic, Negate, Numeral, Or, Sub};
use catawhile::prelude::*;
use catawhile::render::{Rung, Tree, excerpt};
use catawhile::scheme::Span;

use super::{EvalError, IllFormed};

/// Truth values and connectives. Unlike While's, they have the same sort as numbers.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Connective<K = ()> {
    /// `true`
    #[syntax(Aexp = "true")]
    True,
    /// `false`
    #[syntax(Aexp = "false")]
    False,
    /// `not e`
    #[syntax(Aexp = "not" Aexp, prefix = 70)]
    Not(K),
    /// `e1 and e2`
    #[syntax(Aexp = Aexp "and" Aexp, left = 60)]
    And(K, K),
    /// `e1 or e2`
    #[syntax(Aexp = Aexp "or" Aexp, left = 50)]
    Or(K, K),
}

language! {
    /// The language.
    pub Sal2 = Numeral + Add + Sub + Negate + Connective
}

/// An expression of SAL2, of either type or of none.
pub type Expression = Aexp<Sal2>;

/// The type of an expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    /// An integer.
    Integer,
    /// A truth value.
    Boolean,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Integer => "integer",
            Self::Boolean => "boolean",
        })
    }
}

impl Algebra<Connective, Denotation> for Direct {
    fn apply(&mut self, layer: Connective<Denotation>) -> Denotation {
        let as_in_while = match layer {
            Connective::True => Logic::True,
            Connective::False => Logic::False,
            Connective::Not(e) => Logic::Not(e),
            Connective::And(e1, e2) => Logic::And(e1, e2),
            Connective::Or(e1, e2) => return Algebra::<Or, _>::apply(self, Or(e1, e2)),
        };
        Algebra::<Logic, _>::apply(self, as_in_while)
    }
}

/// The type that the outermost operator gives, whether or not its operands fit.
pub fn type_of(expression: &Expression) -> Type {
    let (_, gives) = operator(Sal2::map_ref(expression.as_fix().layer(), |_| ()));
    gives
}

/// Checks that every operand has the type its operator needs, and returns the expression's type.
pub fn check(expression: &Expression) -> Result<Type, IllFormed> {
    type Checked = Result<(Type, Option<Span>), IllFormed>;
    let (whole, _) = expression.as_fix().cata_at(|span, layer| -> Checked {
        let (symbol, needs) = operator(Sal2::map_ref(&layer, |_: &Checked| ()));
        for operand in Sal2::children(layer) {
            let (found, span) = operand?;
            let reason = match (needs, found) {
                (Type::Integer, Type::Boolean) => "an integer, but this is a boolean",
                (Type::Boolean, Type::Integer) => "a boolean, but this is an integer",
                _ => continue,
            };
            return Err(IllFormed::new(span, format!("`{symbol}` needs {reason}")));
        }
        Ok((needs, span))
    })?;
    Ok(whole)
}

/// The tree that shows the type of each part.
pub fn typing_tree(expression: &Expression, limits: &Limits) -> Result<Tree, IllFormed> {
    check(expression)?;
    Ok(Tree::unfold(expression.as_fix(), limits, |part| {
        let (_, ty) = operator(Sal2::map_ref(part.layer(), |_| ()));
        let operands = Sal2::children(Sal2::map_ref(part.layer(), |operand| operand));
        Rung::new(format!("{} : {ty}", excerpt(part)), operands)
    }))
}

/// The value of a well-formed expression, which has the expression's type.
pub fn eval(expression: &Expression) -> Result<Value, EvalError> {
    eval_with(expression, Options::new())
}

/// [`eval`] under other options.
pub fn eval_with<'io>(
    expression: &Expression,
    options: impl Into<Options<'io>>,
) -> Result<Value, EvalError> {
    check(expression)?;
    Ok(Phrase::from(expression.clone()).eval_with(&State::new(), options)?)
}

/// A layer's symbol for error messages, and its type, which in SAL2 is also that of its operands.
fn operator(layer: <Sal2 as Signature>::Layer<()>) -> (&'static str, Type) {
    junction!(
        |Numeral(_)| ("a numeral", Type::Integer),
        |Add((), ())| ("+", Type::Integer),
        |Sub((), ())| ("-", Type::Integer),
        |Negate(())| ("-", Type::Integer),
        |connective: Connective| match connective {
            Connective::True | Connective::False => ("a literal", Type::Boolean),
            Connective::Not(()) => ("not", Type::Boolean),
            Connective::And(..) => ("and", Type::Boolean),
            Connective::Or(..) => ("or", Type::Boolean),
        },
    )(layer)
}
