//! Triples whose variables are natural numbers.

use std::collections::BTreeSet;

use super::Triple;
use super::arrays::{self, length};
use super::assertion::{Annotated, Number, Tree, all};
use super::encoding::{GET, Note, call, variable};
use crate::runtime::Var;
use crate::syntax::fragments::{Annotation, Clause, Read, Specification};
use crate::syntax::{Stm, well_sorted};
use crate::{bexp, stm};

impl Triple {
    /// The triple under the assumption that its variables and its input are at least 0. Each
    /// invariant is strengthened likewise, since nothing else is known inside its loop.
    pub(super) fn over_naturals(self) -> Self {
        let parts = [self.pre.as_fix(), self.program.as_fix(), self.post.as_fix()];
        let arrays = arrays::among(&parts, &self.functions);
        let k = self.names().fresh("k");
        let at_least_zero = |x: &Var| {
            let (cell, size) = (call(GET, [variable(x), variable(&k)]), length(&variable(x)));
            let cell: Number = well_sorted(cell);
            match arrays.contains(x) {
                true => bexp!(in _; forall #k. 0 <= #k && #k < #size ==> #cell >= 0),
                false => bexp!(in Annotated; #x >= 0),
            }
        };
        let natural = |variables: &BTreeSet<Var>, b: &Tree| {
            let facts = variables.iter().map(at_least_zero);
            let whole = all([well_sorted(b.clone())].into_iter().chain(facts));
            whole.into_fix().or_at(b.span())
        };
        let variables = [
            self.pre.free_vars(),
            self.program.free_vars(),
            self.post.free_vars(),
        ];
        let globals = BTreeSet::from_iter(variables.into_iter().flatten());
        // Add these facts to each assertion of an outline, so that the user need not repeat them.
        let run: Stm<Annotated> = well_sorted(self.without_annotations());
        let known = &run.free_vars() | &self.pre.free_vars();
        let program = self.program.as_fix().rewrite(|node| {
            let statement = || -> Stm<Annotated> { well_sorted(node.clone()) };
            let strengthened = |b: &Tree| natural(&statement().free_vars(), b);
            let input = match (node.project(), node.project()) {
                (Some(Read(x)), _) | (_, Some(Specification::Havoc(x))) => Some(x),
                _ => None,
            };
            let changed = match (node.project(), input, Note::of(node)) {
                (Some(Annotation::Invariant(b, i, s)), ..) => {
                    Tree::inject(Annotation::Invariant(b.clone(), strengthened(i), s.clone()))
                }
                (Some(Annotation::Both(b, i, v, s)), ..) => Tree::inject(Annotation::Both(
                    b.clone(),
                    strengthened(i),
                    v.clone(),
                    s.clone(),
                )),
                (_, Some(x), _) => stm!(in Annotated; #(statement()); assume #x >= 0).into_fix(),
                (.., Some(Note::Clause(mut clause))) => {
                    match &mut clause {
                        Clause::Claim(b) | Clause::Invariant(b) => {
                            *b = natural(&(&statement().free_vars() | &known), b);
                        }
                        Clause::Requires(b) | Clause::Ensures(b) => *b = strengthened(b),
                        Clause::Variant(_) => {}
                    }
                    Note::Clause(clause).encode(node.span())
                }
                _ => return None,
            };
            Some(changed.or_at(node.span()))
        });
        Self {
            pre: well_sorted(natural(&globals, self.pre.as_fix())),
            program: well_sorted(program),
            ..self
        }
    }
}
