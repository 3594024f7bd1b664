//! Rust functions as expressions.

use catawhile::prelude::*;
use catawhile::{Agreement, Engine, Failure, Limit, Stop, am};

use crate::{ends_everywhere, ends_where_taken, outcomes};

operator! { fn is_even(n: Int) -> bool { n.mod_floor(&2.into()) == Some(Int::ZERO) } }
operator! { fn pick(b: bool, yes: Int, no: Int) -> Int { if b { yes } else { no } } }
operator! { fn square(n: Int) -> Int { &n * &n } }
operator! {
    #[syntax(Aexp = "|" Aexp "|")]
    fn size(n: Int) -> Int { n.abs() }
}
operator! {
    fn natural(n: Int) -> Result<Int, &'static str> { if n < 0 { Err("negative") } else { Ok(n) } }
}
operator! {
    /// It panics unless it is guarded.
    fn inverse(n: Int) -> Int { Int::from(100).div_floor(&n).unwrap() }
}

language! { Total = While + IsEven + Pick + Square + Size + Natural }
language! { Applying = Total + Inverse }

fn read(text: &str) -> Stm<Applying> {
    text.parse().unwrap()
}

#[test]
fn operands_and_results_may_be_of_either_sort() {
    let program = stm!(in Applying; if is_even(4) then x := pick(!is_even(square(3)), 7, 8));
    ends_everywhere(&program, &[("x", 7)]);
    ends_everywhere(&read("x := |2 - 9| + 1"), &[("x", 8)]);
    assert_eq!(square(3.into()), 9);
}

#[test]
fn an_error_is_an_exception_at_the_operator_s_place() {
    let text = "x := 1; y := 2 + natural(-x)";
    for (engine, outcome) in outcomes(&read(text)) {
        let error = outcome.unwrap_err();
        assert_eq!(
            error.stop(),
            &Failure::Exception("negative".into()).into(),
            "{engine}"
        );
        assert_eq!(
            &text[error.span().unwrap().bytes()],
            "natural(-x)",
            "{engine}"
        );
    }
    ends_where_taken(
        &read("begin x := natural(-1) handle negative: x := 5 end"),
        &[("x", 5)],
    );
}

#[test]
fn the_left_operand_s_failure_comes_first() {
    for (text, name) in [
        ("x := natural(-1) + 1 / 0", "negative"),
        ("x := 1 / 0 + natural(-1)", "division_by_zero"),
        ("x := pick(true, 1 / 0, natural(-1))", "division_by_zero"),
    ] {
        for (engine, outcome) in outcomes(&read(text)) {
            let expected = Stop::from(Failure::Exception(name.into()));
            assert_eq!(outcome.unwrap_err().stop(), &expected, "{engine}: {text}");
        }
    }
}

#[test]
fn a_guard_keeps_an_operator_from_being_applied() {
    ends_everywhere(
        &read("if x != 0 && inverse(x) > 1 then y := 1 else y := 2"),
        &[("y", 2)],
    );
}

#[test]
fn a_result_is_held_to_the_limit_on_bits() {
    let program = read("x := 3; while true do x := square(x)");
    for engine in Engine::ALL {
        let error = engine.run_with(&program, &State::new(), Limits::new().max_bits(200));
        assert_eq!(
            error.unwrap_err().stop(),
            &Stop::Limit(Limit::Bits(200)),
            "{engine}"
        );
    }
}

#[test]
fn it_has_its_own_fine_steps_and_instruction() {
    let call = aexp!(in Applying; pick(true, x, 2));
    let steps = call
        .fine()
        .unwrap()
        .steps(&State::from([("x", 5)]), Options::new());
    assert!(
        steps
            .map(|step| step.proof()[0].rule)
            .eq(["PICK-yes", "PICK-N", "NUM"])
    );

    let code = "TRUE:FETCH-x:PUSH-2:APPLY-pick";
    assert_eq!(call.compile().unwrap().to_string(), code);
    let unknown = code.parse::<am::Code>().unwrap_err();
    assert_eq!(unknown.message(), "the language has no operator `pick`");
}

#[test]
fn every_engine_agrees_on_random_programs() {
    Agreement::<Total>::of_every_engine().check().unwrap();
}
