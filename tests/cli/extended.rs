//! The extended language, on the command line.

use super::*;

fn shows(arguments: &[&str], part: &str) {
    let answer = call(arguments);
    assert!(answer.exit == 0 && answer.out.contains(part), "{answer:?}");
}

#[test]
fn arrays_are_given_and_shown_beside_the_state() {
    let program = [
        "run",
        "-e",
        "b := a; b[0] := x; print a",
        "a=[3, -1]",
        "x=7",
    ];
    assert_eq!(
        call(&program).out,
        "[3, -1]\na = [3, -1]\nb = [7, -1]\nx = 7\n"
    );
    let (_, found) = call(&[&program[..], &["--format", "json"]].concat()).json();
    assert_eq!(found["state"], json!({ "x": "7" }));
    assert_eq!(
        found["arrays"],
        json!({ "a": ["3", "-1"], "b": ["7", "-1"] })
    );
    assert!(
        call(&["run", "-e", "x := 1", "--format", "json"])
            .json()
            .1
            .get("arrays")
            .is_none()
    );
    let (_, traced) = call(&["trace", "-e", "a := [1, 2]", "--format", "json"]).json();
    assert_eq!(traced["state"], json!({ "a": "[1, 2]" }));
    for wrong in [
        &["a=[1,x]"][..],
        &["a=[1]", "a=2"],
        &["a=3"],
        &["a=[-1]", "--naturals"],
    ] {
        assert_eq!(
            call(&[&["run", "-e", "x := len(a)"], wrong].concat()).exit,
            2,
            "{wrong:?}"
        );
    }
}

#[test]
fn a_bad_index_names_its_array() {
    let says = |text, reason: &str| {
        let answer = call(&["run", "-e", text]);
        assert!(
            answer.exit == 1 && answer.err.contains(reason),
            "{answer:?}"
        );
    };
    says("a := [1, 2]; x := a[2]", "the indices of `a` are 0 to 1");
    says("a[0] := 1", "`a := array(n)`");
    says("a := array(-1)", "negative size");
}

#[test]
fn pictures_show_arrays_and_calls() {
    let text = "a := [1, 2]; a[1] := a[0] + 2";
    shows(&["trace", "-e", text], "[a ↦ [1, 3]]");
    shows(&["trace", "-e", text, "--engine", "fine"], "[IDX-N]");
    shows(&["trace", "-e", text, "--engine", "am"], "[a ↦ [1, 3]]");
    shows(&["trace", "-e", text, "--engine", "am1"], "[1, 3]⟩");
    shows(&["trace", "-e", "a := array(1000)"], "… (1000 cells)");
    shows(
        &["explore", "-e", "a := [1] or a := [2]"],
        "ends in [a ↦ [2]]",
    );
    shows(
        &["tree", "-e", "proc p(var x) is (x := 1; return); p(y)"],
        "→ return, s",
    );
    let different = call(&["equiv", "-e", "a := [1]", "-e", "a := [2]", "x=0"]);
    assert_eq!(different.exit, 1, "{different:?}");
}

#[test]
fn a_trace_with_arrays_is_marked() {
    let printed = call(&["trace", "-e", "a := [1, 2]; a[1] := 5"]).out;
    let mark = |text: &str| call_with_input(&["trace", "--check", "-"], text.as_bytes());
    assert_eq!(mark(&printed).exit, 0, "{:?}", mark(&printed));
    let wrong = mark(&printed.replace("[1, 5]", "[1, 6]"));
    assert!(
        wrong.out.contains("a should be [1, 5], not [1, 6]"),
        "{wrong:?}"
    );
    let inline = "<a[0] := 2, [a -> [1, 1], x -> 3]>\n=> [a -> [2, 1], x -> 3]\n";
    assert_eq!(mark(inline).exit, 0, "{:?}", mark(inline));
}

#[test]
fn the_repl_keeps_routines_and_arrays() {
    let input = "fun max(a) is return a[0];\n\nv := [4, 5]\nv\nmax(v)\nmax(v) + 1\nx := max(v)\n:reset\nmax(1, 2)\n";
    let answer = call_with_input(&["repl"], input.as_bytes());
    assert_eq!(
        answer.out, "v = [4, 5]\n[4, 5]\n4\n5\nx = 4\n2\n",
        "{answer:?}"
    );
}

#[test]
fn the_register_machine_is_refused_under_dynamic_scope() {
    let text = "proc p() is y := x; let x := 1 in p() end";
    shows(&["run", "-e", text, "--scope", "dynamic"], "y = 1");
    let refused = call(&["run", "-e", text, "--scope", "dynamic", "--engine", "vm"]);
    assert!(
        refused.exit == 2 && refused.err.contains("scope"),
        "{refused:?}"
    );
}

#[test]
fn an_invariant_may_call_what_no_run_has() {
    shows(
        &[
            "run",
            "-e",
            "while x < 2 invariant fac(x) > 0 do x := x + 1",
            "--engine",
            "am",
        ],
        "x = 2",
    );
}

#[test]
#[ignore = "needs z3"]
fn the_verifier_knows_the_sugar_and_the_conventions() {
    let verdict = |text, flags: &[&str]| {
        let arguments = [
            &["verify", "-e", text, "--format", "json", AMPLE_TIME],
            flags,
        ]
        .concat();
        call(&arguments).json().1["verdict"].clone()
    };
    assert_eq!(verdict("[true] x := y [x = y]", &[]), "proved");
    assert_eq!(
        verdict("{true} m := max(a, abs(b)) {m >= a && m >= 0}", &[]),
        "proved"
    );
    assert_eq!(
        verdict("{x = a && y = b} x, y := y, x {x = b && y = a}", &[]),
        "proved"
    );
    assert_eq!(
        verdict("{true} z := x - y {z >= 0 && z <= x}", &["--naturals"]),
        "proved"
    );
    assert_eq!(
        verdict("{true} z := x - y {z + y = x}", &["--naturals"]),
        "refuted"
    );
    assert_eq!(
        verdict("{x < 0} r := x % 2 {r <= 0}", &["--division", "truncate"]),
        "proved"
    );
    assert_eq!(verdict("{true} a := [1] {a[0] = 1}", &[]), "proved");
}
