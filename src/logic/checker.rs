//! The proof checker. It checks each node against its rule, independently of the proof search.

use super::assertion::{
    Annotated, Assertion, Number, Tree, and, defined, descends, guarded, implies,
};
use super::declarations::check_calls;
use super::encoding::{Note, as_claim, as_label, is_plain};
use super::oracle::{Answer, Oracle};
use super::{Proof, Rule, Triple};
use crate::bexp;
use crate::runtime::{State, Var};
use crate::syntax::fragments::{
    Abort, Annotation, Assign, Choice, Exceptions, If, Seq, Skip, Specification, WhileDo,
};
use crate::syntax::{AnySort, Boolean, Term, well_sorted};

/// Why a proof was not accepted.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// This node is no instance of its rule.
    #[error("`{}` does not follow from its premises by [{}]", .0.conclusion(), .0.rule().name())]
    Misapplied(Proof),
    /// A side condition of this node is false.
    #[error("[{}] needs `{claim}`, which fails in {state}", .node.rule().name())]
    #[non_exhaustive]
    Invalid {
        /// The node.
        node: Proof,
        /// The condition.
        claim: Assertion,
        /// Values for which it is false.
        state: State,
    },
    /// The check was inconclusive: the solver is missing or ran out of time, or a function may not
    /// terminate.
    #[error("{0}")]
    Undecided(String),
}

pub(super) fn check(proof: &Proof, oracle: &Oracle<'_>) -> Result<(), Flaw> {
    let functions = &proof.conclusion().functions;
    let (mut claims, mut pending, mut is_root) = (Vec::new(), vec![proof.clone()], true);
    while let Some(node) = pending.pop() {
        oracle.budget.poll().map_err(Flaw::Undecided)?;
        let (premises, triple) = (
            node.premises(),
            Triple {
                functions: functions.clone(),
                ..node.conclusion().clone()
            },
        );
        // The meaning of an array, a jump or a call depends on the whole program, so a program that
        // has one is unfolded first, and no part of it is unfolded alone.
        let (unfolds, is_root) = (*node.rule() == Rule::Unfold, std::mem::take(&mut is_root));
        let is_in_place = (unfolds == is_root || is_plain(triple.program.as_fix()))
            && (!is_root || triple.exits.is_empty());
        let given = Vec::from_iter(premises.iter().map(Proof::conclusion));
        let conditions = side_conditions(node.rule(), &triple, &given)
            .filter(|_| is_in_place)
            .ok_or_else(|| Flaw::Misapplied(node.clone()))?;
        for claim in conditions {
            check_calls(functions, [claim.as_fix()])
                .map_err(|why| Flaw::Undecided(why.to_string()))?;
            claims.push((node.clone(), claim));
        }
        pending.extend(premises);
    }
    claims
        .into_iter()
        .try_for_each(|(node, claim)| match oracle.judge(&claim) {
            Answer::Valid => Ok(()),
            Answer::Invalid(state) => Err(Flaw::Invalid { node, claim, state }),
            Answer::Unknown(why) => Err(Flaw::Undecided(why)),
        })
}

/// The side conditions that make this an instance of the rule, or `None` if its shape is wrong.
fn side_conditions(rule: &Rule, triple: &Triple, premises: &[&Triple]) -> Option<Vec<Assertion>> {
    let Triple {
        pre: p,
        program,
        post: q,
        is_total,
        functions,
        exits,
    } = triple;
    let statement = program.as_fix();
    // A total triple is a partial one too.
    let has_parts = |premise: &Triple, pre: &Assertion, s: &Tree, post: &Assertion| {
        (&premise.pre, premise.program.as_fix(), &premise.post) == (pre, s, post)
            && premise.is_total >= *is_total
    };
    let is = |premise: &Triple, pre: &Assertion, s: &Tree, post: &Assertion| {
        has_parts(premise, pre, s, post) && premise.exits == *exits
    };
    // Freshness ignores annotations. They do not affect a run, and may name the variant's value at
    // the start of an iteration.
    let is_new = |z: &Var, variant: &Number| {
        let program = well_sorted(triple.without_annotations());
        let names = Triple {
            program,
            ..triple.clone()
        }
        .names();
        !names.0.contains(z) && !variant.free_vars().contains(z)
    };
    let provided = |holds: bool, conditions: Vec<Assertion>| holds.then_some(conditions);
    let axiom = |e: &Tree, pre| provided(*p == guarded(defined(e, functions), pre), Vec::new());
    let can_test = |b: &Tree| Vec::from_iter(defined(b, functions).map(|d| implies(p, &d)));
    let looping = || match statement.project::<Annotation<_>>() {
        Some(annotated) => Some(annotated.clone().into_parts().0),
        None => statement.project::<WhileDo<_>>().cloned(),
    };

    match (rule, premises) {
        (Rule::Skip, []) => provided(statement.project() == Some(&Skip) && p == q, Vec::new()),
        (Rule::Assign, []) => {
            let Assign(x, a) = statement.project()?;
            axiom(a, q.substitute(x, &term(a)))
        }
        (Rule::Abort, []) => provided(
            statement.project() == Some(&Abort::Abort) && *p == false.into(),
            Vec::new(),
        ),
        (Rule::Assert, []) => match statement.project()? {
            Abort::Assert(b) => axiom(b, and(&term(b), q)),
            _ => None,
        },
        (Rule::Assume | Rule::Havoc, []) => match (rule, statement.project()?) {
            (Rule::Assume, Specification::Assume(b)) if Note::assumed(b).is_none() => {
                axiom(b, implies(&term(b), q))
            }
            (Rule::Havoc, Specification::Havoc(x)) => {
                provided(*p == bexp!(in _; forall #x. #q), Vec::new())
            }
            _ => None,
        },
        (Rule::Compose, [first, second]) => {
            let Seq(s1, s2) = statement.project()?;
            provided(
                is(first, p, s1, &second.pre) && is(second, &first.post, s2, q),
                Vec::new(),
            )
        }
        (Rule::Choice, [left, right]) => {
            let Choice(s1, s2) = statement.project()?;
            provided(is(left, p, s1, q) && is(right, p, s2, q), Vec::new())
        }
        (Rule::If, [yes, no]) => {
            let If(b, s1, s2) = statement.project()?;
            provided(
                is(yes, &and(&term(b), p), s1, q) && is(no, &and(&!term::<Boolean>(b), p), s2, q),
                can_test(b),
            )
        }
        (Rule::While, [body]) => {
            let WhileDo(test, s) = looping()?;
            let b: Assertion = term(&test);
            provided(
                !is_total && is(body, &and(&b, p), &s, p) && *q == and(&!b, p),
                can_test(&test),
            )
        }
        (Rule::Variant(a, z), [body]) => {
            let WhileDo(test, s) = looping()?;
            let b: Assertion = term(&test);
            let turns = is(
                body,
                &bexp!(in _; #b && #p && #a = #z),
                &s,
                &bexp!(in _; #p && #a < #z),
            );
            let conditions = [can_test(&test), vec![bexp!(in _; #b && #p ==> #a >= 0)]].concat();
            provided(is_new(z, a) && turns && *q == and(&!b, p), conditions)
        }
        (Rule::Lexicographic(parts), [body]) => {
            let WhileDo(test, s) = looping()?;
            let b: Assertion = term(&test);
            let are_new = parts.iter().enumerate().all(|(index, (_, z))| {
                parts.iter().all(|(a, _)| is_new(z, a))
                    && parts[..index].iter().all(|(_, y)| y != z)
            });
            let [start, end] = turn(&b, p, parts);
            provided(
                are_new && is(body, &start, &s, &end) && *q == and(&!b, p),
                can_test(&test),
            )
        }
        (Rule::Outline, []) => {
            let claim = term(&as_claim(statement)?);
            provided(
                p == q,
                Vec::from_iter((*p != claim).then(|| implies(p, &claim))),
            )
        }
        (Rule::Label, [body, landing]) => {
            let Exceptions::Handle(s1, label, s2) = statement.project()? else {
                return None;
            };
            let within = [&exits[..], &[(label.clone(), landing.pre.clone())]].concat();
            let is_body = has_parts(body, p, s1, q) && body.exits == within;
            let is_landing = is(landing, &landing.pre, s2, q);
            provided(
                as_label(label).is_some() && is_body && is_landing,
                Vec::new(),
            )
        }
        (Rule::Jump, []) => {
            let Exceptions::Raise(label) = statement.project::<Exceptions<Tree>>()? else {
                return None;
            };
            let (_, needed) = exits.iter().rfind(|(known, _)| known == label)?;
            provided(p == needed, Vec::new())
        }
        (Rule::Countdown(z, family), [body]) => countdown(triple, looping()?, z, family)
            .filter(|(before, s, _)| is(body, before, s, family))
            .map(|(.., conditions)| conditions),
        (Rule::Consequence, [premise]) => {
            let steps = [(p, &premise.pre), (&premise.post, q)]
                .into_iter()
                .filter(|(from, to)| from != to);
            provided(
                is(premise, &premise.pre, statement, &premise.post),
                steps.map(|(from, to)| implies(from, to)).collect(),
            )
        }
        (Rule::Unfold, [premise]) => provided(
            is(premise, p, triple.expanded().ok()?.as_fix(), q),
            Vec::new(),
        ),
        _ => None,
    }
}

/// The precondition and postcondition of a loop body under [`Rule::Lexicographic`], for the guard
/// `b`, the invariant `p` and a variant with these parts.
pub(super) fn turn(b: &Assertion, p: &Assertion, parts: &[(Number, Var)]) -> [Assertion; 2] {
    let named = |known, (a, z): &(Number, Var)| bexp!(in _; #known && #a = #z);
    let (after, before): (Vec<_>, Vec<_>) = parts
        .iter()
        .map(|(a, z)| (a.clone(), Number::from(z.clone())))
        .unzip();
    [
        parts.iter().fold(and(b, p), named),
        and(p, &descends(&after, &before)),
    ]
}

/// The book's rule for total correctness: its premise's precondition and statement, and its
/// conditions.
fn countdown(
    triple: &Triple,
    WhileDo(test, s): WhileDo<Tree>,
    z: &Var,
    family: &Assertion,
) -> Option<(Assertion, Tree, Vec<Assertion>)> {
    let at = |index: Number| family.substitute(z, &index);
    let (before, last) = (
        and(&bexp!(in _; #z >= 0), &at(Number::from(z.clone()) + 1)),
        at(0.into()),
    );
    let b: Assertion = term(&test);
    let conditions = vec![
        implies(
            &before,
            &guarded(defined(&test, &triple.functions), b.clone()),
        ),
        implies(&last, &guarded(defined(&test, &triple.functions), !b)),
    ];
    let is_logical = ![&test, &s]
        .into_iter()
        .chain(triple.exits.iter().map(|(_, exit)| exit.as_fix()))
        .any(|part| term::<AnySort>(part).free_vars().contains(z));
    let concludes = triple.pre == bexp!(in _; exists #z. #z >= 0 && #family) && triple.post == last;
    (is_logical && concludes).then_some((before, s, conditions))
}

fn term<S>(tree: &Tree) -> Term<S, Annotated> {
    well_sorted(tree.clone())
}
