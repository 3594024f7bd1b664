//! The `bool` arguments and results of host functions. Every engine represents them as 1 and 0, so
//! the reader inserts the conversions.

use crate::runtime::{Name, Prototype, Shape};
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::{Calls, Compare, Functional, Numeral};
use crate::syntax::lookup::index_in;
use crate::syntax::rule::Field;
use crate::text::ReadError;
use crate::text::automaton::AutomatonState;
use crate::text::reader::Reader;
use crate::text::reader::goal::{Found, Partial};

impl Reader<'_> {
    /// Called when no rule that ends at `node` matches the children's sorts. Converts conditions
    /// that are a host function's `bool` arguments to integers, and `bool` results to conditions
    /// where needed.
    pub(in crate::text::reader) fn convert_host_truths(
        &mut self,
        rule: Partial,
        node: &AutomatonState,
    ) -> Result<(), ReadError> {
        let Some(&index) = node.complete.first() else {
            return Ok(());
        };
        let (wanted, fields) = (self.grammar.rules[index].0, &self.fields[rule.fields..]);
        let is_call = index_in::<Functional>(wanted).or(index_in::<Calls>(wanted));
        let parameters = match fields.first() {
            Some(Field::Var(name)) if is_call.is_some() => self.prototype(&name.as_str().into()),
            _ => None,
        };
        let parameters = parameters.map_or(&[][..], |prototype| prototype.parameters);
        let sorts = Vec::from_iter(wanted.child_sorts(fields));

        let (mut fields, mut position) = (self.fields.split_off(rule.fields), 0);
        for field in &mut fields {
            let Field::Child(child) = field else { continue };
            let mut found = self.children[rule.children + position].clone();
            if found.sort == Sort::Bexp && parameters.get(position) == Some(&Shape::Truth) {
                let [one, zero] =
                    [1, 0].map(|n| self.make::<Numeral>(found.span.clone(), Numeral(n.into())));
                let integer = Functional::Conditional(child.clone(), one?, zero?);
                (*child, found.sort) = (
                    self.make::<Functional>(found.span.clone(), integer)?,
                    Sort::Aexp,
                );
            } else if sorts.get(position) == Some(&Sort::Bexp) {
                self.convert_host_condition(child, &mut found)?;
            }
            self.children[rule.children + position] = found;
            position += 1;
        }
        self.fields.extend(fields);
        Ok(())
    }

    /// Makes a call of a host function that gives a `bool` into the condition `f(…) = 1`.
    pub(in crate::text::reader) fn convert_host_condition(
        &mut self,
        tree: &mut AnyTree,
        found: &mut Found,
    ) -> Result<(), ReadError> {
        if let Some(Functional::Apply(name, _)) = tree.project::<Functional>()
            && self
                .prototype(&name)
                .is_some_and(|it| it.result == Shape::Truth)
        {
            let one = self.make::<Numeral>(found.span.clone(), Numeral(1.into()))?;
            *tree = self.make::<Compare>(found.span.clone(), Compare::Equal(tree.clone(), one))?;
            found.sort = Sort::Bexp;
        }
        Ok(())
    }

    fn prototype(&self, name: &Name) -> Option<Prototype> {
        self.options.host.get(name).copied()
    }
}
