//! Showing that a triple's functions terminate, by a measure that each recursive call makes smaller.

use rpds::HashTrieMap;

use super::Function;
use super::assertion::{
    Annotated, Assertion, Names, Number, Tree, all, implies, nodes, rename_tree,
};
use super::conditions::{Goal, Obligation, Status};
use super::infer::distances;
use super::oracle::{Answer, Oracle, instance};
use crate::runtime::Var;
use crate::scheme::Signature;
use crate::syntax::fragments::{Functional, Quantified};
use crate::syntax::well_sorted;
use crate::{aexp, bexp};

/// Trusts each function in turn. The error is the obligation of the first that could not be, and
/// why that is not known, unless it fails.
pub(super) fn trust(
    oracle: &mut Oracle<'_>,
) -> Result<Vec<Obligation>, Box<(Obligation, Option<String>)>> {
    let mut shown = Vec::new();
    for function in &oracle.functions.defined {
        let obligation = |formula, status| Obligation {
            goal: Goal::Function,
            span: function.body.as_fix().span(),
            formula,
            status,
        };
        let calls = recursive_calls(function);
        let mut failure = None;
        for measure in measures(function).into_iter().filter(|_| !calls.is_empty()) {
            let formula = all(calls.iter().map(|(reached, arguments)| {
                implies(reached, &descends(&measure, function, arguments))
            }));
            match oracle.share(0.25).glance(&formula) {
                Answer::Valid => {
                    shown.push(obligation(formula, Status::Valid));
                    failure = None;
                    break;
                }
                Answer::Invalid(_) if failure.is_some() => {}
                Answer::Invalid(state) if oracle.share(0.25).breaks(&state, &formula) => {
                    let arguments = function.parameters.iter().map(|var| (var, &state[var]));
                    failure = Some((
                        obligation(formula, Status::Fails(arguments.collect())),
                        None,
                    ));
                }
                Answer::Invalid(_) => {
                    let why = "no measure was found that each recursive call makes smaller";
                    failure = Some((obligation(formula, Status::Open), Some(why.to_owned())));
                }
                Answer::Unknown(why) => {
                    failure = Some((obligation(formula, Status::Open), Some(why)))
                }
            }
        }
        failure.map_or(Ok(()), |failure| Err(Box::new(failure)))?;
        oracle.trusted += 1;
    }
    Ok(shown)
}

/// That the measure is smaller at these arguments, in the order of a dictionary.
fn descends(measure: &[Number], function: &Function, arguments: &[Tree]) -> Assertion {
    let parts = measure
        .iter()
        .rev()
        .map(|before| (before, instance(before, function, arguments)));
    parts.fold(false.into(), |later, (before, after)| {
        let smaller = bexp!(in _; #before >= 0 && #after < #before);
        if later == false.into() {
            smaller
        } else {
            bexp!(in _; #smaller || #after = #before && #later)
        }
    })
}

/// The conditions under which each is reached, and its arguments. A variable that a quantifier
/// binds around a call gets a new name, so that it stands for any value and hides no parameter.
fn recursive_calls(function: &Function) -> Vec<(Assertion, Vec<Tree>)> {
    let mut names = Names(function.parameters.iter().cloned().collect());
    names.add(function.body.as_fix());
    let (mut calls, mut pending) = (
        Vec::new(),
        vec![(
            function.body.as_fix(),
            Assertion::from(true),
            HashTrieMap::<Var, Var>::new(),
        )],
    );
    while let Some((node, reached, mut bound)) = pending.pop() {
        let apart =
            |tree: &Tree| rename_tree(tree, &mut |var| bound.get(&var).cloned().unwrap_or(var));
        match node.project() {
            Some(Functional::Conditional(test, yes, no)) => {
                let b: Assertion = well_sorted(apart(test));
                let branches = [(yes, &reached & &b), (no, &reached & !b), (test, reached)];
                pending.extend(branches.map(|(part, reached)| (part, reached, bound.clone())));
                continue;
            }
            Some(Functional::Apply(name, arguments)) if *name == function.name => {
                calls.push((reached.clone(), arguments.iter().map(apart).collect()))
            }
            _ => {}
        }
        if let Some(Quantified::Forall(x, _) | Quantified::Exists(x, _)) = node.project() {
            bound.insert_mut(x.clone(), names.fresh(x.as_str()));
        }
        Annotated::map_ref(node.layer(), |child| {
            pending.push((child, reached.clone(), bound.clone()))
        });
    }
    calls
}

/// The likeliest first. A measure never calls anything, so it means the same whatever the functions do.
fn measures(function: &Function) -> Vec<Vec<Number>> {
    let parameters = Vec::from_iter(function.parameters.iter().cloned().map(Number::from));
    let sizes = parameters
        .iter()
        .map(|n| aexp!(in _; if #n < 0 then -#n else #n));
    let is_plain = |measure: &Number| {
        let calls = nodes(measure.as_fix())
            .iter()
            .any(|node| matches!(node.project(), Some(Functional::Apply(..))));
        !calls
            && measure
                .free_vars()
                .iter()
                .all(|var| function.parameters.contains(var))
    };
    let total = parameters
        .iter()
        .cloned()
        .reduce(|m, n| m + n)
        .unwrap_or(0.into());
    let gaps = nodes(function.body.as_fix())
        .into_iter()
        .flat_map(distances)
        .filter(is_plain)
        .flat_map(|gap| [-&gap, gap]);
    let single = parameters
        .iter()
        .cloned()
        .chain([total])
        .chain(gaps)
        .chain(sizes)
        .map(|measure| vec![measure]);
    single
        .chain([
            parameters.clone(),
            parameters.iter().rev().cloned().collect(),
        ])
        .collect()
}
