//! A language's layer is a frunk coproduct, so frunk's own tools work on it.

use catawhile::scheme::{Fix, Signature, language};
use frunk::{Coprod, hlist};

#[derive(Signature)]
struct Lit(i64);

#[derive(Signature)]
struct Plus<K = ()>(K, K);

#[derive(Signature)]
struct Times<K = ()>(K, K);

language! { Sums = Lit + Plus + Times }

/// The type of one layer of `Sums`, written with frunk's macro.
type Layer<K> = Coprod!(Lit, Plus<K>, Times<K>);

/// frunk's `fold` takes a closure for each fragment, in the language's order.
fn value(layer: Layer<i64>) -> i64 {
    layer.fold(hlist![|Lit(n)| n, |Plus(a, b)| a + b, |Times(a, b)| a * b])
}

/// frunk's `subset` picks some of the fragments, in any order, and gives the others back.
fn operators(layer: Layer<u32>) -> u32 {
    match layer.subset::<Coprod!(Times<u32>, Plus<u32>), _>() {
        Ok(operator) => 1 + operator.fold(hlist![|Times(a, b)| a + b, |Plus(a, b)| a + b]),
        Err(_literal) => 0,
    }
}

fn main() {
    let lit = |n| Fix::<Sums>::wrap(Layer::inject(Lit(n)));
    let sum = Fix::wrap(Layer::inject(Plus(lit(1), lit(2))));
    let product = Fix::<Sums>::wrap(Layer::inject(Times(sum, lit(7))));

    let (value, operators) = (product.cata(value), product.cata(operators));
    println!("(1 + 2) * 7 has {operators} operators and the value {value}");
    assert_eq!((value, operators), (21, 2));
}
