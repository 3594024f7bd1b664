//! Proving that two programs are equivalent from every state.

use std::collections::{BTreeSet, HashMap};

use super::assertion::{Annotated, Assertion, Names, Number, Tree, all, defined, nodes, rename};
use super::declarations::check_calls;
use super::embedding::Embedding;
use super::encoding::is_plain;
use super::expand::{Expander, MAX_NODES, too_large};
use super::oracle::{Answer, Oracle};
use super::verifier::Verification;
use super::{Triple, Verifier, weakest};
use crate::compare::equivalence::{Comparison, Verdict};
use crate::runtime::{State, Unsupported, Var};
use crate::scheme::Fix;
use crate::syntax::fragments::{Annotation, Choice, If, Seq, Specification, WhileDo};
use crate::syntax::{Stm, well_sorted};
use crate::{bexp, stm};

type Program = Stm<Annotated>;

impl Verifier {
    /// [`Comparison::search`], and if that finds no difference, the solver.
    ///
    /// For programs without loops, equivalence is decided. Programs with loops are proved
    /// equivalent if they have the same loops around equivalent parts, or if both always end and
    /// invariants are found that relate them. A difference that the solver suggests is reported
    /// only after both programs have been run to confirm it.
    pub fn compare(&self, comparison: &Comparison) -> Result<Verdict, Unsupported> {
        let searched = match comparison.search()? {
            Verdict::Unknown(why) => why,
            sure => return Ok(sure),
        };
        Ok(match self.relate(comparison) {
            Answer::Valid => Verdict::Equivalent,
            Answer::Invalid(start) => match comparison.at(&start)? {
                different @ Verdict::Different(_) => different,
                _ => Verdict::Unknown(searched),
            },
            Answer::Unknown(why) => Verdict::Unknown(format!("{searched}; {why}")),
        })
    }

    fn relate(&self, comparison: &Comparison) -> Answer {
        let unknown = |why: &str| Answer::Unknown(why.to_owned());
        if comparison.programs.iter().any(|each| each.has_io) {
            return unknown("the solver does not compare input and output");
        }
        // The translation below copies each program several times, so check the size first.
        if comparison.programs.iter().any(|each| each.size > MAX_NODES) {
            return unknown(&too_large());
        }
        let [Some(first), Some(second)] =
            comparison.programs.each_ref().map(|each| each.built_in())
        else {
            return unknown(
                "the solver takes only built-in constructs, operators and sugar of a bounded size",
            );
        };
        let mut embedding = Embedding::new();
        let plain = [first, second].map(|program| {
            let without_hints = program.as_fix().rewrite(|node| {
                Some(Fix::inject(
                    node.project::<Annotation<_>>()?.clone().into_parts().0,
                ))
            });
            embedding.program(&well_sorted(without_hints))
        });
        let both = Triple {
            functions: embedding.functions,
            ..Triple::plain(&plain[0].clone().then(plain[1].clone()))
        };
        if !is_plain(both.program.as_fix()) {
            return unknown("the solver does not compare programs with arrays, jumps or routines");
        }
        match check_calls(&both.functions, [both.program.as_fix()]) {
            Ok(()) => self.with_oracle(&both.functions, |oracle| relate(plain, &oracle)),
            Err(why) => unknown(&why.to_string()),
        }
    }
}

fn relate(plain: [Program; 2], oracle: &Oracle<'_>) -> Answer {
    let mut names = Names::default();
    plain.iter().for_each(|program| names.add(program.as_fix()));
    let observed: BTreeSet<Var> = plain.iter().flat_map(Stm::free_vars).collect();
    let [first, second]: [Program; 2] = match plain.map(|program| {
        Expander::new(oracle.functions, &mut names.clone()).program(program.as_fix())
    }) {
        [Ok(first), Ok(second)] => [first, second].map(well_sorted::<_, _>),
        [Err(why), _] | [_, Err(why)] => return Answer::Unknown(why.to_string()),
    };
    [&first, &second]
        .into_iter()
        .for_each(|program| names.add(program.as_fix()));
    let relation = Relation { oracle, names };
    if !has_loop(first.as_fix()) && !has_loop(second.as_fix()) {
        return match relation.straight(&first, &second, &observed) {
            Answer::Invalid(values) => Answer::Invalid(
                observed
                    .iter()
                    .map(|var| (var, &values[var]))
                    .collect::<State>(),
            ),
            other => other,
        };
    }
    if relation.congruent(&first, &second) {
        return Answer::Valid;
    }
    relation.product(&first, &second, &observed)
}

struct Relation<'a> {
    oracle: &'a Oracle<'a>,
    names: Names,
}

impl Relation<'_> {
    /// The triple with the operators' functions, which say where its program can fail.
    fn with_operators(&self, triple: Triple) -> Triple {
        Triple {
            functions: self.oracle.functions.clone(),
            ..triple
        }
    }

    /// Compares loop-free programs: they must fail from the same states, and otherwise have the
    /// same final states.
    fn straight(&self, first: &Program, second: &Program, observed: &BTreeSet<Var>) -> Answer {
        let mut names = self.names.clone();
        let target = all(observed
            .iter()
            .map(|var| Number::from(var.clone()).equals(names.fresh("final"))));
        let before = |program: &Program, post: Assertion| {
            let proof = weakest::prove(
                &self.with_operators(Triple::partial(true.into(), program, post)),
                program,
                Vec::new(),
                &self.oracle.budget,
            )?;
            Ok::<_, String>(proof.conclusion().pre.clone())
        };
        let claim = || {
            let ([safe1, safe2], [misses1, misses2]) = (
                [before(first, true.into())?, before(second, true.into())?],
                [before(first, !&target)?, before(second, !&target)?],
            );
            // If one side of a choice fails, the other's final states are not compared. So with
            // choices, require that neither program fails.
            let safe = match [first, second]
                .iter()
                .any(|program| has_choice(program.as_fix()))
            {
                true => safe1 & safe2,
                false => same(&safe1, &safe2),
            };
            Ok(safe & same(&misses1, &misses2))
        };
        claim().map_or_else(Answer::Unknown, |claim| self.oracle.decide(&claim))
    }

    /// Whether they have the same loops, and the same branches around loops, with equivalent parts
    /// between.
    fn congruent(&self, first: &Program, second: &Program) -> bool {
        let alike = |b1: &Tree, b2: &Tree| {
            let [d1, d2] =
                [b1, b2].map(|b| defined(b, self.oracle.functions).unwrap_or(true.into()));
            let agree = same(&well_sorted(b1.clone()), &well_sorted(b2.clone()));
            matches!(
                self.oracle
                    .share(0.3)
                    .decide(&bexp!(in _; #(same(&d1, &d2)) && (#d1 ==> #agree))),
                Answer::Valid
            )
        };
        let mut pending = vec![(first.as_fix().clone(), second.as_fix().clone())];
        while let Some((first, second)) = pending.pop() {
            let (ours, theirs) = (stages(&first), stages(&second));
            let mut matches = |((run1, compound1), (run2, compound2)): (&Stage, &Stage)| {
                let touched = [run1, run2].into_iter().flat_map(Stm::free_vars).collect();
                let parts = match (compound1.as_ref().map(parts), compound2.as_ref().map(parts)) {
                    (Some(Some((b1, bodies1))), Some(Some((b2, bodies2))))
                        if bodies1.len() == bodies2.len() && alike(&b1, &b2) =>
                    {
                        bodies1.into_iter().zip(bodies2).collect()
                    }
                    (None, None) => Vec::new(),
                    _ => return false,
                };
                pending.extend(parts);
                matches!(self.straight(run1, run2, &touched), Answer::Valid)
            };
            if ours.len() != theirs.len() || !ours.iter().zip(&theirs).all(&mut matches) {
                return false;
            }
        }
        true
    }

    /// Verifies the product program, which runs one after the other on two copies of the variables.
    /// Both must end without failing, in equal states.
    fn product(&self, first: &Program, second: &Program, observed: &BTreeSet<Var>) -> Answer {
        let assumes = |program: &Program| {
            nodes(program.as_fix())
                .iter()
                .any(|node| node.project::<Specification<_>>().is_some())
        };
        let mut names = self.names.clone();
        let copies = HashMap::<_, _>::from_iter(
            self.names
                .0
                .iter()
                .map(|var| (var.clone(), names.fresh(&format!("{var}_")))),
        );
        let equal = all(observed
            .iter()
            .map(|var| bexp!(in _; #var = #(copies[var]))));
        let both = stm! { in Annotated; #first; #(rename(second, |var| copies[&var].clone())) };
        let triple = self.with_operators(Triple::total(equal.clone(), &both, equal));
        match Verification::new(&triple)
            .map(|verification| verification.report(&mut self.oracle.clone()).verdict)
        {
            Ok(super::Verdict::Proved(_)) if !assumes(&both) => Answer::Valid,
            Ok(super::Verdict::Refuted(run)) => Answer::Invalid(
                observed
                    .iter()
                    .map(|var| (var, &run.start()[var]))
                    .collect(),
            ),
            Ok(super::Verdict::Unknown { reason, .. }) => Answer::Unknown(reason),
            _ => Answer::Unknown("no proof was found".to_owned()),
        }
    }
}

/// A loop-free run of statements, followed by a statement with a loop unless the sequence ends.
type Stage = (Program, Option<Tree>);

fn stages(sequence: &Tree) -> Vec<Stage> {
    let (mut stages, mut run, mut pending) = (Vec::new(), Vec::new(), vec![sequence]);
    while let Some(statement) = pending.pop() {
        match statement.project() {
            Some(Seq(s1, s2)) => pending.extend([s2, s1]),
            None if has_loop(statement) => {
                stages.push((run.drain(..).collect(), Some(statement.clone())))
            }
            None => run.push(well_sorted(statement.clone())),
        }
    }
    stages.push((run.into_iter().collect(), None));
    stages
}

/// The condition and the bodies of a `while` or an `if`.
fn parts(statement: &Tree) -> Option<(Tree, Vec<Tree>)> {
    match (statement.project().cloned(), statement.project().cloned()) {
        (Some(WhileDo(b, s)), _) => Some((b, vec![s])),
        (_, Some(If(b, s1, s2))) => Some((b, vec![s1, s2])),
        _ => None,
    }
}

fn same(a: &Assertion, b: &Assertion) -> Assertion {
    bexp!(in _; (#a ==> #b) && (#b ==> #a))
}

fn has_loop(tree: &Tree) -> bool {
    nodes(tree)
        .iter()
        .any(|node| node.project::<WhileDo<_>>().is_some())
}

/// Whether it has an `or` or a `havoc`.
fn has_choice(tree: &Tree) -> bool {
    nodes(tree).iter().any(|node| {
        node.project::<Choice<_>>().is_some()
            || matches!(node.project(), Some(Specification::Havoc(_)))
    })
}
