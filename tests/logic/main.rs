//! Hoare logic. The tests that need z3 are ignored; `tests/run` installs it and runs them.

mod equivalence;
mod proofs;
#[cfg(unix)]
mod solver;
#[allow(dead_code, reason = "the library's tests use the rest")]
#[path = "../library/support.rs"]
mod support;
mod triples;
mod verdicts;

use std::time::Duration;

use catawhile::logic::{Report, Triple, Verdict, Verifier};
use catawhile::prelude::*;

/// With time to spare, so that no verdict depends on the machine's load.
fn verifier() -> Verifier {
    Verifier::new().limits(Limits::new().timeout(Duration::from_secs(30)))
}

fn read(text: &str) -> Triple {
    text.parse().unwrap()
}

fn verify(text: &str) -> Report {
    verifier().verify(&read(text)).unwrap()
}

fn name(report: &Report) -> &'static str {
    match report.verdict() {
        Verdict::Proved(_) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::NotProved(_) => "not proved",
        _ => "unknown",
    }
}
