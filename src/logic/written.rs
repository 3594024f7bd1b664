//! A triple as it is written in a user's language, before it is embedded.

use std::collections::HashSet;

use super::assertion::{Number, Tree, nodes};
use super::functions::OperatorFunction;
use super::{Assertion, Embedding, Function, Triple};
use crate::runtime::{Name, Operator, Var};
use crate::scheme::Junction;
use crate::syntax::fragments::Functional;
use crate::syntax::rule::{Field, Fields, Item};
use crate::syntax::{Aexp, Bexp, Sort, Stm, Syntax};

/// The parts of a triple, all in the language `L`. The reader and `triple!` make one.
#[allow(missing_debug_implementations, reason = "hidden")]
pub struct WrittenTriple<L: Syntax> {
    /// The name, parameters and body of each.
    pub functions: Vec<(Name, Vec<Var>, Aexp<L>)>,
    /// The precondition and the postcondition, which a plain program lacks.
    pub conditions: Option<[Bexp<L>; 2]>,
    /// What they are about.
    pub program: Stm<L>,
    /// Whether it claims that every run ends.
    pub is_total: bool,
}

impl<L: Syntax + Junction<Embedding, Tree>> WrittenTriple<L> {
    /// The triple in the verifier's language.
    pub fn embed(self) -> Triple {
        let mut embedding = Embedding::new();
        let defined = Vec::from_iter((self.functions.into_iter()).map(
            |(name, parameters, body)| Function::new(name, parameters, embedding.number(&body)),
        ));
        let [pre, post] = match &self.conditions {
            Some(conditions) => conditions.each_ref().map(|b| embedding.assertion(b)),
            None => [true.into(), true.into()],
        };
        let program = embedding.program(&self.program);

        // An operator's functions can be called or defined by name, with no use of its notation.
        let bodies = defined.iter().map(|function| function.body.as_fix());
        let parts = bodies.chain([pre.as_fix(), program.as_fix(), post.as_fix()]);
        let called = parts
            .flat_map(nodes)
            .filter_map(|node| match node.project()? {
                Functional::Apply(name, _) => Some(name),
                Functional::Conditional(..) => None,
            });
        let names = called.chain(defined.iter().map(|function| &function.name));
        let names = HashSet::<&str>::from_iter(names.map(Name::as_str));
        let is_named = |operator: &Operator| {
            names.contains(operator.name())
                || OperatorFunction::all(*operator).any(|each| names.contains(each.name.as_str()))
        };
        let mut functions = embedding.functions;
        for operator in operators_of::<L>().filter(is_named) {
            functions.add_operator(operator);
        }

        for function in defined {
            functions.define(function);
        }
        Triple {
            pre,
            program,
            post,
            is_total: self.is_total,
            functions,
        }
    }
}

/// The language's operators, found by embedding each form of expression that has only operands.
fn operators_of<L: Syntax + Junction<Embedding, Tree>>() -> impl Iterator<Item = Operator> {
    let mut embedding = Embedding::new();
    for index in
        (0..L::RULES).filter(|&index| matches!(L::rule(index).sort, Sort::Aexp | Sort::Bexp))
    {
        let operands = (L::rule(index).items.iter())
            .filter(|item| !matches!(item, Item::Token(_)))
            .map(|item| match item {
                Item::Child(Sort::Aexp) => Some(Field::Child(Number::from(0).into_fix())),
                Item::Child(Sort::Bexp) => Some(Field::Child(Assertion::from(true).into_fix())),
                _ => None,
            });
        if let Some(mut operands) = operands.collect::<Option<Vec<_>>>() {
            L::dispatch(
                &mut embedding,
                L::assemble(index, &mut Fields(operands.drain(..))),
            );
        }
    }
    (embedding.functions.of_operators.into_iter()).map(|function| function.operator)
}
