//! What handlers can do, and what their order means.

use std::cell::RefCell;
use std::rc::Rc;

use catawhile::effect::{
    Alt, Continuation, Fail, Free, Input, Output, Reader, Reply, Row, State, Threads, Throw,
    Writer, Yield, effect, mdo,
};

use crate::suite::PROGRAMS;

#[test]
fn the_programs_of_the_benchmark_suite_give_its_outputs() {
    for program in PROGRAMS {
        let (input, output) = program.cases[0];
        assert_eq!((program.run)(input), output, "{}", program.name);
    }
}

type Counting<R> = Free<Row![State<u8>, ..R], u8>;

fn bump<R: Row>() -> Counting<R> {
    State::<u8>::modify(|n| n + 1).then(State::get())
}

#[test]
fn state_is_local_to_a_branch_or_shared() {
    let program =
        || -> Counting<Row![Alt, Fail]> { bump().or(bump().then(Fail::fail())).or(bump()) };
    assert_eq!(program().run_state(0).list().run(), [(1, 1), (1, 1)]);
    assert_eq!(program().list().run_state(0).run(), (vec![1, 3], 3));
    assert_eq!(program().once().run_state(0).run(), (Some(1), 1));
}

#[test]
fn a_failure_loses_the_state_or_keeps_it() {
    let program = || -> Counting<Row![Fail]> { bump().then(Fail::fail()) };
    assert_eq!(program().run_state(0).option().run(), None);
    assert_eq!(program().option().run_state(0).run(), (None, 1));
}

#[test]
fn a_catch_rolls_the_state_back_or_does_not() {
    let failing = || -> Counting<Row![Throw<char>]> { bump().then(Throw::throw('e')) };
    let program = || bump().then(failing().catch(|_: char| State::get()));
    assert_eq!(program().run_state(0).result::<char, _>().run(), Ok((1, 1)));
    assert_eq!(program().result::<char, _>().run_state(0).run(), (Ok(2), 2));
    assert_eq!(failing().run_state(0).result().run(), Err('e'));
    assert_eq!(failing().result().run_state(0).run(), (Err('e'), 1));

    let nested = || {
        bump()
            .then(program())
            .then(failing())
            .catch(|_: char| bump())
    };
    assert_eq!(nested().run_state(0).result::<char, _>().run(), Ok((1, 1)));
    let inner_only = || {
        program()
            .catch(|_: char| Free::pure(99))
            .intercept(Free::pure, |operation: State<u8>| Reply::forward(operation))
    };
    assert_eq!(
        inner_only().run_state(0).result::<char, _>().run(),
        Ok((1, 1))
    );
}

#[test]
fn a_catch_covers_neither_what_follows_it_nor_its_own_recovery() {
    type M = Free<Row![Throw<u8>], u8>;
    let after: M = M::pure(1).catch(|_: u8| Free::pure(2)).bind(Throw::throw);
    assert_eq!(after.result().run(), Err(1));
    let again: M = Throw::throw(1).catch(|n: u8| Throw::throw(n + 1));
    assert_eq!(again.result().run(), Err(2));
}

#[test]
fn an_uncaught_exception_ends_its_branch_or_the_search() {
    let program = || -> Free<Row![Alt, Fail, Throw<char>], u8> {
        Free::pure(1).or(Throw::throw('e')).or(Free::pure(2))
    };
    assert_eq!(program().result().list().run(), [Ok(1), Err('e'), Ok(2)]);
    assert_eq!(program().list().result().run(), Err('e'));
}

#[test]
fn a_catch_around_true_or_throw_keeps_the_branch_that_succeeded() {
    type M = Free<Row![Alt, Fail, Throw<()>], bool>;
    let caught = |choice: M| choice.catch(|()| Free::pure(false));
    for (program, expected) in [
        (caught(Free::pure(true).or(Throw::throw(()))), [true, false]),
        (caught(Throw::throw(()).or(Free::pure(true))), [false, true]),
    ] {
        assert_eq!(
            program.clone().list().result::<(), _>().run(),
            Ok(expected.to_vec())
        );
        assert_eq!(program.result::<(), _>().list().run(), expected.map(Ok));
    }
}

#[test]
fn a_log_and_an_input_behave_as_a_state() {
    let program = || -> Free<Row![Alt, Writer<char>, Input<char>], ()> {
        let echo = || Input::read().bind(|next: Option<char>| Writer::tell(next.unwrap_or('.')));
        echo().then(echo().or(echo().then(echo())))
    };
    let local = program()
        .feed("abc".chars())
        .run_writer(String::new())
        .branches()
        .run();
    assert_eq!(local, [((), "ab".to_owned()), ((), "abc".to_owned())]);
    let (_, shared) = program()
        .branches()
        .feed("abc".chars())
        .run_writer(String::new())
        .run();
    assert_eq!(shared, "abc.");
}

#[test]
fn real_input_and_output_are_not_taken_back() {
    let echo: Free<Row![Input<u8>, Output<u8>, Throw<()>], ()> =
        Input::read().bind(|n: Option<u8>| Output::write(n.unwrap()));
    let program = echo.clone().then(Throw::throw(())).catch(|()| echo);
    let (mut source, sink) = (1..9, Rc::new(RefCell::new(Vec::new())));
    let written = sink.clone();
    let real = program
        .clone()
        .read_from(move || source.next())
        .write_to(move |n: u8| written.borrow_mut().push(n));
    assert_eq!(
        (real.result::<(), _>().run(), sink.take()),
        (Ok(()), vec![1, 2])
    );
    assert_eq!(
        program.feed(1..9).collect_output().result::<(), _>().run(),
        Ok(((), vec![1_u8]))
    );
}

#[test]
fn local_changes_the_reader_for_just_its_computation() {
    let ask = || -> Free<Row![Reader<u8>], u8> { Reader::ask() };
    let program = mdo! {
        inner <- ask().local(|n: u8| n * 2).local(|n: u8| n + 1);
        outer <- ask();
        Free::pure((inner, outer))
    };
    assert_eq!(program.run_reader(5).run(), (12, 5));
}

#[test]
fn searches_are_lazy_and_a_fair_one_gets_past_any_branch() {
    type M = Free<Row![Alt, Fail], u32>;
    let naturals = || -> M { Alt::choose(0..) };
    assert!(naturals().depth_first().take(3).eq([0, 1, 2]));
    assert_eq!(
        naturals()
            .bind(|n| Fail::guard(n > 9).map(move |()| n))
            .once()
            .run(),
        Some(10)
    );

    fn leftward() -> M {
        Free::defer(leftward).or(Fail::fail())
    }
    for endless in [
        naturals().then(Fail::fail()),
        Free::pure(()).forever(),
        leftward(),
    ] {
        assert_eq!(endless.or(Free::pure(7)).fair().next(), Some(7));
    }
    let pairs = naturals().bind(move |a| naturals().map(move |b| (a, b)));
    assert!(pairs.fair().any(|pair| pair == (5, 5)));
}

#[test]
fn schedulers() {
    let say = |text: &'static str| -> Free<Row![Yield, Writer<char>], usize> {
        Free::for_each(text.chars(), |letter| {
            Writer::tell(letter).then(Yield::pause())
        })
        .map(|()| text.len())
    };
    let threads = || Threads::from_iter(["abc", "", "12"].map(say));
    assert_eq!(
        threads().round_robin().run_writer(String::new()).run(),
        (vec![3, 0, 2], "a1b2c".to_owned())
    );

    let seeded = |seed| threads().seeded(seed).run_writer(String::new()).run().1;
    let orders = std::collections::BTreeSet::from_iter((0..200).map(seeded));
    assert_eq!(seeded(3), seeded(3));
    // Five letters, of which two places are the digits'.
    assert_eq!(orders.len(), 10);
    assert!(
        orders
            .iter()
            .all(|order| order.replace(['1', '2'], "") == "abc"
                && order.replace(['a', 'b', 'c'], "") == "12")
    );
}

/// The thread that is left goes on with its handler or without, by what it has waiting.
#[test]
fn a_thread_that_outlasts_the_other_keeps_its_frames_and_its_handlers() {
    type Thread<A> = Free<Row![Yield, Alt, Reader<char>, Writer<char>], A>;
    let say = || -> Thread<()> {
        Yield::pause()
            .then(Reader::<char>::ask())
            .bind(Writer::tell)
    };
    for frames in [0, 5, 500] {
        let short = Yield::pause().then(Writer::tell('1')).map(|()| "short");
        let long = say().then(say().local(|_: char| 'b')).then(say());
        let long = (0..frames).fold(long.map(|()| 0), |below, _| below.map(|n| n + 1));
        let swapped = long.clone().par(short.clone()).map(|(n, text)| (text, n));
        for both in [short.par(long), swapped] {
            let logged = both.alone().run_reader('a').run_writer(String::new());
            let mut ends = logged.branches().run();
            ends.sort();
            let orders = ["1aba", "a1ba", "ab1a", "aba1"];
            assert_eq!(ends, orders.map(|log| (("short", frames), log.to_owned())));
        }
    }
}

effect! {
    enum Ask {
        Number -> u8,
    }
}

#[derive(Clone)]
enum Waiting<R> {
    Done(Vec<(u8, u8)>),
    For(Continuation<u8, R, Self>),
}

#[test]
fn a_continuation_resumes_later_many_times_and_under_other_handlers() {
    type Outer = Row![Reader<u8>];
    let program: Free<Row![State<u8>, Ask, Alt, ..Outer], u8> = mdo! {
        bump();
        first <- Alt::flip();
        n <- if first { Ask::number() } else { Free::pure(0) };
        scale <- Reader::<u8>::ask();
        bump().map(move |count| n * scale + count)
    };
    let handled = program.run_state(0).branches().handle(
        |results| Free::pure(Waiting::<Outer>::Done(results)),
        |Ask::Number(k)| k.capture(|rest| Free::pure(Waiting::For(rest))),
    );
    let Waiting::For(rest) = handled.run_reader(0).run() else {
        panic!("it asks")
    };
    for (n, scale) in [(3, 10), (4, 2)] {
        let resumed = rest.clone().resume(n).widen::<Row![Fail, Reader<u8>], _>();
        let Some(Waiting::Done(results)) = resumed.option().run_reader(scale).run() else {
            panic!("it ends")
        };
        assert_eq!(results, [(n * scale + 2, 2), (2, 2)]);
    }
}

#[test]
fn a_handler_s_own_effects_go_to_the_handlers_outside_it() {
    let program: Free<Row![State<u8>, Ask, State<u8>], u8> = Ask::number();
    let inner_state = program.run_state::<u8, frunk_core::indices::Here>(1);
    let handled = inner_state.handle(Free::pure, |Ask::Number(k)| k.resume_after(bump()));
    assert_eq!(handled.run_state(10).run(), ((11, 1), 11));
}

#[test]
fn a_search_inside_another_handler_s_branches_is_each_branch_s_own() {
    let program: Free<Row![Alt, Ask], (bool, u8)> =
        Alt::flip().bind(|side| Ask::number().map(move |n| (side, n)));
    let twice = program.branches().handle(
        |results| Free::pure(vec![results]),
        |Ask::Number(k)| {
            k.capture(|rest| {
                rest.clone()
                    .resume(1)
                    .bind(|a| rest.resume(2).map(|b| [a, b].concat()))
            })
        },
    );
    let expected = [(1, 1), (1, 2), (2, 1), (2, 2)].map(|(a, b)| vec![(true, a), (false, b)]);
    assert_eq!(twice.run(), expected);
}
