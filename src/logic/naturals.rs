//! Triples whose variables are natural numbers.

use std::collections::BTreeSet;

use super::Triple;
use super::assertion::{Annotated, Assertion, Tree};
use crate::runtime::Var;
use crate::syntax::fragments::{Annotation, Read, Specification};
use crate::syntax::{Stm, well_sorted};
use crate::{bexp, stm};

impl Triple {
    /// The triple, which takes for granted that its variables and its input are at least 0. An
    /// invariant says so too, since nothing else is known within its loop.
    pub(super) fn over_naturals(self) -> Self {
        let program = self.program.as_fix().cata_at(|span, layer| {
            let node = Tree::wrap_at(span, layer);
            let statement = || -> Stm<Annotated> { well_sorted(node.clone()) };
            let strengthened = |invariant: &Tree| {
                natural(statement().free_vars(), well_sorted(invariant.clone())).into_fix()
            };
            let input = match (node.project(), node.project()) {
                (Some(Read(x)), _) | (_, Some(Specification::Havoc(x))) => Some(x),
                _ => None,
            };
            let changed = match (node.project(), input) {
                (Some(Annotation::Invariant(b, i, s)), _) => {
                    Tree::inject(Annotation::Invariant(b.clone(), strengthened(i), s.clone()))
                }
                (Some(Annotation::Both(b, i, v, s)), _) => Tree::inject(Annotation::Both(
                    b.clone(),
                    strengthened(i),
                    v.clone(),
                    s.clone(),
                )),
                (_, Some(x)) => stm!(in Annotated; #(statement()); assume #x >= 0).into_fix(),
                _ => return node,
            };
            changed.or_at(span)
        });
        let variables = [
            self.pre.free_vars(),
            self.program.free_vars(),
            self.post.free_vars(),
        ];
        Self {
            pre: natural(variables.into_iter().flatten().collect(), self.pre),
            program: well_sorted(program),
            ..self
        }
    }
}

/// The assertion, and that each of these is at least 0.
fn natural(variables: BTreeSet<Var>, assertion: Assertion) -> Assertion {
    let and = |all: Assertion, x: Var| bexp!(in Annotated; #all && #x >= 0);
    variables.into_iter().fold(assertion, and)
}
