//! The places of a program's steps, and of what a handler raises.

use catawhile::effect::{Free, Output, Reply, Throw};
use catawhile::effectful::{Memory, Step, WhileRow};
use catawhile::prelude::*;
use catawhile::{Extended, Name, Stop};
use outside_swap::Swap;
use outside_unless::Unless;

fn computation(text: &str) -> Free<WhileRow, ()> {
    text.parse::<Stm<Extended>>().unwrap().computation()
}

/// Each step, as its rule and its line.
fn steps(text: &'static str, program: Free<WhileRow, ()>) -> String {
    let traced = program.intercept_with(
        (None, Vec::new()),
        |(), (_, steps)| Free::pure(steps.join(" ")),
        |operation, (line, steps)| {
            match &operation {
                Step::At(span, _) => *line = Some(span.line_and_column(text).0),
                Step::Take(rule, _) => steps.push(format!("{rule}:{}", line.take().unwrap_or(0))),
                _ => {}
            }
            Reply::forward(operation)
        },
    );
    traced
        .execute_for_value(&State::new(), Options::new())
        .unwrap()
        .0
}

#[test]
fn each_step_tells_the_line_of_its_construct() {
    for (text, expected) in [
        (
            "x := 1;\nwhile x = 1 do\n  x := 2;\nskip",
            "ass:1 while:2 if:2 ass:3 while:2 if:2 skip:2 skip:4",
        ),
        (
            "skip;\nfor i := 1 to 1 do\n  x := i",
            "skip:1 for:2 while:2 if:2 ass:3 ass:2 while:2 if:2 skip:2",
        ),
        (
            "fun f(n) {\n  return n\n}\nx := f(1)",
            "ass:4 call:4 return:2",
        ),
        ("try\n  raise e\ncatch\n  skip", "raise:2 skip:4"),
    ] {
        assert_eq!(steps(text, computation(text)), expected, "{text}");
    }
}

#[test]
fn a_step_of_a_user_s_construct_has_its_place_too() {
    language! { Mine = While + Swap + Unless }
    let text = "skip;\nswap x, y;\nunless false do\n  skip";
    let program: Stm<Mine> = text.parse().unwrap();
    assert_eq!(
        steps(text, program.computation()),
        "skip:1 swap:2 if:3 skip:4"
    );
}

#[test]
fn a_program_that_was_not_read_has_no_places() {
    assert_eq!(
        steps("", stm! { x := 1; skip }.computation()),
        "ass:0 skip:0"
    );
}

fn with_limit_read_only(text: &str) -> Result<State, catawhile::RunError> {
    let guarded = computation(text).intercept(Free::pure, |operation| match operation {
        Memory::Put(place, _, k) if place.var().as_str() == "limit" => {
            k.resume_in_place(Throw::throw(Name::new("read_only")))
        }
        other => Reply::forward(other),
    });
    guarded.execute(&State::new().with_array("limit", [0]), Options::new())
}

#[test]
fn a_handler_raises_into_the_program_s_try() {
    let end = with_limit_read_only("try (limit := 9; x := 1) catch y := 1");
    assert_eq!(
        end.map(|end| [end["x"].clone(), end["y"].clone()]).unwrap(),
        [0, 1]
    );
}

#[test]
fn what_a_handler_raises_has_the_line_of_the_assignment() {
    let routines = "fun f(n) {\nreturn n }\nproc p(res r) {\nr := 1 }\nproc q(limit) {\nskip }\n";
    for assignment in [
        "limit := 1",
        "limit := 1 + f(2)",
        "limit[0] := f(2)",
        "begin var limit := f(2); skip end",
        "for limit := f(1) to 2 do skip",
        "p(limit)",
        "q(f(1))",
    ] {
        let text = format!("{routines}x := 1;\n{assignment};\ny := 1");
        let error = with_limit_read_only(&text).unwrap_err();
        assert_eq!(error.to_string(), "uncaught exception `read_only`");
        let line = error.span().map(|span| span.line_and_column(&text).0);
        assert_eq!(line, Some(8), "{assignment}");
    }
}

#[test]
fn a_cleanup_around_a_program_runs_however_the_run_ends() {
    for (text, is_a_limit) in [
        ("abort", false),
        ("read x", false),
        ("while true do skip", true),
    ] {
        let (program, mut output) = (computation(text), Vec::new());
        let options = Options::new().limits(Limits::new().max_steps(9));
        let options = options.input("nonsense".as_bytes()).output(&mut output);
        let guarded = program.finally(Output::write("closed".to_owned()));
        let error = guarded.execute(&State::new(), options).unwrap_err();
        assert_eq!(matches!(error.stop(), Stop::Limit(_)), is_a_limit);
        assert_eq!(output, b"closed", "{text}");
    }
}
