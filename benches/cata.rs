//! `cata` over a language of eight fragments, beside a hand-written recursion on a boxed enum and
//! the `recursion` crate. All three evaluate the same random trees.

mod harness;

use std::hint::black_box;

use catawhile::scheme::{Algebra, Fix, Signature, junction, language};
use quickcheck::{Arbitrary, Gen};
use recursion::{Collapsible, CollapsibleExt, MappableFrame, PartiallyApplied};

#[derive(Signature)]
struct Lit(i64);
#[derive(Signature)]
struct Input(usize);
#[derive(Signature)]
struct Plus<K = ()>(K, K);
#[derive(Signature)]
struct Minus<K = ()>(K, K);
#[derive(Signature)]
struct Times<K = ()>(K, K);
#[derive(Signature)]
struct Least<K = ()>(K, K);
#[derive(Signature)]
struct Flip<K = ()>(K);
#[derive(Signature)]
struct Pick<K = ()>(K, K, K);

language! { Eight = Lit + Input + Plus + Minus + Times + Least + Flip + Pick }

const INPUTS: [i64; 4] = [3, -5, 7, 11];

fn pick(test: i64, even: i64, odd: i64) -> i64 {
    if test % 2 == 0 { even } else { odd }
}

struct Eval;

macro_rules! eval {
    ($($fragment:ident $(<$child:ty>)? ($($field:ident),*) => $value:expr;)*) => {
        $(impl Algebra<$fragment, i64> for Eval {
            fn apply(&mut self, $fragment($($field),*): $fragment $(<$child>)?) -> i64 {
                $value
            }
        })*

        fn with_closures(tree: &Fix<Eight>) -> i64 {
            tree.cata(junction!($(|$fragment($($field),*): $fragment $(<$child>)?| $value),*))
        }
    };
}

eval! {
    Lit(n) => n;
    Input(index) => INPUTS[index];
    Plus<i64>(a, b) => a.wrapping_add(b);
    Minus<i64>(a, b) => a.wrapping_sub(b);
    Times<i64>(a, b) => a.wrapping_mul(b);
    Least<i64>(a, b) => a.min(b);
    Flip<i64>(a) => !a;
    Pick<i64>(a, b, c) => pick(a, b, c);
}

/// One layer of the closed language. `Boxed` ties its knot, and `recursion` folds that.
enum Closed<K> {
    Lit(i64),
    Input(usize),
    Plus(K, K),
    Minus(K, K),
    Times(K, K),
    Least(K, K),
    Flip(K),
    Pick(K, K, K),
}

struct Boxed(Box<Closed<Boxed>>);

fn by_hand(tree: &Boxed) -> i64 {
    match &*tree.0 {
        Closed::Lit(n) => *n,
        Closed::Input(index) => INPUTS[*index],
        Closed::Plus(a, b) => by_hand(a).wrapping_add(by_hand(b)),
        Closed::Minus(a, b) => by_hand(a).wrapping_sub(by_hand(b)),
        Closed::Times(a, b) => by_hand(a).wrapping_mul(by_hand(b)),
        Closed::Least(a, b) => by_hand(a).min(by_hand(b)),
        Closed::Flip(a) => !by_hand(a),
        Closed::Pick(a, b, c) => pick(by_hand(a), by_hand(b), by_hand(c)),
    }
}

macro_rules! map_closed {
    ($layer:expr, $f:expr, $data:expr) => {
        match $layer {
            Closed::Lit(n) => Closed::Lit($data(n)),
            Closed::Input(index) => Closed::Input($data(index)),
            Closed::Plus(a, b) => Closed::Plus($f(a), $f(b)),
            Closed::Minus(a, b) => Closed::Minus($f(a), $f(b)),
            Closed::Times(a, b) => Closed::Times($f(a), $f(b)),
            Closed::Least(a, b) => Closed::Least($f(a), $f(b)),
            Closed::Flip(a) => Closed::Flip($f(a)),
            Closed::Pick(a, b, c) => Closed::Pick($f(a), $f(b), $f(c)),
        }
    };
}

impl MappableFrame for Closed<PartiallyApplied> {
    type Frame<X> = Closed<X>;

    fn map_frame<A, B>(layer: Closed<A>, mut f: impl FnMut(A) -> B) -> Closed<B> {
        map_closed!(layer, f, std::convert::identity)
    }
}

impl Collapsible for &Boxed {
    type FrameToken = Closed<PartiallyApplied>;

    fn into_frame(self) -> Closed<Self> {
        map_closed!(&*self.0, std::convert::identity, Clone::clone)
    }
}

fn with_recursion_crate(tree: &Boxed) -> i64 {
    tree.collapse_frames(|layer: Closed<i64>| match layer {
        Closed::Lit(n) => n,
        Closed::Input(index) => INPUTS[index],
        Closed::Plus(a, b) => a.wrapping_add(b),
        Closed::Minus(a, b) => a.wrapping_sub(b),
        Closed::Times(a, b) => a.wrapping_mul(b),
        Closed::Least(a, b) => a.min(b),
        Closed::Flip(a) => !a,
        Closed::Pick(a, b, c) => pick(a, b, c),
    })
}

/// A tree of exactly `size` nodes.
fn random_tree(size: usize, g: &mut Gen) -> Boxed {
    let choice = usize::from(u8::arbitrary(g));
    let cut = 1 + u32::arbitrary(g) as usize % size.saturating_sub(3).max(1);
    let rest = size.saturating_sub(cut + 1);
    let mut grow = |size| random_tree(size, g);
    Boxed(Box::new(match (size, choice % 6) {
        (1, 0..3) => Closed::Lit(choice as i64),
        (1, _) => Closed::Input(choice % INPUTS.len()),
        (2, _) | (_, 0) => Closed::Flip(grow(size - 1)),
        (4.., 1) => Closed::Pick(grow(cut), grow(rest / 2), grow(rest - rest / 2)),
        (_, 2) => Closed::Minus(grow(cut), grow(rest)),
        (_, 3) => Closed::Times(grow(cut), grow(rest)),
        (_, 4) => Closed::Least(grow(cut), grow(rest)),
        _ => Closed::Plus(grow(cut), grow(rest)),
    }))
}

fn modular(tree: &Boxed) -> Fix<Eight> {
    tree.collapse_frames(|layer| match layer {
        Closed::Lit(n) => Fix::inject(Lit(n)),
        Closed::Input(index) => Fix::inject(Input(index)),
        Closed::Plus(a, b) => Fix::inject(Plus(a, b)),
        Closed::Minus(a, b) => Fix::inject(Minus(a, b)),
        Closed::Times(a, b) => Fix::inject(Times(a, b)),
        Closed::Least(a, b) => Fix::inject(Least(a, b)),
        Closed::Flip(a) => Fix::inject(Flip(a)),
        Closed::Pick(a, b, c) => Fix::inject(Pick(a, b, c)),
    })
}

fn main() {
    const REPEATS: u32 = 50;
    println!("| Nodes | Junction of | ns a node | × by hand | × `recursion` |");
    println!("|---|---|---|---|---|");
    for size in [500, 2_000, 4_000, 8_000, 32_000] {
        let closed = random_tree(size, &mut Gen::from_size_and_seed(100, size as u64));
        let open = modular(&closed);
        let expected = by_hand(&closed);
        let repeat =
            |fold: &dyn Fn() -> i64| (0..REPEATS).for_each(|_| assert_eq!(fold(), expected));
        let [hand, peer, impls, closures] = harness::race(
            101,
            [
                &mut || repeat(&|| by_hand(black_box(&closed))),
                &mut || repeat(&|| with_recursion_crate(black_box(&closed))),
                &mut || repeat(&|| black_box(&open).fold(&mut Eval)),
                &mut || repeat(&|| with_closures(black_box(&open))),
            ],
        );
        for (junction, time) in [("impls", impls), ("closures", closures)] {
            let each = (time / REPEATS).as_nanos() as f64 / size as f64;
            let (to_hand, to_peer) = (time.div_duration_f64(hand), time.div_duration_f64(peer));
            println!("| {size} | {junction} | {each:.1} | {to_hand:.2} | {to_peer:.2} |");
        }
    }
}
