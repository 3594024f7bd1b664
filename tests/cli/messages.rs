//! `--message-format json`.

use super::*;

/// The exit code, and each line of standard error as JSON.
fn messages(arguments: &[&str]) -> (i32, Vec<Value>) {
    let answer = call(&[arguments, &["--message-format", "json"]].concat());
    let lines = answer.err.lines();
    let parsed = lines.map(|line| serde_json::from_str(line).unwrap());
    (answer.exit, parsed.collect())
}

#[test]
fn an_error_has_its_help_and_its_place_in_letters_and_in_bytes() {
    let expected = json!({
        "level": "error",
        "message": "expected `then` or `->`, found `thn`",
        "help": "if `thn` is meant as a keyword, write `then`",
        "place": { "file": "<-e>", "line": 2, "column": 10, "bytes": [16, 19] },
    });
    assert_eq!(
        messages(&["check", "-e", "skip;\nif ö < 1 thn skip"]),
        (2, vec![expected])
    );
}

#[test]
fn a_failed_run_is_an_error_at_its_place() {
    let (exit, said) = messages(&["run", "-e", "x := 1; abort"]);
    assert_eq!(
        (exit, &said[0]["level"], &said[0]["place"]["bytes"]),
        (1, &json!("error"), &json!([8, 13]))
    );
}

#[test]
fn a_message_about_no_part_of_the_program_has_no_place() {
    for (arguments, exit, level) in [
        (&["run", "-e", "x := 1 or x := 2"][..], 0, "note"),
        (&["run", "missing.while"], 2, "error"),
    ] {
        let (found, said) = messages(arguments);
        assert_eq!(
            (found, said.len(), &said[0]["level"], &said[0]["place"]),
            (exit, 1, &json!(level), &Value::Null)
        );
    }
}

#[test]
fn standard_output_is_the_same_in_either_format() {
    let run = ["run", "-e", "print 7; x := 1; abort"];
    let as_json = call(&[&["--message-format=json"], &run[..]].concat());
    assert_eq!(as_json.out, call(&run).out);
}
