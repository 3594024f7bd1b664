//! The workloads on every engine, beside Lua 5.4, LuaJIT, Rhai, CPython and Rust.
//!
//! Arguments name the contestants to run; by default, all. `--chart FILE` also draws the table.

mod by_hand;
mod chart;
mod contestants;
mod scripts;
mod startup;

use std::collections::BTreeMap;

use catawhile::RunError;

include!(concat!(env!("OUT_DIR"), "/shallow.rs"));

const ROUNDS: usize = 7;
/// A contestant gets no more rounds of a workload once it has taken so many seconds on it.
const ENOUGH: f64 = 4.0;

struct Workload {
    name: &'static str,
    text: &'static str,
    n: i64,
    result: &'static str,
    expected: i64,
    shallow: fn(i64) -> Result<i64, RunError>,
    /// `None` if it needs integers beyond 64 bits.
    by_hand: Option<fn(i64) -> Option<i64>>,
}

macro_rules! workloads {
    ($($name:ident($n:literal): $result:ident = $expected:literal, $by_hand:expr;)*) => {
        [$(Workload {
            name: stringify!($name),
            text: include_str!(concat!("../../../../../workloads/", stringify!($name), ".while")),
            n: $n,
            result: stringify!($result),
            expected: $expected,
            shallow: $name,
            by_hand: $by_hand,
        }),*]
    };
}

const WORKLOADS: [Workload; 6] = workloads! {
    collatz(100_000): steps = 10_753_840, Some(by_hand::collatz);
    gcd(1000): sum = 4_449_880, Some(by_hand::gcd);
    triples(500): count = 386, Some(by_hand::triples);
    primes(500_000): count = 41_538, Some(by_hand::primes);
    factorial(30_000): check = 548_996_970, None;
    fibonacci(300_000): check = 283_241_216, None;
};

/// Whose time is divided by whose, over which workloads, and the most that is wanted.
const GOALS: [(&str, &str, std::ops::Range<usize>, f64); 7] = [
    ("vm", "lua", 0..4, 0.7),
    ("jit", "luajit", 0..4, 1.0),
    ("jit", "rust", 0..4, 1.5),
    ("shallow", "rust", 0..4, 1.3),
    ("vm", "cpython", 4..6, 0.7),
    ("denotational", "rhai", 0..4, 0.3),
    ("effects", "rhai", 0..4, 3.0),
];

fn main() -> std::io::Result<()> {
    let mut wanted = Vec::from_iter(std::env::args().skip(1));
    let chart =
        (wanted.iter().position(|word| word == "--chart")).and_then(|at| wanted.drain(at..).nth(1));
    let mut contestants = contestants::all();
    contestants.retain(|each| wanted.is_empty() || wanted.iter().any(|name| name == each.name));

    let mut seconds = BTreeMap::<(&str, usize), Vec<f64>>::new();
    // Those that are compared take turns. The others, some of which need minutes, come after.
    let is_compared = |each: &&contestants::Contestant| {
        GOALS
            .iter()
            .any(|goal| [goal.0, goal.1].contains(&each.name))
    };
    let groups: [Vec<_>; 2] = contestants.iter().partition(is_compared).into();
    let startup =
        (wanted.is_empty() || wanted.iter().any(|name| name == "startup")).then(startup::race);
    for (group, (index, workload)) in groups
        .iter()
        .flat_map(|group| WORKLOADS.iter().enumerate().map(move |each| (group, each)))
    {
        eprintln!("{}", workload.name);
        for contestant in (0..ROUNDS).flat_map(|_| group) {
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
    seconds
        .values_mut()
        .for_each(|times| times.sort_by(f64::total_cmp));
    let median = |name, index| {
        seconds
            .get(&(name, index))
            .and_then(|times| times.get(times.len() / 2).copied())
    };

    println!(
        "| Milliseconds | {} |\n|---|{}",
        WORKLOADS.map(|each| each.name).join(" | "),
        "--:|".repeat(6)
    );
    for contestant in &contestants {
        let cell = |index| {
            median(contestant.name, index)
                .map_or(String::new(), |time| format!("{:.0}", time * 1e3))
        };
        println!(
            "| {} | {} |",
            contestant.name,
            Vec::from_iter((0..6).map(cell)).join(" | ")
        );
    }
    println!(
        "\n| Time of | To that of | On each workload | Geometric mean | Goal |\n|---|---|---|--:|--:|"
    );
    for (ours, theirs, range, goal) in GOALS {
        if let Some(ratios) = range
            .map(|index| Some(median(ours, index)? / median(theirs, index)?))
            .collect::<Option<Vec<_>>>()
        {
            let each = Vec::from_iter(ratios.iter().map(|ratio| format!("{ratio:.2}"))).join(", ");
            println!(
                "| {ours} | {theirs} | {each} | {:.2} | {goal} |",
                geometric_mean(&ratios)
            );
        }
    }
    if let Some([ours, lua]) = startup {
        println!(
            "| ten lines, from text | lua | {:.1} µs to {:.1} µs | {:.2} | 2 |",
            ours * 1e6,
            lua * 1e6,
            ours / lua
        );
    }

    let bars = contestants.iter().filter_map(|each| {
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
    })
}

fn geometric_mean(values: &[f64]) -> f64 {
    values
        .iter()
        .product::<f64>()
        .powf(1.0 / values.len() as f64)
}
