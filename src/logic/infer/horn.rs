//! The paths as Horn clauses, with an unknown predicate for each loop that has no invariant.

use std::collections::HashMap;

use super::candidates::quantities;
use super::{Outcome, Search};
use crate::logic::assertion::{Assertion, Names, Tree, all, conjuncts};
use crate::logic::conditions::{Effect, Guess, demand};
use crate::logic::encoding::{FILL, GET, LEN, LIST, STORE, as_call, numeral, variable};
use crate::logic::functions::Functions;
use crate::logic::oracle::Oracle;
use crate::logic::paths::{Path, Target};
use crate::logic::smt::{Query, Reply, Script, definition};

/// These options stop z3 from removing predicates or their arguments from the model.
const OPTIONS: &str = "\
(set-option :fp.xform.slice false)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-logic HORN)
";

/// Two configurations, each of which solves problems that the other does not. The second crashes
/// some versions of z3 on some problems.
const SETTINGS: [&str; 2] = ["", "(set-option :fp.spacer.iuc 0)\n"];

impl Search<'_> {
    /// Strengthens `known` with the Horn solver. Its invariants for the unannotated loops must
    /// already be inductive.
    pub(in crate::logic) fn horn(&self, known: &Guess, oracle: &Oracle<'_>) -> Outcome {
        let (skeleton, heads) = (self.skeleton, &self.skeleton.heads);
        let weak = |is_cut_short| Outcome::Weak(known.clone(), is_cut_short);
        let unknown =
            Vec::from_iter((0..heads.len()).filter(|&index| heads[index].invariant.is_none()));
        if unknown.is_empty() {
            return weak(false);
        }
        let scope = |index| self.text.scope(skeleton, known, index);
        let mut text = Script::new(&Functions::default()).preamble(false);
        for &index in &unknown {
            text += &format!(
                "(declare-fun inv{index} ({}) Bool)\n",
                " Int".repeat(scope(index).len())
            );
        }
        let mut is_exact = skeleton.arrays.is_empty() && skeleton.is_exact;
        text.extend(
            skeleton
                .paths
                .iter()
                .filter_map(|path| self.clause(path, known, &mut is_exact)),
        );
        let queries = SETTINGS.map(|settings| Query {
            script: format!("{settings}{OPTIONS}{text}(check-sat)"),
            sets_options: true,
        });
        match oracle.solver.race(&queries, "(get-model)", &oracle.budget) {
            // `unsat` shows that no invariants exist only if the encoding is exact and no loop is
            // annotated. Otherwise a user's weak invariant, or a variant, may be the cause.
            Reply::Unsat if is_exact && unknown.len() == heads.len() => Outcome::Impossible,
            Reply::Sat(Some(model)) => {
                let mut guess = known.clone();
                for index in unknown {
                    let quantities = quantities(skeleton, &scope(index));
                    let Some(found) = definition(&model, &format!("inv{index}"), &quantities)
                    else {
                        return weak(false);
                    };
                    guess.invariants[index] =
                        all([conjuncts(&known.invariants[index]), conjuncts(&found)].concat());
                }
                // The Horn solver may have used up the budget, so renew it for the check.
                match self.suffices(&guess, &oracle.renewed(0.05)) {
                    true => Outcome::Found(guess),
                    false => weak(false),
                }
            }
            _ => weak(oracle.budget.poll().is_err()),
        }
    }

    fn clause(&self, path: &Path, known: &Guess, is_exact: &mut bool) -> Option<String> {
        let (skeleton, none) = (self.skeleton, Functions::default());
        let (mut script, effect) = (
            Script::new(&none),
            Effect::of(path.actions(), skeleton, &known.variants),
        );
        let mut predicate = |index: usize, is_after: bool| {
            let variables = (self.text.scope(skeleton, known, index).into_iter())
                .map(|var| if is_after { effect.last(&var) } else { var });
            let arguments =
                String::from_iter(variables.map(|var| format!(" {}", script.variable(&var))));
            let is_unknown = skeleton.heads[index].invariant.is_none();
            is_unknown.then(|| match arguments.is_empty() {
                true => format!("inv{index}"),
                false => format!("(inv{index}{arguments})"),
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
        let before = path.from.map(|index| known.invariants[index].clone());
        let mut facts: Vec<Assertion> = before.into_iter().chain(effect.facts.clone()).collect();
        if head.is_none() {
            facts.push(!effect.after(&demand(path, skeleton, known)?.0));
        }
        let facts = on_integers(all(facts).as_fix(), is_exact);
        let implication = format!(
            "(=> (and {source} {}) {})",
            script.term(&facts),
            head.as_deref().unwrap_or("false")
        );
        Some(match script.binders(&script.variables.clone()) {
            none if none.is_empty() => format!("(assert {implication})\n"),
            binders => format!("(assert (forall ({binders}) {implication}))\n"),
        })
    }
}

/// Abstracts the formula to integers, since the Horn solver takes no functions. An array becomes
/// its length, and a cell or a call becomes an arbitrary integer. This over-approximates the
/// program.
fn on_integers(formula: &Tree, is_exact: &mut bool) -> Tree {
    let (mut names, mut values) = (Names::default(), HashMap::new());
    names.add(formula);
    formula.rewrite(|node| {
        let (name, arguments) = as_call(node)?;
        *is_exact = false;
        Some(match (name, arguments) {
            (LEN | STORE | FILL, [size, ..]) => size.clone(),
            (LIST, cells) => numeral(cells.len()),
            // Arrays of equal length now look alike, so each read needs its own variable.
            (GET, _) => variable(&names.fresh("cell")),
            _ => variable(
                values
                    .entry(node.clone())
                    .or_insert_with(|| names.fresh("value")),
            ),
        })
    })
}
