//! Adds multiplication to a language of addition, and a printer to both, without touching what
//! was there: a coproduct for the syntax, and a junction for the meaning.

use catawhile::scheme::{Algebra, Fix, junction, language};

/// Pretend that this is somebody else's crate.
mod addition {
    use catawhile::scheme::{Algebra, Signature, language};

    #[derive(Signature)]
    pub(crate) struct Lit(pub(crate) i64);

    #[derive(Signature)]
    pub(crate) struct Plus<K = ()>(pub(crate) K, pub(crate) K);

    language! { pub(crate) Sums = Lit + Plus }

    pub(crate) struct Eval;

    impl Algebra<Lit, i64> for Eval {
        fn apply(&mut self, Lit(n): Lit) -> i64 {
            n
        }
    }

    impl Algebra<Plus, i64> for Eval {
        fn apply(&mut self, Plus(a, b): Plus<i64>) -> i64 {
            a + b
        }
    }
}

use addition::{Eval, Lit, Plus, Sums};

#[derive(catawhile::scheme::Signature)]
struct Times<K = ()>(K, K);

language! { Products = Sums + Times }

// The old interpretation learns the new fragment.
impl Algebra<Times, i64> for Eval {
    fn apply(&mut self, Times(a, b): Times<i64>) -> i64 {
        a * b
    }
}

// A new interpretation of all three, this time as a junction of closures.
fn show(term: &Fix<Products>) -> String {
    term.cata(junction!(
        |Lit(n)| n.to_string(),
        |Plus(a, b)| format!("({a} + {b})"),
        |Times(a, b)| format!("{a} × {b}"),
    ))
}

fn main() {
    let sum: Fix<Sums> = Fix::inject(Plus(Fix::inject(Lit(1)), Fix::inject(Lit(2))));
    assert_eq!(sum.fold(&mut Eval), 3);

    let product = Fix::inject(Times(sum.widen(), Fix::inject(Lit(14))));
    let line = format!("{} = {}", show(&product), product.fold(&mut Eval));
    assert_eq!(line, "(1 + 2) × 14 = 42");
    println!("{line}");
}
