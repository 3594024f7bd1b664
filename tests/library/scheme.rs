//! The recursion schemes, on signatures that have nothing to do with While.

use std::hash::{BuildHasher, RandomState};

use catawhile::scheme::{Algebra, Either, Fix, Has, Junction, Signature, hylo, junction, language};
use quickcheck::{Arbitrary, Gen};

use crate::support::{check, on_small_stack};

#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
struct Leaf(u8);

#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
struct Pair<K = ()>(K, K);

/// Every way in which a field can hold children.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
enum Rich<K = ()> {
    Unit,
    Named {
        first: K,
        label: String,
        rest: Vec<(u8, K)>,
    },
    Nested(Option<Box<K>>, Vec<Vec<K>>),
}

#[derive(Signature, Debug, Clone, PartialEq)]
enum List<T, K = ()> {
    Nil,
    Cons(T, K),
}

language! { Binary = Leaf + Pair }
language! { Any = Binary + Rich }
language! { Reordered = Rich + List<f32> + Pair + Leaf }

type Layer = <Any as Signature>::Layer<u16>;

#[derive(Debug, Clone)]
struct AnyLayer(Layer);

impl Arbitrary for AnyLayer {
    fn arbitrary(g: &mut Gen) -> Self {
        let (first, second, label, rest, nested) = Arbitrary::arbitrary(g);
        let rich = <Any as Has<Rich>>::inject;
        Self(match u8::arbitrary(g) % 5 {
            0 => <Any as Has<Leaf>>::inject(Leaf(u8::arbitrary(g))),
            1 => <Any as Has<Pair>>::inject(Pair(first, second)),
            2 => rich(Rich::Unit),
            3 => rich(Rich::Named { first, label, rest }),
            _ => rich(Rich::Nested(Arbitrary::arbitrary(g), nested)),
        })
    }
}

fn leaf(n: u8) -> Fix<Binary> {
    Fix::inject(Leaf(n))
}

fn pair(left: Fix<Binary>, right: Fix<Binary>) -> Fix<Binary> {
    Fix::inject(Pair(left, right))
}

fn sample() -> Fix<Binary> {
    pair(pair(leaf(1), leaf(2)), pair(leaf(3), leaf(4)))
}

fn list(items: &[u8]) -> Fix<List<u8>> {
    Fix::ana(items, |items: &[u8]| match items {
        [] => List::Nil,
        [first, rest @ ..] => List::Cons(*first, rest),
    })
}

#[test]
fn mapping_the_identity_changes_nothing() {
    fn law(AnyLayer(layer): AnyLayer) -> bool {
        Any::map(layer.clone(), |k: u16| k) == layer && Any::map_ref(&layer, |k: &u16| *k) == layer
    }
    check(law as fn(_) -> _);
}

#[test]
fn mapping_twice_is_mapping_the_composition() {
    fn law(AnyLayer(layer): AnyLayer, a: u16, b: u16) -> bool {
        let (f, g) = (|k: u16| k.wrapping_mul(a), |k: u16| (k ^ b).to_string());
        Any::map(Any::map(layer.clone(), f), g) == Any::map_ref(&layer, |k| g(f(*k)))
    }
    check(law as fn(_, _, _) -> _);
}

#[test]
fn a_layer_is_mapped_left_to_right() {
    let named = Rich::Named {
        first: 1,
        label: "a".into(),
        rest: vec![(0, 2), (0, 3)],
    };
    let nested = Rich::Nested(Some(Box::new(4)), vec![vec![5, 6], vec![], vec![7]]);
    let (mut borrowed, mut owned) = (Vec::new(), Vec::new());
    for layer in [named, nested] {
        Rich::map_ref(&layer, |k| borrowed.push(*k));
        Rich::map(layer, |k| owned.push(k));
    }
    assert_eq!(borrowed, [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(owned, borrowed);
}

#[test]
fn wrap_and_unwrap_are_inverse() {
    let tree = sample();
    assert_eq!(Fix::wrap(tree.clone().unwrap()), tree);
    assert_eq!(Fix::wrap(sample().unwrap()), tree);
    assert_eq!(tree.cata(Fix::wrap), tree);
}

#[test]
fn projection_undoes_injection() {
    let layer = <Any as Has<Pair>>::inject(Pair(1, 2));
    assert_eq!(<Any as Has<Leaf>>::project_ref(&layer), None);
    let layer = <Any as Has<Leaf>>::project(layer).unwrap_err();
    assert_eq!(<Any as Has<Pair>>::project(layer), Ok(Pair(1, 2)));
}

#[test]
fn widening_and_narrowing_ignore_the_order_of_fragments() {
    let wide = sample().widen::<Reordered>();
    assert_eq!(wide.narrow::<Binary>(), Ok(sample()));
    let foreign = Fix::inject(Pair(wide, Fix::inject(List::<f32, _>::Nil)));
    let error = foreign.narrow::<Any>().unwrap_err();
    assert_eq!(error.to_string(), "the language Any has no `Nil`");
}

/// Notes the leaves that it meets, and fails at 0.
struct Visits(Vec<u8>);

impl Algebra<Leaf, u32, Result<u32, usize>> for Visits {
    fn apply(&mut self, Leaf(n): Leaf) -> Result<u32, usize> {
        self.0.push(n);
        if n == 0 {
            Err(self.0.len())
        } else {
            Ok(n.into())
        }
    }
}

impl Algebra<Pair, u32, Result<u32, usize>> for Visits {
    fn apply(&mut self, Pair(a, b): Pair<u32>) -> Result<u32, usize> {
        Ok(a + b)
    }
}

/// Deep enough for a fold to leave the call stack, and then to come back to it.
fn combs(leaves: &[u8]) -> [Fix<Binary>; 2] {
    let each = || leaves.iter().copied().map(leaf);
    let leaning_right = each().rev().reduce(|right, left| pair(left, right));
    [each().reduce(pair).unwrap(), leaning_right.unwrap()]
}

#[test]
fn folds_go_left_to_right_at_any_depth() {
    let leaves: Vec<u8> = (1..=250).cycle().take(20_000).collect();
    for tree in combs(&leaves) {
        let mut visits = Visits(Vec::new());
        assert_eq!(
            tree.try_cata(Binary::junction(&mut visits)),
            Ok(80 * 250 * 251 / 2)
        );
        assert_eq!(visits.0, leaves);
    }
}

#[test]
fn a_fallible_fold_visits_nothing_after_the_first_error() {
    for failing in [0, 7, 10_000, 19_999] {
        let mut leaves = vec![1; 20_000];
        (leaves[failing], leaves[19_999]) = (0, 0);
        for tree in combs(&leaves) {
            let mut visits = Visits(Vec::new());
            assert_eq!(
                tree.try_cata(Binary::junction(&mut visits)),
                Err(failing + 1)
            );
            assert_eq!(visits.0.len(), failing + 1);
        }
    }
}

#[test]
fn closures_join_in_any_order_and_keep_their_state() {
    let (mut leaves, mut pairs) = (Vec::new(), 0);
    sample().cata(junction!(|Pair((), ())| pairs += 1, |Leaf(n)| leaves.push(n)));
    assert_eq!((leaves, pairs), (vec![1, 2, 3, 4], 3));

    let height = sample()
        .widen::<Any>()
        .cata(junction!(|Pair(a, b): Pair<u8>| 1 + a.max(b); else |_| 0));
    assert_eq!(height, 2);
}

#[test]
fn hylo_is_ana_then_cata_and_unfolds_left_to_right() {
    fn law(low: u8, high: u8) -> bool {
        let range = (low.min(high), low.max(high));
        let mut seen = Vec::new();
        let mut halve = |(low, high): (u8, u8)| {
            if low == high {
                seen.push(low);
                return <Binary as Has<Leaf>>::inject(Leaf(low));
            }
            let middle = low.midpoint(high);
            <Binary as Has<Pair>>::inject(Pair((low, middle), (middle + 1, high)))
        };
        let flatten = || {
            junction!(|Leaf(n)| vec![n], |Pair(a, b): Pair<Vec<u8>>| [a, b]
                .concat())
        };
        let fused = hylo::<Binary, _, _>(range, &mut halve, flatten());
        let staged = Fix::<Binary>::ana(range, halve).cata(flatten());
        let expected = Vec::from_iter(range.0..=range.1);
        fused == expected && staged == expected && seen == expected.repeat(2)
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn para_sees_the_subtrees() {
    fn law(items: Vec<u8>) -> bool {
        let tails = list(&items).para(|layer: List<u8, (&Fix<_>, Vec<_>)>| match layer {
            List::Nil => Vec::new(),
            List::Cons(_, (tail, shorter)) => [shorter, vec![tail.clone()]].concat(),
        });
        tails
            .into_iter()
            .eq((1..=items.len()).rev().map(|start| list(&items[start..])))
    }
    check(law as fn(_) -> _);
}

#[test]
fn apo_inserts_into_a_sorted_list() {
    fn law(mut items: Vec<u8>, new: u8) -> bool {
        items.sort_unstable();
        let inserted = Fix::<List<u8>>::apo(list(&items), |rest| match rest.clone().unwrap() {
            List::Cons(first, tail) if first < new => List::Cons(first, Either::Right(tail)),
            _ => List::Cons(new, Either::Left(rest)),
        });
        items.push(new);
        items.sort_unstable();
        inserted == list(&items)
    }
    check(law as fn(_, _) -> _);
}

#[test]
fn zygo_sees_the_helper_s_results() {
    fn law(items: Vec<u8>) -> bool {
        let length = |layer| match layer {
            List::Nil => 0,
            List::Cons(_, rest) => rest + 1,
        };
        let weighted = list(&items).zygo(length, |layer: List<u8, (usize, usize)>| match layer {
            List::Nil => 0,
            List::Cons(n, (after, sum)) => usize::from(n) * after + sum,
        });
        weighted
            == items
                .iter()
                .rev()
                .enumerate()
                .map(|(after, &n)| usize::from(n) * after)
                .sum::<usize>()
    }
    check(law as fn(_) -> _);
}

#[test]
fn histo_sees_the_results_of_grandchildren() {
    fn law(items: Vec<u8>) -> bool {
        let every_other = list(&items).histo::<u32>(|layer| match layer {
            List::Nil => 0,
            List::Cons(n, rest) => match rest.layer() {
                List::Nil => n.into(),
                List::Cons(_, rest) => u32::from(n) + rest.result(),
            },
        });
        every_other == items.into_iter().step_by(2).map(u32::from).sum::<u32>()
    }
    check(law as fn(_) -> _);
}

#[test]
fn rewriting_sees_rewritten_children() {
    let merged = sample().rewrite(|node| {
        let Pair(left, right) = node.project()?;
        let (Leaf(a), Leaf(b)) = (left.project()?, right.project()?);
        Some(leaf(a + b))
    });
    assert_eq!(merged, leaf(10));
}

#[test]
fn equality_and_hash_see_shape_and_data() {
    let hash = RandomState::new();
    assert_eq!(hash.hash_one(sample()), hash.hash_one(sample()));
    let [left, right] = combs(&[1, 1, 1]);
    for (a, b) in [(left, right), (leaf(1), leaf(2))] {
        assert_ne!(a, b);
        assert_ne!(hash.hash_one(a), hash.hash_one(b));
    }
}

#[test]
fn debug_shows_constructors_and_no_coproduct() {
    let rest = vec![(7, sample().widen())];
    let tree = Fix::<Any>::inject(Rich::Named {
        first: Fix::inject(Rich::Unit),
        label: "a".into(),
        rest,
    });
    let pairs = "Pair(Pair(Leaf(1), Leaf(2)), Pair(Leaf(3), Leaf(4)))";
    assert_eq!(
        format!("{tree:?}"),
        format!("Named {{ first: Unit, label: \"a\", rest: [(7, {pairs})] }}")
    );
}

#[test]
#[ignore = "slow"]
fn every_scheme_takes_a_million_levels() {
    on_small_stack(|| {
        const DEPTH: usize = 1_000_000;
        let down = |n| {
            if n == 0 {
                List::Nil
            } else {
                List::Cons(0_u8, n - 1)
            }
        };
        let below = |layer| match layer {
            List::Nil => 0,
            List::Cons(_, rest) => rest + 1,
        };
        let deep = Fix::<List<u8>>::ana(DEPTH, down);
        assert_eq!(hylo::<List<u8>, _, _>(DEPTH, down, below), DEPTH);
        assert_eq!(
            deep.para(|layer| below(List::map(layer, |(_, n)| n))),
            DEPTH
        );
        assert_eq!(
            deep.zygo(below, |layer| below(List::map(layer, |(n, _)| n))),
            DEPTH
        );
        assert_eq!(
            deep.histo::<usize>(|layer| below(List::map(
                layer,
                |past: catawhile::scheme::History<_, _>| *past.result()
            ))),
            DEPTH
        );
        assert!(Fix::apo(DEPTH, |n| List::map(down(n), Either::Right)) == deep.rewrite(|_| None));
        assert_eq!(
            format!("{deep:?}").len(),
            DEPTH * "Cons(0, )".len() + "Nil".len()
        );
    });
}

#[test]
fn a_fold_with_a_large_carrier_stays_within_the_stack() {
    on_small_stack(|| {
        let sum = list(&[1; 5_000]).cata(|layer: List<u8, [u32; 4096]>| match layer {
            List::Nil => [0; 4096],
            List::Cons(n, rest) => [rest[0] + u32::from(n); 4096],
        });
        assert_eq!(sum[0], 5_000);
    });
}

mod sets {
    use catawhile::scheme::{CNil, Coproduct, Language, Signature, language};

    #[derive(Signature)]
    struct A;
    #[derive(Signature)]
    struct B<K = ()>(K);
    #[derive(Signature)]
    struct Holding<T, K = ()>(T, K);

    mod other {
        #[derive(catawhile::scheme::Signature)]
        #[signature(crate = catawhile)]
        pub(super) struct A;
    }

    fn has_sum<L: Language, Sum: 'static>() -> bool
    where
        L::Sum: 'static,
    {
        std::any::TypeId::of::<L::Sum>() == std::any::TypeId::of::<Sum>()
    }

    type Two<X, Y> = Coproduct<X, Coproduct<Y, CNil>>;

    language! { Left = A + B }

    #[test]
    fn a_shared_fragment_keeps_its_first_position() {
        language! { Right = Holding<u8> + B + self::A }
        language! { Both = Left + Right + Holding<u8> }
        assert!(has_sum::<Both, Coproduct<A, Two<B, Holding<u8>>>>());
    }

    #[test]
    fn fragments_that_only_look_alike_are_both_kept() {
        language! { Namesakes = A + other::A }
        language! { Instances = Holding<u8> + Holding<bool> }
        assert!(has_sum::<Namesakes, Two<A, other::A>>());
        assert!(has_sum::<Instances, Two<Holding<u8>, Holding<bool>>>());
    }

    #[test]
    fn fragments_and_languages_are_taken_out_from_left_to_right() {
        language! { Moved = Left - A + A }
        language! { Rest = Holding<u8> + Left + Holding<bool> - Left }
        language! { Empty = Moved - Left }
        assert!(has_sum::<Moved, Two<B, A>>());
        assert!(has_sum::<Rest, Two<Holding<u8>, Holding<bool>>>());
        assert!(has_sum::<Empty, CNil>());
    }
}
