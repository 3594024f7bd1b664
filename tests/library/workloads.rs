//! The programs of `workloads/`, on every engine.

use catawhile::Engine;
use catawhile::prelude::*;
use num_bigint::BigInt;

fn assert_gives(workload: &str, n: i64, name: &str, expected: impl Into<Int>) {
    let path = format!("{}/workloads/{workload}.while", env!("CARGO_MANIFEST_DIR"));
    let program: Stm = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let (start, expected) = (State::from([("n", n)]), expected.into());
    for engine in Engine::ALL {
        assert_eq!(
            engine.run(&program, &start).unwrap()[name],
            expected,
            "{engine}: {workload}"
        );
    }
}

#[test]
fn small_inputs_give_what_rust_computes() {
    const N: i64 = 25;
    const MODULUS: i64 = 1_000_000_007;
    let pairs = || (1..=N).flat_map(|a| (1..=N).map(move |b| (a, b)));

    let collatz = |x: &i64| (*x != 1).then(|| if x % 2 == 0 { x / 2 } else { 3 * x + 1 });
    let steps = (1..=N).map(|x| std::iter::successors(Some(x), collatz).count() - 1);
    assert_gives("collatz", N, "steps", steps.sum::<usize>());

    assert_gives(
        "gcd",
        N,
        "sum",
        pairs().map(|(a, b)| num_integer::gcd(a, b)).sum::<i64>(),
    );

    let is_triple = |&(a, b): &(i64, i64)| a <= b && (b..=N).any(|c| a * a + b * b == c * c);
    assert_gives("triples", N, "count", pairs().filter(is_triple).count());

    assert_gives(
        "primes",
        N,
        "count",
        (2..=N).filter(|i| (2..*i).all(|d| i % d != 0)).count(),
    );

    assert_gives(
        "factorial",
        N,
        "check",
        (1..=N).product::<BigInt>() % MODULUS,
    );

    let (fibonacci, _) = (0..N).fold((0, 1), |(a, b), _| (b, (a + b) % MODULUS));
    assert_gives("fibonacci", N, "check", fibonacci);
}
