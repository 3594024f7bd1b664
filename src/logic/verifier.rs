//! The order in which a proof and a counterexample are looked for.

use std::path::PathBuf;

use super::assertion::Annotated;
use super::budget::Budget;
use super::conditions::{Guess, Obligation, Status, obligations};
use super::expand::check_calls;
use super::functions::Functions;
use super::infer::{self, Search};
use super::oracle::{Answer, Oracle};
use super::paths::Outline;
use super::refute::{self, Counterexample, Replay};
use super::smt::Solver;
use super::weakest::{self, Hint};
use super::{Flaw, Proof, Refusal, Report, Triple, Verdict, checker, termination, warnings};
use crate::runtime::{Limits, State};
use crate::syntax::Stm;

/// Proves and refutes triples. See the [module](super) for an example.
///
/// Each call starts its own solvers, and kills them before it returns.
#[derive(Debug, Clone)]
pub struct Verifier {
    solver: PathBuf,
    limits: Limits,
}

impl Default for Verifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Verifier {
    /// With the solver that `CATAWHILE_Z3` names, or else `z3`, and at most ten seconds for each
    /// call. Each stage has a share of that, so time can run out sooner.
    pub fn new() -> Self {
        let named = std::env::var_os("CATAWHILE_Z3").filter(|name| !name.is_empty());
        Self {
            solver: named.map_or("z3".into(), PathBuf::from),
            limits: Limits::new(),
        }
    }

    /// The z3 program to run.
    #[must_use]
    pub fn solver(self, program: impl Into<PathBuf>) -> Self {
        Self {
            solver: program.into(),
            ..self
        }
    }

    /// Of these, the [`timeout`](Limits::timeout) and the switch to cancel apply.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Proves the triple or refutes it, or says where that failed.
    pub fn verify(&self, triple: &Triple) -> Result<Report, Refusal> {
        let verification = Verification::new(triple)?;
        Ok(self.with_oracle(&triple.functions, |mut oracle| {
            let mut report = verification.report(&mut oracle);
            // A counterexample starts in a state that satisfies the precondition.
            if !matches!(report.verdict, Verdict::Refuted(_)) {
                let empty = warnings::empty_precondition(triple, &oracle.share(0.1));
                report.warnings.extend(empty);
            }
            report.warnings.extend(warnings::unchecked_variants(triple));
            report
        }))
    }

    /// Accepts the proof if each node is an instance of its rule, and each side condition is valid.
    pub fn check(&self, proof: &Proof) -> Result<(), Flaw> {
        check_calls(proof.conclusion()).map_err(|why| Flaw::Undecided(why.to_string()))?;
        self.with_oracle(&proof.conclusion().functions, |mut oracle| {
            termination::trust(&mut oracle).map_err(|failure| {
                Flaw::Undecided(
                    failure
                        .1
                        .unwrap_or("a function may not terminate".to_owned()),
                )
            })?;
            checker::check(proof, &oracle)
        })
    }

    pub(super) fn with_oracle<T>(
        &self,
        functions: &Functions,
        work: impl FnOnce(Oracle<'_>) -> T,
    ) -> T {
        let budget = Budget::new(&self.limits);
        work(Oracle {
            solver: &Solver::new(&self.solver, &budget),
            functions,
            trusted: 0,
            budget,
        })
    }
}

pub(super) struct Verification<'t> {
    triple: &'t Triple,
    expanded: Stm<Annotated>,
    outline: Outline,
    replay: Option<Replay<'t>>,
}

impl<'t> Verification<'t> {
    pub(super) fn new(triple: &'t Triple) -> Result<Self, Refusal> {
        let expanded = triple.expanded()?;
        Ok(Self {
            triple,
            outline: Outline::of(triple, &expanded)?,
            expanded,
            replay: Replay::new(triple),
        })
    }

    pub(super) fn report(mut self, oracle: &mut Oracle<'_>) -> Report {
        let refuted = |run| Report::of(Verdict::Refuted(run));
        if let Some(run) = self.sample(200, 500, &oracle.budget.share(0.05)) {
            return refuted(run);
        }
        let functions = match termination::trust(oracle) {
            Ok(shown) => shown,
            Err(failure) => return unproved(vec![failure.0], failure.1),
        };
        // Most mistakes show within a few paths, and no invariant need be sought for those.
        let shallow = self
            .replay
            .as_mut()
            .and_then(|replay| refute::search(&self.outline, replay, 3, &oracle.share(0.04)));
        if let Some(run) = shallow {
            return refuted(run);
        }
        let (guess, search) = self.hints(&oracle.share(0.75));
        let (mut decided, reason) = self.decide(&guess, &oracle.share(0.6));
        decided.splice(..0, functions);
        if decided
            .iter()
            .all(|obligation| obligation.status == Status::Valid)
        {
            return Report {
                obligations: decided,
                ..self.prove(&guess, oracle)
            };
        }
        let is_surely_wrong = matches!(search, Search::Impossible);
        if let Some(run) = self.refute(is_surely_wrong, oracle) {
            return Report {
                obligations: decided,
                ..refuted(run)
            };
        }
        let out_of_time = matches!(search, Search::Weak(_, true))
            .then(|| "time ran out in the search for an invariant".to_owned());
        unproved(decided, out_of_time.or(reason))
    }

    /// The best invariants, and variants if they are needed; and how the last search for them ended.
    fn hints(&self, oracle: &Oracle<'_>) -> (Guess, Search) {
        let Outline { loops, .. } = &self.outline;
        let mut given = Guess::given(&self.outline);
        if loops.is_empty() {
            return (given.clone(), Search::Found(given));
        }
        let share = if self.triple.is_total { 0.5 } else { 1.0 };
        let mut best = match infer::invariants(&self.outline, &given, &oracle.share(share)) {
            Search::Found(guess) => guess,
            Search::Weak(facts, is_cut_short) => {
                return (facts.clone(), Search::Weak(facts, is_cut_short));
            }
            Search::Impossible => return (given, Search::Impossible),
        };
        // Inner loops first, each with the variants that those before it got.
        for (index, each) in loops.iter().enumerate().filter(|_| self.triple.is_total) {
            let candidates = each
                .variant
                .clone()
                .map_or_else(|| infer::variants(&each.guard), |variant| vec![variant]);
            let found = candidates.iter().enumerate().find_map(|(tried, variant)| {
                given.variants[index] = Some(variant.clone());
                let share = 1.0 / (candidates.len() - tried).min(2) as f64;
                match infer::invariants(&self.outline, &given, &oracle.share(share)) {
                    Search::Found(guess) => Some(guess),
                    _ => None,
                }
            });
            let Some(found) = found else {
                // Every loop gets a variant, so that the obligations leave none out.
                for (variant, each) in best.variants.iter_mut().zip(loops).skip(index) {
                    *variant = each
                        .variant
                        .clone()
                        .or_else(|| infer::variants(&each.guard).into_iter().next());
                }
                return (
                    best.clone(),
                    Search::Weak(best, oracle.budget.poll().is_err()),
                );
            };
            best = found;
        }
        (best.clone(), Search::Found(best))
    }

    /// Each obligation's status, and why the first that is open is so.
    fn decide(&self, guess: &Guess, oracle: &Oracle<'_>) -> (Vec<Obligation>, Option<String>) {
        let (mut all, mut reason) = (obligations(&self.outline, guess), None);
        for obligation in &mut all {
            match oracle.judge(&obligation.formula) {
                Answer::Valid => obligation.status = Status::Valid,
                Answer::Unknown(why) => reason = reason.or(Some(why)),
                Answer::Invalid(values) => {
                    let mentioned = obligation.formula.free_vars();
                    let before = self
                        .outline
                        .variables
                        .intersection(&mentioned)
                        .map(|var| (var, &values[var]));
                    obligation.status = Status::Fails(State::from_iter(before));
                }
            }
        }
        let has_failure = all
            .iter()
            .any(|obligation| matches!(obligation.status, Status::Fails(_)));
        (all, reason.filter(|_| !has_failure))
    }

    fn prove(&self, guess: &Guess, oracle: &Oracle<'_>) -> Report {
        let loops = self.outline.loops.iter().enumerate();
        let hints = Vec::from_iter(loops.map(|(index, each)| Hint {
            invariant: guess.invariants[index].clone(),
            variant:
                (guess.variants[index].clone()).map(|variant| (variant, each.snapshot.clone())),
        }));
        let checked =
            weakest::proof(self.triple, &self.expanded, hints, &oracle.budget).and_then(|proof| {
                checker::check(&proof, oracle)
                    .map(|()| proof)
                    .map_err(|flaw| format!("the proof was not accepted: {flaw}"))
            });
        match checked {
            Ok(proof) => Report {
                inferred: infer::shown(&self.outline, guess),
                ..Report::of(Verdict::Proved(proof))
            },
            Err(reason) => Report::of(Verdict::Unknown {
                reason,
                obligation: None,
            }),
        }
    }

    /// The solver finds the runs that need particular values, and sampling those that are long.
    fn refute(&mut self, is_surely_wrong: bool, oracle: &Oracle<'_>) -> Option<Counterexample> {
        let (outline, replay) = (&self.outline, self.replay.as_mut()?);
        refute::search(outline, replay, 12, &oracle.share(0.3))
            .or_else(|| replay.sample(2000, 2000, &oracle.budget.share(0.1)))
            .or_else(|| {
                replay.sample(
                    30,
                    5_000_000,
                    &oracle
                        .budget
                        .share(if is_surely_wrong { 0.4 } else { 0.05 }),
                )
            })
            .or_else(|| {
                is_surely_wrong.then(|| refute::search(outline, replay, usize::MAX, oracle))?
            })
    }

    fn sample(&mut self, runs: usize, steps: u64, budget: &Budget) -> Option<Counterexample> {
        self.replay.as_mut()?.sample(runs, steps, budget)
    }
}

/// The report for obligations of which some are not valid: unknown if there is a reason for that.
fn unproved(obligations: Vec<Obligation>, reason: Option<String>) -> Report {
    let first = |wanted: fn(&Status) -> bool| {
        obligations
            .iter()
            .find(|obligation| wanted(&obligation.status))
            .cloned()
    };
    let verdict = match (first(|status| matches!(status, Status::Fails(_))), reason) {
        (Some(failing), None) => Verdict::NotProved(failing),
        (_, reason) => Verdict::Unknown {
            reason: reason.unwrap_or_default(),
            obligation: first(|status| *status != Status::Valid),
        },
    };
    Report {
        obligations,
        ..Report::of(verdict)
    }
}
