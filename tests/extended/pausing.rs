//! Runs that go a slice at a time, and their snapshots.

use std::task::Poll;

use catawhile::host::{Host, PauseError, Progress, RestoreError, Run, Snapshot};
use catawhile::{Cancel, Failure, Limit, Prepared, Value};

use super::*;
use crate::generator::Program;

fn begin(text: &str) -> Run {
    read(text).prepare().start(&State::new()).unwrap()
}

#[track_caller]
fn finish(run: &mut Run) -> State {
    match run.resume(u64::MAX) {
        Ok(Progress::Finished(end)) => end,
        other => panic!("{other:?}"),
    }
}

fn through_json(run: &Run, program: &Prepared) -> Run {
    let json = serde_json::to_string(&run.snapshot().unwrap()).unwrap();
    let restored = program
        .restore(&serde_json::from_str(&json).unwrap())
        .unwrap();
    assert_eq!(restored.snapshot(), run.snapshot());
    restored
}

/// Runs in slices of these lengths, over and over. The run is saved and loaded before each slice
/// that is marked, and waits for every `read` and every call of `larger`.
fn in_slices(text: &str, start: &State, scope: Scope, slices: &[(u8, bool)]) -> (Outcome, u64) {
    let (mut run, mut output) = (
        read(text).prepare().start_with(start, scope).unwrap(),
        Vec::new(),
    );
    let (again, mut input) = (read(text).prepare(), INPUT.split(' '));
    let mut host = Host::new().function("larger", |_: Int, _: Int| Poll::<Int>::Pending);
    let mut slices = slices.iter().chain(&[(1, true)]).cycle();
    let result = loop {
        let &(steps, is_saved) = slices.next().unwrap();
        if is_saved {
            run = through_json(&run, &again);
        }
        let (before, steps) = (run.steps(), u64::from(steps % 5));
        match run.resume_with(steps, Options::new().host(&mut host).output(&mut output)) {
            Ok(Progress::Finished(end)) => break Ok(end),
            Ok(Progress::NeedsInput) => match input.next() {
                Some(word) => run.answer(word.parse::<Int>()).unwrap(),
                None => run.answer(()).unwrap(),
            },
            Ok(Progress::NeedsAnswer(call)) => {
                let integers = call
                    .arguments
                    .into_iter()
                    .map(|it| Int::try_from(it).unwrap());
                run.answer(integers.max().unwrap()).unwrap();
            }
            Ok(_) => assert_eq!(run.steps(), before + steps),
            Err(error) => break Err(error),
        }
    };
    let stop = result.as_ref().err().map(|error| error.stop().clone());
    let end = result.unwrap_or_else(|error| error.state().clone());
    ((end, stop, String::from_utf8(output).unwrap()), run.steps())
}

#[test]
#[ignore = "slow"]
fn any_slicing_with_saves_gives_the_result_output_and_steps_of_the_whole_run() {
    fn property(Program(program): Program<true, true>, slices: Vec<(u8, bool)>, is_local: bool) {
        let start = State::from([("x", 1), ("y", 5), ("z", -2)]);
        let start = start.with_array("a", [4, 0, 2]).with_array("b", [1, 1, 9]);
        let scope = if is_local {
            Scope::Local
        } else {
            Scope::Static
        };
        let text = program.to_string().replace("max(", "larger(");
        let (outcome, steps) = in_slices(&text, &start, scope, &slices);
        assert_eq!(outcome, reference::run(&program, &start, scope));

        // The whole run needs just as many steps: it ends the same with these, and not with one fewer.
        let whole = |most| {
            let mut host = Host::new().function("larger", |a: Int, b: Int| a.max(b));
            let limits = Limits::new().max_steps(most);
            observe(|io| {
                read(&text).run_with(&start, io.scope(scope).limits(limits).host(&mut host))
            })
        };
        assert_eq!(whole(steps), outcome);
        if let Some(fewer) = steps.checked_sub(1) {
            assert_eq!(whole(fewer).1, Some(Limit::Steps(fewer).into()));
        }
    }
    check(150, property as fn(_, _, _));
}

#[test]
fn a_save_at_every_step_keeps_waiting_operands_arguments_and_aliases() {
    for (text, expected) in [
        (
            "fun f(n) is return n < 2 ? n : f(n - 1) + f(n - 2); print 2 ** 64 + f(6)",
            "18446744073709551624\n",
        ),
        ("for i := 1 to 2 do for j := i to 3 do write j", "12323"),
        (
            "fun g(var c) is { c[0]++; return c[0] };
             proc p(a[], var b, n, res r) is { b[0] += n; r := a[0] + b[0] };
             k := [1]; p(k, k, g(k), x); write k; write x",
            "[4]5",
        ),
        (
            "proc p(var x, var y, n) is { var t := n; if n > 0 then p(t, x, n - 1); x += t; y++ };
             p(z, z, 2); write z",
            "6",
        ),
        (
            "fun f(n) is { if n = 0 then raise e; return 1 + f(n - 1) }; try x := f(3) catch write 9",
            "9",
        ),
    ] {
        let ((_, stop, output), _) = in_slices(text, &State::new(), Scope::Static, &[]);
        assert_eq!((stop, output.as_str()), (None, expected), "{text}");
    }
}

const NESTED: &str = "\
fun inner(var v, n) {
  var t := n * 2;
  v := read();
  return t
}
fun outer(n) {
  var own := 7;
  return inner(own, n + 1) + own
}
n := 100;
result := outer(1)";

#[test]
fn a_paused_run_shows_its_line_variables_and_calls_and_can_be_changed() {
    let line = |span: Option<catawhile::scheme::Span>| span.unwrap().line_and_column(NESTED).0;
    let mut run = begin(NESTED);
    assert_eq!((line(run.span()), run.calls().len()), (10, 0));
    assert_eq!(run.answer(1), Err(PauseError::NotWaiting));
    assert_eq!(run.resume(100), Ok(Progress::NeedsInput));
    assert_eq!(line(run.span()), 3);
    assert_eq!(run.variables(), State::from([("n", 2), ("t", 4), ("v", 7)]));
    let calls = run.calls().into_iter();
    assert_eq!(
        Vec::from_iter(calls.map(|it| (it.routine.to_string(), line(it.span), it.locals))),
        [
            (
                "inner".to_owned(),
                8,
                State::from([("n", 2), ("t", 4), ("v", 7)])
            ),
            ("outer".to_owned(), 11, State::from([("n", 1), ("own", 7)])),
        ]
    );

    run.answer(30).unwrap();
    let mut other = run.clone();
    other.set("t", 1_u128 << 64).unwrap();
    other.set("unnamed", 5).unwrap();
    other.set_array("n", [1, 2]).unwrap();
    assert_eq!(other.variables().array("n").len(), 2);
    assert_eq!(finish(&mut run), State::from([("n", 100), ("result", 34)]));
    let changed = State::from([("n", 100), ("result", (1_i128 << 64) + 30), ("unnamed", 5)]);
    assert_eq!(finish(&mut other), changed);

    assert_eq!(
        (finish(&mut other), other.variables()),
        (changed.clone(), changed)
    );
    assert_eq!(
        (other.set("x", 1), other.span()),
        (Err(PauseError::Ended), None)
    );
    assert_eq!(other.snapshot(), Err(PauseError::Ended));
}

#[test]
fn a_run_moves_between_threads() {
    let mut run = begin("for i := 1 to 100 do x := x + 2 ** 70");
    while run.resume(40) == Ok(Progress::OutOfSteps) {
        run = std::thread::spawn(move || run.resume(7).map(|_| run))
            .join()
            .unwrap()
            .unwrap();
    }
    assert_eq!(run.variables()["x"], Int::from(100_i128 << 70));
}

#[test]
fn a_call_that_waits_is_made_again_or_answered_with_an_exception() {
    let mut polls = 0;
    let mut host = Host::new().function("fetch", |key: u8| {
        polls += 1;
        if polls == 2 {
            Poll::Ready(key + 1)
        } else {
            Poll::Pending
        }
    });
    let mut run = begin("x := fetch(1); begin y := fetch(5) handle gone: y := -1 end");
    for key in [1, 5] {
        let Ok(Progress::NeedsAnswer(call)) = run.resume_with(100, &mut host) else {
            panic!("it should wait")
        };
        assert_eq!(
            (call.name.as_str(), call.arguments),
            ("fetch", vec![Value::Int(key.into())])
        );
    }
    run.answer(Err::<i64, _>("gone")).unwrap();
    assert_eq!(run.answer(7), Err(PauseError::NotWaiting));
    assert_eq!(finish(&mut run), State::from([("x", 2), ("y", -1)]));
}

#[test]
fn a_call_that_waits_leaves_its_arrays_unchanged() {
    let mut polls = 0;
    let mut host = Host::new().function("add", |cells: &mut [i64]| {
        (cells[0], polls) = (cells[0] + 10, polls + 1);
        if polls == 3 {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    });
    let mut run = begin("a := [3]; add(a)");
    for expected in ["[3]", "[3]", "[13]"] {
        run.resume_with(100, &mut host).unwrap();
        assert_eq!(run.variables().array("a").to_string(), expected);
    }
}

#[test]
fn input_that_runs_out_makes_it_wait() {
    let mut run = begin("read x; read y; read z");
    let with = |n| Options::new().input_values([n]);
    assert_eq!(run.resume_with(9, with(1)), Ok(Progress::NeedsInput));
    assert_eq!(run.resume_with(9, with(2)), Ok(Progress::NeedsInput));
    run.answer(()).unwrap();
    let error = run.resume(9).unwrap_err();
    let expected = (
        &Failure::EndOfInput.into(),
        &State::from([("x", 1), ("y", 2)]),
    );
    assert_eq!((error.stop(), error.state()), expected);
}

#[test]
fn limits_are_on_the_whole_run() {
    let cancel = Cancel::new();
    cancel.cancel();
    for (text, limits, limit) in [
        (
            "while true do skip",
            Limits::new().max_steps(100),
            Limit::Steps(100),
        ),
        (
            "proc p() is p(); p()",
            Limits::new().max_depth(40),
            Limit::Depth(40),
        ),
        (
            "fun f(n) is return f(n + 1); x := f(2 ** 80000)",
            Limits::new().max_memory(1 << 20),
            Limit::Memory(1 << 20),
        ),
        (
            "while true do skip",
            Limits::new().cancel_on(&cancel),
            Limit::Cancelled,
        ),
    ] {
        let mut run = begin(text);
        let error = (0..1000)
            .find_map(|_| run.resume_with(3, &limits).err())
            .unwrap();
        assert_eq!(error.stop(), &Stop::Limit(limit));
        assert!(error.span().is_some());
        assert_eq!(run.resume(3), Err(error));
    }
}

#[test]
fn a_mismatch_with_the_host_ends_nothing() {
    let mut run = begin("x := twice(4)");
    let error = run.resume_with(9, &mut Host::new()).unwrap_err();
    assert!(matches!(error.stop(), Stop::Mismatch(_)));
    let mut host = Host::new().function("twice", |n: u8| 2 * n);
    assert_eq!(
        run.resume_with(9, &mut host),
        Ok(Progress::Finished(State::from([("x", 8)])))
    );
}

#[test]
fn only_what_the_register_machine_takes_can_pause() {
    let refusal = |prepared: Prepared| prepared.start(&State::new()).unwrap_err().to_string();
    assert_eq!(
        refusal(read("skip or skip").prepare()),
        "the `vm` engine has no `or`"
    );
    let natural = Engine::Natural.prepare(&read("skip")).unwrap();
    assert_eq!(refusal(natural), "the `natural` engine has no `pause`");
}

const STORED: &str = include_str!("../stored/snapshot.json");
const STORED_PROGRAM: &str = include_str!("../stored/snapshot.while");

fn open(json: &str, text: &str) -> Result<Run, String> {
    let snapshot = serde_json::from_str::<Snapshot>(json).map_err(|error| error.to_string())?;
    read(text)
        .prepare()
        .restore(&snapshot)
        .map_err(|error| error.to_string())
}

#[test]
fn a_stored_snapshot_resumes_whatever_the_layout_of_its_program() {
    let reformatted = format!("// moved\n{}", read(STORED_PROGRAM));
    for text in [STORED_PROGRAM, &reformatted] {
        let mut run = open(STORED, text).unwrap();
        let json = serde_json::to_string_pretty(&run.snapshot().unwrap()).unwrap();
        assert_eq!(json, STORED.trim_end().replace("\r\n", "\n"));
        // The first input was 10, and the second, 20, has been answered.
        let options = Options::new().input_values([30, 40]);
        let end =
            State::from([("i", 3), ("sum", (1_i128 << 64) + 100)]).with_array("seen", [0, 30, 40]);
        assert_eq!(run.resume_with(1000, options), Ok(Progress::Finished(end)));
    }
}

#[test]
fn a_damaged_or_foreign_snapshot_is_a_clear_error() {
    let other = STORED_PROGRAM.replace("to 2", "to 3");
    assert_eq!(
        open(STORED, &other).unwrap_err(),
        "the snapshot is of another program"
    );
    let later = STORED.replace("\"version\": 1", "\"version\": 2, \"more\": 0");
    assert!(
        open(&later, STORED_PROGRAM)
            .unwrap_err()
            .starts_with("the snapshot has version 2")
    );
    for (at, letter) in STORED
        .char_indices()
        .filter(|(_, it)| it.is_ascii_alphanumeric())
    {
        let other = if letter == '1' { '2' } else { '1' };
        let damaged = format!("{}{other}{}", &STORED[..at], &STORED[at + 1..]);
        assert!(open(&damaged, STORED_PROGRAM).is_err(), "{damaged}");
        assert!(serde_json::from_str::<Snapshot>(&STORED[..at]).is_err());
    }
}

#[test]
fn a_deep_run_is_restored_within_the_limits_that_are_given() {
    let program = read("fun f(n) is return n = 0 ? read() : 1 + f(n - 1); x := f(20000)").prepare();
    let mut run = program.start(&State::new()).unwrap();
    assert_eq!(run.resume(u64::MAX), Ok(Progress::NeedsInput));
    let shallow = program.restore_with(&run.snapshot().unwrap(), Limits::new().max_depth(9));
    assert_eq!(shallow.unwrap_err(), RestoreError::Limit(Limit::Depth(9)));
    let mut run = program.restore(&run.snapshot().unwrap()).unwrap();
    run.answer(5).unwrap();
    assert_eq!(finish(&mut run)["x"], 20_005);
}
