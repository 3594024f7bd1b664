//! How the operational semantics scale: a step with the size of the program, and `explore` with
//! the number of configurations.

mod harness;

use std::time::Duration;

use catawhile::Engine;
use catawhile::prelude::*;

fn main() {
    exploration();
    steps();
}

/// Three threads that each count to `n` have about (3n)³ configurations.
fn exploration() {
    let explore = |n: u32| {
        let thread = |x: &str| stm! { while #(Var::new(x)) < #n do #(Var::new(x)) += 1 };
        let program = stm! { #(thread("a")) par #(thread("b")) par #(thread("c")) }
            .structural()
            .unwrap();
        let graph = program
            .explore(&State::new(), Limits::new().max_states(u64::MAX))
            .unwrap();
        assert_eq!(
            (graph.summary().finals().len(), graph.summary().limit()),
            (1, None)
        );
        graph.summary().configurations().unwrap()
    };
    let (mut few, mut many) = (0, 0);
    let [small, large] = harness::race(5, [&mut || few = explore(14), &mut || many = explore(33)]);
    let (size, time) = (many as f64 / few as f64, large.div_duration_f64(small));
    println!("explore: {few} configurations in {small:.2?}, {many} in {large:.2?}");
    println!("  {size:.1}× the configurations take {time:.1}× the time");
    println!("  {}", harness::peak_memory());
}

/// How often a loop in a long sequence turns in a fixed time. Preparing the program is not in that.
fn steps() {
    println!(
        "\n| Engine | ns a turn, 100 statements | × with 100,000 after it | × with 100,000 around it |"
    );
    println!("|---|---|---|---|");
    let (looping, filler) = (stm! { while true do x := x + 1 }, stm! { y := y + 1 });
    let after = |size| {
        looping
            .clone()
            .then(Stm::from_iter(vec![filler.clone(); size]))
    };
    let around = (0..100_000).fold(looping.clone(), |inner, _| inner.then(filler.clone()));
    let programs = [after(100), after(100_000), around];
    for engine in Engine::ALL {
        let turns = |program: &Stm| {
            let error = engine
                .run_with(
                    program,
                    &State::new(),
                    Limits::new().timeout(Duration::from_secs(1)),
                )
                .unwrap_err();
            u64::try_from(&error.state()["x"]).unwrap()
        };
        let rounds = [(); 3].map(|()| programs.each_ref().map(turns));
        let [small, after, around] = [0, 1, 2].map(|program| {
            let mut counts = rounds.map(|round| round[program]);
            counts.sort_unstable();
            counts[1] as f64
        });
        println!(
            "| {engine} | {:.0} | {:.2} | {:.2} |",
            1e9 / small,
            small / after,
            small / around
        );
    }
}
