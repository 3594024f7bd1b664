//! Arrays, jumps, routines and their contracts.

use catawhile::logic::{Flaw, Goal, Proof, Rule};

use super::*;

#[test]
fn a_misuse_is_refused_in_place() {
    for (text, place, says) in [
        ("a := [1]; x := a + 1", "a", "`a` is an array"),
        (
            "b := a; b[0] := 1; if a = c then skip",
            "a",
            "`a` is an array",
        ),
        ("skip; break", "break", "in no loop"),
        ("break; continue; break", "break", "in no loop"),
        ("proc p(x) { skip } p(1, 2)", "p(1, 2)", "takes 1 argument"),
        (
            "proc p(var x) { skip } p(1 + y)",
            "1 + y",
            "must be a variable",
        ),
        ("proc p() { halt } p()", "halt", "within a routine"),
        ("q(1)", "q(1)", "no routine `q`"),
        (
            "fun f() { return 1 } {true} {f() = 1} skip {true}",
            "{f() = 1}",
            "cannot call a routine",
        ),
        ("(invariant {true} skip)", "invariant {true}", "no loop"),
    ] {
        let refusal = verifier().verify(&extended(text)).unwrap_err();
        assert!(refusal.to_string().contains(says), "{text}: {refusal}");
        assert_eq!(&text[refusal.span().unwrap().bytes()], place);
    }
}

#[test]
fn routines_that_double_at_each_level_are_refused() {
    let routines =
        String::from_iter((0..30).map(|n| format!("proc p{n}() {{ p{0}(); p{0}() }}\n", n + 1)));
    let triple = extended(&format!("{routines} proc p30() {{ x := x + 1 }} p0()"));
    assert!(triple.expanded().unwrap_err().to_string().contains("nodes"));
}

#[test]
fn a_jump_is_not_proved_apart_from_its_program() {
    let verifier = verifier().solver("no such solver");
    let halting = extended("{x = 0} halt {x = 0}");
    let unfolded = Triple::partial(
        halting.pre().clone(),
        &halting.expanded().unwrap(),
        halting.post().clone(),
    );
    for proof in [
        Proof::by(Rule::Jump, halting.clone(), []),
        Proof::by(Rule::Unfold, halting, [Proof::by(Rule::Skip, unfolded, [])]),
    ] {
        assert!(matches!(verifier.check(&proof), Err(Flaw::Misapplied(_))));
    }
}

#[test]
#[ignore = "needs z3"]
fn true_claims_are_proved() {
    for text in [
        "{true} a := [1, 2]; b := a; b[0] := 5 {a[0] = 1 && b[0] = 5 && len(b) = 2}",
        "{n >= 0} a := array(n, 7) {len(a) = n && forall k. 0 <= k < n -> a[k] = 7}",
        "{len(a) > 1} a[0] += a[1] {a[0] = old(a[0] + a[1])}",
        "[true] for i := 0 to len(a) - 1 do a[i] := 0 [forall k. 0 <= k < len(a) -> a[k] = 0]",
        "function sum(a, n) = if n <= 0 then 0 else sum(a, n - 1) + a[n - 1];
         {true} s := 0; i := 0; while i < len(a) do (s := s + a[i]; i := i + 1) {s = sum(a, len(a))}",
        "[n >= 0] s := 0; for i := 1 to n do (if i % 2 = 0 then continue; s := s + 1) [s <= n]",
        "[true] i := 0; while true do (if i >= len(a) then break; if a[i] = x then break; i := i + 1) [i < len(a) -> a[i] = x]",
        "{true} x := 1; if y > 0 then halt; x := 2 {x = 1 <==> y > 0}",
        "[x > 0 && y > 0] do[x > 0 && y > 0] x > y -> x := x - y [] y > x -> y := y - x od [x = y]",
        // Scope is static, and operands are evaluated from left to right.
        "fun f() { return x } {x = 1} { var x := 2; y := f(); } {y = 1}",
        "fun next() { c := c + 1; return c } {c = 0} x := c + 10 * next() + min(next(), 9) {x = 12 && c = 2}",
        "fun next() { c := c + 1; return c } {c = 0} if c > 0 && next() > 0 then skip {c = 0}",
        "fun next() { c := c + 1; return c } [c = 0] while next() < 5 do skip [c = 5]",
        "fun power(b, n) { return 0 } {n > 0} x := power(1, n); y := 1 ** n {x = 0 && y > 0}",
        "proc p(val a, res b) { b := a + b + 1 } {true} y := 9; p(1, y) {y = 2}",
        "proc swap(var a, i, j) requires 0 <= i < len(a) && 0 <= j < len(a)
           ensures a[i] = old(a[j]) && a[j] = old(a[i]) { var t := a[i]; a[i] := a[j]; a[j] := t }
         {true} b := [1, 2]; swap(b, 0, 1) {b[0] = 2 && len(b) = 2}",
        "proc swap(var a, var b) ensures a = old(b) && b = old(a) { var t := a; a := b; b := t }
         {x = 3} swap(x, x) {x = 3}",
        "fun f(n) requires n >= 0 ensures result = n! { if n = 0 then return 1; return n * f(n - 1) }
         [x = 3] y := f(x) [y = 3!]",
        "fun even(n) requires n >= 0 ensures result = 1 - n % 2 decreases n { return n = 0 ? 1 : odd(n - 1) }
         fun odd(n) requires n >= 0 ensures result = n % 2 decreases n { return n = 0 ? 0 : even(n - 1) }
         [true] y := even(10) [y = 1]",
        "fun ack(m, n) requires m >= 0 && n >= 0 ensures result > 0 decreases m, n {
           if m = 0 then return n + 1; if n = 0 then return ack(m - 1, 1); return ack(m - 1, ack(m, n - 1))
         } [true] y := ack(2, 2) [y > 0]",
    ] {
        assert_proved(&extended(text));
    }
}

#[test]
#[ignore = "needs z3"]
fn a_contract_that_is_wrong_is_reported() {
    for (text, goal) in [
        (
            "fun f(n) ensures result > n { return n } {true} skip {true}",
            Goal::Contract,
        ),
        (
            "fun f(n) ensures result = 1 { if n > 0 then return 1 } {true} skip {true}",
            Goal::Return,
        ),
        (
            "fun f(n) ensures true { return 1 } {true} y := f(0) {y = 1}",
            Goal::Postcondition,
        ),
        (
            "fun f(n) requires n >= 0 { if n = 5 then f(-1) } {true} skip {true}",
            Goal::Call,
        ),
        (
            "fun f(n) decreases n { if n != 0 then f(n - 1) } [true] f(1) [true]",
            Goal::Recursion,
        ),
        // Each holds unless two names are one variable.
        (
            "proc p(var a, var b) ensures a = 1 { a := 1; b := 2 } {true} p(x, x) {true}",
            Goal::Contract,
        ),
        (
            "proc p(var a) ensures a = 1 { a := 1; g := 2 } {true} p(g) {true}",
            Goal::Contract,
        ),
    ] {
        let report = assert_verdict(&extended(text), "not proved");
        let Verdict::NotProved(failing) = report.verdict() else {
            panic!()
        };
        assert_eq!(failing.goal, goal, "{text}");
    }
}

#[test]
#[ignore = "needs z3"]
fn nothing_is_known_of_a_cell_out_of_bounds() {
    let report = within(4)
        .verify(&extended("{true} a := array(2, 5) {a[7] = 5}"))
        .unwrap();
    assert_eq!(name(&report), "unknown");
}

#[test]
#[ignore = "needs z3"]
fn the_solver_finds_arrays_that_sampling_would_not() {
    let text = "{len(a) = 7} assert a[6] - a[2] != 123 * 1001 {true}";
    let report = assert_verdict(&extended(text), "refuted");
    let Verdict::Refuted(run) = report.verdict() else {
        panic!()
    };
    let cell = |index| run.start().array("a").get(index).unwrap();
    assert_eq!(cell(6) - cell(2), 123_123);
}
