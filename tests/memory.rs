//! Costs that can be counted, and so tested without a clock. Counting replaces the allocator,
//! hence a binary of its own.

use allocation_counter::measure;
use catawhile::am::{Code, Machine};
use catawhile::effect::{Alt, Free, Row};
use catawhile::prelude::*;
use catawhile::render::{Format, Trace, Tree};
use catawhile::{Engine, Limit, Stop, Unsupported};

/// The most bytes held at once by a loop of so many turns.
fn peak_of_a_loop(engine: Engine, turns: i64) -> u64 {
    let program = stm! { while n > 0 do (for i := 1 to n % 2 do x := x + 1; n := n - 1) };
    let run = || engine.run(&program, &State::from([("n", turns)]));
    measure(|| assert_eq!(run().unwrap()["x"], turns / 2)).bytes_max
}

#[test]
#[ignore = "slow"]
fn a_loop_s_memory_is_constant_on_every_engine() {
    for &engine in Engine::ALL {
        let (short, long) = (
            peak_of_a_loop(engine, 2_000),
            peak_of_a_loop(engine, 20_000),
        );
        assert!(
            long <= short + short / 50,
            "{engine}: {short} bytes, then {long}"
        );
    }
}

#[test]
fn a_loop_that_makes_choices_needs_constant_memory_too() {
    let program = stm! { while true do (skip or skip par skip) };
    for engine in Engine::taking(&program) {
        let peak = |steps| {
            measure(|| {
                drop(engine.run_with(&program, &State::new(), Limits::new().max_steps(steps)))
            })
            .bytes_max
        };
        let (short, long) = (peak(40_000), peak(160_000));
        assert!(
            long <= short + short / 10,
            "{engine}: {short} bytes, then {long}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_step_allocates_the_same_in_a_large_program_as_in_a_small_one() {
    let (looping, filler) = (stm! { while true do x := x + 1 }, stm! { y := y + 1 });
    let around = |size| (0..size).fold(looping.clone(), |inner, _| inner.then(filler.clone()));
    for &engine in Engine::ALL {
        let [small, large] = [around(100), around(10_000)].map(|program| {
            let bytes = |steps| {
                measure(|| {
                    drop(engine.run_with(&program, &State::new(), Limits::new().max_steps(steps)))
                })
                .bytes_total
            };
            // The first run also sets up what later ones share.
            let [_, short, long] = [1, 20_000, 30_000].map(bytes);
            // Hash tables are seeded at random, so two runs may differ by a few bytes.
            long.saturating_sub(short)
        });
        assert!(
            large <= small + small / 50 + 1024,
            "{engine}: {small} bytes, then {large}"
        );
    }
}

#[test]
fn the_effects_engine_loops_in_constant_memory_until_its_limit() {
    for program in [
        stm! { while true do skip },
        stm! { while true do begin var x := 1; try skip par raise e catch skip end },
    ] {
        let peak = |steps| {
            let limits = Limits::new().max_steps(steps);
            let run = || {
                program
                    .computation()
                    .execute(&State::new(), limits)
                    .unwrap_err()
            };
            measure(|| assert_eq!(run().stop(), &Stop::Limit(Limit::Steps(steps)))).bytes_max
        };
        let (short, long) = (peak(2_000), peak(200_000));
        assert!(
            long <= short + short / 10,
            "{program}: {short} bytes, then {long}"
        );
    }
}

#[test]
fn what_binds_allocate_grows_linearly_however_they_nest() {
    type Choosing = Free<Row![Alt], u32>;
    let shapes: [fn(Choosing, u32) -> Choosing; 2] = [
        |below, _| below.bind(|n| Alt::flip().map(move |_| n + 1)),
        |below, _| Alt::flip().then(below).map(|n| n + 1),
    ];
    for shape in shapes {
        let [small, large] = [10_000, 80_000].map(|binds| {
            let captured =
                (0..binds)
                    .fold(Free::pure(0), shape)
                    .handle(Free::pure, |Alt::Flip(k)| {
                        k.capture(|rest| rest.clone().resume(true).map(move |n| (n, rest).0))
                    });
            measure(|| assert_eq!(captured.run(), binds)).bytes_total
        });
        assert!(large <= 9 * small, "{small} bytes, then {large}");
    }
}

/// Copying a list or a string at each level would make eight times the depth cost 64 times the bytes.
#[test]
#[ignore = "slow"]
fn what_is_allocated_grows_linearly_with_depth() {
    let shapes: [fn(Stm, Var) -> Stm; 3] = [
        |s, x| stm! { #s; #x := 1 },
        |s, x| stm! { #x := 1; #s },
        |s, x| stm! { if #x < 1 then #s },
    ];
    let unlimited = Limits::new().max_nesting(usize::MAX);
    let works: [&dyn Fn(&Stm); 6] = [
        &|program| drop(Stm::<While>::parse_with(&program.to_string(), &unlimited)),
        &|program| drop(format!("{:?}", program.as_fix())),
        &|program| drop(program.free_vars()),
        &|program| drop(program.desugar()),
        &|program| drop(program.run(&State::new())),
        &|program| {
            let code = Code::parse_with(&program.compile().unwrap().to_string(), &unlimited);
            drop(code.unwrap().run(&State::new()));
        },
    ];
    for shape in shapes {
        let names = |depth| (0..depth).map(|n| Var::from(format!("x{n}")));
        let [small, large] = [4_000, 32_000].map(|depth| names(depth).fold(Stm::skip(), shape));
        for (index, work) in works.iter().enumerate() {
            let [small, large] =
                [&small, &large].map(|program| measure(|| work(program)).bytes_total);
            assert!(
                large <= 12 * small,
                "work {index}: {small} bytes, then {large}"
            );
        }
    }
}

#[test]
fn what_a_run_allocates_grows_linearly_with_its_threads() {
    let shapes: [fn(Stm, u32) -> Stm; 2] = [
        |s, _| stm! { #s par x := x + 1 },
        |s, _| stm! { x := x + 1 par #s },
    ];
    for shape in shapes {
        for engine in [Engine::Effects, Engine::Structural] {
            let [few, many] = [500, 4000].map(|threads| {
                let program = (0..threads).fold(Stm::skip(), shape);
                let run = || engine.run(&program, &State::new()).unwrap();
                measure(|| assert_eq!(run()["x"], Int::from(threads))).bytes_total
            });
            assert!(many <= 12 * few, "{engine}: {few} bytes, then {many}");
        }
    }
}

#[test]
fn what_an_exploration_allocates_grows_linearly_with_depth() {
    let [natural, effects] = [0, 1].map(|which| {
        [500, 4000].map(|depth| {
            let nested = (0..depth).fold(Stm::skip(), |s, _| stm! { if true then #s });
            let recursion = stm! { begin proc p is (call p; skip); call p end };
            let explore = || match which {
                0 => nested
                    .natural()
                    .unwrap()
                    .explore(&State::new(), Options::new()),
                _ => recursion
                    .computation()
                    .explore(&State::new(), Limits::new().max_depth(depth)),
            };
            measure(|| drop(explore().unwrap())).bytes_total
        })
    });
    for [small, large] in [natural, effects] {
        assert!(large <= 12 * small, "{small} bytes, then {large}");
    }
}

/// The limit is rough, so twice it will do.
#[test]
#[ignore = "slow"]
fn what_is_kept_stays_near_the_limit_on_memory() {
    const LIMIT: usize = 8 << 20;
    let each = |count, piece: fn(usize) -> String| String::from_iter((0..count).map(piece));
    let variables = each(300, |n| format!("v{n} := {n}; "));
    let locals = each(300, |n| format!("var v{n} := {n}; "));
    let long_names = each(100, |n| format!("{} := 1; ", "v".repeat(100 + n)));
    let texts = [
        format!("{variables} while true do (x := x + 1 or y := y + 1)"),
        format!("while true do ({long_names} x := x + 1)"),
        format!("begin {locals} while true do x := x + 1 end"),
        format!("begin proc p is begin {locals} call p end; call p end"),
        "while b = 0 do (x := x + 1 or b := 1)".to_owned(),
        "begin proc p is (call p or call p); call p end".to_owned(),
        each(12, |n| format!("x := {n} par ")) + "skip",
    ];
    let (start, limits) = (State::new(), || {
        Limits::new().max_memory(LIMIT).max_steps(30_000)
    });
    let works: [&dyn Fn(&Stm) -> Result<(), Unsupported>; 7] = [
        &|s| {
            Trace::steps(s.structural()?.steps(&start, limits())).render(Format::Html);
            Ok(())
        },
        &|s| {
            Trace::am(Machine::with_options(&s.compile()?, &start, limits())).render(Format::Json);
            Ok(())
        },
        &|s| {
            Tree::derivation(&s.natural()?.derive(&start, limits())).render(Format::Html);
            Ok(())
        },
        &|s| s.structural().map(|s| drop(s.explore(&start, limits()))),
        &|s| s.natural().map(|s| drop(s.explore(&start, limits()))),
        &|s| {
            drop(s.computation().explore(&start, limits()));
            Ok(())
        },
        &|s| {
            Engine::taking(s).for_each(|engine| drop(engine.run_with(s, &start, limits())));
            Ok(())
        },
    ];
    for (number, text) in texts.iter().enumerate() {
        let program = text.parse().unwrap();
        for (index, work) in works.iter().enumerate() {
            let peak = measure(|| drop(work(&program))).bytes_max;
            assert!(
                peak <= 2 * LIMIT as u64,
                "program {number}, work {index}: {peak} bytes"
            );
        }
    }
}

#[test]
fn a_loop_of_catches_copies_no_inner_log_or_input() {
    use catawhile::effect::{Input, Output, Throw, Writer};
    type Step = Free<Row![Writer<u64>, Output<u64>, Input<u64>, Throw<()>], ()>;

    let bytes = |turns: u64| {
        let turn = |_| -> Step {
            let echo = |n: Option<u64>| Writer::tell(n.unwrap()).then(Output::write(n.unwrap()));
            let kept: Step = Input::read().bind(echo);
            let undone = kept.clone().then(Throw::throw(()));
            undone.catch(|()| kept.catch(|()| Free::pure(())))
        };
        // The outer catch holds the first log for the whole loop.
        let all = Free::for_each(0..turns, turn).catch(|()| Free::pure(()));
        let expected = Vec::from_iter(0..turns);
        let run = (all.run_writer(Vec::<u64>::new()).collect_output())
            .feed(expected.clone())
            .result::<(), _>();
        measure(|| assert_eq!(run.run(), Ok((((), expected.clone()), expected.clone()))))
            .bytes_total
    };
    let (short, long) = (bytes(1_000), bytes(10_000));
    assert!(long < 12 * short, "{short} bytes, then {long}");
}
