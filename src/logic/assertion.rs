//! The language of assertions, and the few ways in which the logic builds them.

use std::collections::BTreeSet;

use super::arrays::in_bounds;
use super::encoding::{as_variable, children};
use super::functions::Functions;
use crate::bexp;
use crate::runtime::Var;
use crate::scheme::{Fix, Has, Signature, language};
use crate::syntax::fragments::{Compare, Division, Functional, Logic, Or, Quantified, Relation};
use crate::syntax::rule::{Field, Fields};
use crate::syntax::{Aexp, Bexp, Syntax, Term, While, well_sorted};

language! {
    /// While, with the implication, quantifiers and functions of assertions.
    pub Annotated = While + Quantified + Functional
}

/// A boolean expression that may have `==>`, `forall`, `exists`, and calls of a triple's functions.
///
/// A variable that the program does not mention is a *logical* one, and keeps its value.
pub type Assertion = Bexp<Annotated>;

pub(super) type Number = Aexp<Annotated>;
pub(super) type Tree = Fix<Annotated>;

pub(super) fn and(a: &Assertion, b: &Assertion) -> Assertion {
    Logic::and(a.clone(), b.clone())
}

pub(super) fn implies(a: &Assertion, b: &Assertion) -> Assertion {
    Quantified::implies(a.clone(), b.clone())
}

pub(super) fn all(parts: impl IntoIterator<Item = Assertion>) -> Assertion {
    parts
        .into_iter()
        .reduce(Logic::and)
        .unwrap_or_else(Logic::true_)
}

pub(super) fn any(parts: impl IntoIterator<Item = Assertion>) -> Assertion {
    parts
        .into_iter()
        .reduce(Or::term)
        .unwrap_or_else(Logic::false_)
}

/// `condition && rest`, or just `rest` if there is no condition.
pub(super) fn guarded(condition: Option<Assertion>, rest: Assertion) -> Assertion {
    all(condition.into_iter().chain([rest]))
}

/// `!b`, with a comparison turned round and a negation dropped.
pub(super) fn negation(b: &Assertion) -> Assertion {
    let tree = b.as_fix();
    let (Some(_), Ok([left, right])) = (sides(tree), <[&Tree; 2]>::try_from(children(tree))) else {
        return match tree.project() {
            Some(Logic::Not(within)) => well_sorted(Tree::clone(within)),
            _ => !b,
        };
    };
    let (left, right) = (Tree::clone(left), Tree::clone(right));
    well_sorted(match (tree.project(), tree.project()) {
        (Some(Compare::<Tree>::Equal(..)), _) => Tree::inject(Relation::Unequal(left, right)),
        (Some(Compare::AtMost(..)), _) => Tree::inject(Relation::Greater(left, right)),
        (_, Some(Relation::<Tree>::Unequal(..))) => Tree::inject(Compare::Equal(left, right)),
        (_, Some(Relation::Less(..))) => Tree::inject(Relation::AtLeast(left, right)),
        (_, Some(Relation::Greater(..))) => Tree::inject(Compare::AtMost(left, right)),
        _ => Tree::inject(Relation::Less(left, right)),
    })
}

/// The parts that `&&` joins, without any `true`.
pub(super) fn conjuncts(whole: &Assertion) -> Vec<Assertion> {
    let (mut parts, mut pending) = (Vec::new(), vec![whole.as_fix()]);
    while let Some(part) = pending.pop() {
        match part.project() {
            Some(Logic::And(a, b)) => pending.extend([b, a]),
            Some(Logic::True) => {}
            _ => parts.push(well_sorted(part.clone())),
        }
    }
    parts
}

/// The assertion that a variant has decreased lexicographically: some part that was non-negative is
/// smaller, and no earlier part has grown. This order is well-founded.
pub(super) fn descends(after: &[Number], before: &[Number]) -> Assertion {
    let parts = after.iter().zip(before).rev();
    let descent = parts.fold(None, |later: Option<Assertion>, (a, z)| {
        let smaller = bexp!(in _; #z >= 0 && #a < #z);
        Some(later.map_or(
            smaller.clone(),
            |later| bexp!(in _; #smaller || #a <= #z && #later),
        ))
    });
    descent.unwrap_or_else(Logic::false_)
}

/// The two sides of a comparison, with `>` and `>=` flipped so that the smaller side is first.
pub(super) fn sides(node: &Tree) -> Option<[&Tree; 2]> {
    match (node.project(), node.project()) {
        (Some(Compare::Equal(a, b) | Compare::AtMost(a, b)), _)
        | (_, Some(Relation::Unequal(a, b) | Relation::Less(a, b)))
        | (_, Some(Relation::Greater(b, a) | Relation::AtLeast(b, a))) => Some([a, b]),
        _ => None,
    }
}

/// The lower and upper bounds of a quantified variable, if the body starts by stating them, as in
/// `forall j. forall k. 0 <= j && j < k && k < n ==> b`. Values outside them cannot matter.
pub(super) fn range(x: &Var, mut body: &Tree, is_universal: bool) -> Option<[Tree; 2]> {
    let mut bound = BTreeSet::from([x.clone()]);
    let guards = loop {
        match (body.project(), is_universal) {
            (Some(Quantified::Forall(y, within)), true)
            | (Some(Quantified::Exists(y, within)), false) => {
                bound.insert(y.clone()).then_some(())?;
                body = within;
            }
            (Some(Quantified::Implies(guard, _)), true) => break guard,
            (_, true) => return None,
            (_, false) => break body,
        }
    };
    let guards = conjuncts(&well_sorted(guards.clone()));
    let mut ordered = Vec::new();
    for guard in guards.iter().map(Assertion::as_fix) {
        match (sides(guard), guard.project(), guard.project()) {
            (Some([a, b]), Some(Compare::Equal(..)), _) => ordered.extend([[a, b], [b, a]]),
            (_, _, Some(Relation::Unequal(..))) => {}
            (pair, ..) => ordered.extend(pair),
        }
    }
    // Finds the bound on one side, following comparisons with the other bound variables.
    let limit = |side: usize| {
        let (mut pending, mut seen) = (vec![x], BTreeSet::new());
        while let Some(var) = pending.pop() {
            for pair in ordered
                .iter()
                .filter(|pair| as_variable(pair[1 - side]) == Some(var))
            {
                let term: Number = well_sorted(pair[side].clone());
                if term.free_vars().is_disjoint(&bound) {
                    return Some(term.into_fix());
                }
                pending.extend(as_variable(pair[side]).filter(|next| seen.insert(*next)));
            }
        }
        None
    };
    Some([limit(0)?, limit(1)?])
}

/// The condition under which the expression evaluates without error: no division by zero, no index
/// out of bounds, and no operator that raises. It is `None` if nothing in it can fail.
pub(super) fn defined(expression: &Tree, functions: &Functions) -> Option<Assertion> {
    expression.para(
        |layer: <Annotated as Signature>::Layer<(&Tree, Option<Assertion>)>| {
            let term = |tree: &Tree| -> Assertion { well_sorted(tree.clone()) };
            let when =
                |holds: Assertion, then: &Option<Assertion>| Some(implies(&holds, then.as_ref()?));
            let parts = if let Some(
                Division::Div((_, m), (divisor, n)) | Division::Rem((_, m), (divisor, n)),
            ) = project::<Division, _>(&layer)
            {
                vec![
                    m.clone(),
                    n.clone(),
                    Some(well_sorted::<_, Annotated>((*divisor).clone()).differs_from(0)),
                ]
            } else if let Some(Logic::And((b, first), (_, second))) = project::<Logic, _>(&layer) {
                vec![first.clone(), when(term(b), second)]
            } else if let Some(Or((b, first), (_, second))) = project::<Or, _>(&layer) {
                vec![first.clone(), when(!term(b), second)]
            } else if let Some(quantified) = project::<Quantified, _>(&layer) {
                match quantified {
                    Quantified::Implies((b, first), (_, second)) => {
                        vec![first.clone(), when(term(b), second)]
                    }
                    Quantified::Forall(x, (_, body)) | Quantified::Exists(x, (_, body)) => {
                        vec![body.clone().map(|body| Quantified::forall(x.clone(), body))]
                    }
                }
            } else if let Some(Functional::Conditional((b, test), (_, yes), (_, no))) =
                project::<Functional, _>(&layer)
            {
                vec![test.clone(), when(term(b), yes), when(!term(b), no)]
            } else if let Some(Functional::Apply(name, arguments)) =
                project::<Functional, _>(&layer)
                && let values = Vec::from_iter(arguments.iter().map(|(value, _)| *value))
                && let Some(in_bounds) = in_bounds(name.as_str(), &values)
            {
                let within = arguments.iter().map(|(_, within)| within.clone());
                within.chain([Some(in_bounds)]).collect()
            } else if let Some(Functional::Apply(name, arguments)) =
                project::<Functional, _>(&layer)
                && let Some(raises) = functions.raising(name)
            {
                let (values, mut parts): (_, Vec<_>) = (arguments.iter())
                    .map(|(value, within)| ((*value).clone(), within.clone()))
                    .unzip();
                let raises: Number = well_sorted(Fix::inject(Functional::Apply(raises, values)));
                parts.push(Some(raises.equals(0)));
                parts
            } else {
                Annotated::children(Annotated::map(layer, |(_, within)| within))
            };
            parts.into_iter().flatten().reduce(Logic::and)
        },
    )
}

pub(super) fn project<F: Signature, K>(
    layer: &<Annotated as Signature>::Layer<K>,
) -> Option<&F::Layer<K>>
where
    Annotated: Has<F>,
{
    <Annotated as Has<F>>::project_ref(layer)
}

/// Renames the term's variables, including bound ones. `name` must be injective.
pub(super) fn rename<S>(
    term: &Term<S, Annotated>,
    name: impl FnMut(Var) -> Var,
) -> Term<S, Annotated> {
    well_sorted(rename_tree(term.as_fix(), &mut { name }))
}

pub(super) fn rename_tree(tree: &Tree, name: &mut dyn FnMut(Var) -> Var) -> Tree {
    let mut fields = Vec::new();
    tree.cata_at(|span, layer| {
        let index = Annotated::split(layer, &mut fields);
        for field in &mut fields {
            if let Field::Var(var) = field {
                *var = name(var.clone());
            }
        }
        Fix::wrap_at(
            span,
            Annotated::assemble(index, &mut Fields(fields.drain(..))),
        )
    })
}

/// Each node of a tree, children first.
pub(super) fn nodes(tree: &Tree) -> Vec<&Tree> {
    let (mut nodes, mut pending) = (Vec::new(), vec![tree]);
    while let Some(node) = pending.pop() {
        nodes.push(node);
        node.push_children(&mut pending);
    }
    nodes.reverse();
    nodes
}

/// The names in use, from which fresh ones can be generated.
#[derive(Clone, Default)]
pub(super) struct Names(pub(super) BTreeSet<Var>);

impl Names {
    /// Adds every variable of the tree, bound ones too.
    pub(super) fn add(&mut self, tree: &Tree) {
        rename_tree(tree, &mut |var| {
            self.0.insert(var.clone());
            var
        });
    }

    pub(super) fn fresh(&mut self, base: &str) -> Var {
        // After a few tries, skip to the set's size, so that a popular base is not a linear scan.
        let numbers = (2..10).chain(self.0.len().max(10)..);
        let candidates = [Var::new(base)]
            .into_iter()
            .chain(numbers.map(|number| format!("{base}{number}").into()));
        let name = candidates
            .into_iter()
            .find(|name| !self.0.contains(name))
            .expect("names never run out");
        self.0.insert(name.clone());
        name
    }
}
