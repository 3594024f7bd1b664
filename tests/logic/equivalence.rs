//! Equivalence from every state.

use catawhile::equivalence::{Comparison, Verdict};

use super::*;

fn compare(first: &str, second: &str) -> Verdict {
    let [first, second]: [Stm; 2] = [first, second].map(|text| text.parse().unwrap());
    verifier()
        .compare(&Comparison::new(&first, &second))
        .unwrap()
}

#[test]
#[ignore = "needs z3"]
fn equivalent_programs_are_proved_so() {
    for (first, second) in [
        ("y := x + x", "y := 2 * x"),
        (
            "if x < 0 then y := -x else y := x",
            "y := x; if y <= 0 then y := 0 - y",
        ),
        ("x := 1 or x := 2", "x := 2 or x := 1"),
        ("y := x / x", "assert x != 0; y := 1"),
        (
            "while x != 0 do x := x - 2",
            "while !(0 = x) do (x := x - 1; x := x - 1)",
        ),
        ("while x > 0 do x := x - 1", "if x > 0 then x := 0"),
    ] {
        let verdict = compare(first, second);
        assert!(
            matches!(verdict, Verdict::Equivalent),
            "{first}: {verdict:?}"
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn a_rare_difference_is_found_and_a_loop_that_may_not_end_is_not_ignored() {
    let Verdict::Different(difference) = compare("if x * 7 = 864199 then y := y + 1", "skip")
    else {
        panic!()
    };
    assert_eq!(difference.witness()["x"], 864199 / 7);
    let verdict = compare("while x != 0 do x := x - 1", "x := 0");
    assert!(!matches!(verdict, Verdict::Equivalent));
}
