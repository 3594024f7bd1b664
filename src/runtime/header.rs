//! A routine's header: its name and parameters.

use std::sync::Arc;

use super::{Failure, Name, Stop, Var};

/// `fun f(x, var y, res z)`: a routine's name and parameters. Clones cost O(1).
///
/// ```
/// use catawhile::kernel::{Header, Parameter, Passing};
///
/// let swap = Header::procedure("swap", ["a", "b"].map(|x| Parameter::new(x, Passing::Reference)));
/// assert_eq!(swap.to_string(), "proc swap(var a, var b)");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Header {
    name: Name,
    parameters: Arc<[Parameter]>,
    is_function: bool,
}

/// One of a routine's parameters.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Parameter {
    /// The parameter's name. A result parameter may have the name of an earlier value parameter,
    /// and the two are then one variable.
    pub name: Var,
    /// How it gets its argument.
    pub passing: Passing,
    /// Whether it is written `a[]`. A parameter can receive an array either way.
    pub is_array: bool,
}

/// How a parameter gets its argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Passing {
    /// `x`: a copy.
    Value,
    /// `var x`: another name for the argument, which is a variable.
    Reference,
    /// `res x`: it starts at 0, and is copied to the argument when the routine returns.
    Result,
}

impl Header {
    /// The header `proc name(parameters)`.
    pub fn procedure(
        name: impl Into<Name>,
        parameters: impl IntoIterator<Item = Parameter>,
    ) -> Self {
        Self {
            name: name.into(),
            parameters: parameters.into_iter().collect(),
            is_function: false,
        }
    }

    /// `fun name(parameters)`, which differs from a procedure only in how it is written.
    pub fn function(
        name: impl Into<Name>,
        parameters: impl IntoIterator<Item = Parameter>,
    ) -> Self {
        Self {
            is_function: true,
            ..Self::procedure(name, parameters)
        }
    }

    /// The routine's name.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// Its parameters, in order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    pub(crate) fn is_function(&self) -> bool {
        self.is_function
    }

    /// The earlier value parameter whose variable the result at `position` shares, if there is one.
    pub(crate) fn shared_with(&self, position: usize) -> Option<usize> {
        let own = &self.parameters[position];
        let is_shared = |it: &Parameter| it.passing == Passing::Value && it.name == own.name;
        (own.passing == Passing::Result)
            .then(|| self.parameters[..position].iter().position(is_shared))?
    }

    /// Fails unless a call has as many arguments as there are parameters.
    pub(crate) fn admit_arguments(&self, count: usize) -> Result<(), Stop> {
        match count == self.parameters.len() {
            true => Ok(()),
            false => Err(Failure::Stuck("a call has the wrong number of arguments").into()),
        }
    }
}

impl Parameter {
    /// A parameter written without `[]`.
    pub fn new(name: impl Into<Var>, passing: Passing) -> Self {
        Self {
            name: name.into(),
            passing,
            is_array: false,
        }
    }

    /// The same parameter, written `a[]`.
    #[must_use]
    pub fn array(self) -> Self {
        Self {
            is_array: true,
            ..self
        }
    }
}
