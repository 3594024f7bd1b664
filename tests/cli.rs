//! The binary, as a script would use it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const FACTORIAL: &str = "y := 1; while !(x = 1) do (y := y * x; x := x - 1)";
const ENGINES: [&str; 2] = ["denotational", "am"];

#[derive(Debug, PartialEq)]
struct Answer {
    exit: i32,
    out: String,
    err: String,
}

impl Answer {
    fn json(&self) -> (i32, Value) {
        (self.exit, serde_json::from_str(&self.out).unwrap())
    }
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_catawhile"));
    command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn finish(child: Child) -> Answer {
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Answer {
        exit: output.status.code().unwrap(),
        out,
        err,
    }
}

fn call_with_input(arguments: &[&str], input: &[u8]) -> Answer {
    let mut child = start(arguments);
    child.stdin.take().unwrap().write_all(input).unwrap();
    finish(child)
}

fn call(arguments: &[&str]) -> Answer {
    call_with_input(arguments, b"")
}

fn prints(out: &str) -> Answer {
    Answer {
        exit: 0,
        out: out.to_owned(),
        err: String::new(),
    }
}

#[test]
fn run_prints_the_sorted_state() {
    for engine in ENGINES {
        let answer = call(&[
            "run",
            "-e",
            FACTORIAL,
            "x=25",
            "größe=-0b11",
            "--engine",
            engine,
        ]);
        assert_eq!(
            answer,
            prints("größe = -3\nx = 1\ny = 15511210043330985984000000\n")
        );
    }
    assert_eq!(
        call(&["run", "-e", FACTORIAL, "x=3", "--quiet"]),
        prints("")
    );
}

#[test]
fn a_program_is_a_file_or_standard_input() {
    assert!(
        call(&["run", "workloads/primes.while", "n=100"])
            .out
            .starts_with("count = 25\n")
    );
    assert_eq!(
        call_with_input(&["run", "-", "x=3"], FACTORIAL.as_bytes()),
        prints("x = 1\ny = 6\n")
    );
}

#[test]
fn json_has_the_outcome_and_the_state_so_far() {
    for engine in ENGINES {
        let run = |text, more: &[&str]| {
            call(
                &[
                    &["run", "-e", text, "--engine", engine, "--format", "json"],
                    more,
                ]
                .concat(),
            )
            .json()
        };
        assert_eq!(
            run("x := 120", &[]),
            (
                0,
                json!({ "outcome": "finished", "state": { "x": "120" }, "output": "" })
            )
        );
        let stopped = |outcome, reason| json!({ "outcome": outcome, "state": { "x": "2" }, "output": "", "reason": reason });
        assert_eq!(
            run("x := 2; x := 1 / 0", &[]),
            (1, stopped("failed", "division by zero"))
        );

        let forever = "x := 2; while true do skip";
        assert_eq!(
            run(forever, &["--max-steps", "9"]),
            (3, stopped("limit", "the limit of 9 steps was reached"))
        );
        assert_eq!(
            run(forever, &["--timeout", "0.2"]),
            (3, stopped("limit", "the time limit of 200ms was reached"))
        );
        assert_eq!(
            run("x := 2; x := x * x", &["--max-bits", "2"]),
            (
                3,
                stopped("limit", "an integer is over the limit of 2 bits")
            )
        );
    }
}

#[test]
fn a_failed_run_prints_its_state_and_says_why() {
    let (out, err) = (
        "x = 0\ny = 1\n".to_owned(),
        "error: division by zero\n".to_owned(),
    );
    assert_eq!(
        call(&["run", "-e", "y := 1; x := 1 / 0"]),
        Answer { exit: 1, out, err }
    );
}

#[test]
fn compiled_code_runs_from_its_file() {
    let code = call(&["compile", "-e", "x := x - 1"]);
    assert_eq!(code, prints("PUSH-1:FETCH-x:SUB:STORE-x\n"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("less.am");
    std::fs::write(&path, &code.out).unwrap();
    assert_eq!(
        call(&["run", path.to_str().unwrap(), "x=5"]),
        prints("x = 4\n")
    );
    assert_eq!(
        call(&["run", "--lang", "am", "-e", &code.out]),
        prints("x = -1\n")
    );
    let answer = call(&[
        "compile", "-e", "skip", "--target", "am", "--format", "json",
    ]);
    assert_eq!(
        answer.json(),
        (0, json!({ "target": "am", "code": "NOOP" }))
    );
}

#[test]
fn check_reads_and_does_not_run() {
    assert_eq!(call(&["check", "-e", "x := 1 / 0"]), prints(""));
    assert_eq!(
        call(&["check", "-e", "skip", "--format", "json"]).json(),
        (0, json!({ "outcome": "ok" }))
    );
}

#[test]
fn a_wrong_input_or_call_exits_with_2_and_says_why() {
    for (arguments, says) in [
        (
            &["check", "-e", "skip;\nwhile x do skip"][..],
            "<-e>:2:7: expected a boolean expression",
        ),
        (
            &["compile", "-e", "x := 256", "--max-bits", "8"],
            "1:6: an integer is over the limit of 8 bits",
        ),
        (&["run", "absent.while"], "cannot read absent.while"),
        (&["run", "workloads"], "cannot read workloads"),
        (&["run"], "<FILE>"),
        (
            &["check", "-e", "skip", "also.while"],
            "a file or `-e`, not both",
        ),
        (&["run", "-e", "skip", "x"], "`x`: expected NAME=INTEGER"),
        (
            &["run", "-e", "skip", "x=1.5"],
            "`x=1.5`: expected an integer",
        ),
        (&["run", "-e", "skip", "1x=1"], "`1x` is not a variable"),
        (
            &["run", "-e", "skip", "x=1", "x=2"],
            "`x` already has a value",
        ),
        (
            &["run", "-e", "skip", "--timeout", "-1"],
            "expected a number of seconds",
        ),
        (
            &[
                "run",
                "-e",
                "NOOP",
                "--lang",
                "am",
                "--engine",
                "denotational",
            ],
            "only on `--engine am`",
        ),
    ] {
        let Answer { exit, out, err } = call(arguments);
        assert!(
            exit == 2 && out.is_empty() && err.contains(says),
            "{arguments:?}: {err}"
        );
    }
    let answer = call_with_input(&["check", "-"], b"skip \xff");
    assert_eq!(
        answer.err,
        "error: <stdin> is not UTF-8 text, from byte 5 on\n"
    );
    let answer = call_with_input(&["check", "-"], &vec![b' '; (64 << 20) + 1]);
    assert_eq!(
        answer.err,
        "error: <stdin>: the text is over the limit of 67108864 bytes\n"
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = start(&["compile", "-"]);
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all("x := 1;".repeat(20_000).as_bytes())
        .unwrap();
    assert_eq!(finish(child), prints(""));
}
