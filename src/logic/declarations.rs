//! Checks a triple's function declarations, and the calls of those functions.

use std::collections::{BTreeSet, HashMap};

use super::assertion::{Number, Tree};
use super::embedding::refusal_in;
use super::encoding::{self, components, is_built_in};
use super::expand::Refusal;
use super::functions::Functions;
use crate::runtime::Name;
use crate::syntax::fragments::{Annotation, Functional, WhileDo};

/// Checks that the function definitions are well formed, and that each call in them and in `terms`
/// names a function that is already declared, with the right number of arguments.
pub(super) fn check_calls<'t>(
    functions: &Functions,
    terms: impl IntoIterator<Item = &'t Tree>,
) -> Result<(), Refusal> {
    let mut arities = unknown_functions(functions)?;
    for function in &functions.defined {
        let (name, span) = (&function.name, function.body.as_fix().span());
        let parameters = BTreeSet::from_iter(function.parameters.iter().cloned());
        if name.as_str().starts_with('@') && !Functions::is_standard(function) {
            return Err(Refusal::new(
                span,
                "a function's name cannot start with `@`",
            ));
        }
        if arities
            .insert(name.clone(), function.parameters.len())
            .is_some()
        {
            return Err(Refusal::new(
                span,
                format!("the function `{name}` is declared twice"),
            ));
        }
        if let Some(described) = functions.of_operator(name)
            && described.arity() != function.parameters.len()
        {
            let (operator, arity) = (described.operator.name(), described.arity());
            return Err(Refusal::new(
                span,
                format!(
                    "`{name}` describes the operator `{operator}`, so it needs {arity} parameter(s)"
                ),
            ));
        }
        if parameters.len() < function.parameters.len() {
            return Err(Refusal::new(
                span,
                format!("two parameters of `{name}` have one name"),
            ));
        }
        if let Some(stray) = function.body.free_vars().difference(&parameters).next() {
            return Err(Refusal::new(
                span,
                format!("`{stray}` is not a parameter of `{name}`"),
            ));
        }
        check_arities(function.body.as_fix(), &arities)?;
    }
    terms
        .into_iter()
        .try_for_each(|part| check_arities(part, &arities))
}

/// The arity of each function that stands for an operator and has no definition.
fn unknown_functions(functions: &Functions) -> Result<HashMap<Name, usize>, Refusal> {
    let mut arities = HashMap::new();
    for function in &functions.of_operators {
        let name = &function.name;
        if arities.insert(name.clone(), function.arity()).is_some() {
            let reason =
                format!("two operators have a function named `{name}`; rename one of them");
            return Err(Refusal::new(None, reason));
        }
    }
    arities.retain(|name, _| functions.definition(name).is_none());
    Ok(arities)
}

fn check_arities(tree: &Tree, arities: &HashMap<Name, usize>) -> Result<(), Refusal> {
    let mut pending = vec![tree.clone()];
    while let Some(node) = pending.pop() {
        // An outline's assertion and a tuple variant are encoded as calls, so check only their
        // parts.
        if let Some(claim) = encoding::as_claim(&node) {
            pending.push(claim);
        } else if let Some(annotated) = node.project::<Annotation<Tree>>() {
            let (WhileDo(b, s), invariant, variant) = annotated.clone().into_parts();
            pending.extend([s, b].into_iter().chain(invariant));
            pending.extend(variant.iter().flat_map(components).map(Number::into_fix));
        } else {
            pending.extend(encoding::children(&node).into_iter().rev().cloned());
        }
        if let Some(Functional::Apply(name, arguments)) = node.project()
            && !is_built_in(name.as_str(), arguments.len())
        {
            if let Some(reason) = refusal_in(name) {
                return Err(Refusal::new(node.span(), reason));
            }
            let reason = match arities.get(name) {
                Some(&arity) if arity == arguments.len() => continue,
                Some(arity) => format!(
                    "`{name}` takes {arity} argument(s), not {}",
                    arguments.len()
                ),
                None => format!("no function `{name}` is declared before this"),
            };
            return Err(Refusal::new(node.span(), reason));
        }
    }
    Ok(())
}
