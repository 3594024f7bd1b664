//! Capture-avoiding substitution, derived for every fragment from its declared syntax.

use std::collections::{BTreeSet, HashMap};

use rpds::HashTrieSet;

use super::fragments::Variable;
use super::rule::{Field, Fields, Item};
use super::{Aexp, Bexp, Syntax, Term, well_sorted};
use crate::runtime::Var;
use crate::scheme::{Either, Fix, Has, refold};

impl<L: Syntax + Has<Variable>> Aexp<L> {
    /// `self[name ↦ replacement]`.
    ///
    /// Its value in a state is that of `self` with `name` set to the value of `replacement`. Bound
    /// occurrences of `name` are not replaced. To avoid capture, a bound variable that is also free
    /// in `replacement` is renamed by adding primes.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// assert_eq!(aexp!(x * y).substitute("x", &aexp!(x + 1)), aexp!((x + 1) * y));
    /// ```
    #[must_use]
    pub fn substitute(&self, name: impl AsRef<str>, replacement: &Aexp<L>) -> Self {
        substitute(self, Var::new(name.as_ref()), replacement)
    }
}

impl<L: Syntax + Has<Variable>> Bexp<L> {
    /// `self[name ↦ replacement]`, with the same law as for an [`Aexp`].
    #[must_use]
    pub fn substitute(&self, name: impl AsRef<str>, replacement: &Aexp<L>) -> Self {
        substitute(self, Var::new(name.as_ref()), replacement)
    }
}

/// The variables that are bound at some point of a term.
type Bound = HashTrieSet<Var>;

fn substitute<S, L: Syntax + Has<Variable>>(
    term: &Term<S, L>,
    name: Var,
    replacement: &Aexp<L>,
) -> Term<S, L> {
    let renaming = renaming(term, replacement);
    let renamed = refold::<L, _, _>(
        (term.as_fix(), Bound::new()),
        |(node, bound)| match node.project() {
            Some(Variable(var)) if *var == name && !bound.contains(var) => {
                Either::Left(replacement.as_fix().clone())
            }
            _ => Either::Right(enter(node, bound, &renaming)),
        },
        Fix::wrap,
    );
    well_sorted(renamed)
}

/// A new name for each variable that `term` binds and that `replacement` has free.
fn renaming<S, L: Syntax>(term: &Term<S, L>, replacement: &Aexp<L>) -> HashMap<Var, Var> {
    let (mut taken, mut binders, mut fields) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for layer in term.as_fix().shapes() {
        let rule = L::rule(L::split(layer, &mut fields));
        for (position, field) in rule.walk(fields.drain(..)) {
            if let Some(Field::<()>::Var(var)) = field {
                binders.extend(rule.binds(position).then(|| var.clone()));
                taken.insert(var);
            }
        }
    }
    if binders.is_empty() {
        return HashMap::new();
    }
    let free = replacement.free_vars();
    taken.extend(free.iter().cloned());
    let mut fresh = |var: &Var| {
        let mut name = var.clone();
        while !taken.insert(name.clone()) {
            name = format!("{name}'").into();
        }
        name
    };
    binders
        .intersection(&free)
        .map(|var| (var.clone(), fresh(var)))
        .collect()
}

/// The node's layer with its bound variables renamed, and what is bound at each child.
fn enter<'a, L: Syntax>(
    node: &'a Fix<L>,
    mut bound: Bound,
    renaming: &HashMap<Var, Var>,
) -> L::Layer<(&'a Fix<L>, Bound)> {
    let (index, mut fields, mut binder) = (L::rule_index(node.layer()), Vec::new(), None);
    L::split(
        L::map_ref(node.layer(), |child| (child, bound.clone())),
        &mut fields,
    );
    let rule = L::rule(index);
    for (position, field) in rule.walk::<(&Fix<L>, Bound), _>(fields.iter_mut()) {
        match field {
            Some(Field::Var(var)) if rule.binds(position) || bound.contains(var) => {
                binder = Some(var.clone());
                *var = renaming.get(var).unwrap_or(var).clone();
            }
            Some(Field::Child((_, within))) => *within = bound.clone(),
            _ if rule.items[position] == Item::Bind => binder
                .take()
                .into_iter()
                .for_each(|var| bound.insert_mut(var)),
            _ => {}
        }
    }
    L::assemble(index, &mut Fields(fields.drain(..)))
}
