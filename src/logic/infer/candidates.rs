//! The facts and the variants that a program's text suggests.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

use crate::compare::samples::numerals;
use crate::logic::arrays::length;
use crate::logic::assertion::{Assertion, Number, Tree, conjuncts, negation, nodes, sides};
use crate::logic::conditions::Guess;
use crate::logic::encoding::{LEN, as_call, as_numeral, as_variable, variable};
use crate::logic::paths::{Action, Skeleton, Target};
use crate::runtime::sorting;
use crate::runtime::{Int, Var};
use crate::syntax::fragments::{Compare, Division, Logic, Quantified, Relation};
use crate::syntax::well_sorted;
use crate::{aexp, bexp};

const MAX_CONSTANTS: usize = 8;
/// The most facts of the text that are looked at.
const MAX_STATED: usize = 200;

fn operands(node: &Tree) -> Option<[Number; 2]> {
    Some(sides(node)?.map(|side| well_sorted(side.clone())))
}

fn minus(a: &Number, b: &Number) -> Number {
    match (a, b) {
        _ if *b == 0.into() => a.clone(),
        _ if *a == 0.into() => -b,
        _ => a - b,
    }
}

/// If the node is a comparison, its larger side minus its smaller side.
pub(in crate::logic) fn distances(node: &Tree) -> Option<Number> {
    operands(node).map(|[small, large]| minus(&large, &small))
}

/// What to try as the variant of a loop with this guard, the likeliest first.
pub(super) fn variants(guard: &Assertion) -> Vec<Number> {
    let all = nodes(guard.as_fix());
    let is_negated = |node: &Tree| {
        all.iter()
            .any(|parent| matches!(parent.project(), Some(Logic::Not(inner)) if inner == node))
    };
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    for (node, [a, b]) in all.iter().filter_map(|node| Some((node, operands(node)?))) {
        let is_equation = matches!(node.project(), Some(Compare::Equal(..)))
            || matches!(node.project(), Some(Relation::Unequal(..)));
        match (is_equation, is_negated(node)) {
            (false, false) => likely.push(minus(&b, &a)),
            (false, true) => likely.push(minus(&a, &b)),
            (true, _) => {
                let (down, up) = (minus(&a, &b), minus(&b, &a));
                let apart = aexp!(in _; if #a < #b then #up else #down);
                others.extend([down, up, a + b, apart]);
            }
        }
    }
    // A comparison under a quantifier may be about the bound variable.
    let free = guard.free_vars();
    for candidates in [&mut likely, &mut others] {
        candidates.retain(|candidate| candidate.free_vars().is_subset(&free));
    }
    let total = likely.iter().cloned().reduce(|a, b| a + b);
    if let [a, b] = &likely[..] {
        others.push(aexp!(in _; if #a < #b then #a else #b));
    }
    distinct(
        likely
            .into_iter()
            .chain(total)
            .chain(others)
            .chain([0.into()]),
    )
}

pub(super) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items
        .into_iter()
        .filter(|item| seen.insert(item.clone()))
        .collect()
}

/// The facts and constants collected from anywhere in a triple's text.
pub(in crate::logic) struct Text {
    /// The conjuncts of the checks and of the given invariants.
    pub(super) demanded: Vec<Assertion>,
    /// Those, plus the assumptions, the tests, and the equations that assignments establish.
    pub(super) stated: Vec<Assertion>,
    /// The comparisons that the program branches on.
    pub(super) tests: Vec<Assertion>,
    pub(super) constants: Vec<Int>,
    /// Each remainder by a numeral, and that numeral.
    pub(super) remainders: Vec<(Number, Int)>,
    /// For each head, the variables whose values there can matter.
    pub(in crate::logic) relevant: Vec<BTreeSet<Var>>,
}

impl Text {
    pub(in crate::logic) fn of(skeleton: &Skeleton) -> Self {
        let given = skeleton
            .heads
            .iter()
            .filter_map(|head| head.invariant.as_ref());
        let (mut demanded, mut assumed, mut equations, mut tests) = (
            Vec::from_iter(given.flat_map(conjuncts)),
            Vec::new(),
            Vec::new(),
            Vec::new(),
        );
        let mut seen = HashSet::new();
        for path in &skeleton.paths {
            if let Target::Check(condition, ..) = &path.to {
                demanded.extend(conjuncts(condition));
            }
            for action in path.actions() {
                match action {
                    Action::Assume(b) if seen.insert(b.clone()) => {
                        assumed.extend(conjuncts(&b));
                        let compared = nodes(b.as_fix())
                            .into_iter()
                            .filter(|node| sides(node).is_some());
                        tests.extend(
                            compared.map(|node| (path.from.is_none(), well_sorted(node.clone()))),
                        );
                    }
                    Action::Assign(x, a)
                        if !a.free_vars().contains(&x) && !skeleton.arrays.contains(&x) =>
                    {
                        equations.push(Number::from(x).equals(a));
                    }
                    _ => {}
                }
            }
        }
        // A test within a loop is likelier to tell its phases apart than one before it.
        sorting::sort_by_key(&mut tests, |(is_before, _)| *is_before);
        for facts in [&mut demanded, &mut assumed] {
            facts.retain(|fact| !is_idle(fact));
        }
        let demanded = distinct(demanded);
        let mut stated = distinct([demanded.clone(), assumed, equations].concat());
        stated.truncate(MAX_STATED);
        let numerals = stated.iter().flat_map(|fact| numerals(fact.as_fix()));
        let mut constants =
            Vec::from_iter(BTreeSet::from_iter(numerals.chain([0.into(), 1.into()])));
        sorting::sort_by_key(&mut constants, Int::bits);
        constants.truncate(MAX_CONSTANTS);
        let remainders = stated
            .iter()
            .flat_map(|fact| nodes(fact.as_fix()))
            .filter_map(|node| match node.project()? {
                Division::Rem(_, m) => Some((
                    well_sorted(node.clone()),
                    as_numeral(m).filter(|m| **m > 1)?.clone(),
                )),
                Division::Div(..) => None,
            });
        Self {
            remainders: distinct(remainders),
            tests: distinct(tests.into_iter().map(|(_, test)| test)),
            relevant: relevant(skeleton),
            demanded,
            stated,
            constants,
        }
    }

    /// The variables that a head's invariant may mention: its relevant variables, and the snapshots
    /// of the enclosing loops. Those that its loop does not change come first.
    pub(super) fn scope(&self, skeleton: &Skeleton, guess: &Guess, index: usize) -> Vec<Var> {
        let snapshots = skeleton.around(index).flat_map(|outer| {
            skeleton.heads[outer]
                .snapshots
                .iter()
                .take(guess.variants[outer].len())
        });
        // An inferred variant may be about a variable that nothing else needs.
        let measured = guess.variants.iter().flatten().flat_map(Number::free_vars);
        let variables = BTreeSet::from_iter(self.relevant[index].iter().cloned().chain(measured));
        let mut scope = Vec::from_iter(variables.into_iter().chain(snapshots.cloned()));
        sorting::sort_by_key(&mut scope, |var| {
            skeleton.heads[index].changed.contains(var)
        });
        scope
    }

    pub(super) fn conditions(&self) -> impl Iterator<Item = Assertion> {
        self.tests
            .iter()
            .flat_map(|test| [test.clone(), negation(test)])
    }
}

/// Whether the fact's conclusion has no variables, as in the divisor check `2 != 0`.
fn is_idle(fact: &Assertion) -> bool {
    let mut conclusion = fact.as_fix();
    while let Some(Quantified::Implies(_, rest)) = conclusion.project() {
        conclusion = rest;
    }
    Assertion::free_vars(&well_sorted(conclusion.clone())).is_empty()
}

/// For each head, the variables that are live there, and those that the program never assigns.
fn relevant(skeleton: &Skeleton) -> Vec<BTreeSet<Var>> {
    let mut live = Vec::from_iter(skeleton.heads.iter().map(|head| {
        let variant = head.variant.iter().flat_map(Number::free_vars);
        BTreeSet::from_iter(
            head.invariant
                .iter()
                .flat_map(Assertion::free_vars)
                .chain(variant),
        )
    }));
    let (mut edges, mut inputs) = (Vec::new(), skeleton.variables.clone());
    for path in &skeleton.paths {
        let (mut read, mut written) = (BTreeSet::new(), BTreeSet::new());
        let checked = match &path.to {
            Target::Check(condition, ..) => Some(Action::Assume(condition.clone())),
            _ => None,
        };
        for action in path.actions().into_iter().chain(checked) {
            let (reads, writes) = match action {
                Action::Assume(b) => (b.free_vars(), None),
                Action::Assign(x, a) => (a.free_vars(), Some(x)),
                // A value that is read before any loop counts as an input, like the initial state.
                Action::Havoc(_) if path.from.is_none() => continue,
                Action::Havoc(x) => (BTreeSet::new(), Some(x)),
                _ => continue,
            };
            read.extend(&reads - &written);
            written.extend(writes);
        }
        inputs = &inputs - &written;
        if let Some(from) = path.from {
            live[from].extend(read);
            if let Target::Head { index, .. } = path.to {
                edges.push((from, written, index));
            }
        }
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (from, written, to) in &edges {
            for var in &live[*to] - written {
                has_grown |= live[*from].insert(var);
            }
        }
    }
    live.iter()
        .map(|live| &(live | &inputs) & &skeleton.variables)
        .collect()
}

/// The integers that these variables hold: each one, or the length of its array.
pub(in crate::logic) fn quantities(skeleton: &Skeleton, scope: &[Var]) -> Vec<Number> {
    let quantity = |var: &Var| match skeleton.arrays.contains(var) {
        true => length(&variable(var)),
        false => var.clone().into(),
    };
    scope.iter().map(quantity).collect()
}

/// For a loop that counts up or down to a bound of its own, the range of its counter.
pub(super) fn counter_range(skeleton: &Skeleton, index: usize) -> Vec<Assertion> {
    let head = &skeleton.heads[index];
    let range = || {
        let [low, high] = sides(head.guard.as_ref()?.as_fix())?.map(as_variable);
        let (low, high) = (low?, high?);
        let goes_up = !skeleton.written.contains(high);
        let (x, last) = if goes_up { (low, high) } else { (high, low) };
        (!skeleton.written.contains(last)).then_some(())?;
        let first = value_on_entry(skeleton, index, x)?;
        let (has_started, is_near) = match goes_up {
            true => (bexp!(in _; #first <= #x), bexp!(in _; #x <= #last + 1)),
            false => (bexp!(in _; #x <= #first), bexp!(in _; #last - 1 <= #x)),
        };
        Some(vec![
            has_started,
            is_near.clone(),
            bexp!(in _; #is_near || #x = #first),
        ])
    };
    range().unwrap_or_default()
}

/// For each variable of the loop's guard that starts at a numeral, the condition that it differs
/// from that numeral. Many facts hold only after the first iteration.
pub(super) fn progress(skeleton: &Skeleton, index: usize) -> Vec<Assertion> {
    let head = &skeleton.heads[index];
    let counters = head
        .guard
        .iter()
        .flat_map(Assertion::free_vars)
        .filter(|x| head.changed.contains(x));
    let has_moved = |x: Var| {
        let first =
            value_on_entry(skeleton, index, &x).filter(|it| as_numeral(it.as_fix()).is_some())?;
        Some(Number::from(x).differs_from(first))
    };
    counters.filter_map(has_moved).collect()
}

/// What was last assigned to the variable on a path into the loop.
pub(super) fn value_on_entry(skeleton: &Skeleton, index: usize, x: &Var) -> Option<Number> {
    let entry = skeleton.paths.iter().find(
        |path| matches!(path.to, Target::Head { index: to, is_entry: true } if to == index),
    )?;
    entry
        .actions()
        .into_iter()
        .rev()
        .find_map(|action| match action {
            Action::Assign(var, value) if var == *x => Some(value),
            _ => None,
        })
}

/// The fact with one of these counters in place of a bound, in each way. An invariant often says of
/// the part that is done what the postcondition says of the whole.
pub(super) fn generalisations(
    fact: &Assertion,
    bounds: &[Number],
    counters: &[Number],
) -> Vec<Assertion> {
    let all = nodes(fact.as_fix());
    let is_mentioned = |bound: &&Number| all.contains(&bound.as_fix());
    let replacements = Vec::from_iter(counters.iter().flat_map(|x| [x.clone(), x - 1, x + 1]));
    let each = bounds.iter().filter(is_mentioned).flat_map(|bound| {
        replacements.iter().map(move |counter| {
            let replaced = |node: &Tree| (node == bound.as_fix()).then(|| counter.as_fix().clone());
            well_sorted(fact.as_fix().rewrite(replaced))
        })
    });
    each.collect()
}

/// Whether the term is the length of an array.
pub(super) fn is_length(term: &Number) -> bool {
    matches!(as_call(term.as_fix()), Some((LEN, _)))
}
