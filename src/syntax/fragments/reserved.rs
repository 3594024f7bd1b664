//! The fragment that has no terms.

#![allow(unreachable_code, reason = "the derives are for a type with no values")]

use std::convert::Infallible;

use crate::scheme::Signature;
use crate::syntax::Syntax;
use crate::syntax::rule::{Field, Fields, Rule};

/// A fragment of [`While`](crate::While) that has no terms, and never will: the library grows by
/// naming a larger language, such as [`Extended`](crate::Extended).
///
/// An algebra for all of `While` still needs a clause for it, which is never applied.
/// One with a default, by [`Partial`](crate::scheme::Partial) or the `else` of
/// [`junction!`](crate::scheme::junction), needs nothing.
///
/// ```
/// use catawhile::fragments::Reserved;
/// use catawhile::prelude::*;
///
/// struct Size;
///
/// impl Algebra<Reserved, usize> for Size {
///     fn apply(&mut self, unknown: Reserved<usize>) -> usize {
///         let mut size = 1;
///         Reserved::map(unknown, |child| size += child);
///         size
///     }
/// }
/// ```
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reserved<K = ()>(Vec<K>, Infallible);

impl<K> Reserved<K> {
    pub(crate) fn absurd(&self) -> ! {
        match self.1 {}
    }
}

impl Syntax for Reserved {
    const RULES: usize = 0;

    fn rule(_: usize) -> &'static Rule {
        unreachable!("no such rule")
    }

    fn rule_index<K>(layer: &Reserved<K>) -> usize {
        layer.absurd()
    }

    fn split<K>(layer: Reserved<K>, _: &mut Vec<Field<K>>) -> usize {
        layer.absurd()
    }

    fn assemble<K>(_: usize, _: &mut Fields<'_, K>) -> Reserved<K> {
        unreachable!("no such rule")
    }
}
