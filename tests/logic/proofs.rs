//! The checker, on proofs that are built by hand and on those that are tampered with.

use catawhile::logic::{Flaw, Proof, Rule};
use catawhile::triple;

use super::*;
use crate::support::check;

fn by<const N: usize>(rule: Rule, conclusion: &str, premises: [Proof; N]) -> Proof {
    Proof::by(rule, read(conclusion), premises)
}

#[test]
fn an_axiom_is_checked_with_no_solver() {
    let check = |rule, text| {
        verifier()
            .solver("no such solver")
            .check(&by(rule, text, []))
    };
    for (rule, right, wrong) in [
        (Rule::Skip, "{x = 1} skip {x = 1}", "{x = 1} skip {1 = x}"),
        (
            Rule::Assign,
            "{y = 1} x := y {x = 1}",
            "{x = 1} x := y {y = 1}",
        ),
        (
            Rule::Assign,
            "{y != 0 && 1 / y = 1} x := 1 / y {x = 1}",
            "{1 / y = 1} x := 1 / y {x = 1}",
        ),
        (Rule::Abort, "{false} abort {true}", "{true} abort {false}"),
        (
            Rule::Assert,
            "{x > 0 && true} assert x > 0 {true}",
            "{true} assert x > 0 {true}",
        ),
        (
            Rule::Assume,
            "{x > 0 ==> y = 1} assume x > 0 {y = 1}",
            "{true} assume x > 0 {y = 1}",
        ),
        (
            Rule::Havoc,
            "{forall x. x = y} havoc x {x = y}",
            "{x = y} havoc x {x = y}",
        ),
    ] {
        check(rule.clone(), right).unwrap();
        assert!(
            matches!(check(rule, wrong), Err(Flaw::Misapplied(_))),
            "{wrong}"
        );
    }
    // Substitution must not capture `y`.
    assert!(check(Rule::Assign, "{exists y. y < y} x := y {exists y. y < x}").is_err());
}

#[test]
fn the_partial_rule_for_loops_does_not_prove_a_total_triple() {
    let proof = |[open, close]: [char; 2]| {
        let bracket = |text: &str| {
            text.replace('{', &open.to_string())
                .replace('}', &close.to_string())
        };
        let body = by(
            Rule::Skip,
            &bracket("{true && true} skip {true && true}"),
            [],
        );
        let body = by(
            Rule::Consequence,
            &bracket("{true && true} skip {true}"),
            [body],
        );
        by(
            Rule::While,
            &bracket("{true} while true do skip {!true && true}"),
            [body],
        )
    };
    let verifier = verifier().solver("no such solver");
    assert!(matches!(
        verifier.check(&proof(['{', '}'])),
        Err(Flaw::Undecided(_))
    ));
    assert!(matches!(
        verifier.check(&proof(['[', ']'])),
        Err(Flaw::Misapplied(_))
    ));
}

#[test]
#[ignore = "needs z3"]
fn the_book_s_rule_for_total_correctness_is_checked() {
    let proof = |guard: &str| {
        let axiom = by(Rule::Assign, "[x - 1 = z] x := x - 1 [x = z]", []);
        let body = by(
            Rule::Consequence,
            "[z >= 0 && x = z + 1] x := x - 1 [x = z]",
            [axiom],
        );
        let conclusion = format!("[exists z. z >= 0 && x = z] while {guard} do x := x - 1 [x = 0]");
        by(
            Rule::Countdown("z".into(), bexp!(in _; x = z)),
            &conclusion,
            [body],
        )
    };
    verifier().check(&proof("x != 0")).unwrap();
    assert!(matches!(
        verifier().check(&proof("x >= 0")),
        Err(Flaw::Invalid { .. })
    ));
}

#[test]
#[ignore = "needs z3"]
fn a_false_side_condition_comes_with_a_state() {
    let axiom = by(Rule::Assign, "{x + 1 > 0} x := x + 1 {x > 0}", []);
    let proof = by(Rule::Consequence, "{x >= -1} x := x + 1 {x > 0}", [axiom]);
    let Err(Flaw::Invalid { state, .. }) = verifier().check(&proof) else {
        panic!()
    };
    assert_eq!(state["x"], -1);
}

/// The proof with `change` made to the node that has this number, counted from the root.
fn corrupted(proof: &Proof, number: &mut isize, change: &dyn Fn(&Proof) -> Proof) -> Proof {
    *number -= 1;
    if *number == -1 {
        return change(proof);
    }
    let premises = Vec::from_iter(
        proof
            .premises()
            .iter()
            .map(|premise| corrupted(premise, number, change)),
    );
    Proof::by(proof.rule().clone(), proof.conclusion().clone(), premises)
}

fn size(proof: &Proof) -> usize {
    1 + proof.premises().iter().map(size).sum::<usize>()
}

fn corrupt(node: &Proof, kind: u8) -> Proof {
    let (mut rule, triple, mut premises) =
        (node.rule().clone(), node.conclusion(), node.premises());
    let (mut pre, mut program, mut post) = (
        triple.pre().clone(),
        triple.program().clone(),
        triple.post().clone(),
    );
    match kind % 5 {
        0 => {
            rule = if rule == Rule::Skip {
                Rule::Abort
            } else {
                Rule::Skip
            }
        }
        1 if premises.pop().is_none() => premises.push(node.clone()),
        1 => {}
        2 => program = stm! { in _; #program; stray := 1 },
        3 => post = bexp!(in _; #post && stray = 1),
        _ => pre = bexp!(in _; #pre || stray = 1),
    }
    let conclusion = if triple.is_total() {
        Triple::total
    } else {
        Triple::partial
    };
    Proof::by(rule, conclusion(pre, &program, post), premises)
}

#[test]
#[ignore = "needs z3"]
fn a_proof_with_one_node_corrupted_is_rejected() {
    static PROOFS: std::sync::LazyLock<[Proof; 2]> = std::sync::LazyLock::new(|| {
        let triples = [
            triple! { [n >= 0] i := 0; while i < n do if i < 5 then i := i + 1 else (i := i + 1; skip) [i = n] },
            triple! { {x > 0} (y := 6 / x or y := 0); assert x > 0; while y > 0 do y := y - 1 {y = 0 && x > 0} },
        ];
        triples.map(|triple| match assert_verdict(&triple, "proved").verdict() {
            Verdict::Proved(proof) => proof.clone(),
            other => panic!("{other:?}"),
        })
    });
    fn law(which: bool, number: usize, kind: u8) -> bool {
        let proof = &PROOFS[usize::from(which)];
        let broken = corrupted(proof, &mut ((number % size(proof)) as isize), &|node| {
            corrupt(node, kind)
        });
        matches!(
            verifier().check(&broken),
            Err(Flaw::Misapplied(_) | Flaw::Invalid { .. })
        )
    }
    PROOFS
        .iter()
        .for_each(|proof| verifier().check(proof).unwrap());
    check(law as fn(_, _, _) -> _);
}
