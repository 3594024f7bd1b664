//! The values that phrases evaluate to.

use std::fmt;

use super::{Array, Failure, Int, Stop};

/// The result of running a phrase, and an entry on the abstract machine's stack.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// The value of an arithmetic expression.
    Int(Int),
    /// The value of a boolean expression.
    Bool(bool),
    /// What a statement gives: it only changes the state.
    Unit,
    /// The value of a variable that holds an array. It can be assigned, written or passed.
    Array(Array),
}

impl Value {
    /// Reads what a variable can hold: `7` or `[3, 1, 2]`.
    pub(crate) fn parse_held(
        text: &str,
        limits: &super::Limits,
    ) -> Result<Self, super::ParseIntError> {
        let Some(cells) = text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
        else {
            return Int::parse_with(text, limits).map(Self::Int);
        };
        let cells = cells.trim().split_terminator(',');
        let cells = cells.map(|cell| Int::parse_with(cell.trim(), limits));
        cells.collect::<Result<_, _>>().map(Self::Array)
    }
}

/// What a variable holds: an integer or an array.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Held(pub(crate) Value);

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(array)
    }
}

impl From<Int> for Value {
    #[inline]
    fn from(int: Int) -> Self {
        Self::Int(int)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl From<()> for Value {
    #[inline]
    fn from((): ()) -> Self {
        Self::Unit
    }
}

impl TryFrom<Value> for Int {
    type Error = Stop;

    #[inline]
    fn try_from(value: Value) -> Result<Self, Stop> {
        match value {
            Value::Int(int) => Ok(int),
            _ => Err(Failure::NOT_AN_INTEGER.into()),
        }
    }
}

impl TryFrom<Value> for bool {
    type Error = Stop;

    #[inline]
    fn try_from(value: Value) -> Result<Self, Stop> {
        match value {
            Value::Bool(truth) => Ok(truth),
            _ => Err(Failure::Stuck("an operand is not a truth value").into()),
        }
    }
}

impl TryFrom<Value> for () {
    type Error = Stop;

    #[inline]
    fn try_from(value: Value) -> Result<Self, Stop> {
        match value {
            Value::Unit => Ok(()),
            _ => Err(Failure::Stuck("a statement gives a value").into()),
        }
    }
}

/// Truth values are the book's `tt` and `ff`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => int.fmt(f),
            Self::Bool(true) => f.pad("tt"),
            Self::Bool(false) => f.pad("ff"),
            Self::Unit => f.pad("()"),
            Self::Array(array) => array.fmt(f),
        }
    }
}
