//! The binary, as a script would use it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const FACTORIAL: &str = "y := 1; while !(x = 1) do (y := y * x; x := x - 1)";
const ENGINES: [&str; 3] = ["denotational", "am", "effects"];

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
            (
                1,
                stopped("failed", "uncaught exception `division_by_zero`")
            )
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
        "error: uncaught exception `division_by_zero`\n".to_owned(),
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
            &["run", "-e", "call p", "--engine", "am", "--format", "json"],
            "no `call`; this program runs on `denotational` and `effects`",
        ),
        (
            &["compile", "-e", "skip or skip"],
            "no `or`; this program runs on `effects`",
        ),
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

#[test]
fn output_comes_before_the_state_and_stays_text_in_json() {
    let program = r#"read x; write "\"é\\\t"; write x"#;
    for engine in ENGINES {
        let run = |format| {
            call_with_input(
                &["run", "-e", program, "--engine", engine, "--format", format],
                b"7",
            )
        };
        assert_eq!(run("text"), prints("\"é\\\t7\nx = 7\n"));
        assert_eq!(
            run("json").json(),
            (
                0,
                json!({ "outcome": "finished", "state": { "x": "7" }, "output": "\"é\\\t7" })
            )
        );

        let mut child = start(&["run", "-e", "while true do print 1", "--engine", engine]);
        drop(child.stdout.take());
        assert_eq!(finish(child), prints(""));
    }
}

#[test]
fn scope_and_depth_are_options() {
    let program = "begin var x := 0; proc p is x := x * 2; proc q is call p; \
                   begin var x := 5; proc p is x := x + 1; call q; y := x end end";
    for engine in ["denotational", "effects"] {
        for (scope, state) in [
            ("static", "y = 5\n"),
            ("mixed", "y = 10\n"),
            ("dynamic", "y = 6\n"),
        ] {
            assert_eq!(
                call(&["run", "-e", program, "--scope", scope, "--engine", engine]),
                prints(state)
            );
        }
        let answer = call(&["run", "-e", program, "--max-depth", "1", "--engine", engine]);
        assert_eq!(
            (answer.exit, &*answer.err),
            (3, "error: calls nest deeper than the limit of 1\n")
        );
    }
}

#[test]
fn a_run_with_choices_gives_one_outcome_and_says_so() {
    let Answer { exit, out, err } = call(&["run", "-e", "x := 1 or x := 2"]);
    assert!(
        exit == 0 && ["x = 1\n", "x = 2\n"].contains(&&*out) && err.contains("`explore` gives all")
    );
}

#[test]
fn explore_reports_every_ending_with_a_schedule() {
    let explore = |text, more: &[&str]| {
        call(&[&["explore", "--engine", "effects", "-e", text], more].concat())
    };
    let program = "(while true do skip) or x := 4 or abort";
    let text = "ends in [x ↦ 4]  (schedule LR)\nfails: the program aborted  (schedule R)\nloops  (schedule LL)\n";
    assert_eq!(explore(program, &[]), prints(text));
    let expected = json!({
        "finals": [{ "x": "4" }], "can_fail": true, "can_loop": true, "complete": true,
        "schedules": { "finals": ["LR"], "fail": "R", "loop": "LL" },
    });
    assert_eq!(
        explore(program, &["--format", "json"]).json(),
        (0, expected)
    );

    let (exit, found) = explore(
        "x := 4 or while true do x := x + 1",
        &["--max-states", "500", "--format", "json"],
    )
    .json();
    assert_eq!(
        (exit, &found["finals"], &found["complete"]),
        (3, &json!([{ "x": "4" }]), &json!(false))
    );
}
