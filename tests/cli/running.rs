//! `run`.

use super::*;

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
            run("while true do skip", &["x=2", "--timeout", "0.2"]),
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
        "error: uncaught exception `division_by_zero`\n --> <-e>:1:14\n  |\n1 | y := 1; x := 1 / 0\n  |              ^^^^^\n".to_owned(),
    );
    assert_eq!(
        call(&["run", "-e", "y := 1; x := 1 / 0"]),
        Answer { exit: 1, out, err }
    );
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
        let place = "error: calls nest deeper than the limit of 1\n --> <-e>:1:51\n";
        assert_eq!((answer.exit, &answer.err[..place.len()]), (3, place));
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
fn a_false_assertion_is_named() {
    let (text, reason) = (
        "x := 1; assert x > 0; assert x*x > 1",
        "the assertion `x * x > 1` does not hold",
    );
    for engine in crate::ENGINES {
        let answer = call(&["run", "-e", text, "--engine", engine, "--format", "json"]);
        assert_eq!(
            (answer.exit, &answer.json().1["reason"]),
            (1, &reason.into()),
            "{engine}"
        );
        assert!(
            answer.err.starts_with(&format!("error: {reason}\n")),
            "{engine}: {answer:?}"
        );
    }
    assert!(
        call(&["explore", "-e", text])
            .out
            .contains(&format!("fails: {reason}"))
    );
    assert!(
        crate::call_with_input(&["repl"], text.as_bytes())
            .err
            .contains(reason)
    );
    assert!(
        call(&["run", "-e", "assert true before abort"])
            .err
            .contains("the program aborted")
    );
}
