//! Two ways to embed a language. In a *shallow* embedding a phrase is its meaning, so it can only
//! be run. In a *deep* one it is a tree, which has many meanings. A fold leads from the deep to the
//! shallow: the shallow constructors are its algebra.

use catawhile::fragments::{Add, Mul, Numeral, Variable};
use catawhile::prelude::*;

mod shallow {
    use catawhile::{Int, State, Var};

    pub(crate) type Expression = Box<dyn Fn(&State) -> Int>;

    pub(crate) fn num(n: Int) -> Expression {
        Box::new(move |_| n.clone())
    }

    pub(crate) fn var(x: Var) -> Expression {
        Box::new(move |s| s[&x].clone())
    }

    pub(crate) fn add(a: Expression, b: Expression) -> Expression {
        Box::new(move |s| a(s) + b(s))
    }

    pub(crate) fn mul(a: Expression, b: Expression) -> Expression {
        Box::new(move |s| a(s) * b(s))
    }
}

language! { Polynomial = Numeral + Variable + Add + Mul }

fn to_shallow(deep: &Aexp<Polynomial>) -> shallow::Expression {
    deep.cata(junction!(
        |Numeral(n)| shallow::num(n),
        |Variable(x)| shallow::var(x),
        |Add(a, b)| shallow::add(a, b),
        |Mul(a, b)| shallow::mul(a, b),
    ))
}

fn degree(deep: &Aexp<Polynomial>) -> u32 {
    deep.cata(junction!(
        |Numeral(_)| 0,
        |Variable(_)| 1,
        |Add(a, b): Add<u32>| a.max(b),
        |Mul(a, b)| a + b,
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let state = State::from([("x", 6)]);

    let x = || shallow::var("x".into());
    let function = shallow::mul(x(), shallow::add(x(), shallow::num(1.into())));
    println!("shallow: a function, which gives {}", function(&state));

    let tree = aexp!(in Polynomial; x * (x + 1));
    println!(
        "deep:    {tree}, of degree {}, with the code {}",
        degree(&tree),
        tree.compile()?
    );

    assert_eq!(function(&state), 42);
    assert_eq!(to_shallow(&tree)(&state), 42);
    assert_eq!(tree.eval(&state)?, 42);
    Ok(())
}
