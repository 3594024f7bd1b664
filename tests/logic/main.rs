//! Hoare logic. The tests that need z3 are ignored; `tests/run --slow` installs it and runs them.

mod binders;
mod brute_force;
mod equivalence;
mod inference;
mod languages;
mod mine;
mod operators;
mod outlines;
mod proofs;
mod routines;
#[cfg(unix)]
mod solver;
#[allow(dead_code, reason = "the library's tests use the rest")]
#[path = "../library/support.rs"]
mod support;
mod triples;
mod verdicts;
mod warnings;

use std::time::Duration;

use catawhile::logic::{Report, Triple, Verdict, Verifier};
use catawhile::prelude::*;
use catawhile::{Extended, ReadOptions};

/// In seconds. A search moves on when a stage's share of the time is up, so a long limit can make it
/// slow, and a short one can fail on a busy machine. Tests try each in turn until they have their answer.
const TIME_LIMITS: [u64; 5] = [4, 20, 100, 500, 3600];

fn within(seconds: u64) -> Verifier {
    Verifier::new().limits(Limits::new().timeout(Duration::from_secs(seconds)))
}

/// For work that ends by itself, with no stage that has to run out of time.
fn verifier() -> Verifier {
    within(3600)
}

fn read(text: &str) -> Triple {
    text.parse().unwrap()
}

#[track_caller]
fn extended(text: &str) -> Triple {
    Triple::parse_for::<Extended>(text, ReadOptions::new())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The triple is proved, and so is its proof's outline.
#[track_caller]
fn assert_proved(triple: &Triple) {
    assert_outline_is_proved(&assert_verdict(triple, "proved"));
}

/// If the report has a proof, the text of its outline is proved with no inference.
#[track_caller]
fn assert_outline_is_proved(report: &Report) {
    if let Verdict::Proved(proof) = report.verdict() {
        let outline = proof.outline();
        let again = verifier()
            .inference(false)
            .verify(&extended(&outline))
            .unwrap();
        assert_eq!(name(&again), "proved", "{outline}\n{}", again.verdict());
    }
}

/// The report, which must have the `expected` verdict.
#[track_caller]
fn assert_verdict(triple: &Triple, expected: &str) -> Report {
    for seconds in TIME_LIMITS {
        let report = within(seconds).verify(triple).unwrap();
        if name(&report) == expected {
            return report;
        }
        assert!(
            !matches!(name(&report), "proved" | "refuted"),
            "{triple}: {report:?}"
        );
    }
    panic!("{triple} is never {expected}");
}

/// Checks each proof and refutation against whether its triple holds, and that `enough` of each come.
fn assert_sound(mut cases: Vec<(Triple, bool)>, enough: usize) {
    let mut counts = [0, 0];
    // A case that is neither proved nor refuted takes all its time, so the first round is short.
    for seconds in [1].into_iter().chain(TIME_LIMITS) {
        cases.retain(|(triple, holds)| {
            if seconds > 1 && counts.iter().all(|&count| count >= enough) {
                return false;
            }
            let report = within(seconds).verify(triple).unwrap();
            assert_outline_is_proved(&report);
            let verdict @ ("proved" | "refuted") = name(&report) else {
                return true;
            };
            assert_eq!(verdict == "proved", *holds, "{triple}");
            counts[usize::from(*holds)] += 1;
            false
        });
        if counts.iter().all(|&count| count >= enough) {
            return;
        }
    }
    panic!("too few verdicts: {counts:?}");
}

fn name(report: &Report) -> &'static str {
    match report.verdict() {
        Verdict::Proved(_) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::NotProved(_) => "not proved",
        _ => "unknown",
    }
}
