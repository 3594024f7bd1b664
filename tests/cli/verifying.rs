//! `verify`, and what `equiv` gets from the solver.

use super::*;

fn verify(text: &str) -> (i32, Value) {
    call(&["verify", "-e", text, "--format", "json", AMPLE_TIME]).json()
}

#[test]
fn a_counterexample_fails_when_it_is_run() {
    let text = "havoc d; assert x + d != 3";
    let (exit, answer) = verify(text);
    assert_eq!((exit, &answer["verdict"]), (1, &json!("refuted")));
    let start = format!("x={}", answer["counterexample"]["x"].as_str().unwrap());
    let input = answer["input"][0].as_str().unwrap();
    assert_eq!(
        call_with_input(&["run", "-e", text, &start], input.as_bytes()).exit,
        1
    );
}

#[test]
fn a_refusal_names_the_construct_and_its_place() {
    let answer = call(&["verify", "-e", "skip;\nprint 1"]);
    assert!(
        answer.exit == 2 && answer.err.contains("`print`") && answer.err.contains(":2:1"),
        "{answer:?}"
    );
}

#[test]
fn a_run_that_an_assumption_discards_is_no_failure() {
    for engine in ENGINES {
        let text = "x := 1; assume x = 2; x := 3";
        let (exit, answer) =
            call(&["run", "-e", text, "--engine", engine, "--format", "json"]).json();
        assert_eq!(
            (exit, &answer["outcome"], &answer["state"]),
            (0, &json!("discarded"), &json!({ "x": "1" }))
        );
    }
}

#[test]
fn the_program_of_a_triple_can_be_run() {
    let answer = call(&["run", "examples/triples/factorial.while", "x=5"]);
    assert_eq!(answer, prints("x = 1\ny = 120\n"));
}

#[test]
#[ignore = "needs z3"]
fn verdicts_have_their_exits() {
    let (exit, answer) = verify("{n >= 0} i := 0; while i < n do i := i + 1 {i = n}");
    assert_eq!((exit, &answer["verdict"]), (0, &json!("proved")));
    assert_eq!(answer["inferred"][0]["line"], 1);
    let (exit, answer) =
        verify("{n >= 0} i := 0; while i < n invariant true do i := i + 1\n{i = n}");
    assert_eq!(
        (exit, &answer["verdict"], &answer["line"]),
        (3, &json!("not-proved"), &json!(2))
    );

    let cubes = "assume x > 0 && y > 0 && z > 0; assert x * x * x + y * y * y != z * z * z";
    let (exit, answer) =
        call(&["verify", "-e", cubes, "--timeout", "1", "--format", "json"]).json();
    assert_eq!((exit, &answer["verdict"]), (3, &json!("unknown")));
    assert_eq!(
        call(&["equiv", "-e", "y := x + x", "-e", "y := 2 * x", AMPLE_TIME]),
        prints("equivalent\n")
    );
}

#[test]
#[ignore = "needs z3"]
fn a_proof_that_means_less_than_it_seems_has_a_warning() {
    for (text, says, place) in [
        (
            "{true}\nwhile x > 0 invariant true variant x do x := x + 1 {true}",
            "this variant is not checked",
            "<-e>:2:36",
        ),
        (
            "{x > 0 && x < 0} y := 1 {y = 2}",
            "no state satisfies this precondition",
            "<-e>:1:2",
        ),
    ] {
        for (flags, level, exit, out) in [
            (&[AMPLE_TIME][..], "warning", 0, "proved\n"),
            (&[AMPLE_TIME, "--deny-warnings"], "error", 2, ""),
        ] {
            let answer = call(&[&["verify", "-e", text], flags].concat());
            assert_eq!((answer.exit, answer.out.as_str()), (exit, out));
            let err = answer.err;
            assert!(
                err.starts_with(&format!("{level}: {says}")) && err.contains(place),
                "{err}"
            );
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn the_examples_have_no_warning() {
    for entry in std::fs::read_dir("examples/triples").unwrap() {
        let path = entry.unwrap().path();
        assert_eq!(call(&["verify", path.to_str().unwrap()]).err, "");
    }
}

#[test]
#[ignore = "needs z3"]
fn a_proof_is_drawn_in_every_format() {
    for (format, mark) in [
        ("text", "[ass]"),
        ("json", "\"premises\""),
        ("latex", "\\infer"),
        ("svg", "<svg"),
        ("html", "<html"),
        ("dot", "digraph"),
    ] {
        let answer = call(&[
            "verify",
            "-e",
            "{x < 0} x := -x {x > 0}",
            "--proof",
            AMPLE_TIME,
            "--format",
            format,
        ]);
        assert!(
            answer.exit == 0 && answer.out.contains(mark),
            "{format}: {answer:?}"
        );
    }
}

#[test]
fn a_counterexample_has_its_arrays() {
    let (exit, answer) = verify("{len(a) = 1} x := a[1] {true}");
    assert_eq!((exit, &answer["arrays"]), (1, &json!({ "a": ["0"] })));
}

#[test]
#[ignore = "needs z3"]
fn an_outline_is_printed_alone_and_is_proved_with_no_inference() {
    let text = "[n >= 0] i := 0; while i < n do i := i + 1 [i = n]";
    let outline = call(&["verify", "-e", text, "--outline", AMPLE_TIME]);
    assert!(
        outline.exit == 0 && outline.err.contains("proved"),
        "{outline:?}"
    );
    let strictly = |text| call(&["verify", "-e", text, "--no-inference", AMPLE_TIME]);
    assert_eq!(strictly(&outline.out), prints("proved\n"));
    let bare = strictly(text);
    assert!(
        bare.exit == 3 && bare.out.contains("`i = n` fails"),
        "{bare:?}"
    );
}
