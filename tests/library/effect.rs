//! The free monads, and the laws of the usual effects.

use catawhile::effect::{Alt, Fail, Free, Open, Or, Row, State, Throw, Writer};
use catawhile::scheme::{Coproduct, Either};
use quickcheck::{Arbitrary, Gen};

use crate::support::{check, on_small_stack};

type Effects = Row![State<u8>, Alt, Fail, Throw<u8>, Writer<u8>];
type M = Free<Effects, u8>;

/// A random function from a value to a computation.
#[derive(Debug, Clone)]
enum Plan {
    Add(u8),
    Get,
    Put,
    Tell,
    Fail,
    Throw,
    Bind(Box<[Plan; 2]>),
    Or(Box<[Plan; 2]>),
    Catch(Box<[Plan; 2]>),
}

impl Plan {
    fn at(&self, x: u8) -> M {
        match self.clone() {
            Self::Add(n) => Free::pure(x.wrapping_add(n)),
            Self::Get => State::get(),
            Self::Put => State::put(x).map(move |()| x),
            Self::Tell => Writer::tell(x).map(|()| 1),
            Self::Fail => Fail::fail(),
            Self::Throw => Throw::throw(x),
            Self::Bind(both) => both[0].at(x).bind(move |y| both[1].at(y)),
            Self::Or(both) => both[0].at(x).or(both[1].at(x)),
            Self::Catch(both) => both[0].at(x).catch(move |error| both[1].at(error)),
        }
    }

    /// The plain meaning, with a state for each branch that no catch rolls back, and no log.
    fn model(&self, x: u8, state: u8) -> Vec<(Result<u8, u8>, u8)> {
        let then = |[first, next]: &[Self; 2], on_error: bool| {
            let go_on = |(result, state): (Result<u8, u8>, u8)| match result {
                Ok(y) | Err(y) if result.is_err() == on_error => next.model(y, state),
                _ => vec![(result, state)],
            };
            first.model(x, state).into_iter().flat_map(go_on).collect()
        };
        match self {
            Self::Add(n) => vec![(Ok(x.wrapping_add(*n)), state)],
            Self::Get => vec![(Ok(state), state)],
            Self::Put => vec![(Ok(x), x)],
            Self::Tell => vec![(Ok(1), state)],
            Self::Fail => Vec::new(),
            Self::Throw => vec![(Err(x), state)],
            Self::Bind(both) => then(both, false),
            Self::Or(both) => both.iter().flat_map(|side| side.model(x, state)).collect(),
            Self::Catch(both) => then(both, true),
        }
    }

    fn grow(depth: u8, g: &mut Gen) -> Self {
        let two = |g: &mut Gen| Box::new([Self::grow(depth - 1, g), Self::grow(depth - 1, g)]);
        match u8::arbitrary(g) % if depth == 0 { 9 } else { 24 } {
            0..3 => Self::Add(u8::arbitrary(g)),
            3 => Self::Get,
            4 | 5 => Self::Put,
            6 => Self::Tell,
            7 => Self::Fail,
            8 => Self::Throw,
            9..17 => Self::Bind(two(g)),
            17..21 => Self::Or(two(g)),
            _ => Self::Catch(two(g)),
        }
    }
}

impl Arbitrary for Plan {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::grow(4, g)
    }
}

/// Whether two computations do the same, under handlers in three orders.
fn same(left: M, right: M) -> bool {
    let observe = |m: M| {
        let log = Vec::<u8>::new;
        let local = m
            .clone()
            .result::<u8, _>()
            .run_state(7)
            .run_writer(log())
            .list();
        let shared = m
            .clone()
            .list()
            .result::<u8, _>()
            .run_state(7)
            .run_writer(log());
        let undone = m.run_state(7).result::<u8, _>().list().run_writer(log());
        (local.run(), shared.run(), undone.run())
    };
    observe(left) == observe(right)
}

#[test]
fn the_monad_laws() {
    fn law(x: u8, m: Plan, f: Plan, g: Plan) -> bool {
        let (m, f, g) = (m.at(x), move |y| f.at(y), move |y| g.at(y));
        same(Free::pure(x).bind(f.clone()), f(x))
            && same(m.clone().bind(Free::pure), m.clone())
            && same(
                m.clone().bind(f.clone()).bind(g.clone()),
                m.bind(move |y| f(y).bind(g)),
            )
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn the_laws_of_state() {
    fn law(a: u8, b: u8, rest: Plan) -> bool {
        let (put, get) = (State::put, || -> M { State::get() });
        let (k, after) = (rest.clone(), rest.at(a));
        let k = move |y| k.at(y);
        same(put(a).then(get()).bind(k.clone()), put(a).then(k(a)))
            && same(
                put(a).then(put(b)).then(after.clone()),
                put(b).then(after.clone()),
            )
            && same(get().bind(put).then(after.clone()), after)
            && same(
                get()
                    .bind(move |x| get().map(move |y| x ^ y))
                    .bind(k.clone()),
                k(0),
            )
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn the_laws_of_choice_and_failure() {
    fn law(x: u8, a: Plan, b: Plan, c: Plan) -> bool {
        let (k, [a, b, c]) = (c.clone(), [a, b, c].map(|plan| plan.at(x)));
        let k = move |y| k.at(y);
        same(
            a.clone().or(b.clone()).or(c.clone()),
            a.clone().or(b.clone().or(c)),
        ) && same(Fail::fail().or(a.clone()), a.clone())
            && same(a.clone().or(Fail::fail()), a.clone())
            && same(Fail::fail().bind(k.clone()), Fail::fail())
            && same(
                a.clone().or(b.clone()).bind(k.clone()),
                a.bind(k.clone()).or(b.bind(k)),
            )
    }
    check(law as fn(_, _, _, _) -> _);
}

#[test]
fn the_laws_of_catch() {
    fn law(x: u8, m: Plan, h: Plan) -> bool {
        let h = move |error| h.at(error);
        let m = m.at(x);
        let results = |m: M| {
            m.result::<u8, _>()
                .run_state(7)
                .run_writer(Vec::<u8>::new())
                .list()
                .run()
        };
        same(Throw::throw(x).catch(h.clone()), h(x))
            && same(Free::pure(x).catch(h), Free::pure(x))
            && results(m.clone().catch(Throw::<u8>::throw)) == results(m)
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn every_search_agrees_with_a_plain_model() {
    fn law(x: u8, plan: Plan) -> bool {
        let expected = plan.model(x, 7);
        let choices = plan
            .at(x)
            .result()
            .run_state(7)
            .run_writer(Vec::<u8>::new())
            .map(|(result, _)| result);
        let sorted = |mut results: Vec<_>| {
            results.sort();
            results
        };
        choices.clone().list().run() == expected
            && choices.clone().once().run() == expected.first().copied()
            && choices.clone().depth_first().eq(expected.clone())
            && choices
                .clone()
                .option()
                .branches()
                .run()
                .into_iter()
                .flatten()
                .eq(expected.clone())
            && sorted(choices.fair().collect()) == sorted(expected)
    }
    check(law as fn(_, _) -> _);
}

/// Takes the computation apart one operation at a time, and puts it together again under a bind.
fn relayed(m: M) -> M {
    use Coproduct::{Inl, Inr};
    Free::defer(|| match m.view() {
        Either::Left(value) => Free::pure(value),
        Either::Right((operation, rest)) => match operation {
            Inl(State::Get(k)) => State::get().bind(|s| relayed(rest.resume(k, s))),
            Inl(State::Put(s, k)) => State::put(s).then(rest.resume(k, ())).map(|value| value),
            Inr(Inl(Alt::Flip(k))) => Alt::flip().bind(|side| relayed(rest.resume(k, side))),
            Inr(Inr(Inl(Fail::Fail))) => Fail::fail(),
            Inr(Inr(Inr(Inl(Throw::Throw(error))))) => Throw::throw(error),
            Inr(Inr(Inr(Inr(writer)))) => {
                let Writer::Tell(entry, k) = writer.extract();
                Writer::tell(entry).then(rest.resume(k, ()).widen())
            }
        },
    })
}

#[test]
fn a_computation_is_its_layers() {
    fn law(x: u8, plan: Plan) -> bool {
        let results = |m: M| {
            m.result::<u8, _>()
                .run_state(7)
                .run_writer(Vec::<u8>::new())
                .list()
                .run()
        };
        results(relayed(plan.at(x))) == results(plan.at(x))
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn a_fold_with_a_function_for_its_carrier_handles_state() {
    type Stateful = Box<dyn FnOnce(u8) -> (u8, u8)>;
    let program: Free<Row![State<u8>], u8> =
        State::get().bind(|s: u8| State::put(s * 2).map(move |()| s + 1));
    let function = program.eval(
        |result| Box::new(move |state| (result, state)) as Stateful,
        |operation, rest| match operation.extract() {
            State::Get(k) => Box::new(move |state| rest.resume(k, state)(state)),
            State::Put(state, k) => Box::new(move |_| rest.resume(k, ())(state)),
        },
    );
    assert_eq!(function(10), (11, 20));

    let choice: Free<Row![Alt], u8> = Free::pure(3).or(Free::pure(9).or(Free::pure(4)));
    let most = choice.extract(|operation, rest| {
        let Alt::Flip(k) = operation.extract();
        rest.resume(k.clone(), true).max(rest.resume(k, false))
    });
    assert_eq!(most, 9);
}

/// A tree with these leaves, which it splits where they say.
fn tree(leaves: &[u8]) -> Open<Or, u8> {
    match leaves {
        [] => Open::var(0),
        [only] => Open::var(*only),
        [first, rest @ ..] => {
            let (left, right) = leaves.split_at(1 + usize::from(*first) % rest.len());
            Open::wrap(Or(tree(left), tree(right)))
        }
    }
}

#[test]
fn substitution_keeps_the_monad_laws_and_or_is_alt() {
    fn law(x: u8, leaves: Vec<u8>) -> bool {
        let (m, f, g) = (
            tree(&leaves),
            |y: u8| tree(&[y, x, y / 2]),
            |y: u8| tree(&[x ^ y, y]),
        );
        Open::var(x).bind(f) == f(x)
            && m.bind(Open::var) == m
            && m.bind(f).bind(g) == m.bind(|y| f(y).bind(g))
            && m.clone()
                .choose()
                .bind(move |y| tree(&[y, x, y / 2]).choose())
                .or_tree()
                == m.bind(f)
            && m.extract(|Or(a, b)| a.max(b)) == leaves.into_iter().max().unwrap_or(0)
    }
    check(law as fn(_, _) -> _);
    assert_eq!(
        format!("{:?}", tree(&[0, 1, 2]).map(|n| n + 1)),
        "Or(1, Or(2, 3))"
    );
}

const MILLION: u32 = 1_000_000;

#[test]
#[ignore = "slow"]
fn a_million_binds_run_or_drop_however_they_nest() {
    type Count = Free<Row![State<u32>], ()>;
    let shapes: [fn(Count) -> Count; 4] = [
        |below| below.bind(|()| State::modify(|n: u32| n + 1)),
        |below| State::modify(|n: u32| n + 1).then(below),
        |below| Free::defer(|| below).then(State::modify(|n: u32| n + 1)),
        |below| below.widen().then(State::modify(|n: u32| n + 1)),
    ];
    on_small_stack(move || {
        for shape in shapes {
            let build = || (0..MILLION).fold(Free::pure(()), |below, _| shape(below));
            drop(build());
            assert_eq!(build().run_state(0).run(), ((), MILLION));
            drop(build().view());
        }
    });
}

#[test]
#[ignore = "slow"]
fn a_million_choices_or_catches_need_no_stack() {
    on_small_stack(|| {
        let numbers: Free<Row![Alt, Fail], u32> = Alt::choose(0..MILLION);
        assert!(numbers.list().run().into_iter().eq(0..MILLION));

        let passed_on =
            |below: Free<Row![Throw<u32>], ()>, _| below.catch(|n: u32| Throw::throw(n + 1));
        assert_eq!(
            (0..MILLION).fold(Throw::throw(0), passed_on).result().run(),
            Err(MILLION)
        );

        let deep = (0..MILLION).fold(Open::var(0), |below, n| Open::wrap(Or(below, Open::var(n))));
        assert!(deep.bind(Open::var) == deep.choose().or_tree());
    });
}
