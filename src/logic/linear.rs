//! Writing a linear constraint as people do: with no negative coefficient.

use super::assertion::{Assertion, Number};
use crate::bexp;
use crate::runtime::Int;

/// `terms + constant = 0`, or `<= 0` for a bound.
pub(super) fn constraint(
    terms: impl IntoIterator<Item = (Number, Int)>,
    constant: Int,
    is_bound: bool,
) -> Assertion {
    match (sides(terms), is_bound) {
        ((None, Some(right)), false) => right.equals(constant),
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
