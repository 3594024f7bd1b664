//! Runs that are too slow unoptimised: `cargo test --release --test full_size`.

#![cfg(not(debug_assertions))]

use std::collections::BTreeSet;

use catawhile::Extended;
use catawhile::prelude::*;

#[test]
fn the_workloads_give_their_stated_results() {
    let table = include_str!("../workloads/README.md")
        .lines()
        .filter(|line| line.starts_with("| "));
    let rows = Vec::from_iter(
        table
            .skip(1)
            .map(|row| Vec::from_iter(row.split_whitespace())),
    );
    assert_eq!(rows.len(), 9);
    for row in rows {
        let ["|", workload, "|", n, "|", name, "=", expected, "|"] = row[..] else {
            panic!("{row:?}")
        };
        let program: Stm<Extended> = std::fs::read_to_string(format!("workloads/{workload}.while"))
            .unwrap()
            .parse()
            .unwrap();
        let start = State::from([("n", n.parse::<Int>().unwrap())]);
        // The abstract machine has no routines.
        let on_am = program.compile().ok().map(|code| code.run(&start));
        let on_vm = program.vm().unwrap().run(&start);
        let direct = program.denotation().unwrap().run(&start);
        for end in [on_vm, direct].into_iter().chain(on_am) {
            assert_eq!(end.unwrap()[name].to_string(), expected, "{workload}");
        }
    }
}

#[test]
fn a_loop_of_a_hundred_million_turns_needs_no_more_memory_than_one_of_ten() {
    let program = stm! { while n > 0 do (x := x + 1; n := n - 1) };
    let code = program.compile().unwrap();
    let peaks = |turns: i64| {
        let start = State::from([("n", turns)]);
        let runs: [&dyn Fn() -> _; 2] = [&|| program.run(&start), &|| code.run(&start)];
        runs.map(|run| {
            allocation_counter::measure(|| assert_eq!(run().unwrap()["x"], turns)).bytes_max
        })
    };
    assert_eq!(peaks(100_000_000), peaks(10));
}

#[test]
fn three_threads_that_each_add_one_four_times_end_between_two_and_twelve() {
    let thread = |t: Var| Stm::from_iter(vec![stm! { #t := x; x := #t + 1 }; 4]);
    let [a, b, c] = ["t1", "t2", "t3"].map(Var::new).map(thread);
    let graph = stm! { #a par #b par #c }
        .structural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap();
    let values = BTreeSet::from_iter(graph.summary().finals().map(|(end, _)| end["x"].clone()));
    assert!(values.into_iter().eq((2..=12).map(Int::from)) && graph.summary().limit().is_none());
}
