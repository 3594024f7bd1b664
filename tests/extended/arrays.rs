//! Arrays in states, handlers, traces and stored text.

use std::collections::HashSet;

use catawhile::effect::{Free, Reply};
use catawhile::effectful::{Memory, WhileRow};
use catawhile::{Array, am};

use super::*;

#[test]
fn the_released_methods_of_a_state_see_only_integers() {
    let state = State::from([("x", 1), ("a", 7)]).with_array("a", [2, 3]);
    assert!(state.iter().map(|(name, _)| name.as_str()).eq(["x"]));
    assert!(!state.lists("a") && state["a"].is_zero());
    assert_eq!(state.to_string(), "[a ↦ [2, 3], x ↦ 1]");
    assert!(state.with("a", 7).array("a").is_empty());
}

#[test]
fn equality_and_hashing_see_each_cell() {
    let with = |cells: Vec<i32>| State::new().with_array("a", cells);
    let changed = (0..100).map(|at| with((0..100).map(|cell| i32::from(cell == at)).collect()));
    let mut states = HashSet::<State>::from_iter(changed.chain([State::new(), with(Vec::new())]));
    assert_eq!(states.len(), 101);
    let made = read("a := array(100); a[70] := 1")
        .denotation()
        .unwrap()
        .run(&State::new());
    assert!(states.remove(&made.unwrap()));
}

#[test]
fn a_state_with_arrays_is_stored() {
    let state: State = serde_json::from_str(include_str!("../stored/arrays.json")).unwrap();
    let big = Int::from(i64::MAX) + 1;
    assert_eq!(
        state,
        State::from([("x", 7)]).with_array("a", [(-1).into(), big])
    );
    let stored = serde_json::to_string(&state).unwrap();
    assert_eq!(stored, include_str!("../stored/arrays.json").trim());
}

#[test]
fn machine_code_for_arrays_is_stored() {
    let text = include_str!("../stored/arrays.am").trim();
    let program = read("a := [4, 5]; b := array(len(a)); b[1] := a[0]");
    assert_eq!(program.compile().unwrap().to_string(), text);
    let end = text
        .parse::<am::Code>()
        .unwrap()
        .run(&State::new())
        .unwrap();
    assert_eq!(end.array("b"), &Array::from([0, 4]));
}

#[test]
fn an_array_that_is_only_given_can_be_copied_and_written() {
    let start = State::new().with_array("a", [1, 2]);
    let all = outcomes(&read("b := a; c := b; print c"), &start, Scope::Static);
    assert_eq!(all.len(), Engine::ALL.len());
    for (engine, (end, _, output)) in all {
        assert_eq!(
            (end.array("c"), output.as_str()),
            (start.array("a"), "[1, 2]\n"),
            "{engine}"
        );
    }
}

#[test]
fn a_handler_sees_each_cell_that_is_read_or_written() {
    let program = read("proc p(var c) is c[1] := c[0]; a := [7, 8]; p(a); b := a");
    let logged = program.computation().intercept_with(
        Vec::new(),
        |(), log| Free::pure(log),
        |operation, log| {
            match &operation {
                Memory::Get(place, _) if place.index().is_some() => log.push(place.to_string()),
                Memory::Put(place, value, _) if place.index().is_some() => {
                    log.push(format!("{place} := {value}"))
                }
                _ => {}
            }
            Reply::forward(operation)
        },
    );
    let (log, _) = logged
        .execute_for_value(&State::new(), Options::new())
        .unwrap();
    let expected = "a[0] := 7; a[1] := 8; a[0]; a[1] := 7; a[0]; a[1]; b[0] := 7; b[1] := 7";
    assert_eq!(log.join("; "), expected);
}

#[test]
fn exploring_tells_arrays_apart_and_finds_their_loops() {
    let program = read(
        "a := [0, 0]; (a[0] := 1 or a[1] := 1 or while true do begin var t[2]; t[0] := 1 end)",
    );
    let (start, options) = (State::new(), Options::new);
    let graph = program
        .structural()
        .unwrap()
        .explore(&start, options())
        .unwrap();
    for found in [
        graph.summary().clone(),
        program.computation().explore(&start, options()).unwrap(),
    ] {
        let mut finals = Vec::from_iter(found.finals().map(|(end, _)| end.array("a").to_string()));
        finals.sort();
        assert_eq!(finals, ["[0, 1]", "[1, 0]"]);
        assert!(found.looping().is_some() && found.limit().is_none());
    }
}

#[test]
fn threads_have_local_arrays_of_their_own() {
    let thread = |x: &str, n: i32| format!("begin var t := [{n}]; t[0]++; {x} := t[0] end");
    let program = read(&format!("{} par {}", thread("x", 1), thread("y", 5)));
    let graph = program
        .structural()
        .unwrap()
        .explore(&State::new(), Options::new())
        .unwrap();
    let finals = Vec::from_iter(graph.summary().finals().map(|(end, _)| end.clone()));
    assert_eq!(finals, [State::from([("x", 2), ("y", 6)])]);
}

#[test]
fn a_given_array_is_copied_from_a_variable_that_is_only_passed_by_reference() {
    let program = read("proc p(var v) is skip; p(a); b := a; print b");
    let start = State::new().with_array("a", [1, 2]);
    for (engine, (_, stop, output)) in outcomes(&program, &start, Scope::Static) {
        assert_eq!((stop, output.as_str()), (None, "[1, 2]\n"), "{engine}");
    }
}

#[test]
fn a_computation_copies_an_array_that_the_program_never_indexes() {
    let start = State::new().with_array("a", [3, 1, 2]);
    let expected = start.clone().with_array("b", [3, 1, 2]);
    let plain = read("b := a").computation();
    let watched = (plain.clone()).intercept(Free::pure, |it: Memory| Reply::forward(it));
    for copy in [plain, watched] {
        assert_eq!(
            copy.clone().execute(&start, Options::new()),
            Ok(expected.clone())
        );

        let found = copy.clone().explore(&start, Options::new()).unwrap();
        assert!(found.finals().map(|(end, _)| end).eq([&expected]));

        let handled: Free<WhileRow, _> = copy.run_memory(&start).widen();
        let (((), end), _) = handled
            .execute_for_value(&State::new(), Options::new())
            .unwrap();
        assert_eq!(end, expected);
    }
}

#[test]
fn code_with_a_built_in_operator_is_serialised_and_read_back() {
    let code = read("x := 2 ** 3 + max(1, 2)").compile().unwrap();
    let stored = serde_json::to_string(&code).unwrap();
    let opened: am::Code = serde_json::from_str(&stored).unwrap();
    assert_eq!(opened.run(&State::new()).unwrap()["x"], 10);
}

#[test]
fn the_vm_refuses_code_that_keeps_an_array_on_the_stack() {
    let start = State::new().with_array("a", [1]).with_array("b", [2]);
    let swapped = State::new().with_array("a", [2]).with_array("b", [1]);
    for text in [
        "FETCH-a:FETCH-b:STORE-a:STORE-b",
        "FETCH-b:FETCH-a:SWAP:STORE-a:STORE-b",
    ] {
        let code: am::Code = text.parse().unwrap();
        assert_eq!(code.run(&start).unwrap(), swapped);
        let lowered = catawhile::vm::Program::try_from(code).unwrap();
        assert!(matches!(
            lowered.run(&start).unwrap_err().stop(),
            Stop::Unsupported(_)
        ));
        let integers = lowered.run(&State::from([("a", 1), ("b", 2)]));
        assert_eq!(integers.unwrap(), State::from([("a", 2), ("b", 1)]));
    }
}
