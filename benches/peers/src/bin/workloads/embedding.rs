//! What a host pays to embed a program, beside Lua 5.4 through mlua, and Rhai.

use std::hint::black_box;

use catawhile::Extended;
use catawhile::host::{Host, Progress};
use catawhile::prelude::*;

use crate::contestants::timed;
use crate::scripts::{Dialect, script};

const TEN_LINES: &str = "\
total := 0;
i := 1;
while i <= n do (
  if i % 2 = 0 then
    total := total + i * i
  else
    total := total - i;
  i := i + 1
);
result := total * 3 + n
";

pub(crate) fn race() {
    println!("| Work | Ours | mlua | Rhai | Ours to mlua's |\n|---|--:|--:|--:|--:|");
    let [ours, lua, rhai] = host_calls().map(|seconds| seconds * 1e9);
    let ratio = ours / lua;
    println!(
        "| A turn of a loop of host calls | {ours:.1} ns | {lua:.1} ns | {rhai:.0} ns | {ratio:.2} |"
    );
    let [ours, lua, rhai] = startup().map(|seconds| seconds * 1e6);
    let ratio = ours / lua;
    println!("| Ten lines, from text | {ours:.1} µs | {lua:.1} µs | {rhai:.1} µs | {ratio:.2} |");
    let [sliced, whole] = slices();
    let ratio = sliced / whole;
    println!("\nSlices of 10,000 steps take {ratio:.2}× a whole run with a limit on steps.\n");
}

/// The median seconds of each, which take turns and must all give `expected`.
fn medians<const N: usize>(expected: i64, mut each: [&mut dyn FnMut() -> i64; N]) -> [f64; N] {
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..crate::ROUNDS {
        for (work, times) in each.iter_mut().zip(&mut times) {
            let (result, seconds) = timed(work);
            assert_eq!(result, expected);
            times.push(seconds);
        }
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[crate::ROUNDS / 2]
    })
}

fn integer(state: &State, name: &str) -> i64 {
    i64::try_from(&state[name]).unwrap()
}

/// The seconds of one turn.
fn host_calls() -> [f64; 3] {
    const TURNS: i64 = 2_000_000;
    fn mix(sum: i64, i: i64) -> i64 {
        (sum ^ i) + 1
    }

    let text = format!("for i := 1 to {TURNS} do sum := mix(sum, i)");
    let program = text.parse::<Stm<Extended>>().unwrap().prepare();
    let mut host = Host::new().function("mix", mix);

    let lua = mlua::Lua::new();
    let function = lua.create_function(|_, (sum, i)| Ok(mix(sum, i))).unwrap();
    let text =
        format!("local mix, sum = ..., 0 for i = 1, {TURNS} do sum = mix(sum, i) end return sum");
    let chunk = lua.load(text).into_function().unwrap();

    let mut rhai = rhai::Engine::new();
    rhai.register_fn("mix", mix);
    let text = format!("let sum = 0; for i in 1..={TURNS} {{ sum = mix(sum, i); }} sum");
    let tree = rhai.compile(text).unwrap();

    let times = medians(
        (1..=TURNS).fold(0, mix),
        [
            &mut || integer(&program.run_with(&State::new(), &mut host).unwrap(), "sum"),
            &mut || chunk.call(&function).unwrap(),
            &mut || rhai.eval_ast(&tree).unwrap(),
        ],
    );
    times.map(|seconds| seconds / TURNS as f64)
}

/// The seconds to read, prepare and run the ten-line program once. Each peer's engine is made beforehand.
fn startup() -> [f64; 3] {
    const TIMES: usize = 20_000;
    /// (4 + 16 + 36 + 64 + 100 - 25) × 3 + 10
    const RESULT: i64 = 595;
    let often = |once: &dyn Fn() -> i64| (0..TIMES).map(|_| once()).max().unwrap();
    let ours = || {
        let program: Stm = black_box(TEN_LINES).parse().unwrap();
        integer(&program.run(&State::from([("n", 10)])).unwrap(), "result")
    };
    let [in_lua, in_rhai] =
        [Dialect::Lua, Dialect::Rhai].map(|it| script(it, TEN_LINES, 10, "result"));
    let (lua, rhai) = (mlua::Lua::new(), rhai::Engine::new());
    let times = medians(
        RESULT,
        [
            &mut || often(&ours),
            &mut || often(&|| lua.load(&in_lua).call(()).unwrap()),
            &mut || often(&|| rhai.eval(&in_rhai).unwrap()),
        ],
    );
    times.map(|seconds| seconds / TIMES as f64)
}

/// The seconds of a workload in slices, and whole.
fn slices() -> [f64; 2] {
    let job = &crate::WORKLOADS[0];
    let (program, start) = (
        job.text.parse::<Stm>().unwrap().prepare(),
        State::from([("n", job.n)]),
    );
    let mut sliced = || {
        let mut run = program.start(&start).unwrap();
        loop {
            if let Progress::Finished(end) = run.resume(10_000).unwrap() {
                return integer(&end, job.result);
            }
        }
    };
    let limits = Limits::new().max_steps(u64::MAX);
    let mut whole = || integer(&program.run_with(&start, &limits).unwrap(), job.result);
    medians(job.expected, [&mut sliced, &mut whole])
}
