//! The polynomial equations that some points satisfy, by the algorithm of Buchberger and Möller.
//!
//! Monomials are taken in order of degree. One whose values are a linear combination of those of
//! earlier ones gives an equation, and no multiple of it is looked at again. The arithmetic is
//! modulo a prime, and an equation is kept only if its coefficients are small fractions.

use num_integer::Integer;

use crate::logic::assertion::{Assertion, Number};
use crate::logic::budget::Budget;
use crate::logic::linear;
use crate::runtime::Int;
use crate::runtime::sorting;

const PRIME: u64 = (1 << 31) - 1;
/// The largest numerator and denominator of a coefficient.
const LARGEST: i64 = 2000;
/// An equation with more terms than this is likelier to be chance than an invariant.
const MAX_TERMS: usize = 12;
/// The search stops before a degree that would bring the number of monomials above this.
const MAX_MONOMIALS: usize = 190;
/// The points must outnumber the monomials by this much, or an equation could fit by chance.
const SURPLUS: usize = 4;

/// The positions of its factors among the atoms, in order.
type Monomial = Vec<usize>;

/// A row in echelon form: a combination of monomials, and its values at the points. The first
/// nonzero value, at `pivot`, is 1.
struct Row {
    pivot: usize,
    values: Vec<u64>,
    coefficients: Vec<u64>,
}

fn inverse(n: u64) -> u64 {
    let inverse = (n as i64).extended_gcd(&(PRIME as i64)).x;
    inverse.rem_euclid(PRIME as i64) as u64
}

/// Rational reconstruction: the small fraction that equals `n` modulo the prime, if there is one.
fn fraction(n: u64) -> Option<(i64, i64)> {
    let (mut last, mut next) = ((PRIME as i64, 0), (n as i64, 1));
    while next.0 > LARGEST {
        let quotient = last.0 / next.0;
        (last, next) = (
            next,
            (last.0 - quotient * next.0, last.1 - quotient * next.1),
        );
    }
    (next.1.abs() <= LARGEST).then_some((next.0 * next.1.signum(), next.1.abs()))
}

/// `target -= factor * source`
fn subtract(target: &mut [u64], factor: u64, source: &[u64]) {
    // This is the hot loop, and iterators are slow in debug builds.
    let (mut index, count, factor) = (0, source.len(), PRIME - factor);
    while index < count {
        target[index] = (target[index] + factor * source[index]) % PRIME;
        index += 1;
    }
}

/// Equations between the atoms, which have these values at each point. The atoms from `first_call`
/// on are calls: a monomial has at most one, and a low degree if it has one. An equation says what
/// a later atom is in terms of earlier ones.
pub(super) fn equations(
    atoms: &[Number],
    first_call: usize,
    max_degree: usize,
    points: &[Vec<Int>],
    budget: &Budget,
) -> Vec<Assertion> {
    let residue = |n: &Int| {
        n.mod_floor(&PRIME.into())
            .and_then(|n| u64::try_from(&n).ok())
            .unwrap_or(0)
    };
    let mut points = Vec::from_iter(
        points
            .iter()
            .map(|point| Vec::from_iter(point.iter().map(residue))),
    );
    points = super::candidates::distinct(points);
    points.truncate(MAX_MONOMIALS + 10 * SURPLUS);
    let (mut rows, mut basis, mut leading) = (
        Vec::<Row>::new(),
        Vec::<Monomial>::new(),
        Vec::<Monomial>::new(),
    );
    let (mut found, mut layer) = (Vec::new(), vec![Monomial::new()]);
    for degree in 0..=max_degree {
        let first = basis.len();
        for monomial in layer {
            if budget.poll().is_err() || basis.len() + SURPLUS >= points.len() {
                return found;
            }
            let product = |point: &Vec<u64>| {
                monomial
                    .iter()
                    .fold(1, |product, &atom| product * point[atom] % PRIME)
            };
            let (mut values, mut coefficients) = (
                Vec::from_iter(points.iter().map(product)),
                vec![0; basis.len() + 1],
            );
            coefficients[basis.len()] = 1;
            for row in &rows {
                let factor = values[row.pivot];
                if factor != 0 {
                    subtract(&mut values[row.pivot..], factor, &row.values[row.pivot..]);
                    subtract(&mut coefficients, factor, &row.coefficients);
                }
            }
            let Some(pivot) = values.iter().position(|&value| value != 0) else {
                found.extend(equation(
                    atoms,
                    basis.iter().chain([&monomial]),
                    &coefficients,
                ));
                leading.push(monomial);
                continue;
            };
            let scale = inverse(values[pivot]);
            values
                .iter_mut()
                .chain(&mut coefficients)
                .for_each(|n| *n = *n * scale % PRIME);
            rows.push(Row {
                pivot,
                values,
                coefficients,
            });
            basis.push(monomial);
        }
        let longer = basis[first..].iter().flat_map(|monomial| {
            let from = monomial.last().copied().unwrap_or(0);
            (from..atoms.len()).map(move |atom| [&monomial[..], &[atom]].concat())
        });
        layer = Vec::from_iter(longer.filter(|monomial| {
            let calls = monomial.iter().filter(|&&atom| atom >= first_call).count();
            (calls == 0 || (calls == 1 && degree < 2))
                && !leading.iter().any(|lead| divides(lead, monomial))
        }));
        sorting::sort_by(&mut layer, |a, b| a.iter().rev().cmp(b.iter().rev()));
        if basis.len() + layer.len() > MAX_MONOMIALS && degree > 1 {
            break;
        }
    }
    found
}

fn divides(small: &Monomial, large: &Monomial) -> bool {
    let mut factors = large.iter();
    small
        .iter()
        .all(|atom| factors.any(|factor| factor == atom))
}

/// The equation that this combination of monomials is 0, if its coefficients are small fractions.
fn equation<'m>(
    atoms: &[Number],
    monomials: impl Iterator<Item = &'m Monomial>,
    coefficients: &[u64],
) -> Option<Assertion> {
    let fractions = coefficients
        .iter()
        .map(|&n| fraction(n))
        .collect::<Option<Vec<_>>>()?;
    let scale = fractions
        .iter()
        .try_fold(1, |scale: i64, (_, denominator)| {
            Some(scale.lcm(denominator)).filter(|scale| *scale <= LARGEST)
        })?;
    (coefficients.iter().filter(|&&n| n != 0).count() <= MAX_TERMS).then_some(())?;
    let (mut terms, mut constant) = (Vec::new(), Int::ZERO);
    for (monomial, (numerator, denominator)) in monomials.zip(fractions) {
        let factor = Int::from(numerator * (scale / denominator));
        match monomial
            .iter()
            .rev()
            .map(|&atom| atoms[atom].clone())
            .reduce(|a, b| a * b)
        {
            Some(product) => terms.push((product, factor)),
            None => constant = factor,
        }
    }
    Some(linear::constraint(terms.into_iter().rev(), constant, false))
}
