//! Each command but `repl`, on each engine, with inputs that are vast or endless, under a cap of 2 GiB and
//! 20 seconds. It needs a Unix shell and `timeout`. Arguments choose inputs, and after `on`, commands.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use catawhile::Engine;

const CAPPED: &str = r#"ulimit -v 2097152 && exec timeout 20 "$@""#;
const MILLION: usize = 1_000_000;

/// A name, a size, and the text of that size. Those of no size are not run at a tenth of it too.
const INPUTS: &[(&str, usize, fn(usize) -> String)] = &[
    ("statements", MILLION, |n| {
        each(n, |i| format!("x := x + {i};\n"))
    }),
    ("variables", MILLION, |n| {
        each(n, |i| format!("v{i} := {i};\n"))
    }),
    ("sum", MILLION, |n| format!("x := 0{}", " + 1".repeat(n))),
    ("refused", MILLION, |n| {
        "x := x + 1;\n".repeat(n) + "begin proc p is skip or skip; call p end"
    }),
    ("declarations", 100_000, |n| {
        format!("begin {} skip end", each(n, |i| format!("var v{i} := 1; ")))
    }),
    ("chain", 100_000, |n| {
        each(n, |i| format!("x := {i} par ")) + "skip"
    }),
    ("brackets", 9_990, |n| {
        format!("x := {}1{}", "1 + (".repeat(n), ")".repeat(n))
    }),
    ("loops", 9_990, |n| "while x = 0 do ".repeat(n) + "x := 1"),
    ("blocks", 9_990, |n| {
        "begin var x := x + 1; ".repeat(n) + "skip" + &" end".repeat(n)
    }),
    ("too-deep", 0, |_| "(".repeat(10 * MILLION)),
    ("too-dense", 0, |_| {
        format!("x:=0{}", "+1".repeat(30 * MILLION))
    }),
    ("numeral", 0, |_| {
        format!("x := {}", "7".repeat(20 * MILLION))
    }),
    ("binary", 0, |_| "\x7fELF\0\0\x01".repeat(1000)),
    ("squaring", 0, |_| "x := 2; while true do x := x * x".into()),
    ("recursion", 0, |_| {
        "begin proc p is (call p; skip); call p end".into()
    }),
    ("locals", 0, |_| {
        let locals = each(100, |i| format!("var v{i} := 1; "));
        format!("begin proc p is begin {locals} call p end; call p end")
    }),
    ("array", 0, |_| "a := array(10 ** 12)".into()),
    ("power", 0, |_| "x := 7 ** (10 ** 12)".into()),
    ("calls", 0, |_| {
        "fun f(n) { return f(n + 1) + 1 } x := f(0)".into()
    }),
    ("hoarding", 0, |_| {
        "proc p(a) { a[0] := 1; p(a) } a := array(1000000); p(a)".into()
    }),
    ("space", 0, |_| {
        "while true do (x := x + 1 or y := y + 1)".into()
    }),
    ("threads", 0, |_| {
        each(12, |i| format!("v{i} := 1 par ")) + "skip"
    }),
    ("finals", 0, |_| {
        "while b = 0 do (x := x + 1 or b := 1)".into()
    }),
    ("forking", 0, |_| {
        "begin proc p is (skip or call p); call p end".into()
    }),
];

fn each(count: usize, piece: fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn commands(input: &str) -> Vec<String> {
    let mut all =
        Vec::from(["check", "fmt", "compile", "verify", "tree", "tree --syntax"].map(String::from));
    let runs = Vec::from_iter(Engine::ALL.iter().map(|engine| engine.name()));
    for (command, engines) in [
        // With no limit on steps, a run of this one rightly never ends.
        ("run", if input == "space" { &[] } else { &runs[..] }),
        ("trace", &["structural", "fine", "am", "am1", "am2"]),
        (
            "explore --format json",
            &["structural", "fine", "natural", "effects"],
        ),
    ] {
        all.extend(
            engines
                .iter()
                .map(|engine| format!("{command} --engine {engine}")),
        );
    }
    all.extend(["trace --format html", "equiv -e skip"].map(String::from));
    all
}

/// The exit code, unless it was killed or panicked, and the seconds.
fn call(command: &str, file: &Path) -> (Option<i32>, f64) {
    let mut shell = Command::new("sh");
    shell.args(["-c", CAPPED, "sh", env!("CARGO_BIN_EXE_catawhile")]);
    shell.args(command.split(' ')).arg(file);
    shell
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let start = Instant::now();
    let exit = shell.status().expect("there is a shell").code();
    (
        exit.filter(|&exit| exit <= 3),
        start.elapsed().as_secs_f64(),
    )
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let mut wanted = arguments.split(|word| word == "on");
    let [inputs, calls] = [(); 2].map(|()| wanted.next().unwrap_or_default());
    let is_among = |words: &[String], name: &str| {
        words.is_empty() || words.iter().any(|word| name.contains(word))
    };

    let (mut runs, mut failures) = (0, 0);
    for &(name, size, text) in INPUTS.iter().filter(|(name, ..)| is_among(inputs, name)) {
        let [tenth, whole] = [size / 10, size].map(|size| {
            let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{size}.while"));
            std::fs::write(&file, text(size)).expect("the build folder can be written");
            file
        });
        for command in commands(name)
            .iter()
            .filter(|command| is_among(calls, command))
        {
            let (exit, seconds) = call(command, &whole);
            let ending = exit.map_or("FAILED".to_owned(), |exit| format!("exit {exit}"));
            let mut line = format!("{name:12} {command:42} {ending} {seconds:5.1} s");
            // Shorter runs are mostly the start of a process, and those that meet a limit do not scale.
            if size > 0 && exit == Some(0) && seconds > 0.2 {
                let _ = write!(line, "  {:4.1}× a tenth", seconds / call(command, &tenth).1);
            }
            println!("{line}");
            (runs, failures) = (runs + 1, failures + usize::from(exit.is_none()));
        }
    }
    println!("{failures} of {runs} runs failed");
    ExitCode::from(u8::from(failures > 0))
}
