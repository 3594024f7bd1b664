//! Every limit, on every engine.

use std::time::Duration;

use catawhile::prelude::*;
use catawhile::{Cancel, Ending, Engine, Limit, Stop};

/// The state at the end, and why the run stopped.
fn on_each_engine(program: &Stm, start: &State, limits: &Limits) -> Vec<(State, Option<Stop>)> {
    let results = Engine::ALL
        .iter()
        .map(|engine| engine.run_with(program, start, limits.clone()));
    results
        .map(|result| {
            result.map_or_else(
                |error| (error.state().clone(), Some(error.stop().clone())),
                |end| (end, None),
            )
        })
        .collect()
}

fn assert_stops(program: &Stm, limits: &Limits, limit: Limit) {
    for (_, stop) in on_each_engine(program, &State::new(), limits) {
        assert_eq!(stop, Some(Stop::Limit(limit)), "{program}");
    }
}

#[test]
fn factorial_of_three_takes_the_twelve_steps_of_the_structural_semantics() {
    let factorial = stm! { y := 1; while !(x = 1) do (y := y * x; x := x - 1) };
    let run = |steps| factorial.run_with(&State::from([("x", 3)]), Limits::new().max_steps(steps));
    assert_eq!(run(12).unwrap()["y"], 6);
    assert_eq!(run(11).unwrap_err().stop(), &Stop::Limit(Limit::Steps(11)));
}

#[test]
fn the_limit_on_steps_is_exact() {
    let count = stm! { while true do x := x + 1 };
    for steps in [0, 1, 1023, 1024, 1025, 5000] {
        let limits = Limits::new().max_steps(steps);
        assert_stops(&count, &limits, Limit::Steps(steps));
        for (engine, a_turn) in [
            (Engine::Denotational, 3),
            (Engine::Continuation, 3),
            (Engine::Effects, 3),
            (Engine::Structural, 3),
            (Engine::Natural, 2),
            (Engine::Fine, 5),
            (Engine::Am, 7),
        ] {
            let error = engine
                .run_with(&count, &State::new(), limits.clone())
                .unwrap_err();
            assert_eq!(error.state()["x"], Int::from(steps / a_turn), "{engine}");
        }
    }
}

#[test]
fn the_limit_on_bits_is_exact() {
    for bits in [1, 8, 63, 64, 65, 200] {
        for (first, doubling) in [
            (1, stm! { x := x + x }),
            (-1, stm! { x := x * 2 }),
            (1, stm! { x := x - -x }),
        ] {
            let program = stm! { while true do #doubling };
            let limits = Limits::new().max_bits(bits);
            for (end, stop) in on_each_engine(&program, &State::from([("x", first)]), &limits) {
                assert_eq!(
                    (end["x"].bits(), stop),
                    (bits, Some(Stop::Limit(Limit::Bits(bits))))
                );
            }
        }
    }
}

#[test]
fn squaring_for_ever_meets_the_limit_on_bits() {
    let program = stm! { x := 2; while true do x := x * x };
    assert_stops(&program, &Limits::new(), Limit::Bits(1 << 24));
}

#[test]
fn a_loop_meets_the_time_limit() {
    let time = Duration::from_millis(20);
    assert_stops(
        &stm! { while true do skip },
        &Limits::new().timeout(time),
        Limit::Time(time),
    );
}

#[test]
fn a_few_slow_steps_meet_the_time_limit() {
    let time = Duration::from_millis(20);
    let limits = Limits::new().timeout(time).max_bits(u64::MAX);
    assert_stops(
        &stm! { x := 3; while true do x := x * x },
        &limits,
        Limit::Time(time),
    );
}

#[test]
fn the_largest_limits_overflow_nothing() {
    let limits = Limits::new()
        .timeout(Duration::MAX)
        .max_steps(u64::MAX)
        .max_bits(u64::MAX);
    for end in on_each_engine(&stm! { x := 1 + 1 }, &State::new(), &limits) {
        assert_eq!(end, (State::from([("x", 2)]), None));
    }
}

#[test]
fn another_thread_cancels_a_run_under_way() {
    let forever = stm! { while true do x := x + 1 };
    let (cancel, forever) = (Cancel::new(), &forever);
    let limits = || Limits::new().cancel_on(&cancel);
    std::thread::scope(|scope| {
        let runs =
            Vec::from_iter(Engine::ALL.iter().map(|engine| {
                scope.spawn(move || engine.run_with(forever, &State::new(), limits()))
            }));
        std::thread::sleep(Duration::from_millis(20));
        cancel.cancel();
        for run in runs {
            assert_eq!(
                run.join().unwrap().unwrap_err().stop(),
                &Stop::Limit(Limit::Cancelled)
            );
        }
    });
}

fn assert_runs_out_of_memory(engine: Engine, program: &Stm, start: &State, limits: Limits) {
    const MOST: usize = 1 << 20;
    let end = engine.run_with(program, start, limits.max_memory(MOST));
    let expected = Stop::Limit(Limit::Memory(MOST));
    assert_eq!(end.unwrap_err().stop(), &expected, "{engine}");
}

#[test]
fn many_large_integers_meet_the_limit_on_memory() {
    let copies = Stm::from_iter((0..200).map(|n| stm! { #(Var::from(format!("v{n}"))) := x + #n }));
    let recursion = stm! { begin proc p is begin var x := x + 1; call p end; call p end };
    let start = State::from([("x", Int::from(num_bigint::BigInt::from(1) << 80_000))]);
    for program in [copies, recursion] {
        for engine in Engine::taking(&program) {
            assert_runs_out_of_memory(engine, &program, &start, Limits::new());
        }
    }
}

#[test]
fn what_waits_for_calls_meets_the_limit_on_memory() {
    let locals = String::from_iter((0..50).map(|n| format!("var v{n} := 1; ")));
    let within_blocks = format!("begin {locals} call p end");
    let before_statements = "(".repeat(50) + "call p" + &"; skip)".repeat(50);
    for body in [within_blocks, before_statements] {
        let program: Stm = format!("begin proc p is {body}; call p end")
            .parse()
            .unwrap();
        for engine in Engine::taking(&program) {
            // So many calls of a small procedure would fit, and in compiled code so would these.
            let is_compiled = ["vm", "jit"].contains(&engine.name());
            let limits = Limits::new().max_depth(if is_compiled { 1_000_000 } else { 1000 });
            assert_runs_out_of_memory(engine, &program, &State::new(), limits);
        }
    }
}

#[test]
fn output_that_is_held_back_meets_the_limit_on_memory() {
    let program = stm! { protect while true do write "0123456789" end };
    let limits = Limits::new().max_memory(1 << 16);
    let mut steps = program.structural().unwrap().steps(&State::new(), limits);
    assert!(steps.next().is_none());
    assert_eq!(
        steps.ending(),
        Some(&Ending::Stopped(Limit::Memory(1 << 16).into()))
    );
}

#[test]
fn a_block_of_many_variables_takes_small_steps_as_a_narrow_one_does() {
    let locals = String::from_iter((1..=100).map(|n| format!("var v{n} := v{} + 1; ", n - 1)));
    let program: Stm = format!("begin {locals} x := v100 end").parse().unwrap();
    let end = Engine::Structural.run(&program, &State::from([("v0", 7)]));
    assert_eq!(end.unwrap(), State::from([("v0", 7), ("x", 107)]));
}
