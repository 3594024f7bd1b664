//! Operators, which are unknown functions unless the triple describes them.

use catawhile::equivalence::Verdict as Compared;
use catawhile::logic::{Flaw, Goal, Proof, Rule, wlp};
use catawhile::{ReadOptions, triple};

use super::mine::*;
use super::*;

const GCD: &str = "function gcd(a, b) = if b = 0 then a else gcd(b, a % b);";
const EVEN: &str = "function even(n) = if n % 2 = 0 then 1 else 0;";
const RAISES: &str = "function power_raises(b, e) = if 0 <= e && e <= 255 then 0 else 1;";

#[test]
#[ignore = "needs z3"]
fn what_holds_of_any_function_is_proved_with_no_definition() {
    for text in [
        "{a = b} x := gcd(a, c); y := gcd(b, c) {x = y}",
        "{even(a)} if even(a) then x := 1 else x := 2 {x = 1}",
        "{a > 0} x := pick(a > 0, b, c) {x = pick(true, b, c)}",
        "{power_raises(a, b) = 0} x := a ^ b {x = a ^ b}",
        "{true} x := gcd(a, b); while n > 0 do (x := gcd(a, b); n := n - 1) {x = gcd(a, b)}",
    ] {
        assert_verdict(&read_mine(text), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn a_definition_describes_its_operator() {
    for text in [
        format!("{GCD} {{true}} x := gcd(4, 6) {{x = 2}}"),
        format!("{EVEN} {{true}} x := 2 * y {{even(x)}}"),
        format!("{RAISES} {{0 <= n && n < 9}} x := 2 ^ n {{true}}"),
        "function pick(c, a, b) = if c = 1 then a else b; {true} m := pick(a > b, a, b) {m >= a && m >= b}".to_owned(),
    ] {
        assert_verdict(&read_mine(&text), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn values_that_the_solver_makes_up_show_nothing() {
    // Each is true of the Rust functions, and false of some others.
    for text in [
        "{true} x := gcd(4, 6) {x = 2}",
        "{true} x := 2 * y {even(x)}",
        "x := 2 ^ 3",
        "function power(b, e) = if e <= 0 then 1 else b * b ^ (e - 1); x := 2 ^ 3",
    ] {
        assert_verdict(&read_mine(text), "unknown");
    }
}

#[test]
#[ignore = "needs z3"]
fn a_definition_must_terminate() {
    let triple = read_mine("function gcd(a, b) = 1 + gcd(a, b); {true} x := gcd(4, 6) {x = 2}");
    let report = assert_verdict(&triple, "not proved");
    assert_eq!(report.obligations()[0].goal, Goal::Function);
}

#[test]
fn a_wrong_claim_is_refuted_by_the_rust_function() {
    for (text, fault) in [
        ("{true} x := gcd(4, 6) {x = 3}", "ends in [x ↦ 2]"),
        (
            "function gcd(a, b) = 3; {true} x := gcd(4, 6) {x = 3}",
            "ends in [x ↦ 2]",
        ),
        ("{true} x := 3 {even(x)}", "ends in [x ↦ 3]"),
        ("{true} x := pick(even(4), 5, 6) {x = 6}", "ends in [x ↦ 5]"),
        ("x := 2 ^ n", "raises `bad_exponent` in [n ↦ -1"),
    ] {
        let report = assert_verdict(&read_mine(text), "refuted");
        assert!(report.verdict().to_string().contains(fault), "{report:?}");
    }
}

#[test]
#[ignore = "needs z3"]
fn the_solver_finds_a_rare_exception() {
    let text = format!("{RAISES} if n * 7 = 864199 then x := 2 ^ n");
    let report = assert_verdict(&read_mine(&text), "refuted");
    let Verdict::Refuted(run) = report.verdict() else {
        panic!()
    };
    assert_eq!(run.start()["n"], 864199 / 7);
}

#[test]
fn every_rule_asks_that_an_operator_does_not_raise() {
    let before = wlp(&stm! { in Mine; x := a ^ b }, &true.into()).unwrap();
    assert_eq!(before.to_string(), "power_raises(a, b) = 0 && true");

    let conditions = read_mine("if a > 0 && a ^ b > 1 then skip")
        .conditions()
        .unwrap();
    let expected = "true ==> a > 0 ==> power_raises(a, b) = 0";
    assert_eq!(
        (conditions[0].goal, conditions[0].formula.to_string()),
        (Goal::Operator, expected.to_owned())
    );

    let check = |triple| verifier().check(&Proof::by(Rule::Assign, triple, []));
    assert!(matches!(
        check(triple! { in Mine; {true} x := a ^ b {true} }),
        Err(Flaw::Misapplied(_))
    ));
    check(triple! { in Mine; {power_raises(a, b) = 0 && true} x := a ^ b {true} }).unwrap();
}

#[test]
fn conditions_that_would_grow_quadratically_are_refused() {
    let tower = read_mine(&format!("x := {}1", "1 ^ ".repeat(5000)));
    let refusal = tower.conditions().unwrap_err().to_string();
    assert!(refusal.contains("nest too deeply"), "{refusal}");
}

#[test]
fn a_printed_triple_reads_back() {
    for text in [
        format!("{GCD} {EVEN} {{even(a)}} x := gcd(a, b) {{forall k. even(k * x)}}"),
        format!("{RAISES} [true] x := pick(even(a), a ^ 2, 0) [true]"),
        "times 2 do swap x, y; z := let k = 2 ^ x in (k + k)".to_owned(),
    ] {
        let triple = read_mine(&text);
        assert_eq!(read_mine(&triple.to_string()), triple);
    }
}

#[test]
fn functions_that_do_not_fit_their_operators_are_refused() {
    let refusal = |triple: Triple| triple.conditions().unwrap_err().to_string();
    assert_eq!(
        refusal(read_mine("function gcd(a) = a; skip")),
        "`gcd` describes the operator `gcd`, so it needs 2 parameter(s)"
    );
    // Otherwise the two could call each other, and neither would be seen to recurse.
    assert_eq!(
        refusal(read_mine(
            "function f(a) = 1 + gcd(a, a); function gcd(a, b) = f(a); skip"
        )),
        "no function `gcd` is declared before this"
    );

    mod other {
        use catawhile::prelude::*;

        operator! {
            #[syntax(Aexp = Aexp "&" Aexp, left = 95)]
            pub(super) fn gcd(a: Int, b: Int) -> Int { a + b }
        }
    }
    language! { Ambiguous = While + Gcd + other::Gcd }
    let text = "{true} x := a & b {x = gcd(a, b)}";
    assert_eq!(
        refusal(Triple::parse_for::<Ambiguous>(text, ReadOptions::new()).unwrap()),
        "two operators have a function named `gcd`; rename one of them"
    );
}

#[test]
#[ignore = "needs z3"]
fn programs_with_operators_are_compared() {
    assert_equivalent("x := gcd(a + a, b)", "x := gcd(2 * a, b)");
    assert_equivalent("x := a ^ b; x := 0", "x := 0 * a ^ b");
    for (first, second) in [
        // They differ only for an exponent that no run tries.
        ("if n * 7 = 864199 then x := 2 ^ n; x := 0", "x := 0"),
        ("x := gcd(4, 6)", "x := 2"),
    ] {
        let verdict = within(30).compare(&comparison(first, second)).unwrap();
        assert!(!matches!(verdict, Compared::Equivalent), "{first}");
    }
}
