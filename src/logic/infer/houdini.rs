//! The strongest invariant that some candidate facts and the linear equations can give: start with
//! all, and drop whatever a path can break (Flanagan and Leino's Houdini, and Karr's affine hulls).

use num_bigint::BigInt;
use num_integer::Integer;

use super::{candidates, scope};
use crate::logic::assertion::{Assertion, Number, all, conjuncts, implies};
use crate::logic::conditions::{Effect, Guess};
use crate::logic::evaluate::Evaluator;
use crate::logic::functions::Functions;
use crate::logic::linear;
use crate::logic::oracle::{Answer, Oracle};
use crate::logic::paths::{Outline, Target};
use crate::runtime::{Int, State, Var};

/// What is still believed at the head of one loop.
struct Belief {
    facts: Vec<Assertion>,
    variables: Vec<Var>,
    /// Each has a coefficient for each variable and then a constant, and says that their sum is 0.
    equations: Vec<Vec<Int>>,
}

/// `given`, with all that is inductive of the candidates; `None` if time ran out.
pub(super) fn strengthen(outline: &Outline, given: &Guess, oracle: &Oracle<'_>) -> Option<Guess> {
    let mut beliefs =
        Vec::from_iter((0..outline.loops.len()).map(|index| Belief::new(outline, given, index)));
    let edges = Vec::from_iter(outline.paths.iter().filter_map(|path| match path.to {
        Target::Head { index, .. } => {
            Some((path.from, Effect::of(path, outline, &given.variants), index))
        }
        _ => None,
    }));
    let whole = |beliefs: &[Belief], index: usize| {
        all(conjuncts(&given.invariants[index])
            .into_iter()
            .chain(beliefs[index].assertions()))
    };
    // The solver makes up an operator's values, so its Rust function would reject sound facts.
    let functions = Functions {
        of_operators: Vec::new(),
        ..oracle.functions.clone()
    };
    let mut evaluator = Evaluator::new(&functions);

    let mut pending = Vec::from_iter((0..edges.len()).rev());
    while let Some(edge) = pending.pop() {
        oracle.budget.poll().ok()?;
        let (from, effect, to) = &edges[edge];
        let known = all(from
            .map(|index| whole(&beliefs, index))
            .into_iter()
            .chain(effect.facts.clone()));
        let keeps = |claim: &Assertion, share| {
            oracle
                .share(share)
                .glance(&implies(&known, &effect.after(claim)))
        };
        let belief = &mut beliefs[*to];
        let has_dropped = match keeps(&all(belief.assertions()), 0.2) {
            Answer::Valid => continue,
            Answer::Invalid(values) => {
                let reached = State::from_iter(
                    belief
                        .variables
                        .iter()
                        .map(|var| (var, &values[effect.last(var)])),
                );
                belief.admit(&reached, &mut evaluator)
            }
            Answer::Unknown(_) => false,
        };
        // Where no state tells which of them is at fault, each is asked about.
        if !has_dropped && !belief.retain(|claim| matches!(keeps(claim, 0.03), Answer::Valid)) {
            continue;
        }
        let affected = Vec::from_iter((0..edges.len()).filter(|other| {
            edges[*other].0 == Some(*to) && *other != edge && !pending.contains(other)
        }));
        pending.splice(..0, affected);
        pending.push(edge);
    }
    Some(Guess {
        invariants: (0..beliefs.len())
            .map(|index| whole(&beliefs, index))
            .collect(),
        ..given.clone()
    })
}

impl Belief {
    fn new(outline: &Outline, given: &Guess, index: usize) -> Self {
        let each = &outline.loops[index];
        let variables = scope(outline, given, index);
        let counted = outline.around(index).filter_map(|outer| {
            Some((
                given.variants[outer].clone()?,
                outline.loops[outer].snapshot.clone(),
            ))
        });
        let counted = Vec::from_iter(counted);
        let mut facts = candidates::facts(outline, &variables, &counted);
        // The user cannot name the value of an outer loop's variant, so facts about that are added too.
        let may_add = |mentioned: &[Var]| {
            each.invariant.is_none()
                || mentioned.iter().all(|var| !each.changed.contains(var))
                || counted
                    .iter()
                    .any(|(_, snapshot)| mentioned.contains(snapshot))
        };
        facts.retain(|fact| may_add(&Vec::from_iter(fact.free_vars())));
        let solved = Vec::from_iter(
            variables
                .iter()
                .map(|var| may_add(std::slice::from_ref(var)))
                .chain([true]),
        );
        let unit = |one: usize| {
            (0..solved.len())
                .map(|position| i64::from(position == one).into())
                .collect()
        };
        let equations = (0..solved.len())
            .filter(|&position| solved[position])
            .map(unit)
            .collect();
        Self {
            facts,
            variables,
            equations,
        }
    }

    fn equation(&self, coefficients: &[Int]) -> Assertion {
        let terms = self
            .variables
            .iter()
            .cloned()
            .map(Number::from)
            .zip(coefficients.iter().cloned());
        linear::constraint(terms, coefficients[self.variables.len()].clone(), false)
    }

    fn assertions(&self) -> Vec<Assertion> {
        self.equations
            .iter()
            .map(|equation| self.equation(equation))
            .chain(self.facts.clone())
            .collect()
    }

    /// Keeps those for which `holds`, and says whether any went.
    fn retain(&mut self, holds: impl Fn(&Assertion) -> bool) -> bool {
        let before = self.facts.len() + self.equations.len();
        self.facts.retain(&holds);
        self.equations = self
            .equations
            .iter()
            .filter(|equation| holds(&self.equation(equation)))
            .cloned()
            .collect();
        self.facts.len() + self.equations.len() < before
    }

    /// Weakens it just enough to hold in `state`, and says whether that was any.
    fn admit(&mut self, state: &State, evaluator: &mut Evaluator<'_>) -> bool {
        let before = self.facts.len();
        self.facts
            .retain(|fact| evaluator.holds(fact, state) != Some(false));

        let point = Vec::from_iter(
            self.variables
                .iter()
                .map(|var| state[var].clone())
                .chain([1.into()]),
        );
        let value = |equation: &[Int]| {
            equation
                .iter()
                .zip(&point)
                .fold(Int::ZERO, |sum, (factor, value)| sum + factor * value)
        };
        let Some(position) = self
            .equations
            .iter()
            .rposition(|equation| !value(equation).is_zero())
        else {
            return self.facts.len() < before;
        };
        let broken = self.equations.remove(position);
        for equation in &mut self.equations {
            let (ours, theirs) = (value(equation), value(&broken));
            let mixed = Vec::from_iter(
                equation
                    .iter()
                    .zip(&broken)
                    .map(|(a, b)| BigInt::from(&(a * &theirs - b * &ours))),
            );
            let divisor = mixed.iter().fold(BigInt::ZERO, |divisor, coefficient| {
                divisor.gcd(coefficient)
            });
            *equation = mixed
                .into_iter()
                .map(|coefficient| (coefficient / &divisor).into())
                .collect();
        }
        true
    }
}
