//! The laws of [`Memory`] and [`Step`], as their docs state them.

use super::{LoopRun, Memory, Place, Step};
use crate::effect::{Free, Laws, Random, Row};
use crate::runtime::{Int, Var};
use crate::scheme::Span;

type Program = Free<Row![Memory], Vec<Int>>;

fn get(place: &Place) -> Program {
    Memory::get(place.clone()).map(|value| vec![value])
}

fn put(place: &Place, value: &Int) -> Program {
    Memory::put(place.clone(), value.clone()).map(|()| Vec::new())
}

thread_local! {
    /// Two global variables, and two local ones that have the name of the first.
    static PLACES: [Place; 4] = {
        let [x, y] = ["x", "y"].map(Var::new);
        [Place::global(x.clone()), Place::local(x.clone()), Place::local(x), Place::global(y)]
    };
}

/// Two variables that differ.
fn places(random: &mut Random<'_, Row![Memory], Int>) -> [Place; 2] {
    let first = random.value().word().unwrap_or(0).unsigned_abs() as usize;
    PLACES.with(|all| [first, first + 1].map(|index| all[index % all.len()].clone()))
}

impl Memory {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], Int> {
        Laws::new()
            .operation("get", |random| get(&places(random)[0]))
            .operation("put", |random| put(&places(random)[0], &random.value()))
            .law("put(x, a); get(x) = put(x, a); pure(a)", |random| {
                let ([x, _], a) = (places(random), random.value());
                [put(&x, &a).then(get(&x)), put(&x, &a).map(|_| vec![a])]
            })
            .law("put(x, a); put(x, b) = put(x, b)", |random| {
                let ([x, _], a, b) = (places(random), random.value(), random.value());
                [put(&x, &a).then(put(&x, &b)), put(&x, &b)]
            })
            .law("a <- get(x); put(x, a) = pure(())", |random| {
                let [x, _] = places(random);
                [
                    get(&x).bind(move |a| put(&x, &a[0])),
                    Free::pure(Vec::new()),
                ]
            })
            .law(
                "put(x, a); get(y) = b <- get(y); put(x, a); pure(b)",
                |random| {
                    let ([x, y], a) = (places(random), random.value());
                    let first = put(&x, &a).then(get(&y));
                    [first, get(&y).bind(move |b| put(&x, &a).map(|_| b))]
                },
            )
            .law("put(x, a); put(y, b) = put(y, b); put(x, a)", |random| {
                let ([x, y], a, b) = (places(random), random.value(), random.value());
                [put(&x, &a).then(put(&y, &b)), put(&y, &b).then(put(&x, &a))]
            })
    }
}

impl Step {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], u8> {
        let is_silent =
            |operation: Free<_, ()>| [operation, Free::pure(())].map(|m| m.map(|()| vec![]));
        let span = |end: u8| Span::new(0..usize::from(end) + 1).expect("it ends after 0");
        Laws::new()
            .operation("take", |_| Self::take("skip").map(|()| Vec::new()))
            .law("at(span) = pure(())", move |random| {
                is_silent(Self::at(span(random.value())))
            })
            .law("blame(span) = pure(())", move |random| {
                is_silent(Self::blame(span(random.value())))
            })
            .law("turn(run) = pure(())", move |_| {
                is_silent(Self::turn(LoopRun::default()))
            })
    }
}
