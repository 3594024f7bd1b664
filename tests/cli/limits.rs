//! The limits, on every command and engine. The values are those of the manual, in any profile.

use super::*;

pub(super) const READERS: [&str; 9] = [
    "run",
    "trace",
    "tree",
    "explore",
    "compile",
    "check",
    "fmt",
    "verify",
    "equiv -e skip",
];

/// Each way to run a program.
pub(super) fn runners() -> Vec<String> {
    let with = |command: &str, engines: &[&str]| {
        Vec::from_iter(
            engines
                .iter()
                .map(|engine| format!("{command} --engine {engine}")),
        )
    };
    [
        with("run", &ENGINES),
        with("trace", &["structural", "fine", "am", "am1", "am2"]),
        with("explore", &["structural", "fine", "natural", "effects"]),
        vec!["tree".to_owned()],
    ]
    .concat()
}

fn on_text(call: &str, text: &str) -> Answer {
    let arguments = Vec::from_iter(call.split(' ').chain(["-"]));
    call_with_input(&arguments, text.as_bytes())
}

#[track_caller]
fn assert_says(call: &str, text: &str, exit: i32, words: &str) {
    let answer = on_text(call, text);
    let said = answer.out + &answer.err;
    assert!(
        answer.exit == exit && said.contains(words),
        "{call}: {} {said:.500}",
        answer.exit
    );
}

#[test]
#[ignore = "slow"]
fn every_command_refuses_text_that_is_over_a_limit() {
    let nested = |depth| format!("x := {}1{}", "(".repeat(depth), ")".repeat(depth));
    // 2^24 bits are 5,050,445.3 digits.
    let numeral = format!("x := 1{}", "0".repeat(5_100_000));
    for command in READERS {
        assert_ne!(on_text(command, &nested(10_000)).exit, 2, "{command}");
        assert_says(
            command,
            &nested(10_001),
            2,
            "deeper than the limit of 10000",
        );
        assert_says(command, "\0\u{1}", 2, "this is binary");
    }
    assert_says("run", &numeral, 2, "limit of 16777216 bits");
    for command in READERS {
        assert_says(
            &format!("{command} --max-bits 8"),
            "x := 256",
            2,
            "limit of 8 bits",
        );
        assert_says(
            &format!("{command} --max-memory 1"),
            &"x := 1;".repeat(5000),
            2,
            "1048576 bytes of memory",
        );
        let missing = Vec::from_iter(command.split(' ').chain(["absent.while"]));
        assert!(
            call(&missing).err.contains("cannot read absent.while"),
            "{command}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn every_engine_stops_at_each_limit() {
    let counting = "while true do x := x + 1";
    for runner in runners() {
        assert_says(
            &format!("{runner} --max-steps 50"),
            counting,
            3,
            "limit of 50 steps",
        );
        let squaring = "x := 2; while true do x := x * x";
        assert_says(
            &format!("{runner} --max-bits 99"),
            squaring,
            3,
            "limit of 99 bits",
        );
        let untimed = format!("{runner} --max-steps 1000000000000 --timeout 0.05");
        assert_says(&untimed, counting, 3, "time limit of 50ms");
        if runner.starts_with("explore") {
            assert_says(
                &format!("{runner} --max-states 50"),
                counting,
                3,
                "limit of 50 configurations",
            );
        } else if !runner.starts_with("run") {
            assert_says(&runner, counting, 3, "limit of 10000 steps");
        }
    }
}

#[test]
fn every_engine_that_has_calls_stops_at_their_depth() {
    let endless = "begin proc p is call p; call p end";
    let runs = ["denotational", "continuation", "effects", "natural"]
        .map(|engine| format!("run --engine {engine}"));
    let others = [
        "tree",
        "explore --engine natural",
        "explore --engine effects",
    ];
    for runner in runs.iter().map(String::as_str).chain(others) {
        assert_says(
            &format!("{runner} --max-depth 50"),
            endless,
            3,
            "deeper than the limit of 50",
        );
    }
    assert_says("run", endless, 3, "deeper than the limit of 1000000");
}
