//! Constructs that are defined once, on every engine. A binary of its own spares building the other
//! tests again for the feature `jit`.

mod constructs;
mod jumps;
mod operators;
mod order;
mod running;

use catawhile::prelude::*;
use catawhile::{Engine, RunError, Runnable};
use outside_constructs::{Gcd, Increment, Jumps, Let, Swap, Switch, Times};
use quickcheck::{Gen, QuickCheck, Testable};

language! { Mine = While + Kernel + Gcd + Swap + Times + Increment + Let + Jumps + Switch }

fn read(text: &str) -> Stm<Mine> {
    text.parse().unwrap()
}

/// What each engine that takes the program gives from the empty state.
fn outcomes<L: Runnable>(program: &Stm<L>) -> Vec<(Engine, Result<State, RunError>)> {
    let run = |engine: Engine| (engine, engine.run(program, &State::new()));
    Engine::taking(program).map(run).collect()
}

/// Every engine takes the program, ends in this state, and lists no name that sugar made up.
#[track_caller]
fn ends_everywhere<L: Runnable>(program: &Stm<L>, expected: &[(&str, i64)]) {
    assert_eq!(outcomes(program).len(), Engine::ALL.len(), "{program}");
    ends_where_taken(program, expected);
}

#[track_caller]
fn ends_where_taken<L: Runnable>(program: &Stm<L>, expected: &[(&str, i64)]) {
    let expected = State::from_iter(expected.iter().copied());
    assert_eq!(program.run(&State::new()).as_ref(), Ok(&expected));
    for (engine, end) in outcomes(program) {
        assert_eq!(end.as_ref(), Ok(&expected), "{engine}: {program}");
        assert!(
            !end.unwrap().to_string().contains('@'),
            "{engine}: {program}"
        );
    }
}

fn check(cases: u64, property: impl Testable) {
    let generator = Gen::from_size_and_seed(24, 1992);
    let mut runner = QuickCheck::new().rng(generator).tests(cases);
    runner.quickcheck(property);
}
