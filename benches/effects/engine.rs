//! The `effects` engine on the integer workloads, alone and under a user's handler.

use catawhile::effect::{Free, Reply};
use catawhile::effectful::Memory;
use catawhile::prelude::*;

use crate::harness::race;

pub(crate) fn workloads() {
    println!("| Workload | n | ms | With a handler that forwards `Memory` |");
    println!("|---|---|---|---|");
    for (name, n) in [
        ("collatz", 1500),
        ("gcd", 100),
        ("triples", 80),
        ("primes", 15_000),
    ] {
        let text = std::fs::read_to_string(format!("workloads/{name}.while")).unwrap();
        let (program, start): (Stm, _) = (text.parse().unwrap(), State::from([("n", n)]));
        let expected = program.run(&start).unwrap();
        let forwarded = || {
            let forward = |operation: Memory| Reply::forward(operation);
            program.computation().intercept(Free::pure, forward)
        };
        let run = |computation: Free<_, ()>| {
            assert_eq!(
                computation.execute(&start, Options::new()).unwrap(),
                expected
            );
        };
        let times = race(
            7,
            [&mut || run(program.computation()), &mut || run(forwarded())],
        );
        let [plain, forwarded] = times.map(|time| time.as_secs_f64() * 1000.0);
        println!("| {name} | {n} | {plain:.0} | {forwarded:.0} |");
    }
}
