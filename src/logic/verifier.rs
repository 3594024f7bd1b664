//! The verifier's strategy: the order in which it looks for a proof and for a counterexample.

use std::path::PathBuf;

use super::assertion::Annotated;
use super::budget::Budget;
use super::conditions::{Condition, Guess, Obligation, Status, conditions};
use super::declarations::check_calls;
use super::encoding::is_plain;
use super::functions::Functions;
use super::infer::{self, Outcome, Search};
use super::oracle::{Answer, Oracle};
use super::paths::Skeleton;
use super::refute::{self, Counterexample, Replay};
use super::routines::CHOOSER;
use super::smt::Solver;
use super::weakest::{self, Hint};
use super::{
    Flaw, Proof, Refusal, Report, Rule, Triple, Verdict, checker, lemmas, termination, warnings,
};
use crate::runtime::{Limits, State};
use crate::syntax::Stm;

/// Proves and refutes triples. See the [module](super) for an example.
///
/// Each call starts its own solvers, and kills them before it returns.
#[derive(Debug, Clone)]
pub struct Verifier {
    solver: PathBuf,
    limits: Limits,
    infers: bool,
}

impl Default for Verifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Verifier {
    /// With the solver that `CATAWHILE_Z3` names, or else `z3`, and at most ten seconds for each
    /// call.
    pub fn new() -> Self {
        let named = std::env::var_os("CATAWHILE_Z3").filter(|name| !name.is_empty());
        Self {
            solver: named.map_or("z3".into(), PathBuf::from),
            limits: Limits::new(),
            infers: true,
        }
    }

    /// The z3 program to run. WASI has no processes, so there it is a device: the verifier opens it
    /// once for each solver that it needs, writes SMT-LIB to it, and reads the answers.
    #[must_use]
    pub fn solver(self, program: impl Into<PathBuf>) -> Self {
        Self {
            solver: program.into(),
            ..self
        }
    }

    /// Sets the limits. Only the [`timeout`](Limits::timeout) and cancellation apply.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether to look for invariants and variants, as it does by default. If not, a proof has only
    /// those that the triple gives, and a loop with no invariant has `true`. In a total triple, a
    /// loop with no variant is still tried with the one that its guard suggests, such as `n - i`
    /// for `i < n`, and the report lists that as inferred.
    #[must_use]
    pub fn inference(self, infers: bool) -> Self {
        Self { infers, ..self }
    }

    /// Proves the triple or refutes it, or says where that failed.
    pub fn verify(&self, triple: &Triple) -> Result<Report, Refusal> {
        let verification = Verification {
            infers: self.infers,
            ..Verification::new(triple)?
        };
        Ok(self.with_oracle(&triple.functions, |mut oracle| {
            let mut report = verification.report(&mut oracle);
            // A counterexample already shows that the precondition is satisfiable.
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
        let Triple {
            pre,
            program,
            post,
            functions,
            ..
        } = proof.conclusion();
        // The calls of a program with arrays, jumps or routines are checked when it is unfolded.
        let program =
            Some(program.as_fix()).filter(|it| is_plain(it) && *proof.rule() != Rule::Unfold);
        check_calls(
            functions,
            [pre.as_fix(), post.as_fix()].into_iter().chain(program),
        )
        .map_err(|why| Flaw::Undecided(why.to_string()))?;
        self.with_oracle(functions, |mut oracle| {
            termination::trust(&mut oracle).map_err(|failure| {
                Flaw::Undecided(
                    failure
                        .1
                        .unwrap_or("a function may not terminate".to_owned()),
                )
            })?;
            lemmas::prove(&mut oracle);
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
            lemmas: Default::default(),
            budget,
        })
    }
}

pub(super) struct Verification<'t> {
    triple: &'t Triple,
    expanded: Stm<Annotated>,
    skeleton: Skeleton,
    infers: bool,
}

/// The obligations with their statuses. If none fails, also why the first open one is undecided.
type Decided = (Vec<Obligation>, Option<String>);

fn are_valid(obligations: &[Obligation]) -> bool {
    obligations.iter().all(|each| each.status == Status::Valid)
}

impl<'t> Verification<'t> {
    pub(super) fn new(triple: &'t Triple) -> Result<Self, Refusal> {
        let expanded = triple.expanded()?;
        Ok(Self {
            triple,
            skeleton: Skeleton::of(triple, &expanded)?,
            expanded,
            infers: true,
        })
    }

    pub(super) fn report(&self, oracle: &mut Oracle<'_>) -> Report {
        let mut replay = Replay::new(self.triple, &self.skeleton);
        let sampled = replay
            .as_mut()
            .and_then(|it| it.sample(200, 500, &oracle.budget.share(0.03)));
        if let Some(run) = sampled {
            return Report::of(Verdict::Refuted(run));
        }
        let functions = match termination::trust(oracle) {
            Ok(shown) => shown,
            Err(failure) => {
                return Report {
                    warnings: Vec::from_iter(termination::mend(oracle)),
                    ..unproved((vec![failure.0], failure.1))
                };
            }
        };
        let mut report = self.conclude(replay.as_mut(), oracle);
        if !report.obligations.is_empty() || matches!(report.verdict, Verdict::Proved(_)) {
            report.obligations.splice(..0, functions);
        }
        report
    }

    /// The report, once the functions are known to terminate.
    fn conclude(&self, mut replay: Option<&mut Replay<'_>>, oracle: &mut Oracle<'_>) -> Report {
        let (skeleton, search) = (&self.skeleton, Search::new(&self.skeleton));
        let given = Guess::given(skeleton);
        if !oracle.functions.defined.is_empty() && !search.suffices(&given, &oracle.share(0.1)) {
            lemmas::prove(oracle);
        }
        // Most bugs show within a few paths, so look for those before inferring invariants.
        let early = replay.as_mut().and_then(|replay| {
            refute::search(skeleton, replay, 3, &oracle.share(0.03)).or_else(|| {
                let claims_end = self.triple.is_total && !skeleton.heads.is_empty();
                claims_end.then(|| {
                    refute::endless::search(skeleton, &search, replay, &oracle.share(0.25))
                })?
            })
        });
        if let Some(run) = early {
            return Report::of(Verdict::Refuted(run));
        }
        let mut outcome = self.hints(&search, &given, &oracle.share(0.8));
        // The first round shares its time among all the ways to find a proof or a counterexample.
        // If one ran out of time, the second round gives it the rest.
        let mut is_last = false;
        loop {
            let guess = match &outcome {
                Outcome::Found(guess) => search.trimmed(guess.clone(), &oracle.share(0.5)),
                Outcome::Weak(guess, _) => guess.clone(),
                Outcome::Impossible => given.clone(),
            };
            let guess = if self.triple.is_total {
                search.completed(guess)
            } else {
                guess
            };
            let (obligations, reason) =
                self.decide(&guess, &oracle.share(if is_last { 1.0 } else { 0.4 }));
            if are_valid(&obligations) {
                return Report {
                    obligations,
                    ..self.prove(&guess, oracle)
                };
            }
            let is_surely_wrong = matches!(outcome, Outcome::Impossible);
            let run = replay
                .as_mut()
                .filter(|_| !is_last)
                .and_then(|it| self.refute(it, is_surely_wrong, oracle));
            if let Some(run) = run {
                return Report {
                    obligations,
                    ..Report::of(Verdict::Refuted(run))
                };
            }
            let is_cut_short = matches!(outcome, Outcome::Weak(_, true));
            if is_last || !(is_cut_short || reason.is_some()) {
                let out_of_time = is_cut_short
                    .then(|| "time ran out in the search for an invariant or a variant".to_owned());
                let mut report = unproved((obligations, out_of_time.or(reason)));
                if matches!(report.verdict, Verdict::NotProved(_)) {
                    report.inferred = infer::shown(skeleton, &search.simplified(guess, oracle));
                }
                return report;
            }
            if let Outcome::Weak(facts, true) = outcome {
                outcome = self.resume(&search, &facts, &oracle.share(0.96));
            }
            is_last = true;
        }
    }

    /// The best invariants, and variants if they are needed.
    fn hints(&self, search: &Search<'_>, given: &Guess, oracle: &Oracle<'_>) -> Outcome {
        if self.skeleton.heads.is_empty() || !self.infers {
            return Outcome::Weak(given.clone(), false);
        }
        match search.invariants(
            given,
            &oracle.share(if self.triple.is_total { 0.7 } else { 1.0 }),
        ) {
            Outcome::Found(safe) if self.triple.is_total => search.variants(safe, oracle),
            other => other,
        }
    }

    /// Resumes an inference that ran out of time.
    fn resume(&self, search: &Search<'_>, facts: &Guess, oracle: &Oracle<'_>) -> Outcome {
        let facts = if self.triple.is_total {
            search.completed(facts.clone())
        } else {
            facts.clone()
        };
        match search.horn(&facts, oracle) {
            Outcome::Impossible => Outcome::Weak(facts, false),
            other => other,
        }
    }

    fn decide(&self, guess: &Guess, oracle: &Oracle<'_>) -> Decided {
        let (mut all, mut reason) = (Vec::new(), None);
        let mut pending = conditions(&self.skeleton, guess).into_iter();
        while let Some(Condition {
            mut obligation,
            conjuncts,
        }) = pending.next()
        {
            // Hold some time back, so that one hard obligation cannot hide a later one that fails.
            match oracle
                .share(if pending.len() == 0 { 1.0 } else { 0.7 })
                .judge(&obligation.formula)
            {
                Answer::Valid => obligation.status = Status::Valid,
                Answer::Unknown(why) => reason = reason.or(Some(why)),
                Answer::Invalid(values) => {
                    let mut state = State::new();
                    for var in self
                        .skeleton
                        .variables
                        .intersection(&obligation.formula.free_vars())
                    {
                        if self.skeleton.written.contains(var) || !var.as_str().starts_with(CHOOSER)
                        {
                            state.assign(var, values.value(var));
                        }
                    }
                    obligation.status = Status::Fails(state);
                    let mut parts = conjuncts.into_iter();
                    let broken = parts.find(|[_, after]| oracle.breaks(&values, after));
                    obligation.conjunct = broken
                        .map(|[written, _]| written)
                        .filter(|it| *it != false.into());
                }
            }
            all.push(obligation);
        }
        let has_failure = all
            .iter()
            .any(|each| matches!(each.status, Status::Fails(_)));
        (all, reason.filter(|_| !has_failure))
    }

    fn prove(&self, guess: &Guess, oracle: &Oracle<'_>) -> Report {
        let hints = self
            .skeleton
            .heads
            .iter()
            .zip(&guess.invariants)
            .zip(&guess.variants);
        let hints = Vec::from_iter(hints.map(|((head, invariant), variant)| Hint {
            invariant: invariant.clone(),
            rule: match &variant[..] {
                [] => Rule::While,
                [a] if head.is_simple(variant) => {
                    Rule::Variant(a.clone(), head.snapshots[0].clone())
                }
                parts => {
                    Rule::Lexicographic(parts.iter().cloned().zip(head.snapshots.clone()).collect())
                }
            },
        }));
        let checked =
            weakest::proof(self.triple, &self.expanded, hints, &oracle.budget).and_then(|proof| {
                checker::check(&proof, oracle)
                    .map(|()| proof)
                    .map_err(|flaw| format!("the proof was not accepted: {flaw}"))
            });
        match checked {
            Ok(proof) => Report {
                inferred: infer::shown(&self.skeleton, guess),
                ..Report::of(Verdict::Proved(proof))
            },
            Err(reason) => Report::of(Verdict::Unknown {
                reason,
                obligation: None,
            }),
        }
    }

    /// Looks for a counterexample. The solver finds runs that need particular values, and random
    /// sampling finds long ones.
    fn refute(
        &self,
        replay: &mut Replay<'_>,
        is_surely_wrong: bool,
        oracle: &Oracle<'_>,
    ) -> Option<Counterexample> {
        let long_runs = if is_surely_wrong { 0.4 } else { 0.05 };
        refute::search(&self.skeleton, replay, 12, &oracle.share(0.25))
            .or_else(|| replay.sample(2000, 2000, &oracle.budget.share(0.1)))
            .or_else(|| replay.sample(30, 5_000_000, &oracle.budget.share(long_runs)))
            .or_else(|| {
                is_surely_wrong
                    .then(|| refute::search(&self.skeleton, replay, usize::MAX, oracle))?
            })
    }
}

/// The report when some obligations are not valid. The verdict is `Unknown` if a reason is given.
fn unproved((obligations, reason): Decided) -> Report {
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
