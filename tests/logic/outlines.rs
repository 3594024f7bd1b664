//! Proof outlines, and the spellings that courses use.

use catawhile::logic::{Goal, Status, program_for};
use catawhile::render::{Format, Tree};
use catawhile::{Extended, ReadOptions};
use serde_json::Value;

use super::*;

#[test]
fn each_spelling_reads_as_the_plain_one() {
    for (spelled, plain) in [
        ("{{ x = 1 }} skip {{ x = 1 }}", "{x = 1} skip {x = 1}"),
        ("(| x > 0 |) y = x; (| y > 0 |)", "{x > 0} y := x {y > 0}"),
        ("{x > 0} y := x {⇓ y > 0}", "[x > 0] y := x [y > 0]"),
        (
            "requires a > 0 requires b > 0 ensures y > 0 y := a",
            "{a > 0 && b > 0} y := a {y > 0}",
        ),
        ("ensures y > 0; y := 1", "{true} y := 1 {y > 0}"),
        (
            "{x = 1 -> y = 2 -> z = 3} skip {true}",
            "{x = 1 ==> y = 2 ==> z = 3} skip {true}",
        ),
        (
            "{x = 1 ⇔ y = 2} skip {true}",
            "{(x = 1 ==> y = 2) && (y = 2 ==> x = 1)} skip {true}",
        ),
        (
            "{0 <= r < y = z} skip {true}",
            "{0 <= r && (r < y && y = z)} skip {true}",
        ),
        (
            "{!0 <= r < y} skip {true}",
            "{!(0 <= r && r < y)} skip {true}",
        ),
        (
            "{exists a, b :: a < b} skip {true}",
            "{exists a. exists b. a < b} skip {true}",
        ),
        ("{true} skip {y = x ^ 3}", "{true} skip {y = x * x * x}"),
        (
            "{true} x := 1 {old(x + 1) = 2}",
            "{x = old(x)} x := 1 {old(x) + 1 = 2}",
        ),
        (
            "function odd(n) = n % 2 = 1; {odd(x)} skip {true}",
            "function odd(n) = if n % 2 = 1 then 1 else 0; {odd(x) = 1} skip {true}",
        ),
        (
            "{x = 1} ->> {x > 0} skip {x > 0} ->> {true}",
            "{x = 1} {x > 0} skip; {x > 0} {true}",
        ),
    ] {
        assert_eq!(extended(spelled), extended(plain), "{spelled}");
    }
    assert!("{(0 < x) < 2} skip {true}".parse::<Triple>().is_err());
}

#[test]
fn each_way_to_annotate_a_loop_expands_to_the_same() {
    let expanded = |text: &str| {
        extended(&format!("[true] {text} [true]"))
            .expanded()
            .unwrap()
    };
    let plain = expanded("while i < n invariant i <= n && 0 <= i variant n - i do i := i + 1");
    for text in [
        "while i < n invariant i <= n invariant 0 <= i decreases n - i do i := i + 1",
        "while i < n variant n - i invariant i <= n && 0 <= i { i := i + 1; }",
        "{inv: i <= n && 0 <= i} while i < n variant n - i do i := i + 1",
        "while i < n do invariant { i <= n } invariant { 0 <= i } variant { n - i } i := i + 1 done",
        "while i < n invariant { i <= n && 0 <= i } variant (n - i) do i := i + 1",
    ] {
        assert_eq!(expanded(text), plain, "{text}");
    }
    assert_eq!(
        expanded("do[i <= n] i < n -> i := i + 1 od"),
        expanded("while i < n invariant i <= n do i := i + 1")
    );
}

#[test]
fn a_triple_with_every_construct_prints_as_text_that_reads_back() {
    let triple = extended(
        "function sum(a, n) = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1];
        fun f(n, var a[], res r) requires n >= 0 ensures result = n! && len(a) = old(len(a)) decreases (n, 0) {
            if n = 0 then return 1; a[0] := max(f(n - 1, a, r), 0); return a[0] * n
        }
        [forall k. 0 <= k < len(b) -> b[k] = old(b[k])]
        a := [1, 2]; c := array(3); {len(a) = 2}
        for i := 0 to 1 invariant i <= 2 variant (1 - i, 0) do (if a[i] > 1 then break else continue);
        f(2, a, x)
        [sum(a, 2) > x ** y]",
    );
    assert_eq!(extended(&triple.to_string()), triple, "{triple}");
}

#[test]
fn the_program_of_an_outline_can_be_run() {
    let text = "proc p(var a) requires a > 0 { a := a + 1 }
        {x = 1} {x > 0} p(x); {forall k. k < x ==> k < 2}
        for i := 1 to 2 invariant x >= 2 do x := x + i {x = 5}";
    let program = program_for::<Extended>(text, ReadOptions::new()).unwrap();
    assert_eq!(program.run(&State::from([("x", 1)])).unwrap()["x"], 5);
}

#[test]
fn a_run_that_breaks_an_assertion_refutes_the_outline() {
    for (before, assertion) in [
        ("{x = 0} y = x + 1;", "{y = 5}"),
        (
            "{true} a := [1, 2, 0];",
            "{forall j, k. 0 <= j < k < len(a) ==> a[j] <= a[k]}",
        ),
        (
            "{true} a := [1, 2];",
            "{exists k. 0 <= k < len(a) && a[k] = 3}",
        ),
        ("{true} x := x + 1;", "{x = old(x)}"),
        ("{n = 3} y := 5;", "{y = n!}"),
    ] {
        let text = format!("{before} {assertion} skip {{true}}");
        let report = verifier()
            .solver("no such solver")
            .verify(&extended(&text))
            .unwrap();
        assert_eq!(name(&report), "refuted", "{text}");
        assert_eq!(&text[report.verdict().span().unwrap().bytes()], assertion);
    }
}

#[test]
#[ignore = "needs z3"]
fn the_exercises_of_courses_have_their_verdicts() {
    let cases = include_str!("../cases/proofs.jsonl").lines();
    for case in cases.map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let options = ReadOptions::new().naturals(case["args"][0] == "--naturals");
        let triple =
            Triple::parse_for::<Extended>(case["text"].as_str().unwrap(), options).unwrap();
        match case["verdict"].as_str() {
            Some("proved") => assert_proved(&triple),
            Some(other) => drop(assert_verdict(&triple, &other.replace('-', " "))),
            None => assert_ne!(
                name(&within(2).verify(&triple).unwrap()),
                "proved",
                "{triple}"
            ),
        }
    }
}

const COUNTING: &str = "[x = m && m >= 0]
y := 0;
{x + y = m && x >= 0}
while x != 0 variant x do (
  {x + y = m && x > 0 && x = z}
  x := x - 1;
  {x + y + 1 = m && x >= 0 && x < z}
  y := y + 1
  {x + y = m && x >= 0 && x < z}
)
[y = m]";

#[test]
#[ignore = "needs z3"]
fn a_step_that_does_not_follow_is_reported_with_its_line_and_conjunct() {
    assert_verdict(&read(COUNTING), "proved");
    // Each leaves out something that is true, and that a later step needs.
    for (right, weak, line, goal, conjunct) in [
        ("&& x > 0 &&", "&&", 7, Goal::Outline, "x >= 0"),
        (
            "{x + y + 1 = m && x >= 0",
            "{x >= 0",
            9,
            Goal::Outline,
            "x + y = m",
        ),
        (
            "{x + y = m && x >= 0 && x < z}",
            "{x + y = m && x < z}",
            3,
            Goal::Preservation,
            "x >= 0",
        ),
        (
            "{x + y = m && x >= 0 && x < z}",
            "{x + y = m && x >= 0}",
            4,
            Goal::Decrease,
            "x < z",
        ),
    ] {
        let text = COUNTING.replace(right, weak);
        let report = assert_verdict(&read(&text), "not proved");
        let Verdict::NotProved(failing) = report.verdict() else {
            panic!()
        };
        assert_eq!(
            (failing.span.unwrap().line_and_column(&text).0, failing.goal),
            (line, goal),
            "{text}"
        );
        assert_eq!(failing.conjunct.as_ref().unwrap().to_string(), conjunct);
        assert!(matches!(failing.status, Status::Fails(_)));
    }
}

#[test]
#[ignore = "needs z3"]
fn an_outline_need_not_speak_of_what_it_cannot_name() {
    for text in [
        "[x >= 0] {x >= 0} while x > 0 variant x do ({x > 0} x := x - 1 {x >= 0}) [x = 0]",
        "{n >= 0} s := 0; for i := 1 to n invariant s = i - 1 && i <= n + 1 do ({s = i - 1 && i <= n} s := s + 1 {s = i && i <= n}) {s = n}",
        "{x = 1} begin var x := 2; {x = 2} y := x {y = 2} end {x = 1 && y = 2}",
        "{true} if x < 0 then {x < 0} y := -x {y >= 0} else {x >= 0} y := x {y >= 0} {y >= 0}",
        "{i <= n} {i <= n} while i < n do {i < n} i := i + 1 {i <= n} {i = n} {i >= n}",
    ] {
        assert_proved(&extended(text));
    }
}

#[test]
#[ignore = "needs z3"]
fn without_inference_only_what_is_written_counts() {
    let strict = verifier().inference(false);
    let bare = "{n >= 0} i := 0; while i < n HERE do i := i + 1 {i = n}";
    for (hint, verdict) in [("", "not proved"), ("invariant i <= n", "proved")] {
        assert_eq!(
            name(&strict.verify(&read(&bare.replace("HERE", hint))).unwrap()),
            verdict
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn a_proof_is_printed_with_an_assertion_between_its_statements() {
    let text = "{true} if x < y then m := y else m := x; z := m + 1 {z > x}";
    let report = assert_verdict(&read(text), "proved");
    let Verdict::Proved(proof) = report.verdict() else {
        panic!()
    };
    let expected = "{true}
if x < y then (
  {x < y}
  {y + 1 > x}
  m := y
  {m + 1 > x}
) else (
  {x >= y}
  {x + 1 > x}
  m := x
  {m + 1 > x}
);
{m + 1 > x}
z := m + 1
{z > x}
";
    assert_eq!(proof.outline(), expected);
    let tree = Tree::proof(proof, &Limits::new());
    let page = tree.render(Format::Html);
    assert!(page.find("Outline").unwrap() < page.find("[ass]").unwrap());
    assert!(
        tree.render(Format::Text)
            .contains("A1 is (x < y ==> y + 1 > x) && ")
    );
    assert!(!tree.render(Format::Json).contains("A1"));
}
