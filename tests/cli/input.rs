//! Where programs come from: files, machine code, wrong calls and the `repl`.

use super::*;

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
            "expected a boolean expression, found an integer expression\n --> <-e>:2:7",
        ),
        (
            &["compile", "-e", "x := 256", "--max-bits", "8"],
            "an integer is over the limit of 8 bits\n --> <-e>:1:6",
        ),
        (&["run", "absent.while"], "cannot read absent.while"),
        (&["run", "workloads"], "cannot read workloads"),
        (
            &["explore", "-e", "skip", "--schedule", "L"],
            "takes every side",
        ),
        (&["run"], "give a program"),
        (
            &["run", "-e", "call p", "--engine", "am", "--format", "json"],
            "no `call`; `run` takes this program on `vm`, ",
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
    let answer = call_with_input(&["check", "-"], &vec![b' '; (64 << 20) + 1]);
    assert_eq!(
        answer.err,
        "error: <stdin>: the text is over the limit of 67108864 bytes\n"
    );
}

#[test]
fn the_repl_keeps_its_state_through_errors() {
    let typed = "x := 2;\ny := x\nwhile x > 0 do (\nx := x - 1\n)\nx + y\nx +* 1\nz := 1; abort\nz = 1\n:state\n:reset\n\
                   read n\n10\n:load workloads/fibonacci.while\n:reset\n:step x := 1; skip\n:step\n:am\n:tree skip\n:what\n:quit\nx";
    let out = "x = 2\ny = 2\nx = 0\n2\nz = 1\ntrue\n[x ↦ 0, y ↦ 2, z ↦ 1]\nn = 10\ncheck = 55\nn = 0\n  \
               ⟨x := 1; skip, [x ↦ 0]⟩\n⇒ ⟨skip, [x ↦ 1]⟩  [comp-2] [ass]\n⇒ [x ↦ 1]  [skip]\nPUSH-1:STORE-x:NOOP\n\
               ─────────────── [skip]\n⟨skip, s0⟩ → s0\n\nwhere\n  s0 = [x ↦ 1]\n";
    let err = "error: expected an integer expression, found `*`\n --> <input>:1:4\n  |\n1 | x +* 1\n  |    ^\n\
               error: the program aborted\n --> <input>:1:9\n  |\n1 | z := 1; abort\n  |         ^^^^^\n\
               error: there is no command `:what`; `:help` lists them\n";
    assert_eq!(
        call_with_input(&["repl"], typed.as_bytes()),
        Answer {
            exit: 0,
            out: out.to_owned(),
            err: err.to_owned()
        }
    );
}

#[test]
fn the_repl_pauses_at_breakpoints_and_goes_on_with_changed_variables() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = "fun twice(n) {\r\n  return 2 * n\r\n}\r\nfor i := 1 to 2 do\r\n  sum := sum + twice(i);\r\nprint sum";
    std::fs::write(&file, text).unwrap();
    let path = file.path().display();
    let typed = format!(
        ":continue\n:break x\n:break 2\n:load {path}\nn\nn := 10\n:continue\n:state\n:break 2\n:continue\n"
    );
    let pause = "paused at line 2: return 2 * n\n  in twice, called at line 5\n";
    let expected = Answer {
        exit: 0,
        out: format!(
            "breakpoints: 2\n{pause}1\nn = 10\n{pause}[i ↦ 2, n ↦ 2, sum ↦ 20]\nno breakpoints\n24\ni = 3\nsum = 24\n"
        ),
        err: "error: nothing is paused: type `:break LINE`, and then `:load FILE`\n\
              error: `:break` needs a line number, not `x`\n"
            .to_owned(),
    };
    assert_eq!(call_with_input(&["repl"], typed.as_bytes()), expected);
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

#[test]
fn the_repl_reports_input_that_ends_unfinished() {
    assert!(
        call_with_input(&["repl"], b"x := (1 +\n")
            .err
            .contains("expected an integer expression")
    );
}
