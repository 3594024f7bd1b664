//! The laws of the usual effects, as their docs state them.

use std::fmt::Debug;

use quickcheck::Arbitrary;

use super::{Laws, concat};
use crate::effect::{Alt, Fail, Free, Input, Member, Reader, Row, State, Throw, Writer, Yield};

/// The result type for laws that only need to tell results apart.
type Mark = u8;

fn seen<R: Row, V: Clone>(value: V) -> Free<R, Vec<V>> {
    Free::pure(vec![value])
}

fn nothing<R: Row, V: Clone>() -> Free<R, Vec<V>> {
    Free::pure(Vec::new())
}

impl<S: Arbitrary + Debug> State<S> {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], S> {
        let get = || Self::get().bind(seen);
        let put = |value| Self::put(value).then(nothing());
        Laws::new()
            .operation("get", move |_| get())
            .operation("put", move |random| put(random.value()))
            .law("put(a); get = put(a); pure(a)", move |random| {
                let a = random.value();
                [put(a.clone()).then(get()), put(a.clone()).then(seen(a))]
            })
            .law("put(a); put(b) = put(b)", move |random| {
                let (a, b) = (random.value(), random.value());
                [put(a).then(put(b.clone())), put(b)]
            })
            .law("a <- get; put(a) = pure(())", move |_| {
                [Self::get().bind(put), nothing()]
            })
            .law(
                "a <- get; b <- get; k(a, b) = a <- get; k(a, a)",
                move |_| [concat(get(), get()), Self::get().map(|a| vec![a; 2])],
            )
    }
}

impl<T: Arbitrary + Debug> Reader<T> {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], T> {
        let ask = || Self::ask().bind(seen);
        Laws::new()
            .operation("ask", move |_| ask())
            .operation("local", |random| {
                let value = random.value();
                random.program().local(|_| value)
            })
            .law("ask; m = m", move |random| {
                let m = random.program();
                [ask().then(m.clone()), m]
            })
            .law(
                "a <- ask; b <- ask; k(a, b) = a <- ask; k(a, a)",
                move |_| [concat(ask(), ask()), Self::ask().map(|a| vec![a; 2])],
            )
            .law("ask.local(f) = ask.map(f)", move |random| {
                let value = random.value();
                let f = move |_: T| value;
                [ask().local(f.clone()), Self::ask().map(f).bind(seen)]
            })
            .law("m.local(f).local(g) = m.local(|a| f(g(a)))", |random| {
                let (m, value): (Free<Row![Self], _>, T) = (random.program(), random.value());
                let (f, g) = (|a: T| a.shrink().last().unwrap_or(a), move |_: T| value);
                [
                    m.clone().local(f).local(g.clone()),
                    m.local(move |a| f(g(a))),
                ]
            })
    }
}

impl<W: Arbitrary + Debug> Writer<W> {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], W> {
        let tell = |entry| Self::tell(entry).then(nothing());
        let heard = |m: Free<Row![Self], Vec<W>>| m.listen().map(|(_, heard)| heard);
        Laws::new()
            .operation("tell", move |random| tell(random.value()))
            .operation("listen", move |random| heard(random.program()))
            .law("pure(a).listen() = pure((a, []))", move |random| {
                [heard(seen(random.value())), nothing()]
            })
            .law(
                "tell(w).listen() = tell(w); pure(((), [w]))",
                move |random| {
                    let w = random.value();
                    [heard(tell(w.clone())), tell(w.clone()).then(seen(w))]
                },
            )
            .law("heard(m; n) = heard(m) ++ heard(n)", move |random| {
                let (m, n) = (random.program(), random.program());
                [heard(m.clone().then(n.clone())), concat(heard(m), heard(n))]
            })
            .law("m.listen().map(|(a, _)| a) = m", |random| {
                let m = random.program();
                [m.clone().listen::<W, _>().map(|(seen, _)| seen), m]
            })
    }
}

impl<E: Arbitrary + Debug> Throw<E> {
    /// The [laws](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], E> {
        Laws::new()
            .operation("pure", |random| seen(random.value()))
            .operation("throw", |random| Self::throw(random.value()))
            .operation("catch", |random| random.program().catch(seen))
            .law("throw(e); m = throw(e)", |random| {
                let thrown = Self::throw(random.value());
                [concat(thrown.clone(), random.program()), thrown]
            })
            .law("throw(e).catch(h) = h(e)", |random| {
                let (e, m) = (random.value(), random.program());
                let h = |e| concat(seen(e), m);
                [Self::throw(e.clone()).catch(h.clone()), h(e)]
            })
            .law("pure(a).catch(h) = pure(a)", |random| {
                let (pure, m) = (seen(random.value()), random.program());
                [pure.clone().catch(|_: E| m), pure]
            })
            .law("m.catch(throw) = m", |random| {
                let m = random.program();
                [m.clone().catch(Self::throw), m]
            })
    }
}

fn failing<R: Member<Fail, I>, I>(laws: Laws<R, Mark>) -> Laws<R, Mark> {
    laws.operation("fail", |_| Fail::fail())
        .law("fail; m = fail", |random| {
            [concat(Fail::fail(), random.program()), Fail::fail()]
        })
}

fn marking<R: Row>() -> Laws<R, Mark> {
    Laws::new().operation("pure", |random| seen(random.value()))
}

impl Fail {
    /// The [law](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], u8> {
        failing(marking())
    }
}

fn choosing<R: Member<Alt, I>, I>() -> Laws<R, Mark> {
    marking()
        .operation("or", |random| random.program().or(random.program()))
        .law("a.or(b).or(c) = a.or(b.or(c))", |random| {
            let [a, b, c] = [(); 3].map(|()| concat(seen(random.value()), random.program()));
            [a.clone().or(b.clone()).or(c.clone()), a.or(b.or(c))]
        })
        .law("a.or(b).bind(k) = a.bind(k).or(b.bind(k))", |random| {
            let [a, b, k] = [(); 3].map(|()| random.program());
            let left = concat(a.clone().or(b.clone()), k.clone());
            [left, concat(a, k.clone()).or(concat(b, k))]
        })
}

impl Alt {
    /// The [laws](Self#laws) of choice alone, to test a handler with.
    pub fn laws() -> Laws<Row![Self], u8> {
        choosing()
    }

    /// The [laws](Self#laws) of choice and [`Fail`] together, to test a search with.
    pub fn laws_with_failure() -> Laws<Row![Self, Fail], u8> {
        failing(choosing())
            .law("fail.or(m) = m", |random| {
                let m = random.program();
                [Fail::fail().or(m.clone()), m]
            })
            .law("m.or(fail) = m", |random| {
                let m = random.program();
                [m.clone().or(Fail::fail()), m]
            })
    }
}

impl<T: Arbitrary + Debug> Input<T> {
    /// The [law](Self#laws), to test a handler with.
    pub fn laws() -> Laws<Row![Self], T> {
        let read = || Self::read().map(Vec::from_iter);
        Laws::new().operation("read", move |_| read()).law(
            "a <- read; if a.is_none() { read } else { pure(a) } = read",
            move |_| {
                [
                    Self::read().bind(move |a| a.map_or_else(read, seen)),
                    read(),
                ]
            },
        )
    }
}

impl Yield {
    /// The [laws](Self#laws), to test a scheduler with.
    pub fn laws() -> Laws<Row![Self], u8> {
        let pause = || Self::pause().then(nothing());
        marking()
            .operation("pause", move |_| pause())
            .operation("atomically", |random| random.program().atomically())
            .law("pause.atomically() = pure(())", move |_| {
                [pause().atomically(), nothing()]
            })
            .law(
                "(m; n).atomically() = m.atomically(); n.atomically()",
                |random| {
                    let (m, n) = (random.program(), random.program());
                    let whole = concat(m.clone(), n.clone()).atomically();
                    [whole, concat(m.atomically(), n.atomically())]
                },
            )
    }
}
