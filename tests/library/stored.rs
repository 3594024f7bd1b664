//! The files in `tests/stored`, which every release must open.

use catawhile::am::Code;
use catawhile::prelude::*;
use catawhile::small_step::Marking;

use crate::reference::observe;
use crate::support::check;

#[test]
fn a_program_runs_as_it_did() {
    let program: Stm = include_str!("../stored/program.while").parse().unwrap();
    let (end, stop, output) = observe(|io| program.run_with(&State::from([("n", 5)]), io));
    assert_eq!(
        (stop, output.as_str()),
        (None, "sum: -9223372036854775806\n\n")
    );
    assert_eq!(
        [&end["x"], &end["i"], &end["my name"], &end["y"]],
        [&10, &4, &-5, &3]
    );
}

#[test]
fn machine_code_runs_as_it_did() {
    let code: Code = include_str!("../stored/code.am").parse().unwrap();
    // 7 % ((3 × 4 - 3) / 2)
    let expected = (State::from([("x", 1), ("y", 3)]), None, "3\n".to_owned());
    assert_eq!(observe(|io| code.run_with(&State::new(), io)), expected);
}

#[test]
fn a_trace_is_still_right() {
    let rules = stm! { z := x; x := y }.structural().unwrap();
    let marking = rules.mark(include_str!("../stored/trace.txt"), None, Options::new());
    assert!(
        matches!(marking, Ok(Marking::Right { steps: 2, .. })),
        "{marking:?}"
    );
}

#[test]
fn serialised_values_open_and_are_written_the_same() {
    let stored = include_str!("../stored/values.json").trim_end();
    let (name, state) = (
        Var::new("my name"),
        State::from([("x", 1_i128 << 64), ("y", 0), ("my name", -1)]),
    );
    let values = (
        state,
        stm! { while x > 0 do #name := x - 1 },
        stm! { x := 1 }.compile().unwrap(),
    );
    assert_eq!(
        serde_json::from_str::<(State, Stm, Code)>(stored).unwrap(),
        values
    );
    assert_eq!(serde_json::to_string(&values).unwrap(), stored);
}

#[test]
fn states_and_terms_come_back_from_serde() {
    fn law(values: (State, Stm, Aexp, Bexp)) -> bool {
        serde_json::from_str(&serde_json::to_string(&values).unwrap()).ok() == Some(values)
    }
    check(law as fn(_) -> _);

    let deep = (0..11_000).fold(Stm::skip(), |s, _| stm! { if true then #s });
    assert_eq!(
        serde_json::from_value::<Stm>(serde_json::to_value(&deep).unwrap()).unwrap(),
        deep
    );
    assert_eq!(
        serde_json::from_str::<State>(r#"{"x": -3}"#).unwrap()["x"],
        -3
    );
    assert!(serde_json::from_str::<State>(r#"{"x": 1.5}"#).is_err());
    assert!(serde_json::from_str::<Stm>(r#""x + 1""#).is_err());
}
