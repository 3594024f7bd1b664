//! The tables in `tests/cases`. Each line is a program, a way to call it, and what must come of it.

use serde_json::Map;

use super::reading::{encode, save};
use super::*;

fn cases(table: &str) -> Vec<Value> {
    Vec::from_iter(
        table
            .lines()
            .map(|line| serde_json::from_str(line).unwrap()),
    )
}

fn check(case: &Value) {
    let (folder, text) = (tempfile::tempdir().unwrap(), |key: &str| case[key].as_str());
    let bytes = encode(text("text").unwrap(), text("encoding").unwrap_or("utf-8"));
    let file = save(folder.path(), "case.while", bytes);
    let mut arguments = vec![text("command").unwrap_or("run"), &file, "--format", "json"];
    arguments.extend(
        case["args"]
            .as_array()
            .into_iter()
            .flatten()
            .flat_map(Value::as_str),
    );
    if text("verdict").is_some() {
        // The verdict must not depend on how fast the solver is here.
        arguments.extend(["--timeout", "3600"]);
    }
    let answer = call_with_input(&arguments, text("stdin").unwrap_or_default().as_bytes());
    let context = format!("{case}: {answer:?}");

    if let Some(wrong) = text("never") {
        let is_refused = answer.exit == 2 && answer.err.starts_with("error:");
        let is_other = || {
            answer.json().1["verdict"]
                .as_str()
                .is_some_and(|verdict| verdict != wrong)
        };
        assert!(is_refused || is_other(), "{context}");
        return;
    }
    assert_eq!(
        i64::from(answer.exit),
        case["exit"].as_i64().unwrap_or(0),
        "{context}"
    );
    assert!(
        answer.err.contains(text("says").unwrap_or_default()),
        "{context}"
    );
    if case["silent"] == true {
        assert_eq!(answer.err, "", "{context}");
    }
    if let Some(verdict) = text("verdict") {
        assert_eq!(answer.json().1["verdict"], verdict, "{context}");
    }
    for (name, cells) in case["arrays"].as_object().into_iter().flatten() {
        assert_eq!(answer.json().1["arrays"][name], *cells, "{context}");
    }
    if let Some(output) = text("output") {
        assert_eq!(answer.json().1["output"], output, "{context}");
    }
    if let Some(expected) = case["finals"].as_array() {
        let (_, found) = answer.json();
        let finals = found["finals"].as_array().unwrap();
        assert!(
            finals.len() == expected.len() && expected.iter().all(|it| finals.contains(it)),
            "{context}"
        );
    }
    if case["state"].is_object() {
        let (_, found) = answer.json();
        assert_eq!(
            without_zeros(&found["state"]),
            without_zeros(&case["state"]),
            "{context}"
        );
        assert_eq!(
            found["output"],
            text("output").unwrap_or_default(),
            "{context}"
        );
    }
}

fn without_zeros(state: &Value) -> Map<String, Value> {
    let mut state = state.as_object().unwrap().clone();
    state.retain(|_, value| value != "0");
    state
}

#[test]
fn each_spelling_gives_its_result() {
    let cases = cases(include_str!("../cases/reading.jsonl"));
    assert!(cases.len() >= 66);
    cases.iter().for_each(check);
}

#[test]
fn each_construct_of_the_extended_language_gives_its_result() {
    let mut cases = cases(include_str!("../cases/extended.jsonl"));
    cases.retain(|case| case["command"] != "verify");
    assert!(cases.len() >= 58);
    cases.iter().for_each(check);
}

fn check_faults(with_the_solver: bool) {
    let mut cases = cases(include_str!("../cases/faults.jsonl"));
    cases.retain(|case| {
        matches!(case["command"].as_str(), Some("verify" | "equiv")) == with_the_solver
    });
    assert!(cases.len() >= 7);
    cases.iter().for_each(check);
}

#[test]
fn no_text_that_is_easy_to_misread_gets_a_wrong_or_a_silent_answer() {
    check_faults(false);
}

#[test]
#[ignore = "needs z3"]
fn no_claim_that_is_easy_to_misjudge_gets_a_wrong_or_a_silent_verdict() {
    check_faults(true);
}
