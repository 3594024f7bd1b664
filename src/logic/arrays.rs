//! Infers which variables are arrays, and gives the logical meaning of the array operations.
//!
//! To the logic an array is a value like any other, so a variable needs no declared kind. But a run
//! fails if it uses one as an integer, and so a triple that does that is refused.

use std::collections::{BTreeSet, HashMap};

use super::Refusal;
use super::assertion::{Assertion, Number, Tree, nodes};
use super::encoding::{
    FILL, GET, LEN, LIST, STORE, as_call, as_numeral, as_variable, call, children, numeral,
};
use super::functions::Functions;
use crate::bexp;
use crate::runtime::Var;
use crate::scheme::Span;
use crate::syntax::fragments::{Abort, Assign, Compare, Functional, Relation, Specification};
use crate::syntax::well_sorted;

/// `len(array)`, simplified by skipping stores, which do not change the length.
pub(super) fn length(mut array: &Tree) -> Number {
    while let Some((STORE, [before, _, _])) = as_call(array) {
        array = before;
    }
    well_sorted(match as_call(array) {
        Some((LIST, cells)) => numeral(cells.len()),
        Some((FILL, [size, _])) => size.clone(),
        _ => call(LEN, [array.clone()]),
    })
}

/// What must hold for this operation not to raise `out_of_bounds`, if it is one that can.
pub(super) fn in_bounds(name: &str, arguments: &[&Tree]) -> Option<Assertion> {
    let number = |tree: &Tree| -> Number { well_sorted(tree.clone()) };
    match (name, arguments) {
        (GET | STORE, [array, index, ..]) => {
            Some(bexp!(in _; 0 <= #(number(index)) && #(number(index)) < #(length(array))))
        }
        (FILL, [size, _]) => Some(number(size).at_least(0)),
        _ => None,
    }
}

/// Whether the expression makes an array.
pub(super) fn is_construction(tree: &Tree) -> bool {
    matches!(as_call(tree), Some((STORE | FILL | LIST, _)))
}

/// The term with each read of a stored cell as a conditional. It means the same where every store
/// is within bounds.
pub(super) fn without_stores(tree: &Tree) -> Tree {
    tree.rewrite(|node| match as_call(node)? {
        (LEN, [array]) => Some(length(array).into_fix()),
        (GET, [array, index]) => {
            let (mut array, mut stores) = (array, Vec::new());
            while let Some((STORE, [before, at, value])) = as_call(array) {
                stores.push((at, value));
                array = before;
            }
            let original = call(GET, [array.clone(), index.clone()]);
            Some(
                stores
                    .into_iter()
                    .rfold(original, |otherwise, (at, value)| {
                        let is_here = Tree::inject(Compare::Equal(index.clone(), at.clone()));
                        match (as_numeral(index), as_numeral(at)) {
                            _ if index == at => value.clone(),
                            (Some(_), Some(_)) => otherwise,
                            _ => Tree::inject(Functional::Conditional(
                                is_here,
                                value.clone(),
                                otherwise,
                            )),
                        }
                    }),
            )
        }
        _ => None,
    })
}

/// How some terms use their variables. A function's parameter is keyed as `function: name`.
#[derive(Default)]
struct Uses {
    as_arrays: Vec<Var>,
    as_integers: Vec<(Var, Option<Span>)>,
    /// For each variable, those of the same kind: it is copied to or from them, or compared with
    /// them.
    alike: HashMap<Var, Vec<Var>>,
}

impl Uses {
    fn of(trees: &[&Tree], functions: &Functions) -> Self {
        let mut uses = Self::default();
        for tree in trees {
            uses.add(tree, "", functions);
        }
        for function in &functions.defined {
            let prefix = format!("{}: ", function.name);
            uses.add(function.body.as_fix(), &prefix, functions);
            if let Some(var) = as_variable(function.body.as_fix()) {
                uses.as_integers
                    .push((format!("{prefix}{var}").into(), None));
            }
        }
        uses
    }

    fn add(&mut self, tree: &Tree, prefix: &str, functions: &Functions) {
        let named = |var: &Var| Var::from(format!("{prefix}{var}"));
        // A run cannot compare two arrays, but an assertion can.
        let mut pending = vec![(tree, !is_statement(tree))];
        while let Some((node, is_assertion)) = pending.pop() {
            let operands = children(node);
            let mut partners: Vec<Option<Var>> = vec![None; operands.len()];
            let mut first_integer = 0;
            if let Some(Assign(x, value)) = node.project::<Assign<Tree>>() {
                partners[0] = Some(x.clone());
                // A variable that is set to 0 can count as an empty array, as a declared one does.
                if as_numeral(value).is_some_and(|n| n.is_zero()) {
                    continue;
                }
            } else if let Some((GET | LEN | STORE, [array, ..])) = as_call(node) {
                self.as_arrays.extend(as_variable(array).map(named));
                first_integer = 1;
            } else if let Some(Functional::Apply(name, _)) = node.project()
                && let Some(function) = functions.definition(name)
            {
                for (partner, parameter) in partners.iter_mut().zip(&function.parameters) {
                    *partner = Some(format!("{name}: {parameter}").into());
                }
            } else if is_assertion
                && let (Some(Compare::Equal(a, b)), _) | (_, Some(Relation::Unequal(a, b))) =
                    (node.project(), node.project())
            {
                partners = vec![as_variable(b).map(named), as_variable(a).map(named)];
                first_integer = 2;
            }
            for (position, (operand, partner)) in operands.iter().zip(partners).enumerate() {
                match (as_variable(operand).map(named), partner) {
                    (Some(var), Some(partner)) => {
                        self.alike
                            .entry(var.clone())
                            .or_default()
                            .push(partner.clone());
                        self.alike.entry(partner).or_default().push(var);
                    }
                    (None, Some(partner)) if is_construction(operand) => {
                        self.as_arrays.push(partner)
                    }
                    (None, Some(partner)) => self.as_integers.push((partner, node.span())),
                    (Some(var), None) if position >= first_integer => {
                        self.as_integers.push((var, operand.span().or(node.span())));
                    }
                    _ => {}
                }
                let states = matches!(node.project(), Some(Abort::Assert(_)))
                    || matches!(node.project(), Some(Specification::Assume(_)))
                    || (position > 0 && is_statement(node) && !is_statement(operand));
                pending.push((operand, is_assertion || states));
            }
        }
    }

    fn arrays(&self) -> BTreeSet<Var> {
        let (mut arrays, mut pending) = (BTreeSet::new(), Vec::from_iter(&self.as_arrays));
        while let Some(var) = pending.pop() {
            if arrays.insert(var.clone()) {
                pending.extend(self.alike.get(var).into_iter().flatten());
            }
        }
        arrays
    }
}

fn is_statement(tree: &Tree) -> bool {
    let phrase: crate::syntax::Phrase<_> = well_sorted(tree.clone());
    phrase.sort() == crate::syntax::Sort::Stm
}

fn has_arrays(trees: &[&Tree], functions: &Functions) -> bool {
    let bodies = functions.defined.iter().map(|each| each.body.as_fix());
    let mut all = trees.iter().copied().chain(bodies).flat_map(nodes);
    all.any(|node| matches!(as_call(node), Some((GET | LEN | STORE | FILL | LIST, _))))
}

/// The variables that these terms use as arrays.
pub(super) fn among(trees: &[&Tree], functions: &Functions) -> BTreeSet<Var> {
    match has_arrays(trees, functions) {
        true => Uses::of(trees, functions).arrays(),
        false => BTreeSet::new(),
    }
}

/// Refuses terms that use one variable both as an array and as an integer.
pub(super) fn check_kinds(trees: &[&Tree], functions: &Functions) -> Result<(), Refusal> {
    if !has_arrays(trees, functions) {
        return Ok(());
    }
    let uses = Uses::of(trees, functions);
    let arrays = uses.arrays();
    match uses
        .as_integers
        .iter()
        .find(|(var, _)| arrays.contains(var))
    {
        Some((var, span)) => {
            let name = var.as_str().rsplit(": ").next().unwrap_or_default();
            let reason = format!("`{name}` is an array, but here it is used as an integer");
            Err(Refusal::new(*span, reason))
        }
        None => Ok(()),
    }
}
