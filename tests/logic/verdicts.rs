//! The four verdicts.

use catawhile::fragments::*;
use catawhile::logic::{Annotated, Assertion, Flaw, Goal, Obligation, Proof, Rule, Status};
use outside_unless::Unless;
use quickcheck::Arbitrary;

use super::*;
use crate::support::{Bounded, Operators, generator};

#[test]
#[ignore = "needs z3"]
fn the_examples_are_proved_and_their_faults_refuted() {
    for example in ["factorial", "division", "gcd"] {
        for (suffix, verdict) in [("", "proved"), ("_total", "proved"), ("_faulty", "refuted")] {
            let path = format!("examples/triples/{example}{suffix}.while");
            let text = std::fs::read_to_string(&path).unwrap();
            assert_eq!(read(&text).is_total(), suffix == "_total");
            assert_verdict(&read(&text), verdict);
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn every_construct_can_be_proved() {
    for text in [
        "{true} x := -7 / 2; y := 7 % -2 {x = -4 && y = -1}",
        "{b != 0} q := a / b; r := a % b {a = q * b + r && (b < 0 ==> r <= 0)}",
        "{n = z * m + x && 0 <= x < m} skip {z = n / m && x = n % m}",
        "if y != 0 && x / y > 0 then assert x != 0",
        "[true] repeat x := x + 1 until x > 10 [x > 10]",
        "[n >= 0] s := 0; for i := 1 to n do s := s + 2 [s = 2 * n && i = n + 1]",
        "{x = 1} begin var x := 5; y := x end {x = 1 && y = 5}",
        "{true} x := 1 or x := 2 {x >= 1}",
        "{x > 0} if x < 0 then abort {true}",
        "{x = 1} assert x > 0 before y := x {y = 1}",
        "havoc x; assume x > 3; assert x > 2",
        "{exists k. x = 2 * k} x := x + 2 {exists k. x = 2 * k}",
        "[true] while x > 0 do (y := x; while y > 0 do y := y - 1; x := x - 1) [x <= 0]",
        "`a b) (assert false` := 1; assert `a b) (assert false` = 1",
        "x := 0; y := 0; while x < n invariant y = x * x * x do (y := y + 3 * x * x + 3 * x + 1; x := x + 1); assert y = x * x * x",
    ] {
        assert_verdict(&read(text), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn the_solver_finds_runs_that_sampling_would_not() {
    let text = "i := 0; while i < 3 do (havoc d; s := s + d; i := i + 1); assert s * 7 != 864199";
    let report = assert_verdict(&read(text), "refuted");
    let Verdict::Refuted(run) = report.verdict() else {
        panic!("{report:?}")
    };
    let sum = (run.input()[..3].iter()).fold(run.start()["s"].clone(), |sum, d| &sum + d);
    assert_eq!(sum, 864199 / 7);
}

#[test]
#[ignore = "needs z3"]
fn a_weak_invariant_is_told_from_wrong_code() {
    let text = "{n >= 0}\ni := 0;\nwhile i < n invariant i >= 0 do i := i + 1\n{i = n}";
    let report = assert_verdict(&read(text), "not proved");
    let Verdict::NotProved(obligation) = report.verdict() else {
        panic!("{report:?}")
    };
    assert_eq!(obligation.goal, Goal::Postcondition);
    assert!(
        report
            .verdict()
            .to_string()
            .starts_with("not proved: it does not follow that the postcondition holds")
    );
    assert_eq!(&text[obligation.span.unwrap().bytes()], "i = n");
    assert_verdict(&read(&text.replace("i >= 0 do", "i <= n do")), "proved");
    assert_verdict(&read(&text.replace("i < n", "i <= n")), "refuted");
}

#[test]
#[ignore = "needs z3"]
fn what_was_inferred_can_be_pasted_in() {
    let text = "[n >= 0] x := n; y := 0; while x > 0 HERE do (x := x - 1; y := y + 2) [y = 2 * n]";
    let hints =
        assert_verdict(&read(&text.replace("HERE", "")), "proved").inferred()[0].to_string();
    let report = assert_verdict(&read(&text.replace("HERE", &hints)), "proved");
    assert!(report.inferred().is_empty(), "{hints}");
}

#[test]
#[ignore = "needs z3"]
fn what_was_inferred_has_only_the_names_of_the_text() {
    for text in [
        "[true] while i > 0 @ do (j := i; while j > 0 @ do j := j - 1; i := i - 1) [i <= 0]",
        "[n >= 0 && x = n] begin var x := 0; while x < n @ do x := x + 1; y := x end [x = y]",
        "[n >= 0] s := 0; for i := 1 to n do s := s + 2 [s = 2 * n]",
        "[n >= 0] for i := 1 to n do n := n + 1 [n >= 0]",
    ] {
        let report = assert_verdict(&read(&text.replace('@', " ")), "proved");
        let hints = Vec::from_iter(report.inferred().iter().map(ToString::to_string));
        let known = format!("{text} invariant variant true");
        for word in hints
            .join(" ")
            .split(|c: char| !c.is_alphanumeric() && c != '_')
        {
            let is_known = known
                .split(|c: char| !c.is_alphanumeric())
                .any(|each| each == word);
            assert!(is_known || word.parse::<Int>().is_ok(), "{hints:?}");
        }
        let pasted = hints
            .iter()
            .fold(text.to_owned(), |text, hint| text.replacen('@', hint, 1));
        assert_verdict(&read(&pasted), "proved");
    }
}

#[test]
#[ignore = "needs z3"]
fn the_bound_of_a_for_loop_is_shown_as_it_was_written() {
    let report = assert_verdict(&read("[true] for i := 1 to m + n do skip [true]"), "proved");
    assert_eq!(report.inferred()[0].variant, Some(aexp!(in _; m + n - i)));
}

const FACTORIAL: &str = "function fac(n) = if n <= 0 then 1 else n * fac(n - 1);";

#[test]
#[ignore = "needs z3"]
fn no_state_is_shown_against_a_claim_that_holds_in_it() {
    for text in [
        &format!("{FACTORIAL} {{true}} skip {{fac(n) > 0}}"),
        &format!("{FACTORIAL} {{true}} skip {{forall k. k = n ==> fac(k) > 0}}"),
        "{true} skip {1 / 0 = 5}",
    ] {
        let report = within(4).verify(&read(text)).unwrap();
        let fails = |each: &Obligation| matches!(each.status, Status::Fails(_));
        assert!(!report.obligations().iter().any(fails), "{report:?}");
        assert!(matches!(name(&report), "unknown" | "proved"), "{report:?}");
    }
    let text = format!("{FACTORIAL} {{true}} skip {{fac(n) > 0}}");
    let axiom = Proof::by(Rule::Skip, read(&text.replace("true", "fac(n) > 0")), []);
    let checked = within(4).check(&Proof::by(Rule::Consequence, read(&text), [axiom]));
    assert!(!matches!(checked, Err(Flaw::Invalid { .. })), "{checked:?}");
}

#[test]
#[ignore = "needs z3"]
fn a_state_that_breaks_an_obligation_with_a_call_or_a_quantifier_is_shown() {
    for post in ["fac(i) = 1", "forall k. k < i ==> k < 1"] {
        let text =
            format!("{FACTORIAL} {{i = 0}} while i < 1 invariant i <= 2 do i := i + 1 {{{post}}}");
        let report = assert_verdict(&read(&text), "not proved");
        let Verdict::NotProved(obligation) = report.verdict() else {
            panic!("{report:?}")
        };
        assert_eq!(obligation.status, Status::Fails(State::from([("i", 2)])));
    }
}

#[test]
#[ignore = "needs z3"]
fn a_function_that_may_not_end_proves_nothing() {
    for body in [
        "1 + f(k)",
        "if k = 0 then 0 else 1 + f(k - 1)",
        "if k < 0 then 0 else 1 + f(k + 1)",
    ] {
        let text = format!("function f(k) = {body}; {{f(x) = 7}} skip {{x = 123456}}");
        let report = within(4).verify(&read(&text)).unwrap();
        assert_ne!(name(&report), "proved", "{body}");
    }
}

#[test]
#[ignore = "needs z3"]
fn a_loop_that_need_not_end_has_no_total_proof() {
    assert_verdict(&read("{true} while x != 0 do x := x - 1 {x = 0}"), "proved");
    assert_verdict(
        &read("[true] while x != 0 do x := x - 1 [x = 0]"),
        "refuted",
    );
}

#[test]
#[ignore = "needs z3"]
fn sugar_from_another_crate_is_verified() {
    language! { Mine = While + Unless }
    let program: Stm<Mine> = "unless x >= 0 do x := -x".parse().unwrap();
    let triple = |post| Triple::partial(true.into(), &program, post);
    assert_verdict(&triple(bexp!(in _; x >= 0)), "proved");
    assert_verdict(&triple(bexp!(in _; x > 0)), "refuted");
}

language! { Verifiable = Operators + Loops + Abort + Choice }

/// The bound in each postcondition is the greatest value that `x` reaches, or one less.
#[test]
#[ignore = "needs z3"]
fn no_verdict_contradicts_brute_force() {
    let (mut random, mut cases) = (generator(), Vec::new());
    for round in 0..120 {
        let program = Bounded::<Verifiable>::arbitrary(&mut random).program();
        let program = stm! { turns := 0; #program };
        let (mut pre, mut starts) = (Assertion::from(true), vec![State::new()]);
        for var in stm! { x := x; #program }
            .free_vars()
            .into_iter()
            .filter(|var| var.as_str() != "turns")
        {
            pre = bexp!(in Annotated; #pre && -1 <= #var && #var <= 1);
            let extended = |start: &State| {
                [-1, 0, 1].map(|value| {
                    let mut start = start.clone();
                    start.set(&var, value);
                    start
                })
            };
            starts = starts.iter().flat_map(extended).collect();
        }
        let rules = program.structural().unwrap();
        let found = Vec::from_iter(starts.iter().map(|start| {
            rules
                .explore(start, Options::new())
                .unwrap()
                .summary()
                .clone()
        }));
        let finals = found
            .iter()
            .flat_map(|each| each.finals().map(|(end, _)| end["x"].clone()));
        let is_tight = round % 3 == 0;
        let Some(greatest) = finals.max() else {
            continue;
        };
        let bound = &greatest - &Int::from(i64::from(is_tight));
        let holds = !is_tight && found.iter().all(|each| each.failure().is_none());

        let post = bexp!(in Annotated; x <= #bound);
        let triple = match round % 2 {
            0 => Triple::partial(pre, &program, post),
            _ => Triple::total(pre, &program, post),
        };
        cases.push((triple, holds));
    }
    assert_sound(cases, 20);
}
