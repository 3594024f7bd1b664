//! From a predicate in the solver's model to an assertion that people can read. What comes out is
//! only a guess: it is checked as a user's invariant is.

use std::collections::{BTreeMap, HashMap};

use super::Sexp;
use crate::logic::assertion::{Assertion, Names, Number, all, any};
use crate::logic::linear;
use crate::runtime::{Int, Var};
use crate::syntax::fragments::{Functional, Quantified};

/// A `let` is written out at each use, so the work is bounded.
const MAX_STEPS: usize = 20_000;
const MAX_DEPTH: usize = 200;

/// The definition of `name` in `model`, about these variables.
pub(in crate::logic) fn definition(
    model: &Sexp,
    name: &str,
    variables: &[Var],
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
        .zip(variables)
        .map(|(name, var)| Some((name?, Bound::Variable(var.clone()))))
        .collect::<Option<_>>()?;
    Translation {
        steps: 0,
        names: Names(variables.iter().cloned().collect()),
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
    Variable(Var),
    /// The solver never binds one name twice, so this needs no scope of its own.
    Let(&'m Sexp),
}

/// Terms with their coefficients, by their text, and a constant.
#[derive(Default)]
struct Sum {
    terms: BTreeMap<String, (Number, Int)>,
    constant: Int,
}

struct Translation {
    steps: usize,
    /// The variables in use, so that a quantifier captures none.
    names: Names,
}

impl Translation {
    /// The expression past any `let` or name for one, as its head and arguments.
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

    /// The formula, or its negation, with `!` pushed in.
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
                        .zip(variables.iter().cloned().map(Bound::Variable)),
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
            (_, 0, Some(Bound::Variable(var))) => whole = Sum::of(var.clone().into()),
            (_, 0, _) => whole.constant = head.parse().ok()?,
            ("+", ..) => parts.for_each(|part| whole.add(part, &1.into())),
            ("-", count, _) => {
                whole = if count > 1 { parts.next()? } else { whole };
                parts.for_each(|part| whole.add(part, &(-1).into()));
            }
            ("*" | "div" | "mod", 2, _) => match (head, parts.next()?, parts.next()?) {
                ("*", factor, other) | ("*", other, factor) if factor.terms.is_empty() => {
                    whole.add(other, &factor.constant)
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

impl Sum {
    fn of(term: Number) -> Self {
        Self {
            terms: [(term.to_string(), (term, 1.into()))].into(),
            constant: Int::ZERO,
        }
    }

    fn add(&mut self, other: Self, factor: &Int) {
        self.constant = &self.constant + &(&other.constant * factor);
        for (text, (term, coefficient)) in other.terms {
            let (_, total) = self.terms.entry(text).or_insert((term, Int::ZERO));
            *total = &*total + &(&coefficient * factor);
        }
        self.terms
            .retain(|_, (_, coefficient)| !coefficient.is_zero());
    }

    fn number(self) -> Number {
        linear::sum(self.terms.into_values(), self.constant)
    }

    /// `self head 0` where the head is `=` or `<=` or `<` (or their mirror images), or its negation.
    fn compare(mut self, head: &str, holds: bool) -> Assertion {
        if head == "=" {
            let equation = linear::constraint(self.terms.into_values(), self.constant, false);
            return if holds { equation } else { !equation };
        }
        // Over the integers each is some sum that is at most 0.
        self.constant = self.constant + i64::from(head.len() == 1);
        if !holds {
            let mut negated = Self {
                constant: 1.into(),
                ..Self::default()
            };
            negated.add(self, &(-1).into());
            self = negated;
        }
        linear::constraint(self.terms.into_values(), self.constant, true)
    }
}
