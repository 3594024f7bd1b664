//! Translates a predicate in the solver's model into a readable assertion. The result is only a
//! candidate: it is checked like an invariant that the user wrote.

use std::collections::HashMap;

use super::Sexp;
use crate::logic::assertion::{Assertion, Names, Number, all, any};
use crate::logic::linear::Sum;
use crate::syntax::fragments::{Functional, Quantified};

/// Each `let` is inlined at every use, which can take exponential time, so the work is capped.
const MAX_STEPS: usize = 20_000;
const MAX_DEPTH: usize = 200;

/// The definition of `name` in `model`, with `quantities` substituted for its parameters.
pub(in crate::logic) fn definition(
    model: &Sexp,
    name: &str,
    quantities: &[Number],
) -> Option<Assertion> {
    let (parameters, body) = model.items().iter().find_map(|item| match item.items() {
        [_, defined, parameters, _, body] if defined.atom() == Some(name) => {
            Some((parameters, body))
        }
        _ => None,
    })?;
    let names = parameters
        .items()
        .iter()
        .map(|parameter| parameter.items().first()?.atom());
    let scope = names
        .zip(quantities)
        .map(|(name, term)| Some((name?, Bound::Term(term.clone()))))
        .collect::<Option<_>>()?;
    Translation {
        steps: 0,
        names: Names(quantities.iter().flat_map(Number::free_vars).collect()),
    }
    .truth(
        body,
        true,
        &Scope {
            names: scope,
            depth: 0,
        },
    )
}

#[derive(Clone)]
struct Scope<'m> {
    names: HashMap<&'m str, Bound<'m>>,
    depth: usize,
}

#[derive(Clone)]
enum Bound<'m> {
    Term(Number),
    /// A `let`'s value. The solver never binds a name twice, so it needs no captured environment.
    Let(&'m Sexp),
}

struct Translation {
    steps: usize,
    /// The variables in use, so that a quantifier captures none.
    names: Names,
}

impl Translation {
    /// Splits an expression into its head and arguments, after resolving `let`s and skipping `!`
    /// annotations.
    fn open<'m>(
        &mut self,
        mut expression: &'m Sexp,
        scope: &Scope<'m>,
    ) -> Option<(&'m str, &'m [Sexp], Scope<'m>)> {
        let mut scope = Scope {
            depth: scope.depth + 1,
            ..scope.clone()
        };
        loop {
            self.steps += 1;
            if self.steps > MAX_STEPS || scope.depth > MAX_DEPTH {
                return None;
            }
            expression = match (
                expression.atom().map(|atom| (atom, scope.names.get(atom))),
                expression.items(),
            ) {
                (Some((_, Some(Bound::Let(value)))), _) => value,
                (Some((atom, _)), _) => return Some((atom, &[], scope)),
                (_, [head, bindings, body]) if head.atom() == Some("let") => {
                    for binding in bindings.items() {
                        let [name, value] = binding.items() else {
                            return None;
                        };
                        scope.names.insert(name.atom()?, Bound::Let(value));
                    }
                    body
                }
                (_, [head, body, ..]) if head.atom() == Some("!") => body,
                (_, items) => return Some((items.first()?.atom()?, &items[1..], scope)),
            };
        }
    }

    /// Translates the formula, or its negation if `holds` is false, into negation normal form.
    fn truth<'m>(
        &mut self,
        formula: &'m Sexp,
        holds: bool,
        scope: &Scope<'m>,
    ) -> Option<Assertion> {
        let (head, arguments, mut scope) = self.open(formula, scope)?;
        Some(match (head, arguments) {
            ("true" | "false", []) => ((head == "true") == holds).into(),
            ("not", [inner]) => self.truth(inner, !holds, &scope)?,
            ("and" | "or", _) => {
                let parts = arguments
                    .iter()
                    .map(|part| self.truth(part, holds, &scope))
                    .collect::<Option<Vec<_>>>()?;
                if (head == "and") == holds {
                    all(parts)
                } else {
                    any(parts)
                }
            }
            ("=>", [a, b]) if holds => {
                self.truth(a, false, &scope)? | self.truth(b, true, &scope)?
            }
            ("=>", [a, b]) => self.truth(a, true, &scope)? & self.truth(b, false, &scope)?,
            ("exists" | "forall", [binders, body]) => {
                let names = binders
                    .items()
                    .iter()
                    .map(|binder| binder.items().first()?.atom())
                    .collect::<Option<Vec<_>>>()?;
                let variables = Vec::from_iter(names.iter().map(|_| self.names.fresh("k")));
                scope.names.extend(
                    names
                        .into_iter()
                        .zip(variables.iter().cloned().map(|var| Bound::Term(var.into()))),
                );
                let quantify = if (head == "forall") == holds {
                    Quantified::forall
                } else {
                    Quantified::exists
                };
                variables
                    .into_iter()
                    .rfold(self.truth(body, holds, &scope)?, |body, var| {
                        quantify(var, body)
                    })
            }
            ("=" | "<=" | "<" | ">=" | ">", [left, right]) => {
                let (left, right) = if head.starts_with('>') {
                    (right, left)
                } else {
                    (left, right)
                };
                let mut difference = self.sum(left, &scope)?;
                difference.add(self.sum(right, &scope)?, &(-1).into());
                difference.compare(head, holds)
            }
            _ => return None,
        })
    }

    fn sum<'m>(&mut self, term: &'m Sexp, scope: &Scope<'m>) -> Option<Sum> {
        let (head, arguments, scope) = self.open(term, scope)?;
        if let ("ite", [b, yes, no]) = (head, arguments) {
            let (yes, no) = (
                self.sum(yes, &scope)?.number(),
                self.sum(no, &scope)?.number(),
            );
            return Some(Sum::of(Functional::conditional(
                self.truth(b, true, &scope)?,
                yes,
                no,
            )));
        }
        let mut parts = arguments
            .iter()
            .map(|part| self.sum(part, &scope))
            .collect::<Option<Vec<_>>>()?
            .into_iter();
        let mut whole = Sum::default();
        match (head, parts.len(), scope.names.get(head)) {
            (_, 0, Some(Bound::Term(term))) => whole = Sum::of(term.clone()),
            (_, 0, _) => whole = Sum::numeral(head.parse().ok()?),
            ("+", ..) => parts.for_each(|part| whole.add(part, &1.into())),
            ("-", count, _) => {
                whole = if count > 1 { parts.next()? } else { whole };
                parts.for_each(|part| whole.add(part, &(-1).into()));
            }
            ("*" | "div" | "mod", 2, _) => match (head, parts.next()?, parts.next()?) {
                ("*", factor, other) | ("*", other, factor) if factor.terms().next().is_none() => {
                    whole.add(other, factor.constant())
                }
                ("*", m, n) => whole = Sum::of(m.number() * n.number()),
                ("div", m, n) => whole = Sum::of(m.number() / n.number()),
                (_, m, n) => whole = Sum::of(m.number() % n.number()),
            },
            _ => return None,
        }
        Some(whole)
    }
}
