//! The paths as Horn clauses, with an unknown predicate for each loop that has no invariant.

use super::scope;
use crate::logic::assertion::{Assertion, all, conjuncts};
use crate::logic::conditions::{Effect, Guess, demand};
use crate::logic::functions::Functions;
use crate::logic::oracle::Oracle;
use crate::logic::paths::{Outline, Path, Target};
use crate::logic::smt::{Query, Reply, Script, definition};

/// These keep each predicate in the model, with all its arguments.
const OPTIONS: &str = "\
(set-option :fp.xform.slice false)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-logic HORN)
";

/// Each solves problems that the other does not. The second crashes some versions on others.
const SETTINGS: [&str; 2] = ["", "(set-option :fp.spacer.iuc 0)\n"];

pub(super) enum Solution {
    Found(Guess),
    Impossible,
    OutOfTime,
    Unknown,
}

/// Strengthens `known`, whose invariants for those loops must be inductive already.
pub(super) fn solve(outline: &Outline, known: &Guess, oracle: &Oracle<'_>) -> Solution {
    let unknown = Vec::from_iter(
        (0..outline.loops.len()).filter(|&index| outline.loops[index].invariant.is_none()),
    );
    if unknown.is_empty() || !oracle.functions.is_empty() {
        return Solution::Unknown;
    }
    let mut text = Script::new(oracle.functions).preamble(false);
    for &index in &unknown {
        text += &format!(
            "(declare-fun inv{index} ({}) Bool)\n",
            " Int".repeat(scope(outline, known, index).len())
        );
    }
    text.extend(
        outline
            .paths
            .iter()
            .filter_map(|path| clause(path, outline, known)),
    );
    let queries = SETTINGS.map(|settings| Query {
        script: format!("{settings}{OPTIONS}{text}(check-sat)"),
        sets_options: true,
    });
    match oracle.solver.race(&queries, "(get-model)", &oracle.budget) {
        // A user's invariant that is too weak can be the cause too, and can still be strengthened.
        Reply::Unsat if unknown.len() == outline.loops.len() => Solution::Impossible,
        Reply::Sat(Some(model)) => {
            let mut guess = known.clone();
            for index in unknown {
                let Some(found) = definition(
                    &model,
                    &format!("inv{index}"),
                    &scope(outline, known, index),
                ) else {
                    return Solution::Unknown;
                };
                guess.invariants[index] =
                    all([conjuncts(&known.invariants[index]), conjuncts(&found)].concat());
            }
            Solution::Found(guess)
        }
        _ if oracle.budget.poll().is_err() => Solution::OutOfTime,
        _ => Solution::Unknown,
    }
}

fn clause(path: &Path, outline: &Outline, known: &Guess) -> Option<String> {
    let none = Functions::default();
    let (mut script, effect) = (
        Script::new(&none),
        Effect::of(path, outline, &known.variants),
    );
    let mut predicate = |index: usize, is_after: bool| {
        let variables = scope(outline, known, index)
            .into_iter()
            .map(|var| if is_after { effect.last(&var) } else { var });
        let arguments =
            String::from_iter(variables.map(|var| format!(" {}", script.variable(&var))));
        let is_unknown = outline.loops[index].invariant.is_none();
        is_unknown.then(|| {
            if arguments.is_empty() {
                format!("inv{index}")
            } else {
                format!("(inv{index}{arguments})")
            }
        })
    };
    let source = path
        .from
        .and_then(|index| predicate(index, false))
        .unwrap_or("true".to_owned());
    let head = match path.to {
        Target::Head { index, .. } => predicate(index, true),
        _ => None,
    };
    let mut facts: Vec<Assertion> = path
        .from
        .map(|index| known.invariants[index].clone())
        .into_iter()
        .chain(effect.facts.clone())
        .collect();
    if head.is_none() {
        facts.push(!effect.after(&demand(path, outline, known)?.0));
    }
    let implication = format!(
        "(=> (and {source} {}) {})",
        script.term(all(facts).as_fix()),
        head.as_deref().unwrap_or("false")
    );
    Some(match script.binders(&script.variables.clone()) {
        none if none.is_empty() => format!("(assert {implication})\n"),
        binders => format!("(assert (forall ({binders}) {implication}))\n"),
    })
}
