//! The workloads on every engine, beside Lua 5.4, LuaJIT, Rhai, CPython and Rust.
//!
//! Arguments name the contestants to run, or `embedding`; by default, all. `--chart FILE` also draws the table.

mod by_hand;
mod chart;
mod contestants;
mod embedding;
mod scripts;

use std::collections::BTreeMap;

use catawhile::RunError;
use contestants::Contestant;

include!(concat!(env!("OUT_DIR"), "/shallow.rs"));

const ROUNDS: usize = 7;
/// A contestant gets no more rounds of a workload once it has taken so many seconds on it.
const ENOUGH: f64 = 2.0;

struct Workload {
    name: &'static str,
    text: &'static str,
    n: i64,
    result: &'static str,
    expected: i64,
    shallow: fn(i64) -> Result<i64, RunError>,
    /// `None` if it needs integers beyond 64 bits, or is of the extended language.
    by_hand: Option<fn(i64) -> Option<i64>>,
    /// For one of the extended language, the body of a Lua function of `n`, as a Lua programmer writes it.
    lua: Option<&'static str>,
}

macro_rules! workloads {
    ($($name:ident($n:literal): $result:ident = $expected:literal, $by_hand:expr $(, $lua:literal)?;)*) => {
        [$(Workload {
            name: stringify!($name),
            text: include_str!(concat!("../../../../../workloads/", stringify!($name), ".while")),
            n: $n,
            result: stringify!($result),
            expected: $expected,
            shallow: $name,
            by_hand: $by_hand,
            lua: [$(Some(include_str!(concat!("../../../lua/", $lua))),)? None][0],
        }),*]
    };
}

const WORKLOADS: [Workload; 9] = workloads! {
    collatz(100_000): steps = 10_753_840, Some(by_hand::collatz);
    gcd(1000): sum = 4_449_880, Some(by_hand::gcd);
    triples(500): count = 386, Some(by_hand::triples);
    primes(500_000): count = 41_538, Some(by_hand::primes);
    factorial(30_000): check = 548_996_970, None;
    fibonacci(300_000): check = 283_241_216, None;
    sieve(5_000_000): count = 348_513, None, "sieve.lua";
    calls(33): value = 3_524_578, None, "calls.lua";
    quicksort(500_000): check = 148_192_163, None, "quicksort.lua";
};

/// Whose time is divided by whose, and over which workloads.
const RATIOS: [(&str, &str, std::ops::Range<usize>); 9] = [
    ("vm", "lua", 0..4),
    ("jit", "luajit", 0..4),
    ("vm", "lua", 6..9),
    ("jit", "luajit", 6..9),
    ("jit", "rust", 0..4),
    ("shallow", "rust", 0..4),
    ("vm", "cpython", 4..6),
    ("denotational", "rhai", 0..4),
    ("effects", "rhai", 0..4),
];

/// These would need an hour, so they get a smaller `n`, and the `vm` beside them.
const SLOW: [&str; 3] = ["natural", "structural", "fine"];
const SMALLER: [i64; 4] = [2000, 150, 100, 20_000];

fn main() -> std::io::Result<()> {
    let mut wanted = Vec::from_iter(std::env::args().skip(1));
    let chart =
        (wanted.iter().position(|word| word == "--chart")).and_then(|at| wanted.drain(at..).nth(1));
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    let all = Vec::from_iter(
        contestants::all()
            .into_iter()
            .filter(|each| is_wanted(each.name)),
    );

    let quick = Vec::from_iter(all.iter().filter(|each| !SLOW.contains(&each.name)));
    let medians = race(&quick, &WORKLOADS);
    let median = |name, index| medians.get(&(name, index)).copied();
    println!("| Time of | To that of | On each workload | Geometric mean |\n|---|---|---|--:|");
    for (ours, theirs, range) in RATIOS {
        let ratios = range.map(|index| Some(median(ours, index)? / median(theirs, index)?));
        if let Some(ratios) = ratios.collect::<Option<Vec<_>>>() {
            let each = Vec::from_iter(ratios.iter().map(|ratio| format!("{ratio:.2}"))).join(", ");
            println!(
                "| {ours} | {theirs} | {each} | {:.2} |",
                geometric_mean(&ratios)
            );
        }
    }
    if is_wanted("embedding") {
        println!();
        embedding::race();
    }

    let bars = quick.iter().filter_map(|each| {
        let times = (0..4)
            .map(|index| median(each.name, index))
            .collect::<Option<Vec<_>>>()?;
        Some(chart::Bar {
            name: each.name,
            seconds: geometric_mean(&times),
            is_ours: each.is_ours,
        })
    });
    chart.map_or(Ok(()), |path| {
        std::fs::write(path, chart::draw(bars.collect()))
    })?;

    if SLOW.iter().any(|name| is_wanted(name)) {
        let smaller = WORKLOADS.into_iter().zip(SMALLER).map(|(workload, n)| {
            let expected = workload
                .by_hand
                .and_then(|run| run(n))
                .expect("it fits a word");
            Workload {
                n,
                expected,
                ..workload
            }
        });
        let slow = all
            .iter()
            .filter(|each| each.name == "vm" || SLOW.contains(&each.name));
        race(
            &Vec::from_iter(slow),
            &Vec::from_iter(smaller.chain(WORKLOADS.into_iter().take(6).skip(4))),
        );
    }
    Ok(())
}

/// Has the contestants take turns at each workload, checks every result, and prints the median times.
fn race(
    contestants: &[&Contestant],
    workloads: &[Workload],
) -> BTreeMap<(&'static str, usize), f64> {
    let mut seconds = BTreeMap::<_, Vec<f64>>::new();
    for (index, workload) in workloads.iter().enumerate() {
        eprintln!("{}", workload.name);
        for contestant in (0..ROUNDS).flat_map(|_| contestants) {
            let times = seconds.entry((contestant.name, index)).or_default();
            if times.iter().sum::<f64>() < ENOUGH
                && let Some((result, time)) = (contestant.run)(workload)
            {
                assert_eq!(
                    result, workload.expected,
                    "{} on {}",
                    contestant.name, workload.name
                );
                times.push(time);
            }
        }
    }
    let medians = BTreeMap::from_iter(seconds.into_iter().filter_map(|(key, mut times)| {
        times.sort_by(f64::total_cmp);
        Some((key, *times.get(times.len() / 2)?))
    }));

    let heads = String::from_iter(
        workloads
            .iter()
            .map(|each| format!(" {} {} |", each.name, each.n)),
    );
    println!(
        "| Milliseconds |{heads}\n|---|{}",
        "--:|".repeat(workloads.len())
    );
    for contestant in contestants {
        let cell = |index| {
            medians
                .get(&(contestant.name, index))
                .map_or(" |".to_owned(), |time| format!(" {:.0} |", time * 1e3))
        };
        println!(
            "| {} |{}",
            contestant.name,
            String::from_iter((0..workloads.len()).map(cell))
        );
    }
    println!();
    medians
}

fn geometric_mean(values: &[f64]) -> f64 {
    values
        .iter()
        .product::<f64>()
        .powf(1.0 / values.len() as f64)
}
