//! Costs that can be counted, and so tested without a clock. Counting replaces the allocator,
//! hence a binary of its own.

use allocation_counter::measure;
use catawhile::am::Code;
use catawhile::effect::{Alt, Free, Row};
use catawhile::prelude::*;
use catawhile::{Limit, Stop};

/// The most bytes held at once by a loop of so many turns, on each engine.
fn peak_of_a_loop(turns: i64) -> [u64; 2] {
    let program = stm! { while n > 0 do (if n % 2 = 0 then x := x + 1; n := n - 1) };
    let (code, start) = (program.compile().unwrap(), State::from([("n", turns)]));
    [
        measure(|| assert_eq!(program.run(&start).unwrap()["x"], turns / 2)).bytes_max,
        measure(|| assert_eq!(code.run(&start).unwrap()["x"], turns / 2)).bytes_max,
    ]
}

#[test]
fn a_loop_s_memory_is_constant() {
    assert_eq!(peak_of_a_loop(100_000), peak_of_a_loop(10));
}

#[test]
#[ignore = "needs an optimised build"]
fn a_loop_of_a_hundred_million_turns_needs_no_more_memory_than_one_of_ten() {
    assert_eq!(peak_of_a_loop(100_000_000), peak_of_a_loop(10));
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
