//! Linear sums, and printing linear constraints with no negative coefficients.

use std::collections::BTreeMap;

use super::assertion::{Annotated, Assertion, Number, Tree, negation, project};
use super::encoding::as_variable;
use crate::bexp;
use crate::runtime::{Int, sorting};
use crate::scheme::Signature;
use crate::syntax::fragments::{Add, Mul, Negate, Numeral, Sub};
use crate::syntax::well_sorted;

/// Terms with their coefficients, and a constant.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Sum {
    /// Each term and its coefficient, indexed by the term's [`key`].
    terms: BTreeMap<String, (Number, Int)>,
    constant: Int,
}

/// A string that identifies the term uniquely.
pub(super) fn key(term: &Number) -> String {
    as_variable(term.as_fix()).map_or_else(|| format!("({term})"), ToString::to_string)
}

impl Sum {
    /// The sum that has just this term.
    pub(super) fn of(term: Number) -> Self {
        Self {
            terms: sorting::inserted([(key(&term), (term, 1.into()))]),
            constant: Int::ZERO,
        }
    }

    pub(super) fn numeral(constant: Int) -> Self {
        Self {
            constant,
            ..Self::default()
        }
    }

    /// The term, multiplied out. Each part of it that is not linear is one term of the sum.
    pub(super) fn of_term(term: &Number) -> Self {
        // A nonlinear part gives `None`, and becomes an atom of the sum that contains it.
        type Part<'t> = (&'t Tree, Option<Sum>);
        let sum = |(tree, sum): &Part<'_>| {
            sum.clone()
                .unwrap_or_else(|| Self::of(well_sorted((*tree).clone())))
        };
        let linear = term
            .as_fix()
            .para(|layer: <Annotated as Signature>::Layer<Part<'_>>| {
                let (mut whole, part, factor) = if let Some(Numeral(n)) =
                    project::<Numeral, _>(&layer)
                {
                    return Some(Self::numeral(n.clone()));
                } else if let Some(Add(a, b)) = project::<Add, _>(&layer) {
                    (sum(a), sum(b), 1.into())
                } else if let Some(Sub(a, b)) = project::<Sub, _>(&layer) {
                    (sum(a), sum(b), (-1).into())
                } else if let Some(Negate(a)) = project::<Negate, _>(&layer) {
                    (Self::default(), sum(a), (-1).into())
                } else {
                    let Mul(a, b) = project::<Mul, _>(&layer)?;
                    let is_numeral =
                        |(_, sum): &Part<'_>| sum.as_ref().is_some_and(|it| it.terms.is_empty());
                    let (factor, other) = [(a, b), (b, a)]
                        .into_iter()
                        .find(|(factor, _)| is_numeral(factor))?;
                    (Self::default(), sum(other), sum(factor).constant)
                };
                whole.add(part, &factor);
                Some(whole)
            });
        sum(&(term.as_fix(), linear))
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (&Number, &Int)> {
        self.terms.values().map(|(term, factor)| (term, factor))
    }

    pub(super) fn constant(&self) -> &Int {
        &self.constant
    }

    pub(super) fn add(&mut self, other: Self, factor: &Int) {
        self.constant = &self.constant + &(&other.constant * factor);
        for (text, (term, coefficient)) in other.terms {
            let (_, total) = self.terms.entry(text).or_insert((term, Int::ZERO));
            *total = &*total + &(&coefficient * factor);
        }
        self.terms
            .retain(|_, (_, coefficient)| !coefficient.is_zero());
    }

    /// A sum with no constant and a positive first coefficient, a sign and an offset, such that
    /// this one is `sign * sum + offset`.
    pub(super) fn normalised(mut self) -> (Self, Int, Int) {
        let offset = std::mem::take(&mut self.constant);
        let is_negative = self.terms().next().is_some_and(|(_, factor)| *factor < 0);
        let (mut sum, sign) = (Self::default(), Int::from(if is_negative { -1 } else { 1 }));
        sum.add(self, &sign);
        (sum, sign, offset)
    }

    pub(super) fn number(&self) -> Number {
        sum(self.terms.values().cloned(), self.constant.clone())
    }

    /// The constraint `self head 0`, or its negation if `holds` is false. `head` is `=`, `<=` or
    /// `<`; `>=` and `>` count as `<=` and `<`, so the caller must flip their sides.
    pub(super) fn compare(mut self, head: &str, holds: bool) -> Assertion {
        if head == "=" {
            let equation = constraint(self.terms.into_values(), self.constant, false);
            return if holds { equation } else { negation(&equation) };
        }
        // Over the integers, each inequality can be written as `sum <= 0`.
        self.constant = self.constant + i64::from(head.len() == 1);
        if !holds {
            let mut negated = Self::numeral(1.into());
            negated.add(self, &(-1).into());
            self = negated;
        }
        constraint(self.terms.into_values(), self.constant, true)
    }
}

/// `terms + constant = 0`, or `<= 0` for a bound.
pub(super) fn constraint(
    terms: impl IntoIterator<Item = (Number, Int)>,
    constant: Int,
    is_bound: bool,
) -> Assertion {
    match (sides(terms), is_bound) {
        ((None, Some(right)), false) => right.equals(constant),
        ((None, Some(right)), true) if constant == 1 => right.greater_than(0),
        ((None, Some(right)), true) => right.at_least(constant),
        ((Some(left), Some(right)), true) if constant == 1 => bexp!(in _; #left < #right),
        ((left, right), _) => {
            let (left, right) = (left.unwrap_or(0.into()), plus(right, -constant));
            if is_bound {
                left.at_most(right)
            } else {
                left.equals(right)
            }
        }
    }
}

/// `terms + constant`
pub(super) fn sum(terms: impl IntoIterator<Item = (Number, Int)>, constant: Int) -> Number {
    match sides(terms) {
        (positive, Some(negative)) => plus(positive, constant) - negative,
        (positive, None) => plus(positive, constant),
    }
}

/// The sum of the terms with positive coefficients, and that of the others, negated.
fn sides(terms: impl IntoIterator<Item = (Number, Int)>) -> (Option<Number>, Option<Number>) {
    let (positive, negative): (Vec<_>, Vec<_>) = terms
        .into_iter()
        .filter(|(_, factor)| !factor.is_zero())
        .partition(|(_, factor)| *factor > 0);
    let scaled = |(term, factor): (Number, Int)| {
        if factor == 1 {
            term
        } else {
            Number::from(factor) * term
        }
    };
    let negative = negative.into_iter().map(|(term, factor)| (term, -factor));
    (
        positive.into_iter().map(scaled).reduce(|a, b| a + b),
        negative.map(scaled).reduce(|a, b| a + b),
    )
}

fn plus(term: Option<Number>, constant: Int) -> Number {
    match term {
        None => constant.into(),
        Some(term) if constant.is_zero() => term,
        Some(term) if constant < 0 => term - -constant,
        Some(term) => term + constant,
    }
}
