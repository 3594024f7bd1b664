//! Comparing two programs by running them.

use catawhile::Scope;
use catawhile::equivalence::{Comparison, Verdict};
use catawhile::prelude::*;

fn verdict(comparison: Result<Verdict, catawhile::Unsupported>) -> String {
    match comparison.unwrap() {
        Verdict::Different(difference) => difference.to_string(),
        Verdict::Equivalent => "equivalent".to_owned(),
        _ => "unknown".to_owned(),
    }
}

#[test]
fn a_difference_has_a_small_witness_and_testing_proves_nothing() {
    for (first, second, expected) in [
        (
            stm! { y := x },
            stm! { y := x; if x > 40 then y := 0 },
            "from [x ↦ 41, y ↦ 0], only the first can end in [x ↦ 41, y ↦ 41]",
        ),
        (
            stm! { skip },
            stm! { assert x >= 0 or skip },
            "from [x ↦ -1], only the second can get stuck (the program aborted)",
        ),
        (
            stm! { skip or while x = 2 do skip },
            stm! { skip },
            "from [x ↦ 2], only the first can loop",
        ),
        (stm! { havoc x; x := 0 }, stm! { x := 0 }, "unknown"),
        (stm! { havoc x; assume x = 9 }, stm! { x := 9 }, "unknown"),
        (
            stm! { x := 0 },
            stm! { havoc x; assume x >= 0 },
            "from [x ↦ 0], only the second can end in [x ↦ 1]",
        ),
        (stm! { x := 1; y := 2 }, stm! { y := 2; x := 1 }, "unknown"),
        (
            stm! { if x < 1 then skip },
            stm! { if !(1 <= x) then skip else skip },
            "equivalent",
        ),
    ] {
        assert_eq!(verdict(Comparison::new(&first, &second).search()), expected);
    }
}

#[test]
fn from_one_state_every_run_is_compared() {
    let at_zero = |comparison: Comparison| {
        verdict(
            comparison
                .limits(Limits::new().max_states(100))
                .at(&State::new()),
        )
    };
    let (abort, forever) = (stm! { abort }, stm! { while true do skip });
    assert!(at_zero(Comparison::new(&abort, &forever)).contains("only the first can get stuck"));
    assert_eq!(
        at_zero(Comparison::new(&abort, &forever).natural(Scope::Static)),
        "equivalent"
    );
    assert_eq!(
        at_zero(Comparison::new(
            &forever,
            &stm! { while true do x := x + 1 }
        )),
        "unknown"
    );
    assert_eq!(
        at_zero(Comparison::new(&stm! { print 1 }, &stm! { print 2 })),
        "unknown"
    );
}
