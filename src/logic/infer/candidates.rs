//! Simple facts and measures that a program's text suggests.

use std::collections::{BTreeSet, HashSet};

use crate::bexp;
use crate::logic::assertion::{Assertion, Number, Tree, conjuncts, nodes};
use crate::logic::paths::{Action, Outline, Target};
use crate::runtime::{Int, Var};
use crate::semantics::samples::numerals;
use crate::syntax::fragments::{Compare, Logic, Relation};
use crate::syntax::well_sorted;

const MAX_FACTS: usize = 600;
const MAX_CONSTANTS: usize = 6;

/// The two sides of a comparison, the one that it says is smaller first.
fn sides(node: &Tree) -> Option<[Number; 2]> {
    let sides = match (node.project(), node.project()) {
        (Some(Compare::Equal(a, b) | Compare::AtMost(a, b)), _) => [a, b],
        (
            _,
            Some(
                Relation::Unequal(a, b)
                | Relation::Less(a, b)
                | Relation::Greater(b, a)
                | Relation::AtLeast(b, a),
            ),
        ) => [a, b],
        _ => return None,
    };
    Some(sides.map(|side| well_sorted(side.clone())))
}

fn minus(a: &Number, b: &Number) -> Number {
    match (a, b) {
        _ if *b == 0.into() => a.clone(),
        _ if *a == 0.into() => -b,
        _ => a - b,
    }
}

/// How far a comparison is from changing, if the node is one.
pub(in crate::logic) fn distances(node: &Tree) -> Option<Number> {
    sides(node).map(|[small, large]| minus(&large, &small))
}

/// What to try as the variant of a loop with this guard, the likeliest first.
pub(in crate::logic) fn variants(guard: &Assertion) -> Vec<Number> {
    let all = nodes(guard.as_fix());
    let is_negated = |node: &Tree| {
        all.iter()
            .any(|parent| matches!(parent.project(), Some(Logic::Not(inner)) if inner == node))
    };
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    for (node, [a, b]) in all.iter().filter_map(|node| Some((node, sides(node)?))) {
        let is_equation = matches!(node.project(), Some(Compare::Equal(..)))
            || matches!(node.project(), Some(Relation::Unequal(..)));
        match (is_equation, is_negated(node)) {
            (false, false) => likely.push(minus(&b, &a)),
            (false, true) => likely.push(minus(&a, &b)),
            (true, _) => others.extend([minus(&a, &b), minus(&b, &a), a + b]),
        }
    }
    // A comparison under a quantifier may be about the bound variable.
    let free = guard.free_vars();
    for candidates in [&mut likely, &mut others] {
        candidates.retain(|candidate| candidate.free_vars().is_subset(&free));
    }
    let total = likely.iter().cloned().reduce(|a, b| a + b);
    distinct(
        likely
            .into_iter()
            .chain(total)
            .chain(others)
            .chain([0.into()])
            .collect(),
    )
}

fn distinct<T: Clone + Eq + std::hash::Hash>(items: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}

/// Facts that may hold at the head of a loop, those that the text states first.
pub(super) fn facts(
    outline: &Outline,
    scope: &[Var],
    variants: &[(Number, Var)],
) -> Vec<Assertion> {
    let (mut stated, mut equations) = (Vec::new(), Vec::new());
    for path in &outline.paths {
        if let Target::Check(condition, ..) = &path.to {
            stated.extend(conjuncts(condition));
        }
        for action in path.actions() {
            match action {
                Action::Assume(condition) => stated.extend(conjuncts(&condition)),
                Action::Assign(x, a) if !a.free_vars().contains(&x) => {
                    equations.push(Number::from(x).equals(a))
                }
                _ => {}
            }
        }
    }
    let stated = distinct([stated, equations].concat());
    let mut constants = Vec::from_iter(
        stated
            .iter()
            .flat_map(|fact| numerals(fact.as_fix()))
            .chain([0.into(), 1.into()])
            .collect::<BTreeSet<Int>>(),
    );
    constants.sort_by_key(Int::bits);
    constants.truncate(MAX_CONSTANTS);

    let variables = Vec::from_iter(scope.iter().cloned().map(Number::from));
    let mut pairs = Vec::from_iter(variants.iter().map(|(a, z)| [a.clone(), z.clone().into()]));
    pairs.extend(
        stated
            .iter()
            .flat_map(|fact| nodes(fact.as_fix()))
            .filter_map(sides),
    );
    let compared = pairs.len();
    for (index, x) in variables.iter().enumerate() {
        pairs.extend(
            constants
                .iter()
                .map(|constant| [x.clone(), constant.clone().into()]),
        );
        pairs.extend(variables[..index].iter().map(|y| [x.clone(), y.clone()]));
    }
    let relations = pairs.into_iter().enumerate().flat_map(|(index, [a, b])| {
        let usual = [
            bexp!(in _; #a <= #b),
            bexp!(in _; #a >= #b),
            bexp!(in _; #a < #b),
            bexp!(in _; #a > #b),
        ];
        let overshot =
            (index < compared).then(|| [bexp!(in _; #a <= #b + 1), bexp!(in _; #a >= #b - 1)]);
        usual.into_iter().chain(overshot.into_iter().flatten())
    });
    let is_in_scope = |fact: &Assertion| fact.free_vars().iter().all(|var| scope.contains(var));
    distinct(
        stated
            .iter()
            .cloned()
            .chain(relations)
            .filter(is_in_scope)
            .take(MAX_FACTS)
            .collect(),
    )
}
