//! Linear facts that hold in all the states that have been seen at a head: bounds, remainders, and
//! every linear equation (Karr's affine hull). Each state that is added can only weaken them.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;

use super::candidates::{Text, distinct};
use crate::logic::assertion::{Assertion, Number, implies, nodes, sides};
use crate::logic::evaluate::Evaluator;
use crate::logic::linear::{self, Sum};
use crate::runtime::sorting;
use crate::runtime::{Int, State};
use crate::syntax::fragments::Division;
use crate::syntax::well_sorted;

/// The most quantities for which all pairwise differences, and all pairwise sums, are bounded. With
/// more, only those that the program compares are.
const MAX_PAIRED: usize = 12;
const MAX_SUMMED: usize = 6;
/// The largest bound or modulus that is conjectured from the runs alone.
const SMALL: i64 = 10;

/// The sums that facts are about, and their values in some states.
pub(in crate::logic) struct Observations {
    /// The terms that equations are over.
    atoms: Vec<Number>,
    forms: Vec<Form>,
    moduli: Vec<Int>,
    /// For each state, the value of each atom and of each form.
    rows: Vec<[Vec<Int>; 2]>,
    pub(super) states: Vec<State>,
}

struct Form {
    sum: Sum,
    /// The constants that are likely bounds of the sum.
    thresholds: Vec<Int>,
    /// Whether it has one term, or comes from the program text.
    is_basic: bool,
}

impl Observations {
    /// `measured` has further sums to bound. `is_usable` says which of the text's terms can be
    /// used.
    pub(in crate::logic) fn new(
        quantities: &[Number],
        measured: Vec<Number>,
        text: &Text,
        is_usable: impl Fn(&Number) -> bool,
        states: &[&State],
        evaluator: &mut Evaluator<'_>,
    ) -> Self {
        let near = |centre: &Int| vec![centre.clone() - 1, centre.clone(), centre.clone() + 1];
        let mut forms: Vec<Form> = Vec::new();
        let mut add = |term: &Number, mut thresholds: Vec<Int>, is_basic: bool| {
            let (sum, sign, offset) = Sum::of_term(term).normalised();
            thresholds
                .iter_mut()
                .for_each(|bound| *bound = &(&*bound - &offset) * &sign);
            match forms.iter_mut().find(|known| known.sum == sum) {
                Some(known) => known.thresholds.extend(thresholds),
                None if sum.terms().next().is_none() => {}
                None => forms.push(Form {
                    sum,
                    thresholds,
                    is_basic,
                }),
            }
        };
        let compared = text
            .stated
            .iter()
            .flat_map(|fact| nodes(fact.as_fix()))
            .filter_map(sides);
        let gaps = compared
            .map(|pair| pair.map(|side| -> Number { well_sorted(side.clone()) }))
            .map(|[a, b]| a - b);
        for gap in distinct(gaps)
            .into_iter()
            .filter(&is_usable)
            .chain(measured)
        {
            add(&gap, near(&Int::ZERO), true);
        }
        for x in quantities {
            add(x, [text.constants.clone(), near(&Int::ZERO)].concat(), true);
        }
        for (index, x) in quantities
            .iter()
            .enumerate()
            .filter(|_| quantities.len() <= MAX_PAIRED)
        {
            quantities[..index]
                .iter()
                .for_each(|y| add(&(x - y), near(&Int::ZERO), false));
        }
        for (index, x) in quantities
            .iter()
            .enumerate()
            .filter(|_| quantities.len() <= MAX_SUMMED)
        {
            quantities[..index]
                .iter()
                .for_each(|y| add(&(x + y), near(&Int::ZERO), false));
        }
        let remainders = text
            .remainders
            .iter()
            .map(|(term, _)| term)
            .filter(|term| is_usable(term));
        let atoms = Vec::from_iter(quantities.iter().chain(remainders).cloned());
        // Each term is evaluated once in a state, however many sums have it.
        let terms = distinct(
            atoms
                .iter()
                .chain(
                    forms
                        .iter()
                        .flat_map(|it| it.sum.terms().map(|(term, _)| term)),
                )
                .cloned(),
        );
        let position = HashMap::<_, _>::from_iter(terms.iter().zip(0..));
        let recipes = Vec::from_iter(forms.iter().map(|form| {
            Vec::from_iter(
                form.sum
                    .terms()
                    .map(|(term, factor)| (position[term], factor)),
            )
        }));
        let (mut rows, mut kept) = (Vec::new(), Vec::new());
        for &state in states {
            let values = terms.iter().map(|term| evaluator.integer(term, state));
            let Some(mut values) = values.collect::<Option<Vec<Int>>>() else {
                continue;
            };
            let sums = Vec::from_iter(recipes.iter().map(|recipe| {
                recipe
                    .iter()
                    .fold(Int::ZERO, |sum, &(index, factor): &(usize, &Int)| {
                        sum + factor * &values[index]
                    })
            }));
            values.truncate(atoms.len());
            rows.push([values, sums]);
            kept.push(state.clone());
        }
        Self {
            moduli: distinct(
                text.remainders
                    .iter()
                    .map(|(_, m)| m.clone())
                    .chain([2.into()]),
            ),
            atoms,
            forms,
            rows,
            states: kept,
        }
    }

    /// The facts that hold in the `wanted` states. Fewer kinds are tried under a condition.
    pub(in crate::logic) fn belief(
        &self,
        condition: Option<Assertion>,
        wanted: &[bool],
        is_atom: impl Fn(&Number) -> bool,
    ) -> Belief {
        let rows = Vec::from_iter(
            self.rows
                .iter()
                .zip(wanted)
                .filter(|(_, is)| **is)
                .map(|(row, _)| row),
        );
        let (mut bounds, mut remainders) = (Vec::new(), Vec::new());
        for (index, form) in self.forms.iter().enumerate() {
            let values = Vec::from_iter(rows.iter().map(|[_, sums]| &sums[index]));
            if condition.is_none() || form.is_basic {
                bounds.extend([1, -1].map(|sign| form.bounds(&values, sign.into())));
            }
            let has_remainder = form
                .sum
                .terms()
                .any(|(term, _)| term.as_fix().project::<Division<_>>().is_some());
            if form.sum.terms().count() <= 1 + usize::from(condition.is_none()) && !has_remainder {
                remainders.push(form.remainders(&values, &self.moduli));
            }
        }
        let mut hull = Hull::new(&self.atoms, is_atom);
        for [point, _] in &rows {
            hull.admit(point);
        }
        let mut families = [bounds, remainders].concat();
        families.retain(|family| !family.is_empty());
        Belief {
            condition,
            hull,
            families,
        }
    }
}

impl Form {
    /// `sign * sum <= bound` for each likely bound that these values keep to, the tightest first.
    fn bounds(&self, values: &[&Int], sign: Int) -> Vec<Assertion> {
        let extreme = if sign > 0 {
            values.iter().max()
        } else {
            values.iter().min()
        };
        let most = extreme.map(|value| *value * &sign);
        let seen = most.clone().filter(|most| most.abs() <= SMALL);
        let mut bounds = Vec::from_iter(
            self.thresholds
                .iter()
                .map(|bound| bound * &sign)
                .chain(seen),
        );
        bounds.retain(|bound| most.as_ref().is_none_or(|most| most <= bound));
        bounds.sort();
        bounds.dedup();
        let terms = || {
            self.sum
                .terms()
                .map(|(term, factor)| (term.clone(), factor * &sign))
        };
        bounds
            .into_iter()
            .map(|bound| linear::constraint(terms(), -bound, true))
            .collect()
    }

    /// `sum % m = r` for each likely modulus that leaves one remainder, the largest first.
    fn remainders(&self, values: &[&Int], moduli: &[Int]) -> Vec<Assertion> {
        let Some(&first) = values.first() else {
            return Vec::new();
        };
        let mut step = BigInt::ZERO;
        for value in values {
            step = step.gcd(&BigInt::from(&(*value - first)));
            if step == BigInt::from(1) {
                return Vec::new();
            }
        }
        let step = Int::from(step);
        let divides = |m: &Int| step > 1 && step.mod_floor(m).is_some_and(|rest| rest.is_zero());
        let seen = (step <= SMALL).then(|| step.clone());
        let mut moduli = distinct(moduli.iter().cloned().chain(seen).filter(divides));
        sorting::sort_by(&mut moduli, |a, b| b.cmp(a));
        let fact = |m: Int| {
            (self.sum.number() % m.clone()).equals(first.mod_floor(&m).unwrap_or_default())
        };
        moduli.into_iter().map(fact).collect()
    }
}

/// All the linear equations that some points satisfy.
struct Hull {
    atoms: Vec<Number>,
    /// Each has a coefficient for each atom and then a constant, and says that their sum is 0.
    equations: Vec<Vec<Int>>,
}

impl Hull {
    /// The hull of no points, with equations over only the atoms that `is_used` accepts.
    fn new(atoms: &[Number], is_used: impl Fn(&Number) -> bool) -> Self {
        let unit = |one: usize| {
            (0..=atoms.len())
                .map(|position| i64::from(position == one).into())
                .collect()
        };
        let used = (0..atoms.len()).filter(|&position| is_used(&atoms[position]));
        Self {
            atoms: atoms.to_vec(),
            equations: [atoms.len()].into_iter().chain(used).map(unit).collect(),
        }
    }

    /// Adds a point, and returns whether an equation was lost. The earliest equation that it breaks
    /// is eliminated from the others, so each keeps its own atom and gains only earlier ones.
    fn admit(&mut self, point: &[Int]) -> bool {
        let value = |equation: &[Int]| {
            let terms = equation
                .iter()
                .zip(point)
                .filter(|(factor, _)| !factor.is_zero());
            terms.fold(equation[point.len()].clone(), |sum, (factor, value)| {
                sum + factor * value
            })
        };
        let Some(position) = self
            .equations
            .iter()
            .position(|equation| !value(equation).is_zero())
        else {
            return false;
        };
        let broken = self.equations.remove(position);
        for equation in &mut self.equations {
            let (ours, theirs) = (value(equation), value(&broken));
            if ours.is_zero() {
                continue;
            }
            let pairs = equation.iter().zip(&broken);
            let mixed =
                Vec::from_iter(pairs.map(|(a, b)| BigInt::from(&(a * &theirs - b * &ours))));
            let divisor = mixed
                .iter()
                .fold(BigInt::ZERO, |divisor, factor| divisor.gcd(factor));
            *equation = mixed
                .into_iter()
                .map(|factor| (factor / &divisor).into())
                .collect();
        }
        true
    }

    fn assertion(&self, equation: &[Int]) -> Assertion {
        let (constant, factors) = equation.split_last().expect("an equation has a constant");
        // The latest atom is the one that the equation defines, so it goes on the left.
        let Some(own) = factors.iter().rfind(|factor| !factor.is_zero()) else {
            return false.into();
        };
        let sign = Int::from(if *own > 0 { 1 } else { -1 });
        let terms = self
            .atoms
            .iter()
            .cloned()
            .zip(factors.iter().map(|factor| factor * &sign));
        linear::constraint(terms.rev(), constant * &sign, false)
    }
}

/// The candidate facts that remain at one head, for all its states or for those where a condition
/// holds.
pub(in crate::logic) struct Belief {
    pub(super) condition: Option<Assertion>,
    hull: Hull,
    /// Each family has facts about one quantity, strongest first. Only the first is proposed.
    pub(super) families: Vec<Vec<Assertion>>,
}

impl Belief {
    fn guarded(&self, fact: Assertion) -> Assertion {
        self.condition
            .as_ref()
            .map_or(fact.clone(), |condition| implies(condition, &fact))
    }

    /// Its current facts, not guarded by its condition.
    pub(in crate::logic) fn facts(&self) -> Vec<Assertion> {
        let equations =
            Vec::from_iter(self.hull.equations.iter().map(|it| self.hull.assertion(it)));
        match equations.first() {
            Some(first) if *first == false.into() => vec![false.into()],
            _ => equations
                .into_iter()
                .chain(self.families.iter().filter_map(|it| it.first().cloned()))
                .collect(),
        }
    }

    /// Its facts guarded by its condition, except those that are `known` unconditionally.
    pub(super) fn assertions(&self, known: impl Fn(&Assertion) -> bool) -> Vec<Assertion> {
        let new = self
            .facts()
            .into_iter()
            .filter(|fact| !known(fact) && Some(fact) != self.condition.as_ref());
        new.map(|fact| self.guarded(fact)).collect()
    }

    /// Drops the facts whose guarded assertions are in `rejected`.
    pub(super) fn reject(&mut self, rejected: &[Assertion]) {
        let is_kept = |belief: &Self, fact: Assertion| !rejected.contains(&belief.guarded(fact));
        if !is_kept(self, false.into()) {
            self.hull.equations.clear();
        }
        let equations = self
            .hull
            .equations
            .iter()
            .filter(|it| is_kept(self, self.hull.assertion(it)));
        self.hull.equations = equations.cloned().collect();
        let mut families = std::mem::take(&mut self.families);
        for family in &mut families {
            if family
                .first()
                .is_some_and(|fact| !is_kept(self, fact.clone()))
            {
                family.remove(0);
            }
        }
        self.families = families;
    }

    /// Weakens the belief just enough to hold in `state`, and returns whether it changed.
    pub(in crate::logic) fn admit(&mut self, state: &State, evaluator: &mut Evaluator<'_>) -> bool {
        if self
            .condition
            .as_ref()
            .is_some_and(|b| evaluator.holds(b, state) != Some(true))
        {
            return false;
        }
        let mut has_changed = false;
        for family in &mut self.families {
            let broken = family
                .iter()
                .take_while(|fact| evaluator.holds(fact, state) == Some(false));
            has_changed |= family.drain(..broken.count()).count() > 0;
        }
        let point = self
            .hull
            .atoms
            .iter()
            .map(|atom| evaluator.integer(atom, state));
        point
            .collect::<Option<Vec<_>>>()
            .is_some_and(|point| self.hull.admit(&point))
            || has_changed
    }
}
