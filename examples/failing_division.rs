//! A small expression language whose division can fail. Its meaning is a fold into `Free`, and the
//! fragments that cannot fail know nothing of failure: handlers decide what becomes of it.

use catawhile::effect::{Alt, Fail, Free, Row, mdo};
use catawhile::scheme::{Fix, Signature, junction, language};

#[derive(Signature)]
struct Lit(u64);

#[derive(Signature)]
struct Plus<K>(K, K);

#[derive(Signature)]
struct Quotient<K>(K, K);

#[derive(Signature)]
struct Either<K>(K, K);

language! { Sums = Lit + Plus + Quotient + Either }

type Meaning = Free<Row![Fail, Alt], u64>;

fn meaning(term: &Fix<Sums>) -> Meaning {
    term.cata(junction!(
        |Lit(n)| Free::pure(n),
        |Plus(a, b): Plus<Meaning>| a.bind(|m| b.map(move |n| m + n)),
        |Quotient(a, b): Quotient<Meaning>| mdo! {
            m <- a;
            n <- b;
            m.checked_div(n).map_or_else(Fail::fail, Free::pure)
        },
        |Either(a, b): Either<Meaning>| a.or(b),
    ))
}

fn main() {
    let lit = |n| Fix::inject(Lit(n));
    // 1 + 12 / (0 or 4)
    let divisor = Fix::inject(Either(lit(0), lit(4)));
    let term = Fix::inject(Plus(lit(1), Fix::inject(Quotient(lit(12), divisor))));

    let each = meaning(&term).option().branches().run();
    println!("failure inside choice: {each:?}");
    assert_eq!(each, [None, Some(4)]);

    let all = meaning(&term).branches().option().run();
    println!("choice inside failure: {all:?}");
    assert_eq!(all, None);
}
