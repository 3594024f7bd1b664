//! Free variables. One walk serves every fragment, from its declared syntax.

use std::collections::{BTreeSet, HashMap};
use std::vec::Drain;

use super::rule::{Field, Item, Rule};
use super::view::View;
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
    let (mut free, mut fields) = (BTreeSet::new(), Vec::new());
    // For each variable, how many of the binders around the current place bind it.
    let mut binders: HashMap<Var, usize> = HashMap::new();
    let mut pending = vec![Event::Visit(tree)];
    while let Some(event) = pending.pop() {
        match event {
            Event::Visit(node) => {
                let ((_, rule), below) = (node.open(&mut fields), pending.len());
                push_events(rule, fields.drain(..), &mut pending);
                pending[below..].reverse();
            }
            Event::Use(var) if binders.get(&var).is_some_and(|count| *count > 0) => {}
            Event::Use(var) => drop(free.insert(var)),
            Event::Bind(var) => *binders.entry(var).or_default() += 1,
            Event::Unbind(var) => *binders.entry(var).or_default() -= 1,
        }
    }
    free
}

/// What a walk through a term meets, in the order of its text.
enum Event<'t> {
    Visit(&'t dyn View),
    Use(Var),
    Bind(Var),
    Unbind(Var),
}

/// Pushes the events of one layer in order. A `bind` lasts to the end of the layer, and a header's
/// parameters are bound only in the next child.
fn push_events<'t>(
    rule: &Rule,
    fields: Drain<'_, Field<&'t dyn View>>,
    events: &mut Vec<Event<'t>>,
) {
    let (mut binder, mut bound, mut parameters) = (None, Vec::new(), Vec::new());
    for (position, field) in rule.walk(fields) {
        match field {
            Some(Field::Var(var)) if rule.binds(position) => binder = Some(var),
            Some(Field::Var(var)) => events.push(Event::Use(var)),
            Some(Field::Header(header)) => {
                parameters.extend(header.parameters().iter().map(|it| it.name.clone()));
                events.extend(parameters.iter().cloned().map(Event::Bind));
            }
            Some(Field::Child(child)) => {
                events.push(Event::Visit(child));
                while let Some(parameter) = parameters.pop() {
                    events.push(Event::Unbind(parameter));
                }
            }
            None if matches!(rule.items[position], Item::Bind) => {
                events.extend(binder.clone().map(Event::Bind));
                bound.extend(binder.take());
            }
            _ => {}
        }
    }
    while let Some(var) = bound.pop() {
        events.push(Event::Unbind(var));
    }
}
