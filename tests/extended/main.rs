//! The extended language, in the library. A binary of its own spares building the other tests
//! again for the feature `jit`.

mod agreement;
mod arrays;
mod checking;
mod generator;
mod host;
mod limits;
mod macros;
mod pausing;
mod printing;
mod program;
mod reading;
mod reference;

use catawhile::prelude::*;
use catawhile::{Engine, Extended, RunError, Scope, Stop};
use quickcheck::{Gen, QuickCheck, Testable};

/// What every program gets to read.
const INPUT: &str = "3 -9223372036854775809 1 0 2";

/// The state at the end, why the run failed if it did, and the output.
type Outcome = (State, Option<Stop>, String);

#[track_caller]
fn read(text: &str) -> Stm<Extended> {
    text.parse()
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn observe(run: impl FnOnce(Options<'_>) -> Result<State, RunError>) -> Outcome {
    let mut output = Vec::new();
    let result = run(Options::new().input(INPUT.as_bytes()).output(&mut output));
    let stop = result.as_ref().err().map(|error| error.stop().clone());
    let end = result.unwrap_or_else(|error| error.state().clone());
    (end, stop, String::from_utf8(output).unwrap())
}

/// What each engine that takes the program does.
fn outcomes(program: &Stm<Extended>, start: &State, scope: Scope) -> Vec<(Engine, Outcome)> {
    let outcome =
        |engine: Engine| observe(|options| engine.run_with(program, start, options.scope(scope)));
    Vec::from_iter(Engine::taking(program).map(|engine| (engine, outcome(engine))))
}

/// Each engine that takes the program finishes with this output. Gives how many took it.
#[track_caller]
fn prints(text: &str, expected: &str) -> usize {
    let all = outcomes(&read(text), &State::new(), Scope::Static);
    for (engine, (_, stop, output)) in &all {
        assert_eq!(
            (stop, output.as_str()),
            (&None, expected),
            "{engine}: {text}"
        );
    }
    all.len()
}

fn check(cases: u64, property: impl Testable) {
    let generator = Gen::from_size_and_seed(24, 1975);
    QuickCheck::new()
        .rng(generator)
        .tests(cases)
        .quickcheck(property);
}
