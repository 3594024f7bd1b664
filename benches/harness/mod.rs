//! Times contestants in turn, round after round, so that drift in the machine's speed falls on all
//! alike and their ratios hold even when their times do not.

use std::time::{Duration, Instant};

/// The median time of one call of each contestant.
pub(crate) fn race<const N: usize>(
    rounds: usize,
    mut contestants: [&mut dyn FnMut(); N],
) -> [Duration; N] {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (contestant, times) in contestants.iter_mut().zip(&mut times) {
            let start = Instant::now();
            contestant();
            times.push(start.elapsed());
        }
    }
    times.map(|mut times| {
        times.sort();
        times[rounds / 2]
    })
}

/// The most memory that this process has had, where the system says.
#[allow(dead_code, reason = "not every benchmark is about memory")]
pub(crate) fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find(|line| line.starts_with("VmHWM"));
    peak.unwrap_or("the peak of memory is not known").to_owned()
}
