//! Unfolds, and the loop that stands in for recursion wherever a tree may be deep.

use std::vec::Drain;

use super::{Either, Fix, Signature};

impl<F: Signature> Fix<F> {
    /// Grows a tree from a seed: the *anamorphism*. The coalgebra gives one layer, with a new
    /// seed for each child.
    ///
    /// ```
    /// # use catawhile::scheme::{Fix, Signature};
    /// #[derive(Signature, Debug)]
    /// enum Countdown<K = ()> {
    ///     Liftoff,
    ///     Say(u32, K),
    /// }
    ///
    /// let launch = Fix::<Countdown>::ana(2, |n| match n {
    ///     0 => Countdown::Liftoff,
    ///     n => Countdown::Say(n, n - 1),
    /// });
    /// assert_eq!(format!("{launch:?}"), "Say(2, Say(1, Liftoff))");
    /// ```
    pub fn ana<S>(seed: S, coalgebra: impl FnMut(S) -> F::Layer<S>) -> Self {
        hylo::<F, _, _>(seed, coalgebra, Self::wrap)
    }

    /// An [`ana`](Self::ana) in which a child is a finished subtree (`Left`) or a seed (`Right`):
    /// the *apomorphism*.
    pub fn apo<S>(seed: S, mut coalgebra: impl FnMut(S) -> F::Layer<Either<Self, S>>) -> Self {
        refold::<F, _, _>(
            Either::Right(seed),
            |child| child.map_right(&mut coalgebra),
            Self::wrap,
        )
    }
}

/// Unfolds a seed and folds the result, without building the tree: the *hylomorphism*.
///
/// ```
/// # use catawhile::scheme::{Signature, hylo};
/// #[derive(Signature)]
/// enum Call<K = ()> {
///     Base(u64),
///     Both(K, K),
/// }
///
/// let fibonacci = hylo::<Call, _, _>(
///     10,
///     |n| if n < 2 { Call::Base(n) } else { Call::Both(n - 1, n - 2) },
///     |call| match call {
///         Call::Base(n) => n,
///         Call::Both(a, b) => a + b,
///     },
/// );
/// assert_eq!(fibonacci, 55);
/// ```
pub fn hylo<F: Signature, S, A>(
    seed: S,
    mut coalgebra: impl FnMut(S) -> F::Layer<S>,
    algebra: impl FnMut(F::Layer<A>) -> A,
) -> A {
    refold::<F, _, _>(seed, |seed| Either::Right(coalgebra(seed)), algebra)
}

/// A [`hylo`] in which `open` may give a seed's result at once, as `Left`. It uses a stack on the
/// heap, and calls the two closures in the order that recursion would.
pub(crate) fn refold<F: Signature, S, A>(
    seed: S,
    mut open: impl FnMut(S) -> Either<A, F::Layer<S>>,
    mut algebra: impl FnMut(F::Layer<A>) -> A,
) -> A {
    enum Task<S, Shape> {
        Open(S),
        Close(Shape, usize),
    }

    let mut tasks = vec![Task::Open(seed)];
    let mut seeds = Vec::new();
    let mut results = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Open(seed) => match open(seed) {
                Either::Left(result) => results.push(result),
                Either::Right(layer) => {
                    let shape = take_children::<F, S>(layer, &mut seeds);
                    tasks.push(Task::Close(shape, results.len()));
                    tasks.extend(seeds.drain(..).rev().map(Task::Open));
                }
            },
            Task::Close(shape, first_child) => {
                let layer = put_children::<F, A>(shape, results.drain(first_child..));
                results.push(algebra(layer));
            }
        }
    }
    results.pop().expect("the root has a result")
}

// These two are outside `refold` so that they are compiled once for each type, not for each closure.

/// The layer without its children, which go on `children` from left to right.
pub(crate) fn take_children<F: Signature, K>(
    layer: F::Layer<K>,
    children: &mut Vec<K>,
) -> F::Layer<()> {
    F::map(layer, |child| children.push(child))
}

fn put_children<F: Signature, K>(shape: F::Layer<()>, mut children: Drain<'_, K>) -> F::Layer<K> {
    F::map(shape, |()| {
        children.next().expect("each child has a result")
    })
}
