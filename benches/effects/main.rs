//! The effect layer beside GHC's `free` package, with unused effects, and on the large inputs of
//! the effect-handlers-bench suite. Then the `effects` engine on the integer workloads.
//! `-- yardstick`, `-- suite` or `-- engine` runs one part.

mod engine;
#[path = "../harness/mod.rs"]
mod harness;
mod suite;
mod yardstick;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use catawhile::effect::{Alt, Fail, Free, Row, State};
use yardstick::{COUNT, countdown, place};

fn main() {
    let only = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    let wanted = |part| only.as_deref().is_none_or(|only| only == part);
    if wanted("yardstick") {
        beside_haskell();
        off_the_fast_paths();
    }
    if wanted("suite") {
        large_inputs();
    }
    if wanted("engine") {
        engine::workloads();
    }
}

#[derive(Clone)]
struct Unused<const N: u8>(
    #[expect(dead_code, reason = "it gives the handler a state to keep")] u64,
);

type Plain = Row![State<i64>, Alt, Fail];

macro_rules! ten_unused {
    ($($n:literal)*) => {
        type Wide = Row![$(State<Unused<$n>>,)* ..Plain];

        macro_rules! handle_unused {
            ($computation:expr) => {
                $computation $(.run_state(Unused::<$n>(0)).map(|(result, _)| result))*
            };
        }
    };
}

ten_unused!(0 1 2 3 4 5 6 7 8 9);

/// As in the Haskell, every branch has its own state.
macro_rules! handle_used {
    ($computation:expr) => {
        $computation.run_state(black_box(COUNT)).list()
    };
}

/// The program's time with no unused effects, with their handlers outermost, and innermost.
macro_rules! contestants {
    ($program:expr, $results:literal) => {
        [
            &mut || {
                assert_eq!(
                    handle_used!(Free::<Plain, _>::from($program)).run().len(),
                    $results
                )
            },
            &mut || {
                assert_eq!(
                    handle_unused!(handle_used!(Free::<Wide, _>::from($program)))
                        .run()
                        .len(),
                    $results
                )
            },
            &mut || {
                assert_eq!(
                    handle_used!(handle_unused!(Free::<Wide, _>::from($program)))
                        .run()
                        .len(),
                    $results
                )
            },
        ]
    };
}

fn beside_haskell() {
    const ROUNDS: usize = 7;
    let haskell = build_haskell();
    if haskell.is_none() {
        println!("GHC and its `free` package were not found (Debian: ghc, libghc-free-dev).");
    }
    println!("| Program | ms | × GHC | × itself, ten unused outside | ten unused inside |");
    println!("|---|---|---|---|---|");
    let mut programs: [(&str, [&mut dyn FnMut(); 3]); 2] = [
        ("countdown", contestants!(countdown(), 1)),
        ("queens", contestants!(place(black_box(11), 11), 2680)),
    ];
    for (name, [plain, outside, inside]) in &mut programs {
        // GHC's program runs both, so the time of one is what it reports itself.
        let mut reported = Vec::new();
        let ghc = &mut || reported.extend(haskell.as_deref().map(|path| run_haskell(path, name)));
        let [plain, outside, inside, _] = harness::race(ROUNDS, [*plain, *outside, *inside, ghc]);
        reported.sort_by(f64::total_cmp);
        let ms = plain.as_secs_f64() * 1000.0;
        let to_ghc = reported
            .get(ROUNDS / 2)
            .map_or("n/a".to_owned(), |ghc| format!("{:.2}", ms / ghc));
        let [outside, inside] = [outside, inside].map(|time| time.div_duration_f64(plain));
        println!("| {name} | {ms:.0} | {to_ghc} | {outside:.2} | {inside:.2} |");
    }
}

/// What the two programs cost without what favours them.
fn off_the_fast_paths() {
    fn capturing(step: i64) -> Free<Plain, i64> {
        State::get().bind(move |i: i64| match i {
            0 => Free::pure(i),
            _ => State::put(i - step).bind(move |()| capturing(step)),
        })
    }
    let counted = |queens: Free<Plain, _>| {
        queens.run_state(0).option().handle(
            |placed| Free::pure(u32::from(placed.is_some())),
            |Alt::Flip(k)| {
                k.capture(|rest| {
                    rest.clone()
                        .resume(true)
                        .bind(|a| rest.resume(false).map(move |b| a + b))
                })
            },
        )
    };
    let [countdown, capturing, queens, counted] = harness::race(
        5,
        [
            &mut || assert_eq!(handle_used!(countdown::<Plain, _>()).run().len(), 1),
            &mut || assert_eq!(handle_used!(capturing(black_box(1))).run().len(), 1),
            &mut || assert_eq!(handle_used!(place::<Plain, _, _>(11, 11)).run().len(), 2680),
            &mut || assert_eq!(counted(place(11, 11)).run(), 2680),
        ],
    );
    println!(
        "countdown with closures that capture: {:.2}× the above",
        capturing.div_duration_f64(countdown)
    );
    println!(
        "queens with a handler written with `capture`: {:.2}× the above",
        counted.div_duration_f64(queens)
    );
}

fn build_haskell() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("haskell");
    let program = folder.join("free");
    std::fs::create_dir_all(&folder).ok()?;
    let mut ghc = Command::new("ghc");
    ghc.args(["-O2", "workloads/Free.hs", "-outputdir"])
        .arg(&folder)
        .arg("-o")
        .arg(&program);
    ghc.output().ok()?.status.success().then_some(program)
}

/// The milliseconds that the Haskell program reports for `name`.
fn run_haskell(program: &Path, name: &str) -> f64 {
    let report = String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap();
    let line = report.lines().find(|line| line.starts_with(name)).unwrap();
    line.split(' ').nth_back(1).unwrap().parse().unwrap()
}

fn large_inputs() {
    println!("| Program | Input | Output | Seconds |");
    println!("|---|---|---|---|");
    for suite::Program {
        name,
        run,
        cases: [_, (input, output)],
    } in suite::PROGRAMS
    {
        let start = Instant::now();
        let thread = std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn(move || run(input));
        assert_eq!(thread.unwrap().join().unwrap(), output, "{name}");
        println!(
            "| {name} | {input} | {output} | {:.1} |",
            start.elapsed().as_secs_f64()
        );
    }
}
