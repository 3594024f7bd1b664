//! What needs no solver: reading, refusals, conditions, and refuting by running.

use catawhile::logic::{Annotated, Assertion, format, wlp};
use catawhile::{ReadOptions, triple};

use super::*;
use crate::support::check;

fn without_solver(text: &str) -> Report {
    let verifier = verifier().solver("no such solver");
    verifier.verify(&read(text)).unwrap()
}

#[test]
fn the_macro_and_the_reader_agree() {
    let written = triple! {
        function fac(n) = if n <= 0 then 1 else n * fac(n - 1);
        [x = n && forall k. k > 0 ==> exists j. j < k]
        havoc y; assume y = 1;
        while x > 1 invariant y * fac(x) = fac(n) variant x do (y := y * x; x := x - 1)
        [y = fac(n)]
    };
    let text = "function fac(n) = if n <= 0 then 1 else n * fac(n - 1)
        [x = n && forall k. k > 0 ==> exists j. j < k]
        havoc y; assume y = 1;
        while x > 1 invariant y * fac(x) = fac(n) variant x do (y := y * x; x := x - 1)
        [y = fac(n)]";
    assert_eq!(read(text), written);
    assert_eq!(read(&written.to_string()), written);
    assert!(written.is_total());
}

#[test]
fn a_printed_triple_reads_back() {
    fn law(pre: Assertion, program: Stm<Annotated>, post: Assertion, is_total: bool) -> bool {
        let triple = match is_total {
            true => Triple::total(pre, &program, post),
            false => Triple::partial(pre, &program, post),
        };
        triple.to_string().parse() == Ok(triple)
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn braces_are_conditions_and_groups_but_never_comments() {
    let triple = read("{x = 1} while x < 3 { x := x + 1 } {x = 3}");
    assert_eq!(
        triple,
        triple! { {x = 1} while x < 3 do x := x + 1 {x = 3} }
    );
    assert_eq!(read("{ x := 1 }; y := 2"), read("x := 1; y := 2"));
    for text in ["{x = 1} x := 2", "{true} x := 1 { a note } {x = 1}"] {
        assert!(text.parse::<Triple>().is_err(), "{text}");
    }
}

#[test]
fn formatting_keeps_the_conditions() {
    let clean = format("{x=1}  y:=x;y:=y+1 {y=2}", 80, ReadOptions::new());
    assert_eq!(clean.unwrap(), "{x=1}\ny := x;\ny := y + 1\n{y=2}\n");
}

#[test]
fn other_constructs_are_refused_by_name() {
    for (text, word) in [
        ("skip par skip", "par"),
        ("read x", "read"),
        ("print 1", "print"),
        ("raise e", "raise"),
        ("try skip catch skip", "try"),
        ("call p", "p"),
        ("{f(1) = 1} skip {true}", "f"),
        ("function f(n) = n; {f(1, 2) = 1} skip {true}", "f"),
        ("function f(n) = m; {f(1) = 1} skip {true}", "m"),
    ] {
        let refusal = verifier().verify(&read(text)).unwrap_err().to_string();
        assert!(refusal.contains(&format!("`{word}")), "{text}: {refusal}");
    }
}

#[test]
fn wlp_substitutes_backwards() {
    let swap = stm! { in Annotated; z := x; x := y; y := z };
    let condition = wlp(&swap, &bexp! { in Annotated; x = b && y = a }).unwrap();
    assert_eq!(condition, bexp! { in Annotated; y = b && x = a });
}

#[test]
fn without_a_solver_runs_still_refute() {
    for (text, fault) in [
        ("{true} y := x * x {y > x}", "postcondition is false"),
        ("if x = 3 then abort", "aborts"),
        ("havoc x; assert x != 2", "with the input 2"),
        ("y := 1 / (x - 1)", "divides by zero"),
        ("{true} x := 1 or x := 2 {x = 1}", "with the schedule R"),
        ("[true] while x = 0 do skip [true]", "need not end"),
    ] {
        let report = without_solver(text);
        let Verdict::Refuted(run) = report.verdict() else {
            panic!("{text}: {report:?}")
        };
        assert!(run.to_string().contains(fault), "{text}: {run}");
    }
}

#[test]
fn without_a_solver_the_reason_says_how_to_get_one() {
    let report = without_solver("{x > 0} x := x + 1 {x > 1}");
    let Verdict::Unknown { reason, .. } = report.verdict() else {
        panic!("{report:?}")
    };
    assert!(
        reason.contains("apt install z3") && reason.contains("CATAWHILE_Z3"),
        "{reason}"
    );
}

#[test]
fn a_program_with_many_long_paths_is_refused() {
    let nested = (0..2000).fold(stm! { x := 1 }, |s, _| stm! { if true then #s });
    assert!(verifier().verify(&Triple::plain(&nested)).is_err());
}
