//! Invariants and variants that the text does not state.

use catawhile::logic::{Flaw, Proof, Rule};

use super::*;

#[test]
#[ignore = "needs z3"]
fn invariants_of_each_kind_are_found() {
    for text in [
        // Polynomial equations.
        "{y >= 0} z := 0; i := 0; while i < y do (z := z + x; i := i + 1) {z = x * y}",
        "{n >= 0} s := 0; for i := 1 to n do s := s + i * i {6 * s = n * (n + 1) * (2 * n + 1)}",
        // Equations between calls.
        "{n >= 0} p := 1; k := n; while k > 0 do (p := p * b; k := k - 1) {p = b ** n}",
        // Phases and remainders.
        "x := 0; y := 30; while x < 70 do (x := x + 1; if x > 30 then y := y + 1); assert y = 70",
        "i := 0; while i < 3000000 do i := i + 3; assert i = 3000000",
        // The range of a counter.
        "{true} s := 0; for i := 5 to n invariant s = i - 5 do s := s + 1 {s = max(0, n - 4)}",
    ] {
        assert_proved(&extended(text));
    }
}

#[test]
#[ignore = "needs z3"]
fn an_inferred_invariant_has_no_conjunct_to_spare() {
    let text = "{x >= 0 && y > 0} q := 0; r := x; while r >= y HERE do (r := r - y; q := q + 1) {x = q * y + r && 0 <= r < y}";
    let report = assert_verdict(&read(&text.replace("HERE", "")), "proved");
    let invariant = report.inferred()[0].invariant.as_ref().unwrap().to_string();
    let parts = Vec::from_iter(invariant.split(" && "));
    for spared in 0..=parts.len() {
        let kept = parts
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != spared);
        let hints = String::from_iter(kept.map(|(_, part)| format!("invariant {part} ")));
        let report = verifier()
            .inference(false)
            .verify(&read(&text.replace("HERE", &hints)))
            .unwrap();
        assert_eq!(name(&report) == "proved", spared == parts.len(), "{hints}");
    }
}

#[test]
#[ignore = "needs z3"]
fn facts_about_functions_are_proved_by_induction() {
    let triangle = "function t(n) = if n <= 0 then 0 else n + t(n - 1);";
    assert_proved(&read(&format!(
        "{triangle} {{true}} skip {{t(x) >= 0 && t(x) >= x}}"
    )));
    assert_verdict(
        &read(&format!("{triangle} {{true}} skip {{t(x) > 0}}")),
        "refuted",
    );
    // This holds wherever a conjecture is tried first.
    let late = "function f(n) = if n <= 0 then 1 else if n = 1000 then 0 else f(n - 1);";
    let report = within(4)
        .verify(&read(&format!("{late} {{true}} skip {{f(x) > 0}}")))
        .unwrap();
    assert_ne!(name(&report), "proved");
}

#[test]
#[ignore = "needs z3"]
fn a_function_that_misses_its_base_case_gets_the_usual_mend() {
    let text = "function fac(n) = if n = 0 then 1 else n * fac(n - 1); {true} skip {fac(3) = 6}";
    let report = assert_verdict(&read(text), "not proved");
    let warning = &report.warnings()[0];
    assert_eq!(&text[warning.span().unwrap().bytes()], "n = 0");
    assert!(warning.help().contains("`n <= 0`"), "{warning:?}");
}

#[test]
#[ignore = "needs z3"]
fn variants_of_each_kind_are_found() {
    for program in [
        "while x > 0 && y > 0 do (t := x; x := y - 2; y := t + 1)",
        "while x > 0 do if y > 0 then y := y - 1 else (x := x - 1; havoc y)",
        "while x > 0 do (x := x + y; y := y - 2)",
        "while x > 0 do (x := x + y; y := y + z; z := z - 1)",
        "while x != 0 do if x > 0 then x := x - 1 else x := x + 1",
        "while x > 1 do x := x / 2",
        "assume m > 0; while x != m do if x > m then x := 0 else x := x + 1",
        "while i < n do (j := i; while j < n do (j := j + 1; i := i + 1); i := i + 1)",
        "while true do (if x > 9 then break; x := x + 1)",
    ] {
        assert_proved(&extended(&format!("[true] {program} [true]")));
    }
}

#[test]
#[ignore = "needs z3"]
fn a_loop_is_refuted_by_a_set_of_states_that_it_never_leaves() {
    for program in [
        "while x >= 0 do x := x + 1",
        "while x != 0 do x := x - 2",
        "while x > 0 do (x := x + y; y := y + 1)",
        "while x > 0 do (havoc d; x := x + d * d + 1)",
        "while x > 0 do (y := 0; while y < 3 do y := y + 1; x := x + y)",
    ] {
        let report = assert_verdict(&read(&format!("[true] {program} [true]")), "refuted");
        assert!(
            report.verdict().to_string().contains("need not end"),
            "{report:?}"
        );
    }
    // These run for far longer than any run is followed.
    for program in [
        "x := 0; while x < 10 ** 9 do x := x + 1",
        "x := 1; y := 10 ** 6; while x > 0 do (x := x + y; y := y - 1)",
    ] {
        assert_verdict(&extended(&format!("[true] {program} [true]")), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn a_tuple_is_checked_in_its_order() {
    let text =
        "[true] while x > 0 && y > 0 variant HERE do (y := y - 1 or (x := x - 1; havoc y)) [true]";
    for wrong in ["(y, x)", "(x, x)", "(x, -y)", "(-x, y)"] {
        assert_verdict(&read(&text.replace("HERE", wrong)), "not proved");
    }
    let report = assert_verdict(&read(&text.replace("HERE", "(x, y)")), "proved");
    let Verdict::Proved(proof) = report.verdict() else {
        panic!()
    };
    fn reversed(proof: &Proof) -> Proof {
        let rule = match proof.rule() {
            Rule::Lexicographic(parts) => {
                Rule::Lexicographic(parts.iter().rev().cloned().collect())
            }
            other => other.clone(),
        };
        Proof::by(
            rule,
            proof.conclusion().clone(),
            proof.premises().iter().map(reversed),
        )
    }
    verifier().check(proof).unwrap();
    assert!(matches!(
        verifier().check(&reversed(proof)),
        Err(Flaw::Misapplied(_))
    ));
}
