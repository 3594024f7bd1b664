//! Free variables and substitution. Both algebras serve every fragment, from its declared syntax.

use std::collections::BTreeSet;

use super::fragments::Variable;
use super::rule::{Field, Item, rule_of};
use super::{Aexp, Bexp, Syntax, Term, well_sorted};
use crate::runtime::Var;
use crate::scheme::{Fix, Has};

impl<S, L: Syntax> Term<S, L> {
    /// `FV`: the variables that the term reads or assigns, outside the blocks that declare them.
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
        let mut fields = Vec::new();
        self.cata(|layer| {
            let rule = rule_of::<L, _>(&layer);
            L::split(layer, &mut fields);
            let (mut free, mut bound, mut binder) = (BTreeSet::new(), BTreeSet::new(), None);
            for (position, field) in rule.walk(fields.drain(..)) {
                match field {
                    Some(Field::Var(var)) if rule.binds(position) => binder = Some(var),
                    Some(Field::Var(var)) => free.extend((!bound.contains(&var)).then_some(var)),
                    Some(Field::Child(within)) => free = union(free, without(within, &bound)),
                    _ if rule.items[position] == Item::Bind => bound.extend(binder.take()),
                    _ => {}
                }
            }
            free
        })
    }
}

/// Moves the smaller set into the larger, so that a deep term does not copy one at each level.
fn union(a: BTreeSet<Var>, b: BTreeSet<Var>) -> BTreeSet<Var> {
    let (mut large, small) = if a.len() < b.len() { (b, a) } else { (a, b) };
    large.extend(small);
    large
}

/// Goes through the smaller set, for the same reason.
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

impl<L: Has<Variable>> Aexp<L> {
    /// `self[name ↦ replacement]`.
    ///
    /// Its value in a state is that of `self` with `name` set to the value of `replacement`.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// assert_eq!(aexp!(x * y).substitute("x", &aexp!(x + 1)), aexp!((x + 1) * y));
    /// ```
    #[must_use]
    pub fn substitute(&self, name: impl AsRef<str>, replacement: &Aexp<L>) -> Self {
        substitute(self, name.as_ref(), replacement)
    }
}

impl<L: Has<Variable>> Bexp<L> {
    /// `self[name ↦ replacement]`, with the same law as for an [`Aexp`].
    #[must_use]
    pub fn substitute(&self, name: impl AsRef<str>, replacement: &Aexp<L>) -> Self {
        substitute(self, name.as_ref(), replacement)
    }
}

fn substitute<S, L: Has<Variable>>(
    term: &Term<S, L>,
    name: &str,
    replacement: &Aexp<L>,
) -> Term<S, L> {
    well_sorted(term.cata(|layer| match L::project_ref(&layer) {
        Some(Variable(var)) if var.as_str() == name => replacement.as_fix().clone(),
        _ => Fix::wrap(layer),
    }))
}
