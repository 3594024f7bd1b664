//! Constant folding: a new algebra that knows three fragments, and rebuilds all the others.

use catawhile::fragments::{Add, Mul, Numeral, Sub};
use catawhile::prelude::*;

struct Folding;

language! { Arithmetic = Add + Sub + Mul }

impl<L: HasCore> Partial<L, Fix<L>> for Folding {
    type Known = Arithmetic;

    fn otherwise(&mut self, layer: L::Layer<Fix<L>>) -> Fix<L> {
        Fix::wrap(layer)
    }
}

impl<L: HasCore> Algebra<Add, Fix<L>> for Folding {
    fn apply(&mut self, Add(a, b): Add<Fix<L>>) -> Fix<L> {
        match (constant(&a), constant(&b)) {
            (Some(m), Some(n)) => Fix::inject(Numeral(m + n)),
            (Some(m), _) if m.is_zero() => b,
            (_, Some(n)) if n.is_zero() => a,
            _ => Fix::inject(Add(a, b)),
        }
    }
}

impl<L: HasCore> Algebra<Sub, Fix<L>> for Folding {
    fn apply(&mut self, Sub(a, b): Sub<Fix<L>>) -> Fix<L> {
        match (constant(&a), constant(&b)) {
            (Some(m), Some(n)) => Fix::inject(Numeral(m - n)),
            (_, Some(n)) if n.is_zero() => a,
            _ => Fix::inject(Sub(a, b)),
        }
    }
}

// `0 * a` stays, because `a` may divide by zero.
impl<L: HasCore> Algebra<Mul, Fix<L>> for Folding {
    fn apply(&mut self, Mul(a, b): Mul<Fix<L>>) -> Fix<L> {
        match (constant(&a), constant(&b)) {
            (Some(m), Some(n)) => Fix::inject(Numeral(m * n)),
            (Some(m), _) if *m == 1 => b,
            (_, Some(n)) if *n == 1 => a,
            _ => Fix::inject(Mul(a, b)),
        }
    }
}

fn constant<L: HasCore>(a: &Fix<L>) -> Option<&Int> {
    a.project().map(|Numeral(n)| n)
}

fn fold<L: HasCore>(program: &Stm<L>) -> Stm<L> {
    let folded: Fix<L> = program.fold_partial(&mut Folding);
    folded.try_into().expect("folding keeps sorts")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = stm! { for i := 2 - 1 to 24 * 60 do x := (3 - 2) * x + i * (5 + 0) };
    assert_eq!(
        fold(&program),
        stm! { for i := 1 to 1440 do x := x + i * 5 }
    );
    println!("{}", fold(&program));

    catawhile::Agreement::<While>::new()
        .semantics("as written", |program, start, options| {
            program.run_with(start, options)
        })
        .semantics("folded", |program, start, options| {
            fold(program).run_with(start, options)
        })
        .check()?;
    Ok(())
}
