//! What [`Memory`](super::Memory) reads and assigns.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::runtime::{Array, Var};

/// A memory location: a global variable, a local variable of one entry into a block or routine, or
/// a part of the array in such a variable.
#[derive(Debug, Clone)]
pub struct Place {
    pub(super) var: Var,
    /// For a local variable, an allocation whose address identifies it. The variable lives as long
    /// as some scope holds this.
    pub(super) identity: Option<Rc<()>>,
    pub(super) part: Part,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    Length,
    Cell(usize),
    /// The whole array, which only the library's own handlers are asked for. An operation carries
    /// only integers, so the array is passed through this shared cell.
    Array(Rc<RefCell<Option<Array>>>),
}

impl Place {
    /// The global variable.
    pub fn global(var: Var) -> Self {
        Self::within(None, var)
    }

    /// A new local variable, unlike any other.
    pub fn local(var: Var) -> Self {
        Self::within(Some(Rc::new(())), var)
    }

    #[inline]
    pub(super) fn within(identity: Option<Rc<()>>, var: Var) -> Self {
        let part = Part::Whole;
        Self {
            var,
            identity,
            part,
        }
    }

    /// The cell at this index of the variable's array. The index must be less than the length:
    /// otherwise the library's handlers read 0, and ignore an assignment.
    #[must_use]
    pub fn cell(&self, index: usize) -> Self {
        let part = Part::Cell(index);
        Self {
            part,
            ..self.clone()
        }
    }

    /// The length of the variable's array, which is -1 if it holds an integer. Assigning `n` to
    /// this place makes the variable an array of `n` zeros, or an empty one if `n` is negative. So
    /// the laws of [`Memory`](super::Memory) do not hold for this place. The handler does not check
    /// `n` against the limit on memory: do that first, as the library's clauses do.
    #[must_use]
    pub fn length(&self) -> Self {
        let part = Part::Length;
        Self {
            part,
            ..self.clone()
        }
    }

    pub(super) fn array(&self, parcel: Rc<RefCell<Option<Array>>>) -> Self {
        let part = Part::Array(parcel);
        Self {
            part,
            ..self.clone()
        }
    }

    /// The variable's name, where it was declared.
    pub fn var(&self) -> &Var {
        &self.var
    }

    /// Its index, if it is a [cell](Self::cell).
    pub fn index(&self) -> Option<usize> {
        match self.part {
            Part::Cell(index) => Some(index),
            _ => None,
        }
    }

    /// Whether it is a [length](Self::length).
    pub fn is_length(&self) -> bool {
        self.part == Part::Length
    }

    /// Whether a block or a routine declared it.
    pub fn is_local(&self) -> bool {
        self.identity.is_some()
    }

    pub(super) fn address(&self) -> Option<*const ()> {
        self.identity.as_ref().map(Rc::as_ptr)
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        (&self.var, self.address(), &self.part) == (&other.var, other.address(), &other.part)
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.var, self.address(), self.index()).hash(hasher);
    }
}

/// `x`, `a[2]` or `len(a)`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part {
            Part::Whole | Part::Array(_) => self.var.fmt(f),
            Part::Length => f.pad(&format!("len({})", self.var)),
            Part::Cell(index) => f.pad(&format!("{}[{index}]", self.var)),
        }
    }
}
