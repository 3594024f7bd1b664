//! The laws, on random parsers. Two parsers are equal if they give the same list, in order.

use catawhile::grammar::{Parser, fail, item, look, pure, token, unit};
use quickcheck::{Arbitrary, Gen};

use super::oracle::below;
use super::sorted;
use crate::support::check;

type P<A = String> = Parser<char, A>;

#[derive(Debug, Clone)]
enum Model {
    Fail,
    Item,
    Look,
    Pure(char),
    Token(char),
    Or(Box<Self>, Box<Self>),
    Pair(Box<Self>, Box<Self>),
    /// Goes on with the second if the first gives an `a`.
    Bind(Box<Self>, Box<Self>),
    Many(Box<Self>),
}

impl Arbitrary for Model {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::random(g, 2)
    }
}

impl Model {
    fn random(g: &mut Gen, depth: usize) -> Self {
        let letter = *g.choose(&['a', 'b']).unwrap();
        let kind = below(g, if depth == 0 { 7 } else { 16 });
        let mut part = || Box::new(Self::random(g, depth - 1));
        match kind {
            0 => Self::Fail,
            1 => Self::Look,
            2 => Self::Pure(letter),
            3..5 => Self::Item,
            5..7 => Self::Token(letter),
            7..11 => Self::Or(part(), part()),
            11..13 => Self::Pair(part(), part()),
            13 => Self::Bind(part(), part()),
            _ => Self::Many(part()),
        }
    }

    fn parser(&self) -> P {
        match self {
            Self::Fail => fail(),
            Self::Item => item().map(String::from),
            Self::Look => look().map(String::from_iter),
            Self::Pure(letter) => pure(letter.to_string()),
            Self::Token(letter) => token(*letter).map(String::from),
            Self::Or(p, q) => p.parser().or(q.parser()),
            Self::Pair(p, q) => p.parser().pair(q.parser()).map(|(a, b)| a + "," + &b),
            Self::Bind(p, q) => {
                let q = q.parser();
                let next = move |a: String| if a == "a" { q.clone() } else { pure(a) };
                p.parser().bind(next)
            }
            Self::Many(p) => p.parser().many().map(|all| all.join(";")),
        }
    }

    /// The textbook definitions, on strict lists.
    fn successes<'a>(&self, text: &'a str) -> Vec<(String, &'a str)> {
        let then = |p: &Self, next: &dyn Fn(String, &'a str) -> Vec<_>| {
            let firsts = p.successes(text).into_iter();
            firsts.flat_map(|(a, rest)| next(a, rest)).collect()
        };
        match self {
            Self::Fail => vec![],
            Self::Token(letter) if !text.starts_with(*letter) => vec![],
            Self::Item | Self::Token(_) => {
                Vec::from_iter(text.split_at_checked(1).map(|(a, rest)| (a.into(), rest)))
            }
            Self::Look => vec![(text.into(), text)],
            Self::Pure(letter) => vec![(letter.to_string(), text)],
            Self::Or(p, q) => [p.successes(text), q.successes(text)].concat(),
            Self::Pair(p, q) => then(p, &|a, rest| {
                let seconds = q.successes(rest).into_iter();
                seconds.map(|(b, end)| (format!("{a},{b}"), end)).collect()
            }),
            Self::Bind(p, q) => then(p, &|a, rest| match &*a {
                "a" => q.successes(rest),
                _ => vec![(a, rest)],
            }),
            Self::Many(p) => {
                let lists = p.rounds(text).into_iter();
                lists.map(|(all, rest)| (all.join(";"), rest)).collect()
            }
        }
    }

    fn rounds<'a>(&self, text: &'a str) -> Vec<(Vec<String>, &'a str)> {
        let mut lists = Vec::new();
        for (a, rest) in self.successes(text).iter().filter(|(_, r)| *r != text) {
            for (tail, end) in self.rounds(rest) {
                lists.push(([vec![a.clone()], tail].concat(), end));
            }
        }
        lists.push((vec![], text));
        lists
    }

    /// Reads a function that shows in its result what it was read from.
    fn function(&self) -> P<impl Fn(String) -> String + use<>> {
        self.parser().map(|f| move |x| format!("{f}({x})"))
    }
}

#[derive(Debug, Clone)]
struct Text(String);

impl Arbitrary for Text {
    fn arbitrary(g: &mut Gen) -> Self {
        let letters = (0..below(g, 5)).map(|_| g.choose(&["a", "b"]).copied().unwrap());
        Self(letters.collect())
    }
}

impl Text {
    #[track_caller]
    fn same<A: PartialEq + 'static>(&self, left: P<A>, right: P<A>) {
        assert!(left.parse(&self.0).eq(right.parse(&self.0)));
    }
}

fn exclaim(text: String) -> String {
    text + "!"
}

#[test]
fn parsers_give_the_textbook_list() {
    fn property(p: Model, q: Model, Text(text): Text) {
        let model = Model::Pair(p.into(), q.into());
        let expected = model.successes(&text);
        assert_eq!(Vec::from_iter(model.parser().parse(&text)), expected);
        let whole = expected.into_iter().filter(|(_, rest)| rest.is_empty());
        assert!(model.parser().parse_whole(&text).eq(whole.map(|(a, _)| a)));
    }
    check(property as fn(_, _, _));
}

#[test]
fn functor() {
    fn property(p: Model, on: Text) {
        let p = || p.parser();
        on.same(p().map(|a| a), p());
        on.same(p().map(exclaim).map(Some), p().map(|a| Some(exclaim(a))));
        on.same(p().replace(7), p().map(|_| 7));
        on.same(p().skip(), p().map(drop));
    }
    check(property as fn(_, _));
}

#[test]
fn applicative() {
    fn property(u: Model, v: Model, w: Model, on: Text) {
        let (u, v, w) = (|| u.function(), || v.function(), || w.parser());
        let x = || "x".to_owned();
        on.same(pure(|a| a).apply(w()), w());
        on.same(pure(exclaim).apply(pure(x())), pure(exclaim(x())));
        on.same(pure(exclaim).apply(w()), w().map(exclaim));
        on.same(u().apply(pure(x())), pure(x()).reverse_apply(u()));
        let composed = pure(|f| |g| compose(f, g)).apply(u()).apply(v());
        on.same(composed.apply(w()), u().apply(v().apply(w())));
        on.same(w().reverse_apply(u()), w().pair(u()).map(|(a, f)| f(a)));
    }
    fn compose<A>(f: impl Fn(A) -> A, g: impl Fn(A) -> A) -> impl Fn(A) -> A {
        move |x| f(g(x))
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn monoidal() {
    fn property(p: Model, q: Model, r: Model, on: Text) {
        let (p, q, r) = (|| p.parser(), || q.parser(), || r.parser());
        on.same(unit().pair(p()), p().map(|a| ((), a)));
        on.same(p().pair(unit()), p().map(|a| (a, ())));
        let regrouped = p().pair(q().pair(r())).map(|(a, (b, c))| ((a, b), c));
        on.same(p().pair(q()).pair(r()), regrouped);
        on.same(p().keep_left(q()), p().pair(q()).map(|(a, _)| a));
        on.same(p().keep_right(q()), p().pair(q()).map(|(_, b)| b));
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn alternative() {
    fn property(p: Model, q: Model, r: Model, on: Text) {
        let (p, q, r) = (|| p.parser(), || q.parser(), || r.parser());
        on.same(fail().or(p()), p());
        on.same(p().or(fail()), p());
        on.same(p().or(q()).or(r()), p().or(q().or(r())));
        on.same(fail::<_, ()>().keep_right(p()), fail());
        on.same(p().keep_right(fail::<_, ()>()), fail());
        on.same(p().or(q()).pair(r()), p().pair(r()).or(q().pair(r())));
        on.same(p().some(), p().cons(p().many()));
        let moving = || item().pair(p());
        on.same(moving().many(), moving().some().or(pure(vec![])));

        // On this side the order differs.
        let (left, right) = (p().pair(q().or(r())), p().pair(q()).or(p().pair(r())));
        assert_eq!(sorted(left.parse(&on.0)), sorted(right.parse(&on.0)));
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn monad() {
    fn property(p: Model, q: Model, r: Model, on: Text) {
        let after = |model: Model| move |a: String| model.function().apply(pure(a));
        let (p, f, g) = (|| p.parser(), after(q), after(r));
        on.same(pure("x".to_owned()).bind(f.clone()), f("x".to_owned()));
        on.same(p().bind(pure), p());
        let left = p().bind(f.clone()).bind(g.clone());
        on.same(left, p().bind(move |a| f(a).bind(g.clone())));
    }
    check(property as fn(_, _, _, _));
}
