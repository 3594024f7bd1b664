//! Deferred values. Most partial parses are abandoned, and others are shared, so the machine passes
//! around a *recipe* for each value, and evaluates it only for a result or a `bind`.

use std::any::Any;
use std::rc::Rc;

use crate::scheme::{Fix, Signature};

pub(super) type Erased = Box<dyn Any>;
pub(super) type Unary = Rc<dyn Fn(Erased) -> Erased>;
pub(super) type Binary = Rc<dyn Fn(Erased, Erased) -> Erased>;

pub(crate) type Recipe = Fix<Make>;

#[derive(Signature)]
pub(crate) enum Make<K = ()> {
    TokenAt(usize),
    TokensFrom(usize),
    Constant(Rc<dyn Fn() -> Erased>),
    Map(Unary, K),
    Combine(Binary, K, K),
}

pub(super) fn evaluate<T: Clone + 'static>(recipe: &Recipe, tokens: &[T]) -> Erased {
    recipe.cata(|layer| -> Erased {
        match layer {
            Make::TokenAt(at) => Box::new(tokens[at].clone()),
            Make::TokensFrom(at) => Box::new(tokens[at..].to_vec()),
            Make::Constant(make) => make(),
            Make::Map(f, a) => f(a),
            Make::Combine(f, a, b) => f(a, b),
        }
    })
}

pub(super) fn recover<A: 'static>(value: Erased) -> A {
    *value.downcast().expect("a parser's type is its value's")
}

pub(crate) fn constant<A: 'static>(make: impl Fn() -> A + 'static) -> Recipe {
    Fix::wrap(Make::Constant(Rc::new(move || Box::new(make()))))
}

pub(super) fn unary<A: 'static, B: 'static>(f: impl Fn(A) -> B + 'static) -> Unary {
    Rc::new(move |a| Box::new(f(recover(a))))
}

pub(super) fn binary<A: 'static, B: 'static, C: 'static>(
    f: impl Fn(A, B) -> C + 'static,
) -> Binary {
    Rc::new(move |a, b| Box::new(f(recover(a), recover(b))))
}
