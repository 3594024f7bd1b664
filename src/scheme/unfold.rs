//! Unfolds, and the loop that stands in for recursion wherever a tree may be deep.

use std::convert::Infallible;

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

/// A [`hylo`] whose seeds may give their results at once.
pub(crate) fn refold<F: Signature, S, A>(
    seed: S,
    mut open: impl FnMut(S) -> Either<A, F::Layer<S>>,
    mut algebra: impl FnMut(F::Layer<A>) -> A,
) -> A {
    let Ok(result) = refold_on_heap::<F, _, _, _, Infallible>(
        seed,
        |seed| open(seed).map_right(|layer| ((), layer)),
        |(), layer| Ok(algebra(layer)),
    );
    result
}

/// `open` turns a seed into a result, or into a layer of seeds with a note; `close` gets the note
/// back with the layer of their results. The calls come in the order that recursion would give.
pub(super) fn refold_on_heap<F: Signature, S, Note, A, E>(
    seed: S,
    mut open: impl FnMut(S) -> Either<A, (Note, F::Layer<S>)>,
    mut close: impl FnMut(Note, F::Layer<A>) -> Result<A, E>,
) -> Result<A, E> {
    enum Task<S, Note, Shape> {
        Open(S),
        Close(Note, Shape, usize),
    }

    let mut tasks = vec![Task::Open(seed)];
    let mut seeds = Vec::new();
    let mut results = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Open(seed) => match open(seed) {
                Either::Left(result) => results.push(result),
                Either::Right((note, layer)) => {
                    let shape = F::map(layer, |seed| seeds.push(seed));
                    tasks.push(Task::Close(note, shape, results.len()));
                    tasks.extend(seeds.drain(..).rev().map(Task::Open));
                }
            },
            Task::Close(note, shape, first_child) => {
                let mut children = results.drain(first_child..);
                let layer = F::map(shape, |()| children.next().expect("a result a child"));
                drop(children);
                results.push(close(note, layer)?);
            }
        }
    }
    Ok(results.pop().expect("the root has a result"))
}
