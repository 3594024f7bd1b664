//! Every engine agrees with the plain interpreter.

use catawhile::{ReadOptions, format};

use super::*;
use crate::generator::Program;
use crate::program::Statement;

/// Gives how many engines took the program.
fn agree(program: &Statement, scope: Scope) -> usize {
    let start = State::from([("x", 1), ("y", 5), ("z", -2)]);
    let start = start.with_array("a", [4, 0, 2]).with_array("b", [1, 1, 9]);
    let (text, expected) = (program.to_string(), reference::run(program, &start, scope));
    let term = read(&text);
    assert_eq!(term.check(&start, scope), Ok(()));
    let all = outcomes(&term, &start, scope);
    for (engine, outcome) in &all {
        assert_eq!(outcome, &expected, "{engine} under {scope:?}");
    }
    assert_eq!(
        observe(|options| term.run_with(&start, options.scope(scope))),
        expected
    );
    all.len()
}

/// Those of the engines that are not among these.
fn all_but(lacking: usize) -> usize {
    Engine::ALL.len() - lacking
}

#[test]
fn arrays_loops_and_jumps_on_every_engine() {
    let property =
        |Program(program): Program<false, false>| agree(&program, Scope::Static) == all_but(0);
    check(120, property as fn(_) -> _);
}

#[test]
#[ignore = "slow"]
fn blocks_and_handlers_on_all_but_the_stack_machines_and_fine() {
    let property =
        |Program(program): Program<false, true>| agree(&program, Scope::Static) == all_but(4);
    check(120, property as fn(_) -> _);
}

#[test]
#[ignore = "slow"]
fn routines_under_every_scope_rule() {
    let property = |Program(program): Program<true, true>| {
        let scopes = [Scope::Static, Scope::Local, Scope::Mixed, Scope::Dynamic];
        scopes
            .into_iter()
            .all(|scope| agree(&program, scope) == all_but(5))
    };
    check(60, property as fn(_) -> _);
}

#[test]
fn printing_and_formatting_keep_the_term() {
    let property = |Program(program): Program<true, true>| {
        let (text, tidy) = (program.to_string(), |text: &str| {
            format::<Extended>(text, 60, ReadOptions::new()).unwrap()
        });
        let (term, clean) = (read(&text), tidy(&text));
        assert_eq!(read(&term.to_string()), term);
        assert_eq!(read(&clean), term);
        assert_eq!(tidy(&clean), clean);
    };
    check(60, property as fn(_));
}

#[test]
fn the_workloads_give_what_rust_computes() {
    const N: usize = 60;
    let seeds = std::iter::successors(Some(48_271_i64), |seed| Some(seed * 48_271 % 2_147_483_647));
    let mut sorted = Vec::from_iter(seeds.take(N));
    sorted.sort_unstable();
    let hash = sorted
        .iter()
        .fold(0, |hash, item| (hash * 31 + item) % 1_000_000_007);
    let primes = (2..=N).filter(|i| (2..*i).all(|d| i % d != 0)).count();
    let (fibonacci, _) = (0..10).fold((0, 1), |(a, b), _| (b, a + b));
    for (text, n, name, expected) in [
        (
            include_str!("../../workloads/sieve.while"),
            N,
            "count",
            primes as i64,
        ),
        (
            include_str!("../../workloads/calls.while"),
            10,
            "value",
            fibonacci,
        ),
        (
            include_str!("../../workloads/quicksort.while"),
            N,
            "check",
            hash,
        ),
    ] {
        for (engine, (end, ..)) in outcomes(&read(text), &State::from([("n", n)]), Scope::Static) {
            assert_eq!(end[name], expected, "{engine}");
        }
    }
}
