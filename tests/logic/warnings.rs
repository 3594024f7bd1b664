//! Triples that prove less than they seem to.

use super::*;

/// The text at each warning's place.
fn warned(text: &str, verifier: Verifier) -> Vec<&str> {
    let report = verifier.verify(&read(text)).unwrap();
    let places = report
        .warnings()
        .iter()
        .map(|warning| warning.span().unwrap());
    places.map(|span| &text[span.bytes()]).collect()
}

#[test]
fn a_variant_in_a_partial_triple_is_a_warning() {
    let program = "while x > 0 variant x do (while y > 0 variant y + 1 do y := y - 1; x := x - 1)";
    for (text, expected) in [
        (format!("{{true}} {program} {{false}}"), &["x", "y + 1"][..]),
        (format!("{program}; abort"), &["x", "y + 1"]),
        (format!("[true] {program} [false]"), &[]),
    ] {
        assert_eq!(warned(&text, verifier().solver("no such solver")), expected);
    }
}

#[test]
#[ignore = "needs z3"]
fn a_precondition_that_nothing_satisfies_is_a_warning() {
    for (pre, is_empty) in [
        ("x > 0 && x < 0", true),
        ("false", true),
        ("double(x) = 7", true),
        ("forall k. k < x", true),
        ("x = 123456", false),
        ("double(x) = 8", false),
    ] {
        let text = format!("function double(n) = 2 * n; {{{pre}}} y := 1 {{y = 1}}");
        assert_eq!(
            warned(&text, verifier()),
            Vec::from_iter(is_empty.then_some(pre))
        );
    }
}
