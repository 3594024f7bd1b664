//! Each handler of the library against the laws of its effect, and wrong handlers against them too.

use catawhile::effect::{
    Alt, Fail, Free, Input, Labelled, Reader, Reply, Row, State, Threads, Throw, Violation, Writer,
    Yield,
};
use catawhile::effectful::{Memory, Step};
use catawhile::{Int, Limits, Stop};

#[test]
fn the_handlers_of_state_reader_writer_and_input() -> Result<(), Violation> {
    struct Label;
    State::<u8>::laws().check(|m| m.run_state(3).run())?;
    State::<String>::laws().check(|m| {
        let labelled: Free<Row![Labelled<Label, State<String>>], _> = m.at(Label);
        labelled.unlabel(Label).run_state(String::new()).run()
    })?;
    Reader::<u8>::laws().check(|m| m.run_reader(3).run())?;
    Writer::<char>::laws().check(|m| m.run_writer(String::new()).run())?;
    Input::<u8>::laws().check(|m| m.feed([1, 2]).run())?;
    Input::<u8>::laws().check(|m| {
        let mut items = 1..3;
        m.read_from(move || items.next()).run()
    })
}

#[test]
fn the_handlers_of_exceptions_and_failure() -> Result<(), Violation> {
    Throw::<u8>::laws().check(|m| m.result().run())?;
    Fail::laws().check(|m| m.option().run())
}

#[test]
fn the_searches() -> Result<(), Violation> {
    Alt::laws().check(|m| m.branches().run())?;
    let laws = Alt::laws_with_failure();
    laws.check(|m| m.list().run())?;
    laws.check(|m| m.once().run())?;
    laws.check(|m| Vec::from_iter(m.depth_first()))?;
    laws.check(|m| {
        let mut results = Vec::from_iter(m.fair());
        results.sort();
        results
    })
}

#[test]
fn the_schedulers() -> Result<(), Violation> {
    type Thread = Free<Row![Yield, Alt, Writer<u8>], ()>;
    let beside_another = |m: Free<Row![Yield], Vec<u8>>| -> [Thread; 2] {
        let other = Free::for_each(0..2, |n| Writer::tell(n).then(Yield::pause()));
        [
            m.widen().bind(|seen| Free::for_each(seen, Writer::tell)),
            other,
        ]
    };
    let logs = |m: Free<Row![Alt, Writer<u8>], _>| m.run_writer(Vec::<u8>::new()).branches().run();
    let threads = |m| Threads::from_iter(beside_another(m));
    let laws = Yield::laws();
    laws.check(|m| m.alone().run())?;
    laws.check(|m| logs(threads(m).round_robin()))?;
    laws.check(|m| logs(threads(m).seeded(1)))?;
    laws.check(|m| logs(threads(m).interleavings()))?;
    laws.check(|m| {
        let [a, b] = beside_another(m);
        logs(a.par(b).alone().map(|_| Vec::new()))
    })
}

#[test]
fn the_handlers_of_memory_and_steps() -> Result<(), Violation> {
    Memory::laws().check(|m| m.run_memory(&[("x", 1)].into()).run())?;
    Step::laws().check(|m| {
        let limited = m.widen::<Row![Step, Throw<Stop>], _>();
        limited
            .run_steps(Limits::new().max_steps(3))
            .result::<Stop, _>()
            .run()
    })
}

#[test]
fn a_wrong_handler_is_told_which_law_it_breaks_and_where() {
    let counting = Reader::<u8>::laws().check(|m| {
        let count = |Reader::Ask(k), asked: &mut u8| {
            *asked += 1;
            k.resume(*asked)
        };
        m.handle_with(0, |seen, _| Free::pure(seen), count).run()
    });
    assert_eq!(counting.unwrap_err().law(), "ask; m = m");

    let random = Alt::laws().check(|m| m.sample(1).run());
    assert_eq!(random.unwrap_err().law(), "a.or(b).or(c) = a.or(b.or(c))");

    let by_name = Memory::laws().check(|m| {
        let global = |place: catawhile::effectful::Place| {
            catawhile::effectful::Place::global(place.var().clone())
        };
        let confused = m.intercept(Free::pure, move |operation| {
            Reply::forward(match operation {
                Memory::Get(place, k) => Memory::Get(global(place), k),
                Memory::Put(place, n, k) => Memory::Put(global(place), n, k),
            })
        });
        confused.run_memory(&catawhile::State::new()).run()
    });
    assert!(by_name.unwrap_err().law().starts_with("put(x, a); get(y)"));

    let forgetful = State::<Int>::laws().check(|m| {
        let forget = |operation| match operation {
            State::Get(k) => k.resume(Int::from(1000)),
            State::Put(_, k) => k.resume(()),
        };
        m.handle(Free::pure, forget).run()
    });
    let message = forgetful.unwrap_err().to_string();
    let expected = "the law `put(a); get = put(a); pure(a)` does not hold in `{}; <law>(";
    assert!(message.starts_with(expected), "{message}");
    assert!(
        message.contains("the left side gives [1000], and the right ["),
        "{message}"
    );
}
