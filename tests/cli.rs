//! The binary, as a script would use it.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const FACTORIAL: &str = "y := 1; while !(x = 1) do (y := y * x; x := x - 1)";
const ENGINES: [&str; 9] = [
    "denotational",
    "am",
    "am1",
    "am2",
    "continuation",
    "effects",
    "natural",
    "structural",
    "fine",
];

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
        (&["run"], "give a program"),
        (
            &["run", "-e", "call p", "--engine", "am", "--format", "json"],
            "no `call`; these have all of the program's constructs: `denotational`, `continuation`, `effects`, `natural`",
        ),
        (
            &["compile", "-e", "skip or skip"],
            "`effects`, `natural`, `structural`, `fine`",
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
            "only for the engines `am`",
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
        "configurations": null, "strongly_deterministic": null, "weakly_deterministic": true,
        "schedules": { "finals": ["LR"], "fail": "R", "fork": null, "loop": "LL" },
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

#[test]
fn trace_has_one_entry_a_step_and_says_how_it_ends() {
    let trace = |text, more: &[&str]| {
        call(&[&["trace", "-e", text, "--format", "json"], more].concat()).json()
    };
    let (exit, factorial) = trace(FACTORIAL, &["x=3"]);
    let steps = factorial["steps"].as_array().unwrap();
    assert_eq!(
        (exit, &factorial["outcome"], steps.len()),
        (0, &json!("finished"), 12)
    );
    assert_eq!(
        (&steps[0]["rule"], &steps[0]["rules"], &steps[11]["state"]),
        (
            &json!("comp-2"),
            &json!(["comp-2", "ass"]),
            &json!({ "x": "1", "y": "6" })
        )
    );
    for engine in ["structural", "fine", "am", "am1", "am2"] {
        for (text, exit, outcome) in [
            ("while true do skip", 3, "loops"),
            ("while true do x := x + 1", 3, "limit"),
            ("abort", 1, "failed"),
        ] {
            let (found, answer) = trace(text, &["--engine", engine, "--max-steps", "50"]);
            assert_eq!(
                (found, &answer["outcome"]),
                (exit, &json!(outcome)),
                "{engine}: {text}"
            );
        }
    }
    assert_eq!(
        trace("while true do x := x + 1", &["--engine", "am2"]).1["steps"]
            .as_array()
            .unwrap()
            .len(),
        10_000
    );
    assert_eq!(
        trace("x := 1 or x := 2", &["--schedule", "R"]).1["state"],
        json!({ "x": "2" })
    );
}

#[test]
fn a_printed_trace_is_marked_right_and_a_changed_one_wrong() {
    let printed = call(&["trace", "-e", FACTORIAL, "x=2"]).out;
    let mark = |text: &str, more: &[&str]| {
        call_with_input(
            &[&["trace", "--check", "-"], more].concat(),
            text.as_bytes(),
        )
    };
    assert_eq!(
        mark(&printed, &[]),
        prints("all 8 step(s) are right, and the sequence is complete\n")
    );
    assert_eq!(
        mark(&printed, &["-e", FACTORIAL, "x=3"]).out,
        "the first configuration, on line 1, is wrong: x should be 3, not 2\n"
    );
    let (exit, answer) = mark(
        &printed.replace("s2 = [x ↦ 2, y ↦ 2]", "s2 = [x ↦ 2, y ↦ 3]"),
        &["--format", "json"],
    )
    .json();
    assert_eq!(
        (exit, &answer["step"], &answer["reason"]),
        (1, &json!(4), &json!("y should be 2, not 3"))
    );
    assert_eq!(
        mark("<skip, s9>", &[]).err,
        "error: <stdin>:1:8: no line such as `s9 = [x ↦ 1]` says what this state is\n"
    );
}

#[test]
fn the_readme_s_tree_is_what_its_command_prints() {
    let readme = std::fs::read_to_string("README.md").unwrap();
    let (_, shown) = readme.split_once("$ catawhile tree -e '").unwrap();
    let (program, rest) = shown.split_once("' ").unwrap();
    let (state, rest) = rest.split_once('\n').unwrap();
    let arguments = Vec::from_iter(["tree", "-e", program].into_iter().chain(state.split(' ')));
    assert_eq!(call(&arguments), prints(rest.split_once("```").unwrap().0));
}

#[test]
fn a_tree_says_where_it_was_cut_short() {
    let Answer { exit, out, .. } = call(&["tree", "-e", "while true do skip", "--max-steps", "3"]);
    assert!(
        exit == 3
            && out.contains("→ ?")
            && out.contains("// cut short: the limit of 3 steps was reached"),
        "{out}"
    );
    let (exit, tree) = call(&["tree", "--syntax", "-e", "x := 1 + y", "--format", "json"]).json();
    assert_eq!(
        (
            exit,
            &tree["nodes"][1]["rule"],
            &tree["nodes"][1]["premises"]
        ),
        (0, &json!("Add"), &json!([2, 3]))
    );
}

#[test]
fn explore_is_structural_unless_asked() {
    let explore = |more: &[&str]| {
        call(&[&["explore", "-e", "x := 1 par (x := 2; x := x + 2)"], more].concat())
    };
    assert!(
        explore(&[])
            .out
            .ends_with("ends in [x ↦ 1]  (schedule RR)\n9 configurations; not deterministic\n")
    );
    assert_eq!(
        explore(&["--engine", "natural", "--format", "json"])
            .json()
            .1["finals"],
        json!([{ "x": "4" }, { "x": "1" }])
    );
    assert!(
        explore(&["--graph", "--max-drawn", "2"])
            .out
            .contains("// cut short: only the first 2 configurations are shown")
    );
    assert_eq!(explore(&["--engine", "natural", "--format", "dot"]).exit, 2);
}

#[test]
fn equiv_has_three_verdicts() {
    let equiv = |a, b, more: &[&str]| {
        call(&[&["equiv", "-e", a, "-e", b, "--format", "json"], more].concat()).json()
    };
    let (exit, answer) = equiv("y := x + x", "y := x * x", &[]);
    assert_eq!(
        (exit, &answer["verdict"], &answer["witness"]),
        (1, &json!("different"), &json!({ "x": "1", "y": "0" }))
    );
    let (exit, answer) = equiv("y := x + x", "y := 2 * x", &[]);
    assert_eq!((exit, &answer["verdict"]), (3, &json!("unknown")));
    assert_eq!(
        equiv("y := x + x", "y := x * x", &["x=2"]),
        (0, json!({ "verdict": "equivalent", "from": { "x": "2" } }))
    );
    assert_eq!(
        call(&["equiv", "workloads/gcd.while", "workloads/gcd.while"]),
        prints("equivalent\n")
    );
    assert_eq!(call(&["equiv", "workloads/gcd.while"]).exit, 2);
}

#[test]
fn the_repl_keeps_its_state_through_errors() {
    let session = "x := 2;\ny := x\nwhile x > 0 do (\nx := x - 1\n)\nx + y\nx +* 1\nz := 1; abort\nz = 1\n:state\n:reset\n\
                   read n\n10\n:load workloads/fibonacci.while\n:reset\n:step x := 1; skip\n:step\n:am\n:tree skip\n:what\n:quit\nx";
    let out = "x = 2\ny = 2\nx = 0\n2\nz = 1\ntrue\n[x ↦ 0, y ↦ 2, z ↦ 1]\nn = 10\ncheck = 55\nn = 0\n  \
               ⟨x := 1; skip, [x ↦ 0]⟩\n⇒ ⟨skip, [x ↦ 1]⟩  [comp-2] [ass]\n⇒ [x ↦ 1]  [skip]\nPUSH-1:STORE-x:NOOP\n\
               ─────────────── [skip]\n⟨skip, s0⟩ → s0\n\nwhere\n  s0 = [x ↦ 1]\n";
    let err = "error: <input>:1:4: expected an integer expression, found `*`\nerror: the program aborted\n\
               error: there is no command `:what`; `:help` lists them\n";
    assert_eq!(
        call_with_input(&["repl"], session.as_bytes()),
        Answer {
            exit: 0,
            out: out.to_owned(),
            err: err.to_owned()
        }
    );
}

#[test]
fn compile_has_three_targets() {
    let compile = |target| {
        call(&[
            "compile",
            "-e",
            "if true then y := x else skip",
            "--target",
            target,
        ])
        .out
    };
    assert_eq!(compile("am1"), "TRUE:BRANCH(GET-1:PUT-2,NOOP)\n");
    assert_eq!(
        compile("am2"),
        "TRUE:JUMPFALSE-1:GET-1:PUT-2:JUMP-2:LABEL-1:NOOP:LABEL-2\n"
    );
}
