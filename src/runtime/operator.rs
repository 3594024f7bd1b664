//! Operators: Rust functions on values, which every engine can apply.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Failure, Int, Meter, Stop, Value};

/// A Rust function that programs can apply. Declare one with [`operator!`](crate::kernel::operator).
///
/// Operators are compared by identity: two declarations are never equal.
#[derive(Clone, Copy)]
pub struct Operator(&'static Declaration);

/// What `operator!` knows of a function.
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub struct Declaration {
    pub name: &'static str,
    pub operands: &'static [Kind],
    pub result: Kind,
    pub can_fail: bool,
    /// A lower bound on the bits of the result, so that an oversized one is refused before it is
    /// computed.
    pub least_bits: fn(&[Value]) -> Result<u64, Stop>,
    pub function: fn(&[Value]) -> Result<Value, Stop>,
}

/// The type of an expression's value.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub enum Kind {
    Integer,
    Truth,
}

/// A type that an operator can take or give.
#[diagnostic::on_unimplemented(
    message = "an operator takes and gives `Int` or `bool`, not `{Self}`"
)]
#[doc(hidden)]
pub trait Operand {
    /// Whether the type is an integer or a truth value.
    const KIND: Kind;
}

impl Operand for Int {
    const KIND: Kind = Kind::Integer;
}

impl Operand for bool {
    const KIND: Kind = Kind::Truth;
}

impl Declaration {
    /// The operator that this declares.
    pub const fn operator(&'static self) -> Operator {
        Operator(self)
    }
}

impl Operator {
    /// The name of its function.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Applies the operator to one value for each of its operands. Fails if there are more or fewer,
    /// or if an integer result exceeds the meter's limits.
    pub fn apply(self, meter: &Meter, operands: &[Value]) -> Result<Value, Stop> {
        if operands.len() != self.0.operands.len() {
            return Err(Failure::Stuck("an operator has the wrong number of operands").into());
        }
        let bits = (self.0.least_bits)(operands)?;
        meter.admit_bits(bits)?;
        meter.admit_memory((bits / 8).try_into().unwrap_or(usize::MAX))?;
        let result = (self.0.function)(operands)?;
        if let Value::Int(int) = &result {
            meter.admit_result(int)?;
        }
        Ok(result)
    }

    pub(crate) fn operands(self) -> &'static [Kind] {
        self.0.operands
    }

    pub(crate) fn result(self) -> Kind {
        self.0.result
    }

    pub(crate) fn can_fail(self) -> bool {
        self.0.can_fail
    }
}

impl PartialEq for Operator {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Operator {}

impl Hash for Operator {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name().hash(hasher);
    }
}

impl fmt::Debug for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
