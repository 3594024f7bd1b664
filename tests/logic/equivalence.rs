//! Equivalence from every state.

use catawhile::equivalence::{Comparison, Verdict};

use super::*;

fn compare_within(seconds: u64, first: &str, second: &str) -> Verdict {
    let [first, second]: [Stm; 2] = [first, second].map(|text| text.parse().unwrap());
    within(seconds)
        .compare(&Comparison::new(&first, &second))
        .unwrap()
}

/// The first verdict that is not unknown.
fn compare(first: &str, second: &str) -> Verdict {
    let mut verdicts = TIME_LIMITS
        .into_iter()
        .map(|seconds| compare_within(seconds, first, second));
    verdicts
        .find(|verdict| !matches!(verdict, Verdict::Unknown(_)))
        .expect(first)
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
        ("havoc x; x := 0", "x := 0"),
        ("havoc x", "havoc x; x := x + 7"),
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
    let verdict = compare_within(30, "while x != 0 do x := x - 1", "x := 0");
    assert!(!matches!(verdict, Verdict::Equivalent));
}

#[test]
#[ignore = "needs z3"]
fn havoc_is_any_value() {
    for (first, second) in [
        ("havoc x", "x := 0"),
        ("skip", "havoc x; assert x > 0; x := 1"),
    ] {
        assert!(
            matches!(compare(first, second), Verdict::Different(_)),
            "{first}"
        );
    }
    // These differ only in values that no run tries.
    for (first, second) in [
        ("havoc x", "havoc x; assume x != 99"),
        ("havoc x; assert x != 99", "havoc x; assert x != 98"),
    ] {
        let verdict = compare_within(30, first, second);
        assert!(!matches!(verdict, Verdict::Equivalent), "{first}");
    }
}
