//! Free variables. The one algebra serves every fragment, from its declared syntax.

use std::collections::BTreeSet;

use super::rule::{Field, Item};
use super::view::{self, Opened, View};
use super::{Syntax, Term};
use crate::runtime::Var;

impl<S, L: Syntax> Term<S, L> {
    /// `FV`: the variables that the term reads or assigns, outside the constructs that bind them.
    ///
    /// States that agree on them give an expression the same value.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let names = stm! { y := x + x }.free_vars();
    /// assert!(names.iter().map(Var::as_str).eq(["x", "y"]));
    /// ```
    pub fn free_vars(&self) -> BTreeSet<Var> {
        free_vars(self.as_fix())
    }
}

pub(crate) fn free_vars(tree: &dyn View) -> BTreeSet<Var> {
    view::fold(tree, |Opened { rule, fields, .. }| {
        let (mut free, mut bound, mut binder) = (BTreeSet::new(), BTreeSet::new(), None);
        let mut parameters = BTreeSet::new();
        for (position, field) in rule.walk(fields) {
            match field {
                Some(Field::Var(var)) if rule.binds(position) => binder = Some(var),
                Some(Field::Var(var)) => free.extend((!bound.contains(&var)).then_some(var)),
                Some(Field::Header(header)) => {
                    parameters.extend(header.parameters().iter().map(|it| it.name.clone()));
                }
                Some(Field::Child(within)) => {
                    let within = without(within, &std::mem::take(&mut parameters));
                    free = union(free, without(within, &bound));
                }
                _ if rule.items[position] == Item::Bind => bound.extend(binder.take()),
                _ => {}
            }
        }
        free
    })
}

/// Moves the smaller set into the larger, so that a deep term does not copy one at each level.
fn union(a: BTreeSet<Var>, b: BTreeSet<Var>) -> BTreeSet<Var> {
    let (mut large, small) = if a.len() < b.len() { (b, a) } else { (a, b) };
    large.extend(small);
    large
}

/// Removes `bound` from `all`. It iterates over the smaller set, to keep deep terms fast.
fn without(mut all: BTreeSet<Var>, bound: &BTreeSet<Var>) -> BTreeSet<Var> {
    if all.len() < bound.len() {
        all.retain(|var| !bound.contains(var));
    } else {
        for var in bound {
            all.remove(var);
        }
    }
    all
}
