//! Nondeterministic choice, and its handlers.

use std::ops::ControlFlow::{Break, Continue};

use super::Fail;
use crate::effect::runtime::Search;
use crate::effect::{Free, Member, Open, Row, effect};
use crate::scheme::{Either, Signature};

effect! {
    /// Choice, as an operation that answers a boolean.
    ///
    /// # Laws
    ///
    /// ```text
    /// a.or(b).or(c)   = a.or(b.or(c))
    /// a.or(b).bind(k) = a.bind(k).or(b.bind(k))
    /// fail.or(m)      = m
    /// m.or(fail)      = m
    /// ```
    ///
    /// The searches obey all four, though [`fair`](Free::fair) may reorder its results.
    /// [`sample`](Free::sample) and [`or_tree`](Free::or_tree) depend on how choices are bracketed,
    /// so they obey only the second.
    #[derive(Debug)]
    pub enum Alt {
        /// `true` in the first branch, and `false` in the second.
        Flip -> bool,
    }
}

/// Choice, as a layer that holds both branches. It is [`Alt`] seen as a tree, since a function of a
/// boolean is a pair. [`Free::or_tree`] and [`Open::choose`] convert between the two.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Or<K = ()>(pub K, pub K);

impl Alt {
    /// Each of the items in its own branch, in order; it fails if there are none.
    pub fn choose<Items, R, I, J>(items: Items) -> Free<R, Items::Item>
    where
        Items: IntoIterator<Item: Clone + 'static, IntoIter: Clone + 'static>,
        R: Member<Self, I> + Member<Fail, J>,
    {
        Free::iterate(items.into_iter(), |mut items| match items.next() {
            Some(item) => Self::flip().map(|this| if this { Break(item) } else { Continue(items) }),
            None => Fail::fail(),
        })
    }
}

/// The row `R` without [`Fail`] and [`Alt`].
type Decided<R, I, J> = <<R as Member<Fail, I>>::Rest as Member<Alt, J>>::Rest;

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// `self` in the first branch, and `other` in the second.
    pub fn or<I>(self, other: Self) -> Self
    where
        R: Member<Alt, I>,
    {
        Alt::flip().bind(|first| if first { self } else { other })
    }

    /// Handles [`Alt`]: the result of every branch, from left to right.
    pub fn branches<I>(self) -> Free<R::Rest, Vec<A>>
    where
        R: Member<Alt, I>,
    {
        self.search(R::POSITION, None, usize::MAX)
    }

    /// Handles [`Alt`] and [`Fail`]: the result of every branch that does not fail.
    ///
    /// ```
    /// use catawhile::effect::{Alt, Fail, Free, Row, mdo};
    ///
    /// let factors: Free<Row![Alt, Fail], (u32, u32)> = mdo! {
    ///     a <- Alt::choose(2..12);
    ///     b <- Alt::choose(a..12);
    ///     Fail::guard(a * b == 12);
    ///     Free::pure((a, b))
    /// };
    /// assert_eq!(factors.clone().list().run(), [(2, 6), (3, 4)]);
    /// assert_eq!(factors.once().run(), Some((2, 6)));
    /// ```
    pub fn list<I, J>(self) -> Free<Decided<R, I, J>, Vec<A>>
    where
        R: Member<Fail, I, Rest: Member<Alt, J>>,
    {
        self.search(R::Rest::POSITION, Some(R::POSITION), usize::MAX)
    }

    /// Handles [`Alt`] and [`Fail`]: the first result. No later branch runs.
    pub fn once<I, J>(self) -> Free<Decided<R, I, J>, Option<A>>
    where
        R: Member<Fail, I, Rest: Member<Alt, J>>,
    {
        self.search(R::Rest::POSITION, Some(R::POSITION), 1)
            .map(|mut first| first.pop())
    }

    /// Handles [`Alt`] with one run, whose choices are pseudo-random and fixed by `seed`.
    pub fn sample<I>(self, seed: u64) -> Free<R::Rest, A>
    where
        R: Member<Alt, I>,
    {
        self.handle_with(
            Dice(seed),
            |result, _| Free::pure(result),
            |Alt::Flip(k), dice| k.resume(dice.below(2) == 0),
        )
    }

    fn search<Outer: Row>(
        self,
        alt: usize,
        fail: Option<usize>,
        most_results: usize,
    ) -> Free<Outer, Vec<A>> {
        Free::on_machine(move |machine| {
            Search {
                alt,
                fail,
                most_results,
            }
            .install::<A>(machine);
            machine.start(self)
        })
    }
}

impl<A: Clone + 'static> Free<Row![Alt], A> {
    /// The tree of the computation's choices, with its results at the leaves.
    pub fn or_tree(self) -> Open<Or, A> {
        let tree = self.handle(
            |result| Free::pure(Open::var(result)),
            |Alt::Flip(k)| {
                k.capture(|rest| {
                    (rest.clone().resume(true)).bind(|first| {
                        rest.resume(false)
                            .map(|second| Open::wrap(Or(first, second)))
                    })
                })
            },
        );
        tree.run()
    }
}

impl<A: Clone + 'static> Open<Or, A> {
    /// The computation that chooses a path down the tree, and gives its leaf.
    pub fn choose<R: Member<Alt, I>, I>(self) -> Free<R, A> {
        Free::iterate(self, |tree| match tree.view() {
            Either::Left(leaf) => Free::pure(Break(leaf)),
            Either::Right(Or(left, right)) => {
                Alt::flip().map(|first| Continue(if first { left } else { right }))
            }
        })
    }
}

/// The SplitMix64 generator. It is implemented here so that a seed gives the same run in every
/// release.
#[derive(Clone)]
pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }
}
