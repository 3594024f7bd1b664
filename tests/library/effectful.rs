//! Choice and parallelism in the effect semantics, and handlers that are swapped.

use catawhile::effect::{Alt, Free, Threads};
use catawhile::prelude::*;
use catawhile::{Exploration, Failure, Limit, Name, Stop};

use crate::exploration::values_of_x;
use crate::support::{Bounded, check};

fn explore(program: &Stm) -> Exploration {
    let limits = Limits::new().max_states(50_000);
    program
        .computation()
        .explore(
            &State::new(),
            Options::new().limits(limits).input("5 6".as_bytes()),
        )
        .unwrap()
}

#[test]
fn every_final_state_is_found() {
    for (program, values) in [
        (stm! { x := 1 or (x := 2; x := x + 2) }, &[1, 4][..]),
        (stm! { x := 1 par (x := 2; x := x + 2) }, &[1, 3, 4]),
        (stm! { x := 1 par protect x := 2; x := x + 2 end }, &[1, 4]),
        (
            stm! { x := 1 par protect (x := 2 par x := x + 10); x := x * 2 end },
            &[1, 4, 24],
        ),
        (
            stm! { x := x + 1 par x := x * 3 par x := 5 },
            &[5, 6, 15, 16, 18],
        ),
        (
            stm! { if x = 0 then x := x + 1 else x := 7 par x := 2 },
            &[2, 3, 7],
        ),
        (
            stm! { (a := x; x := a + 1; a := x; x := a + 1) par (b := x; x := b + 1; b := x; x := b + 1) },
            &[2, 3, 4],
        ),
        (
            stm! { begin var t := 1; x := x + t end par begin var t := 10; x := x + t end },
            &[11],
        ),
        (
            stm! { try (x := 1; x := 2) par raise e catch x := x + 10 },
            &[10, 11, 12],
        ),
        (stm! { read x or (read y; read x) }, &[5, 6]),
    ] {
        let found = explore(&program);
        assert_eq!(values_of_x(&found), values, "{program}");
        assert_eq!(
            (found.failure(), found.looping(), found.limit()),
            (None, None, None),
            "{program}"
        );
    }
}

#[test]
fn a_branch_that_loops_or_fails_hides_no_other() {
    let found = explore(&stm! { (while true do skip) or abort or x := 4 });
    assert_eq!((values_of_x(&found), found.limit()), (vec![4], None));
    assert_eq!(found.looping().unwrap().to_string(), "LL");
    assert_eq!(
        found
            .failure()
            .map(|(why, schedule)| (why, schedule.to_string())),
        Some((&Failure::Abort, "LR".into()))
    );

    let found = explore(&stm! { (while true do y := y + 1) or x := 4 });
    assert_eq!(
        (values_of_x(&found), found.looping(), found.limit()),
        (vec![4], None, Some(Limit::States(50_000)))
    );
}

#[test]
fn only_a_loop_that_never_ends_is_reported() {
    for (program, loops) in [
        (stm! { while true do y := (y + 1) % 100 }, true),
        (
            stm! { repeat for i := 1 to 3 do begin var z := i; skip end until false },
            true,
        ),
        (
            stm! { begin var n := 50; while n > 0 do n := n - 1 end },
            false,
        ),
        (
            stm! { begin proc p is while false do skip; call p; call p; call p end },
            false,
        ),
        (stm! { while true do (read x; x := 0) }, false),
    ] {
        let found = explore(&program);
        assert_eq!(
            (found.looping().is_some(), found.limit()),
            (loops, None),
            "{program}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_schedule_replays_its_run() {
    fn law(a: Bounded, b: Bounded, start: State) -> bool {
        let program = stm! { (x := x + 1; y := x) par (protect #(a.program()) end or protect #(b.program()) end; x := 0) };
        let found = program
            .computation()
            .explore(&start, Options::new())
            .unwrap();
        found.finals().all(|(end, schedule)| {
            let choices = schedule.choices().to_vec().into_iter();
            let replay = program.computation().intercept_with(
                choices,
                |(), _| Free::pure(()),
                |Alt::Flip(k), choices| k.resume(choices.next().unwrap()),
            );
            replay.execute(&start, Options::new()).as_ref() == Ok(end)
        })
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn one_run_lets_a_waiting_thread_finish() {
    let program = stm! { while x = 0 do skip par x := 1 };
    assert_eq!(
        program
            .computation()
            .execute(&State::new(), Limits::new().max_steps(1000))
            .unwrap()["x"],
        1
    );
}

#[test]
fn each_effect_can_be_handled_by_hand() {
    let program = stm! { read x; try (x := x + 1; write x; raise e) catch write x };
    let inner = || {
        program
            .computation()
            .run_steps(Limits::new())
            .alone()
            .feed([Int::from(1)])
            .sample(0)
    };
    let start = State::new();

    let kept = inner()
        .result::<Name, _>()
        .run_memory(&start)
        .result::<Stop, _>()
        .collect_output()
        .run();
    assert_eq!(
        kept,
        (
            Ok((Ok(()), State::from([("x", 2)]))),
            vec!["2".to_owned(), "2".to_owned()]
        )
    );

    let undone = inner()
        .run_memory(&start)
        .result::<Name, _>()
        .result::<Stop, _>()
        .collect_output()
        .run();
    assert_eq!(
        undone,
        (
            Ok(Ok(((), State::from([("x", 1)])))),
            vec!["2".to_owned(), "1".to_owned()]
        )
    );
}

#[test]
fn a_local_variable_outlasts_its_block_for_a_branch_that_shares_the_memory() {
    let program = stm! { begin var t := 5; skip or x := t end; for i := 1 to 50 do begin var u := 0; skip end };
    let handled = program
        .computation()
        .run_steps(Limits::new())
        .alone()
        .feed(Vec::<Int>::new())
        .write_to(|_: String| {});
    let (_, end) = handled
        .result::<Name, _>()
        .result::<Stop, _>()
        .branches()
        .run_memory(&State::new())
        .run();
    assert_eq!(end["x"], 5);
}

#[test]
fn programs_are_threads() {
    let threads = Threads::from_iter(
        [
            stm! { write 1; write 2; write 3 },
            stm! { write 8; write 9 },
        ]
        .map(|program| program.computation()),
    );
    let handled = threads
        .round_robin()
        .run_steps(Limits::new())
        .feed(Vec::<Int>::new())
        .sample(0)
        .run_memory(&State::new());
    let (_, output): (_, Vec<String>) = handled
        .result::<Name, _>()
        .result::<Stop, _>()
        .collect_output()
        .run();
    assert_eq!(output.concat(), "18293");
}

#[test]
fn a_computation_keeps_to_the_limits_that_it_is_executed_under() {
    use catawhile::Limit;
    let recursion = stm! { begin proc p is call p; call p end };
    for (program, limit) in [
        (stm! { x := 2; while true do x := x * x }, Limit::Bits(16)),
        (recursion, Limit::Depth(5)),
    ] {
        let limits = Limits::new().max_bits(16).max_depth(5);
        let error = program
            .computation()
            .execute(&State::new(), limits)
            .unwrap_err();
        assert_eq!(error.stop(), &Stop::Limit(limit));
    }
}

#[test]
fn a_try_keeps_the_parameter_of_a_user_s_handler() {
    use catawhile::effect::Input;

    // Each `read` gets the next tick of a clock.
    let ticking = || {
        let program = stm! { try (read x; read y; raise e) catch read z };
        program.computation().intercept_with(
            0,
            |(), _| Free::pure(()),
            |Input::<Int>::Read(k), time| {
                *time += 1;
                k.resume(Some(Int::from(*time)))
            },
        )
    };
    let (start, end) = (State::new(), State::from([("x", 1), ("y", 2), ("z", 3)]));
    assert_eq!(ticking().execute(&start, Options::new()), Ok(end.clone()));
    let found = ticking().explore(&start, Options::new()).unwrap();
    assert!(found.finals().map(|(state, _)| state).eq([&end]));

    // A handler that takes the effect out of the row is one that a `catch` can roll back.
    let program = stm! { try (read x; raise e) catch read z };
    let fed = program.computation().feed([1, 2].map(Int::from));
    let fed: Free<catawhile::effectful::WhileRow, ()> = fed.widen();
    let end = State::from([("x", 1), ("z", 2)]);
    assert_eq!(fed.clone().execute(&start, Options::new()), Ok(end.clone()));
    let found = fed.clone().explore(&start, Options::new()).unwrap();
    assert!(found.finals().map(|(state, _)| state).eq([&end]));

    let by_hand: Free<catawhile::effectful::WhileRow, ()> =
        fed.result::<Name, _>().map(drop).widen();
    assert_eq!(by_hand.execute(&start, Options::new()).unwrap()["z"], 1);
}
