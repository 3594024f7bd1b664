//! Host functions, and values in and out, on every engine.

use std::cell::RefCell;
use std::task::Poll;

use catawhile::am::Code;
use catawhile::effect::{Free, Reply};
use catawhile::effectful::Step;
use catawhile::host::{Host, Written};
use catawhile::{Array, Ending, Failure, Limit, ReadOptions};

use super::*;
use crate::generator::Program;

fn library<'h>() -> Host<'h> {
    Host::new()
        .function("smaller", |a: Int, b: Int| a.min(b))
        .function("byte", |n: u8| n)
        .function("wide", |n: i128| n * 2)
        .function("flip", |truth: bool| !truth)
        .function("total", |cells: &[i16]| {
            cells.iter().map(|&n| i64::from(n)).sum::<i64>()
        })
        .function("sort", |cells: &mut [i64]| cells.sort_unstable())
        .function("bump", |cells: &mut [u8]| {
            cells[0] += 1;
            cells[0]
        })
        .function("first", |cells: &[i64], _: i64| cells[0])
        .function("spoil", |cells: &mut [i64]| {
            cells.fill(9);
            Err::<(), _>("spoilt")
        })
        .function("both", |a: &mut [i64], b: &mut [i64]| (a[0], b[1]) = (1, 2))
        .function("parse", || "x".parse::<i32>())
        .function("later", || Poll::<i64>::Pending)
}

/// What each engine that takes the program does with the library.
fn hosted(program: &Stm<Extended>, start: &State) -> Vec<(Engine, Outcome)> {
    let outcome = |engine: Engine| {
        observe(|options| engine.run_with(program, start, options.host(&mut library())))
    };
    Vec::from_iter(Engine::taking(program).map(|engine| (engine, outcome(engine))))
}

/// Gives how many engines took the program.
#[track_caller]
fn gives(text: &str, expected: &str) -> usize {
    let all = hosted(&read(text), &State::new().with_array("given", [5, 4]));
    for (engine, (_, stop, output)) in &all {
        assert_eq!(
            (stop, output.as_str()),
            (&None, expected),
            "{engine}: {text}"
        );
    }
    all.len()
}

#[test]
fn an_array_that_is_passed_twice_gets_the_last_copy_back() {
    assert!(gives("both(given, given); print given", "[5, 2]\n") > 1);
}

/// Every engine stops with this message, and blames this part of the text.
#[track_caller]
fn stops(text: &str, message: &str, part: &str) -> Stop {
    let program = read(text);
    let errors = Engine::ALL.iter().map(|engine| {
        let error = (engine.run_with(&program, &State::new(), &mut library())).unwrap_err();
        let blamed = error.span().map(|span| &text[span.bytes()]);
        assert_eq!(
            (error.to_string().as_str(), blamed),
            (message, Some(part)),
            "{engine}"
        );
        error.stop().clone()
    });
    Vec::from_iter(errors).remove(0)
}

#[test]
fn every_type_passes_on_every_engine() {
    for (text, expected) in [
        ("print smaller(2 ** 70, 2 ** 65)", "36893488147419103232\n"),
        ("print wide(2 ** 64) + byte(255)", "36893488147419103487\n"),
        ("write flip(0); write flip(1)", "10"),
        (
            "a := [3, 1, 2]; print total(a) + total(given) + total(never)",
            "15\n",
        ),
        (
            "a := [3, 1, 2]; b := a; sort(a); write a; write b",
            "[1, 2, 3][3, 1, 2]",
        ),
        ("sort(given); print given", "[4, 5]\n"),
        ("a := [1]; print first(a, bump(a)) * 10 + a[0]", "22\n"),
    ] {
        assert_eq!(gives(text, expected), Engine::ALL.len(), "{text}");
    }
}

#[test]
fn an_error_is_an_exception_and_keeps_what_was_changed() {
    gives(
        "a := [1]; begin spoil(a) handle spoilt: print a end",
        "[9]\n",
    );
    gives("try x := parse() catch print 7", "7\n");
    let message = "uncaught exception `invalid digit found in string`";
    stops("x := 1 + parse()", message, "parse()");
}

#[test]
fn a_later_call_from_one_place_may_end_otherwise_than_the_first() {
    let doubling = "x := 2 ** 61; loop 3 do x := wide(x); print x";
    assert_eq!(gives(doubling, "18446744073709551616\n"), Engine::ALL.len());
    let message = "argument 1 of `byte`: 256 does not fit in `u8`";
    stops("for i := 254 to 256 do byte(i)", message, "byte(i)");
}

#[test]
fn a_routine_hides_a_host_function_only_in_its_scope() {
    gives(
        "{ fun byte(n) is return 0; write byte(1) }; write byte(2)",
        "02",
    );
    gives(
        "fun twice(var a) is { sort(a); return 2 * a[0] }; print twice(given)",
        "8\n",
    );
}

#[test]
fn an_argument_that_does_not_fit_fails_at_the_call() {
    for (text, message, call) in [
        (
            "x := 1; x := byte(256)",
            "argument 1 of `byte`: 256 does not fit in `u8`",
            "byte(256)",
        ),
        (
            "x := flip(2)",
            "argument 1 of `flip`: 2 does not fit in `bool`",
            "flip(2)",
        ),
        (
            "a := [1, 40000]; x := total(a)",
            "argument 1 of `total`: at index 1, 40000 does not fit in `i16`",
            "total(a)",
        ),
        (
            "sort(3)",
            "argument 1 of `sort`: this is an integer, where an array is needed",
            "sort(3)",
        ),
        (
            "a := [1]; x := byte(a)",
            "argument 1 of `byte`: this is an array, where an integer is needed",
            "byte(a)",
        ),
        (
            "x := later()",
            "`later` answers later, which only a run that can pause waits for",
            "later()",
        ),
    ] {
        assert!(matches!(
            stops(text, message, call),
            Stop::Failure(Failure::HostCall(_))
        ));
    }
}

#[test]
fn a_call_that_fits_nothing_is_reported_before_the_run() {
    let unknown = "there is no routine or host function `smalller` here, but there is `smaller`";
    for (call, message) in [
        ("smalller(1, 2)", unknown),
        ("zzz()", "there is no routine or host function `zzz` here"),
        (
            "smaller(1)",
            "`smaller` takes 2 arguments, but this call has 1",
        ),
        (
            "sort(a)",
            "`sort` gives no value, so its call must be a statement",
        ),
    ] {
        let text = format!("abort; x := {call}");
        assert!(matches!(stops(&text, message, call), Stop::Mismatch(_)));
        let (program, start) = (read(&text), State::new());
        let checked = program.check_with(&start, Scope::Static, &library());
        assert_eq!(checked.unwrap_err().to_string(), message);
        let run = program.run_with(&start, &mut library());
        assert_eq!(run.unwrap_err().to_string(), message);
    }
    let check = |text| read(text).check_with(&State::new(), Scope::Static, &library());
    assert_eq!(check("a := [1]; sort(a); x := total(a)"), Ok(()));
    assert!(check("x := 1; sort(x)").is_err() && check("sort(1 + 1)").is_err());
}

#[test]
fn without_a_host_a_call_fails_when_it_is_reached() {
    let undeclared = Some(Stop::Failure(Failure::Undeclared("f".into())));
    for (engine, (_, stop, output)) in
        outcomes(&read("write 1; f(2)"), &State::new(), Scope::Static)
    {
        assert_eq!(
            (stop, output.as_str()),
            (undeclared.clone(), "1"),
            "{engine}"
        );
    }
}

#[test]
fn a_closure_changes_the_hosts_data_once_a_call_and_in_order() {
    let program = read("while next() < 3 do note(next() * 10 + next())");
    for engine in Engine::ALL {
        let (mut count, mut notes) = (0, Vec::new());
        let mut host = Host::new()
            .function("next", || {
                count += 1;
                count
            })
            .function("note", |n: u32| notes.push(n));
        engine.run_with(&program, &State::new(), &mut host).unwrap();
        drop(host);
        assert_eq!((count, notes), (4, vec![23]), "{engine}");
    }
}

#[test]
fn a_trace_that_polls_the_host_is_not_said_to_loop() {
    let mut left = 3;
    let mut host = Host::new().function("left", || {
        left -= 1;
        left
    });
    let rules = read("while left() > 0 do skip").structural().unwrap();
    let mut steps = rules.steps(&State::new(), &mut host);
    steps.by_ref().for_each(drop);
    assert_eq!(steps.ending(), Some(&Ending::Finished));
}

#[test]
fn a_result_is_held_to_the_limit_on_bits() {
    for engine in Engine::ALL {
        let mut host = Host::new().function("vast", || u128::MAX);
        let options = Options::from(Limits::new().max_bits(100)).host(&mut host);
        let error = engine.run_with(&read("x := vast()"), &State::new(), options);
        assert_eq!(
            error.unwrap_err().stop(),
            &Stop::Limit(Limit::Bits(100)),
            "{engine}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn host_calls_agree_with_the_plain_interpreter() {
    fn agrees(program: &program::Statement) {
        let start = State::from([("x", 1), ("y", 5), ("z", -2)]);
        let start = start.with_array("a", [4, 0, 2]).with_array("b", [1, 1, 9]);
        let expected = reference::run(program, &start, Scope::Static);
        let term = read(&program.to_string().replace("min(", "smaller("));
        for (engine, outcome) in hosted(&term, &start) {
            assert_eq!(outcome, expected, "{engine}");
        }
    }
    check(
        40,
        (|Program(it): Program<false, false>| agrees(&it)) as fn(_),
    );
    check(
        40,
        (|Program(it): Program<true, true>| agrees(&it)) as fn(_),
    );
}

#[test]
fn a_reader_that_knows_the_host_converts_truth_values_and_frees_keywords() {
    let mut host = library().function("max", |a: i8, b: i8, c: i8| a.max(b).max(c));
    let options = ReadOptions::new().host(&host);
    let text = "if flip(1 < 0) && !flip(1) then x := max(1, 3, 2) + flip(0)";
    let program = Stm::<Extended>::parse_with(text, &options).unwrap();
    assert_eq!(program.run_with(&State::new(), &mut host).unwrap()["x"], 4);
    assert_eq!(read(&program.to_string()), program);
    let condition = Bexp::<Extended>::parse_with("flip(0)", &options).unwrap();
    assert_eq!(condition.eval_with(&State::new(), &mut host), Ok(true));
    for wrong in ["if byte(1) then skip", "x := byte(1 < 2)"] {
        assert!(
            Stm::<Extended>::parse_with(wrong, &options).is_err(),
            "{wrong}"
        );
    }
}

#[test]
fn a_call_that_is_named_as_a_keyword_prints_so_that_it_reads_back() {
    for (text, printed) in [
        ("call write(); call read(x)", "`write`(); `read`(x)"),
        ("x := `max`(1) + max(1, 2)", "x := `max`(1) + max(1, 2)"),
        (
            "fun max(a) is return a; x := max(1)",
            "fun max(a) is return a; x := max(1)",
        ),
    ] {
        assert_eq!(read(text).to_string(), printed);
        assert_eq!(read(printed), read(text));
    }
}

#[test]
fn a_handler_stands_in_for_one_function_and_forwards_the_rest() {
    let computation = read("x := byte(7) + wide(1)").computation();
    let mocked = computation.intercept(Free::pure, |operation| match operation {
        Step::Host(call, k) if call.to_string() == "byte(7)" => k.resume(100.into()),
        other => Reply::forward(other),
    });
    assert_eq!(
        mocked.execute(&State::new(), &mut library()).unwrap()["x"],
        102
    );
}

#[test]
fn the_code_of_a_call_reads_back() {
    let code = read("sort(a); x := first(a, 1)").compile().unwrap();
    let stored = include_str!("../stored/calls.am").trim_end();
    assert_eq!(code.to_string(), stored);
    let start = State::new().with_array("a", [8, 7]);
    let end = stored
        .parse::<Code>()
        .unwrap()
        .run_with(&start, &mut library());
    assert_eq!(end.unwrap()["x"], 7);
}

#[test]
fn values_go_in_and_out_on_every_engine() {
    let text = |text: &str| Written::Text(text.to_owned());
    let cells = vec![1_u8, 2];
    for (program, expected) in [
        (
            "read x; write x + read(); write \"!\"; print a; write x < 0",
            vec![
                Written::Int(21.into()),
                text("!"),
                Written::Array(Array::from([1, 2])),
                text("\n"),
                Written::Bool(false),
            ],
        ),
        (
            "write 1 or write 1; write 2",
            vec![Written::Int(1.into()), Written::Int(2.into())],
        ),
    ] {
        let program = read(program);
        for engine in Engine::taking(&program) {
            let pieces = RefCell::new(Vec::new());
            let options = Options::new().input_values(10..);
            let options = options.on_output(|piece| pieces.borrow_mut().push(piece));
            let end = engine.run_with(&program, &State::new().with_array("a", &cells), options);
            assert_eq!(end.unwrap().array("a").to_vec(), Ok(cells.clone()));
            assert_eq!(pieces.take(), expected, "{engine}");
        }
    }
}

#[test]
fn a_limit_has_its_line_on_every_engine() {
    let steps = |most| Limits::new().max_steps(most);
    for (text, limits, lines) in [
        (
            "x := 2;\nwhile true do\n  x := x * x;\ny := 1",
            Limits::new().max_bits(99),
            3..=3,
        ),
        (
            "x := 2;\ny := 1;\nwhile true do\n  skip;\ny := 2",
            steps(1000),
            3..=4,
        ),
        ("\n\nx := 2", steps(0), 3..=3),
        (
            "x := 2;\na := array(10 ** 9);\ny := 1",
            Limits::new(),
            2..=2,
        ),
        (
            "x := 2;\nproc p() is\n  p();\np()",
            Limits::new().max_depth(50),
            3..=3,
        ),
    ] {
        let program = read(text);
        for engine in Engine::taking(&program) {
            let error = engine
                .run_with(&program, &State::new(), &limits)
                .unwrap_err();
            assert!(matches!(error.stop(), Stop::Limit(_)), "{engine}: {error}");
            let line = error.span().map(|span| span.line_and_column(text).0);
            assert!(
                line.is_some_and(|it| lines.contains(&it)),
                "{engine}: {line:?} in {text}"
            );
        }
    }
}
