//! A call to the host, and what comes back.

use std::fmt;

use super::Returned;
use crate::runtime::{Array, Failure, Int, Meter, Name, Stop, Value};

/// A call of a host function, with its arguments evaluated. It prints as `f(1, [2, 3])`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The function's name.
    pub name: Name,
    /// Each is an integer or an array.
    pub arguments: Vec<Value>,
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.name)?;
        for (position, argument) in self.arguments.iter().enumerate() {
            write!(f, "{}{argument}", if position == 0 { "" } else { ", " })?;
        }
        f.write_str(")")
    }
}

/// What a host function gave. Make one from any [result](Returned) with `into`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Answer {
    /// `None` if the function returned `Poll::Pending`.
    pub(crate) outcome: Option<Result<Option<Int>, Failure>>,
    /// The arrays that the function changed, by their positions among the arguments.
    pub(crate) changed: Vec<(usize, Array)>,
}

impl Answer {
    pub(super) const LATER: Self = Self {
        outcome: None,
        changed: Vec::new(),
    };

    #[inline]
    pub(crate) fn of(outcome: Result<Option<Int>, Failure>) -> Self {
        Self {
            outcome: Some(outcome),
            changed: Vec::new(),
        }
    }

    /// The answer when the host has no such function, or there is no host.
    pub(crate) fn undeclared(name: &Name) -> Self {
        Self::of(Err(Failure::Undeclared(name.clone())))
    }

    /// Converts the answer to the call's value, which is `Unit` unless `wants_value` is set.
    #[inline]
    pub(crate) fn value(
        self,
        name: &Name,
        wants_value: bool,
        meter: &Meter,
    ) -> Result<Value, Stop> {
        let cannot_wait = || {
            Failure::HostCall(format!(
                "`{name}` answers later, which only a run that can pause waits for"
            ))
        };
        match self.outcome.ok_or_else(cannot_wait)?? {
            _ if !wants_value => Ok(Value::Unit),
            Some(int) => Ok(meter.admit_integer(int)?.into()),
            None => Err(Failure::NoValue(name.clone()).into()),
        }
    }
}

impl<R: Returned> From<R> for Answer {
    #[inline]
    fn from(result: R) -> Self {
        result.into_answer()
    }
}
