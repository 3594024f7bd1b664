//! The graph of configurations.

use std::collections::HashSet;

use catawhile::fragments::{Abort, Block, Choice, Exceptions, Parallel};
use catawhile::prelude::*;
use catawhile::{Engine, Exploration, Failure, Limit};
use quickcheck::TestResult;

use crate::support::{Bounded, Operators, check};

fn structural(program: &Stm) -> Exploration {
    program
        .structural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap()
        .summary()
        .clone()
}

fn natural(program: &Stm) -> Exploration {
    program
        .natural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap()
}

pub(crate) fn values_of_x(found: &Exploration) -> Vec<i64> {
    let values = found
        .finals()
        .map(|(end, _)| i64::try_from(&end["x"]).unwrap());
    std::collections::BTreeSet::from_iter(values)
        .into_iter()
        .collect()
}

#[test]
fn the_two_semantics_differ_on_parallelism_and_on_loops() {
    for (program, by_steps, by_trees, loops) in [
        (
            stm! { x := 1 or (x := 2; x := x + 2) },
            &[1, 4][..],
            &[1, 4][..],
            false,
        ),
        (
            stm! { x := 1 par (x := 2; x := x + 2) },
            &[1, 3, 4],
            &[1, 4],
            false,
        ),
        (
            stm! { x := 1 par protect x := 2; x := x + 2 end },
            &[1, 4],
            &[1, 4],
            false,
        ),
        (stm! { (while true do skip) or x := 4 }, &[4], &[4], true),
        (
            stm! { x := 4 par protect while x = 0 do skip end },
            &[4],
            &[4],
            true,
        ),
    ] {
        let (steps, trees) = (structural(&program), natural(&program));
        assert_eq!(
            (
                &*values_of_x(&steps),
                steps.looping().is_some(),
                steps.limit()
            ),
            (by_steps, loops, None),
            "{program}"
        );
        assert_eq!(
            (&*values_of_x(&trees), trees.looping(), trees.limit()),
            (by_trees, None, None),
            "{program}"
        );
    }
}

#[test]
fn fine_steps_race_within_an_assignment() {
    let program = stm! { x := x + 1 par x := x + 1 };
    assert_eq!(values_of_x(&structural(&program)), [2]);
    assert_eq!(
        values_of_x(
            program
                .fine()
                .unwrap()
                .explore(&State::new(), Options::new())
                .unwrap()
                .summary()
        ),
        [1, 2]
    );
}

#[test]
fn runs_that_meet_again_are_followed_once() {
    let program = stm! { for i := 1 to 40 do (x := x + 1 or skip) };
    let found = structural(&program);
    assert_eq!(
        (values_of_x(&found), values_of_x(&natural(&program))),
        (Vec::from_iter(0..=40), Vec::from_iter(0..=40))
    );
    // Two threads of three and four steps make a grid.
    assert_eq!(
        structural(&stm! { (a := 1; a := 2; a := 3) par (b := 1; b := 2; b := 3; b := 4) })
            .configurations(),
        Some(4 * 5)
    );
}

#[test]
fn schedules_are_shortest() {
    let found = structural(
        &stm! { (skip; skip; (x := 1 or abort or while true do skip)) or (abort or (x := 1 or while true do (y := 1 - y; (abort or skip)))) },
    );
    assert_eq!(found.finals().next().unwrap().1.to_string(), "RRL");
    assert_eq!(
        found
            .failure()
            .map(|(why, schedule)| (why, schedule.to_string())),
        Some((&Failure::Abort, "RL".into()))
    );
    // To the loop, and then once round it.
    assert_eq!(
        (
            found.looping().unwrap().to_string(),
            found.fork().unwrap().to_string()
        ),
        ("RRRRR".into(), String::new())
    );
}

#[test]
fn determinism_is_strong_weak_or_unknown() {
    for (program, strong, weak) in [
        (
            stm! { x := 1; skip or skip; protect x := 2 or (skip; x := 2) end },
            Some(true),
            Some(true),
        ),
        (stm! { x := 1 par y := 1 }, Some(false), Some(true)),
        (stm! { x := 1 or x := 2 }, Some(false), Some(false)),
        (stm! { while true do x := x + 1 }, None, None),
    ] {
        let graph = program
            .structural()
            .unwrap()
            .explore(&State::new(), Limits::new().max_states(100))
            .unwrap();
        assert_eq!(
            (
                graph.summary().is_strongly_deterministic(),
                graph.summary().is_weakly_deterministic()
            ),
            (strong, weak),
            "{program}"
        );
    }
}

#[test]
fn a_limit_leaves_what_was_found() {
    let program = stm! { x := 4 or while true do x := x + 1 };
    for (limits, limit) in [
        (Limits::new().max_states(50), Limit::States(50)),
        (Limits::new().max_memory(50_000), Limit::Memory(50_000)),
    ] {
        let by_steps = program
            .structural()
            .unwrap()
            .explore(&State::new(), limits.clone())
            .unwrap();
        for found in [
            by_steps.summary(),
            &program
                .natural()
                .unwrap()
                .explore(&State::new(), limits.max_steps(5000))
                .unwrap(),
        ] {
            assert_eq!((found.looping(), found.limit()), (None, Some(limit)));
        }
        assert_eq!(values_of_x(by_steps.summary()), [4]);
    }
}

language! { Concurrent = Operators + Abort + Choice + Parallel + Exceptions + Block }

#[test]
#[ignore = "slow"]
fn steps_and_effects_find_the_same_and_each_schedule_replays() {
    fn law(a: Bounded<Concurrent>, b: Bounded<Concurrent>, start: State) -> TestResult {
        let program = stm! { #(a.program()) par (x := y; #(b.program())) };
        let limits = || Limits::new().max_states(300);
        let Ok(rules) = program.structural() else {
            return TestResult::discard();
        };
        let by_effects = program.computation().explore(&start, limits()).unwrap();
        if by_effects.limit().is_some() {
            return TestResult::discard();
        }
        let by_steps = rules.explore(&start, Options::new()).unwrap();
        let by_trees = program
            .natural()
            .unwrap()
            .explore(&start, Options::new())
            .unwrap();
        let finals = |found: &Exploration| {
            HashSet::<State>::from_iter(found.finals().map(|(end, _)| end.clone()))
        };
        let replays = |engine: Engine, found: &Exploration| {
            found.finals().all(|(end, schedule)| {
                engine
                    .run_with(&program, &start, Options::new().schedule(schedule.clone()))
                    .as_ref()
                    == Ok(end)
            })
        };
        TestResult::from_bool(
            finals(by_steps.summary()) == finals(&by_effects)
                && by_steps.summary().failure().is_some() == by_effects.failure().is_some()
                && finals(&by_trees).is_subset(&finals(&by_effects))
                && replays(Engine::Structural, by_steps.summary())
                && replays(Engine::Natural, &by_trees)
                && replays(Engine::Effects, &by_effects),
        )
    }
    check(law as fn(_, _, _) -> _);
}
