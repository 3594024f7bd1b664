//! A triple as it is written in a user's language, before it is embedded.

use std::collections::{BTreeSet, HashSet};

use super::assertion::{Annotated, Number, Tree, all, conjuncts, nodes};
use super::encoding::{as_claim, as_old, as_variable, children, is_heading, old, skip};
use super::functions::OperatorFunction;
use super::{Assertion, Embedding, Function, Triple};
use crate::runtime::{Name, Operator, Var};
use crate::scheme::Junction;
use crate::syntax::fragments::{Block, Functional, Seq};
use crate::syntax::rule::{Field, Fields, Item};
use crate::syntax::{Aexp, Bexp, Sort, Stm, Syntax, well_sorted};

/// The parts of a triple, all in the language `L`. The reader and `triple!` make one.
#[allow(missing_debug_implementations, reason = "hidden")]
pub struct WrittenTriple<L: Syntax> {
    /// Each function's name, parameters and body.
    pub functions: Vec<(Name, Vec<Var>, Aexp<L>)>,
    /// The precondition and the postcondition, which a plain program lacks.
    pub conditions: Option<[Bexp<L>; 2]>,
    /// The program.
    pub program: Stm<L>,
    /// Whether it claims that every run ends.
    pub is_total: bool,
}

impl<L: Syntax + Junction<Embedding, Tree>> WrittenTriple<L> {
    /// The triple in the verifier's language.
    pub fn embed(self) -> Triple {
        self.embed_with(false)
    }

    /// If the text `starts_with_routines`, its precondition is the first statement after them.
    pub(super) fn embed_with(self, starts_with_routines: bool) -> Triple {
        let mut embedding = Embedding::new();
        embedding.has_old = !self
            .functions
            .iter()
            .any(|(name, ..)| name.as_str() == "old");
        let defined = Vec::from_iter((self.functions.into_iter()).map(
            |(name, parameters, body)| Function::new(name, parameters, embedding.number(&body)),
        ));
        let [mut pre, post] = match &self.conditions {
            Some(conditions) => conditions.each_ref().map(|b| embedding.assertion(b)),
            None => [true.into(), true.into()],
        };
        let of_operators = operators_of::<L>().flat_map(OperatorFunction::all);
        embedding.reserved = of_operators.map(|function| function.name).collect();
        let mut program = embedding.program(&self.program);
        if starts_with_routines && let Some(parts) = split_precondition(program.as_fix()) {
            (pre, program) = parts;
        }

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
        functions.define_standard(&[pre.as_fix(), program.as_fix(), post.as_fix()]);
        Triple {
            pre: with_old_values(pre, &program, &post),
            program,
            post,
            is_total: self.is_total,
            functions,
            exits: Vec::new(),
        }
    }
}

/// The assertion that comes first after a program's routines, and the program without it.
fn split_precondition(program: &Tree) -> Option<(Assertion, Stm<Annotated>)> {
    let block = program.project::<Block<Tree>>()?;
    let (pre, body) = match block.body.project() {
        Some(Seq(first, rest)) => (as_claim(first)?, rest.clone()),
        None => (as_claim(&block.body)?, skip()),
    };
    let rest = Tree::inject(Block {
        body,
        ..block.clone()
    });
    Some((well_sorted(pre), well_sorted(rest.or_at(program.span()))))
}

/// The precondition, and `x = old(x)` for each old value that is mentioned outside the routines.
fn with_old_values(pre: Assertion, program: &Stm<Annotated>, post: &Assertion) -> Assertion {
    let (mut mentioned, mut pending) = (
        BTreeSet::new(),
        vec![pre.as_fix(), program.as_fix(), post.as_fix()],
    );
    while let Some(node) = pending.pop() {
        mentioned.extend(as_variable(node).and_then(as_old));
        if !matches!(node.project(), Some(Block { procedures, .. }) if is_heading::<Tree>(procedures))
        {
            pending.extend(children(node));
        }
    }
    let (known, span) = (conjuncts(&pre), pre.as_fix().span());
    let equations = mentioned
        .into_iter()
        .map(|x| Number::from(x.clone()).equals(old(&x)));
    let missing = Vec::from_iter(equations.filter(|equation| !known.contains(equation)));
    match missing.is_empty() {
        true => pre,
        false => well_sorted(all(known.into_iter().chain(missing)).into_fix().or_at(span)),
    }
}

/// The language's operators, found by embedding each expression form whose fields are all operands.
pub(super) fn operators_of<L: Syntax + Junction<Embedding, Tree>>() -> impl Iterator<Item = Operator>
{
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
