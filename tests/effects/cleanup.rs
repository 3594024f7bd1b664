//! `finally` and `bracket`.

use std::cell::RefCell;
use std::rc::Rc;

use catawhile::effect::{
    Alt, Continuation, Fail, Free, Reply, Row, State, Threads, Throw, Writer, Yield, effect,
};
use quickcheck::{Arbitrary, Gen};

use crate::script::Script;
use crate::{check, on_small_stack};

#[derive(Debug, Clone)]
struct Sequential(Script);

impl Arbitrary for Sequential {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(Script::grow(4, false, g))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Value,
    Thrown(u8),
    Failed,
}

/// The plain meaning: each branch in turn goes on with `then`, and all share one log.
fn model(script: &Script, reader: u8, log: &RefCell<Vec<u8>>, then: &dyn Fn(Exit)) {
    let run = |script, then: &dyn Fn(Exit)| model(script, reader, log, then);
    let tell = |entry| {
        log.borrow_mut().push(entry);
        then(Exit::Value);
    };
    match script {
        Script::Tell(entry) => tell(*entry),
        Script::Echo => tell(reader ^ 1),
        Script::Throw(error) => then(Exit::Thrown(*error)),
        Script::Fail => then(Exit::Failed),
        Script::Pause => then(Exit::Value),
        Script::Or(pair) => pair.iter().for_each(|side| run(side, then)),
        Script::Then(pair) => run(&pair[0], &|exit| match exit {
            Exit::Value => run(&pair[1], then),
            other => then(other),
        }),
        Script::Catch(pair) => run(&pair[0], &|exit| match exit {
            Exit::Thrown(_) => run(&pair[1], then),
            other => then(other),
        }),
        Script::Finally(pair) => run(&pair[0], &|exit| {
            run(&pair[1], &|last| {
                then(if last == Exit::Value { exit } else { last })
            });
        }),
        Script::Local(n, body) => model(body, reader.wrapping_add(*n), log, then),
        Script::Hosted(body) => run(body, then),
        Script::Par(_) => unreachable!("it is sequential"),
    }
}

#[test]
fn every_way_of_searching_runs_the_cleanups_of_a_plain_model() {
    type Search = fn(Free<Row![Alt, Fail], Result<(), u8>>) -> Vec<Result<(), u8>>;
    fn law(Sequential(script): Sequential) -> bool {
        let (log, results) = (RefCell::default(), RefCell::new(Vec::new()));
        model(&script, 1, &log, &|exit| match exit {
            Exit::Value => results.borrow_mut().push(Ok(())),
            Exit::Thrown(error) => results.borrow_mut().push(Err(error)),
            Exit::Failed => {}
        });
        let searches: [Search; 4] = [
            |m| m.list().run(),
            |m| m.depth_first().collect(),
            |m| m.option().branches().run().into_iter().flatten().collect(),
            |m| {
                let dropping = m.handle(
                    |result| Free::pure(vec![result]),
                    |Fail::Fail| Reply::abort(Free::pure(Vec::new())),
                );
                let twice = dropping.handle(Free::pure, |Alt::Flip(k)| {
                    k.capture(|rest| {
                        (rest.clone().resume(true))
                            .bind(|a| rest.resume(false).map(|b| [a, b].concat()))
                    })
                });
                twice.run()
            },
        ];
        searches.into_iter().all(|search| {
            let told = Rc::new(RefCell::new(Vec::new()));
            let sink = told.clone();
            let open = script.inlined().alone().run_reader(1_u8).result();
            let found = search(
                open.handle(Free::pure, move |Writer::<u8>::Tell(entry, k)| {
                    sink.borrow_mut().push(entry);
                    k.resume(())
                }),
            );
            found == *results.borrow() && *told == log
        })
    }
    check(law as fn(_) -> _);
}

effect! {
    enum Stop {
        Here,
    }
}

type Outer = Row![Throw<()>, Writer<char>];
type Rest = Continuation<(), Outer, ()>;

fn tell<R: catawhile::effect::Member<Writer<char>, I>, I>(letter: char) -> Free<R, ()> {
    Writer::tell(letter)
}

fn log_of<A: Clone + 'static>(program: Free<Outer, A>) -> String {
    program.result::<(), _>().run_writer(String::new()).run().1
}

/// `a`, a stop, and `b`, within the cleanups `1` and `2`, under a handler that captures at the stop.
fn stopped(decide: impl Fn(Rest) -> Free<Outer, ()> + Clone + 'static) -> Free<Outer, ()> {
    let body: Free<Row![Stop, ..Outer], ()> = tell('a').then(Stop::here()).then(tell('b'));
    let guarded = body.finally(tell('1')).finally(tell('2'));
    guarded.handle(Free::pure, move |Stop::Here(k)| k.capture(decide.clone()))
}

#[test]
fn a_continuation_that_is_resumed_runs_them_in_each_resumption() {
    assert_eq!(log_of(stopped(|rest| rest.resume(()))), "ab12");
    assert_eq!(
        log_of(stopped(|rest| rest.resume(()).then(tell('h')))),
        "ab12h"
    );
    let twice = |rest: Rest| rest.clone().resume(()).then(rest.resume(()));
    assert_eq!(log_of(stopped(twice)), "ab12b12");
    let clone_dropped = |rest: Rest| rest.clone().resume(()).map(|()| drop(rest));
    assert_eq!(log_of(stopped(clone_dropped)), "ab12");
}

#[test]
fn a_continuation_that_is_dropped_runs_them_when_its_handler_ends() {
    assert_eq!(log_of(stopped(|_| tell('h')).then(tell('.'))), "ah12.");
    let held_a_while = |rest| tell('h').map(|()| drop(rest));
    assert_eq!(log_of(stopped(held_a_while)), "ah12");
    let throwing = |rest: Rest| Throw::throw(()).bind(|()| rest.resume(()));
    assert_eq!(log_of(stopped(throwing).catch(|()| tell('c'))), "a12c");
}

#[test]
fn a_continuation_that_is_kept_runs_them_when_it_is_aborted() {
    let kept = Rc::new(RefCell::new(None));
    let keeper = kept.clone();
    let keep = move |rest| {
        keeper.replace(Some(rest));
        Free::pure(())
    };
    assert_eq!(log_of(stopped(keep)), "a");
    let rest: Rest = kept.take().unwrap();
    assert!(rest.has_cleanup());
    assert_eq!(log_of(rest.clone().abort(tell('i'))), "12i");
    assert_eq!(log_of(rest.resume(())), "b12");
}

#[test]
fn a_cleanup_of_a_dropped_continuation_has_its_handler_s_parameter() {
    let program: Free<Row![State<u8>, Writer<u8>], ()> =
        State::put(0_u8).finally(State::<u8>::get().bind(Writer::tell));
    let handled = program.handle_with(
        7_u8,
        |(), _| Free::pure(()),
        |operation, value| match operation {
            State::Get(k) => k.resume(*value),
            State::Put(_, k) => k.capture_with(|_, _| Free::pure(())),
        },
    );
    assert_eq!(handled.run_writer(Vec::<u8>::new()).run().1, [7]);
}

#[test]
fn a_suspended_computation_runs_them_when_it_is_aborted() {
    let body: Free<Row![Writer<char>, Stop], ()> =
        Stop::here().finally(tell('1').then(Stop::here()));
    let logged = body.run_writer(String::new()).map(|((), log)| log);
    let (_, rest) = logged.view().unwrap_right();
    assert!(rest.has_cleanup());
    let (operation, rest) = rest
        .abort(Free::pure("given up".into()))
        .view()
        .unwrap_right();
    let Stop::Here(k) = operation.extract();
    assert_eq!(rest.resume(k, ()).view().left().unwrap(), "given up");
}

#[test]
fn a_bracket_releases_what_it_acquired() {
    let using =
        |acquire: Free<Outer, char>, body: Free<Outer, ()>| log_of(acquire.bracket(tell, |_| body));
    let acquire = || tell('(').map(|()| ')');
    assert_eq!(using(acquire(), tell('x')), "(x)");
    assert_eq!(using(acquire(), Throw::throw(())), "()");
    assert_eq!(using(acquire().then(Throw::throw(())), tell('x')), "(");
    assert_eq!(log_of(tell('x').on_abandon(tell('!'))), "x");
}

#[test]
fn a_thread_that_throws_makes_the_others_clean_up() {
    type Thread = Free<Row![Yield, Alt, ..Outer], ()>;
    let waiting = |letter| -> Thread {
        (Yield::pause().forever()).finally(Yield::pause().then(tell(letter)))
    };
    let throwing: Thread = Yield::pause().then(Throw::throw(())).finally(tell('t'));
    let threads = || [waiting('a'), throwing.clone(), waiting('b')];
    for seed in 0..20 {
        let [a, t, b] = threads();
        for program in [
            Threads::from_iter(threads()).round_robin().map(drop),
            a.par(t).par(b).alone().map(drop),
        ] {
            let mut log = Vec::from_iter(log_of(program.sample(seed)).chars());
            assert_eq!(log[0], 't');
            log.sort();
            assert_eq!(log, ['a', 'b', 't']);
        }
    }
}

#[test]
fn many_cleanups_need_no_stack_and_a_loop_within_one_no_memory() {
    on_small_stack(|| {
        let count = |below: Free<Row![Fail, State<u32>], ()>, _| {
            below.finally(State::modify(|n: u32| n + 1))
        };
        let nested = (0..100_000).fold(Fail::fail(), count);
        drop(nested.clone().view());
        assert_eq!(nested.option().run_state(0).run(), (None, 100_000_u32));
    });
    let peak = |turns| {
        let body: Free<Row![Stop], ()> = Free::for_each(0..turns, |_| Stop::here());
        let handled = (body.finally(Free::pure(()))).handle(Free::pure, |Stop::Here(k)| {
            k.capture(|rest| rest.resume(()))
        });
        allocation_counter::measure(|| handled.run()).bytes_max
    };
    let (short, long) = (peak(100), peak(10_000));
    assert!(long <= short, "{short} bytes, then {long}");
}
