//! Showing that a triple's functions terminate, by a measure that each recursive call makes
//! smaller.

use rpds::HashTrieMap;

use super::Function;
use super::assertion::{
    Assertion, Names, Number, Tree, all, descends, implies, nodes, rename_tree,
};
use super::conditions::{Goal, Obligation, Status};
use super::infer::distances;
use super::oracle::{Answer, Oracle, calls, instance};
use super::surface::written;
use crate::aexp;
use crate::runtime::Var;
use crate::syntax::fragments::{Compare, Functional, Logic, Or, Quantified, Relation};
use crate::syntax::well_sorted;
use crate::text::Warning;

/// Proves that each function terminates, and marks it as trusted. The error has the obligation of
/// the first that could not be proved, and a reason if that is undecided rather than false.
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
            conjunct: None,
        };
        let calls = recursive_calls(function);
        let mut failure = None;
        for measure in measures(function).into_iter().filter(|_| !calls.is_empty()) {
            let formula = all(calls.iter().map(|(reached, arguments)| {
                implies(reached, &is_smaller(&measure, function, arguments))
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

/// The assertion that the measure is lexicographically smaller at these arguments.
fn is_smaller(measure: &[Number], function: &Function, arguments: &[Tree]) -> Assertion {
    let at = |part: &Number| well_sorted(instance(part.as_fix(), function, arguments));
    descends(&Vec::from_iter(measure.iter().map(at)), measure)
}

/// For the first function that is not trusted: a warning if it would terminate with `<=` in place
/// of a test for equality, as in `if n = 0 then 1 else n * f(n - 1)`.
pub(super) fn mend(oracle: &Oracle<'_>) -> Option<Warning> {
    let function = oracle.functions.defined.get(oracle.trusted)?;
    nodes(function.body.as_fix()).into_iter().find_map(|node| {
        let Compare::Equal(a, b) = node.project::<Compare<Tree>>()?.clone() else {
            return None;
        };
        let mut wider = [
            Tree::inject(Compare::AtMost(a.clone(), b.clone())),
            Tree::inject(Relation::AtLeast(a, b)),
        ]
        .into_iter();
        let test = wider.find(|test| {
            let body = function
                .body
                .as_fix()
                .rewrite(|it| (it == node).then(|| test.clone()));
            let mut functions = oracle.functions.clone();
            functions.defined.truncate(oracle.trusted);
            functions.defined.push(Function {
                body: well_sorted(body),
                ..function.clone()
            });
            trust(&mut Oracle {
                functions: &functions,
                trusted: 0,
                ..oracle.share(0.5)
            })
            .is_ok()
        })?;
        let test: Assertion = well_sorted(test);
        Some(Warning::new(
            node.span(),
            format!(
                "`{}` may recurse for ever, from an argument that is already past this test",
                function.name
            ),
            format!(
                "write `{}`, and it terminates for every integer",
                written(&test)
            ),
        ))
    })
}

/// Each recursive call's path condition and arguments. A variable that a quantifier binds around a
/// call is renamed, so that it stands for any value and shadows no parameter.
pub(super) fn recursive_calls(function: &Function) -> Vec<(Assertion, Vec<Tree>)> {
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
        // Connectives short-circuit, so the first operand guards the calls in the second.
        let lazy = match (node.project(), node.project(), node.project()) {
            (Some(Logic::And(a, b)), ..) | (.., Some(Quantified::Implies(a, b))) => {
                Some((a, b, true))
            }
            (_, Some(Or(a, b)), _) => Some((a, b, false)),
            _ => None,
        };
        if let Some((first, second, holds)) = lazy {
            let b: Assertion = well_sorted(apart(first));
            let b = if holds { b } else { !b };
            pending.extend([
                (second, &reached & b, bound.clone()),
                (first, reached, bound),
            ]);
            continue;
        }
        if let Some(Quantified::Forall(x, _) | Quantified::Exists(x, _)) = node.project() {
            bound.insert_mut(x.clone(), names.fresh(x.as_str()));
        }
        for child in node.children() {
            pending.push((child, reached.clone(), bound.clone()));
        }
    }
    calls
}

/// Candidate measures, the likeliest first. A measure has no calls, so its meaning does not depend
/// on a function that may not terminate.
fn measures(function: &Function) -> Vec<Vec<Number>> {
    let parameters = Vec::from_iter(function.parameters.iter().cloned().map(Number::from));
    let sizes = parameters
        .iter()
        .map(|n| aexp!(in _; if #n < 0 then -#n else #n));
    let is_plain = |measure: &Number| {
        calls(measure.as_fix()).is_empty()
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
