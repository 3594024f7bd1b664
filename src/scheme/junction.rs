//! Joining an algebra for each fragment into one for the language.

use frunk_core::coproduct::CoprodUninjector;

use super::{CNil, Signature, Within};

/// What an interpretation makes of one layer of the fragment `F`, whose children are `K`s.
///
/// Implement it once per fragment, on a type that names the interpretation and holds whatever it
/// needs; [`Fix::fold`](super::Fix::fold) then folds any language of those fragments. Either the
/// fragment or the interpretation may come from another crate.
///
/// ```
/// use catawhile::scheme::{Algebra, Fix, Signature, language};
///
/// #[derive(Signature)]
/// struct Lit(i64);
/// #[derive(Signature)]
/// struct Plus<K = ()>(K, K);
/// language! { Sums = Lit + Plus }
///
/// struct Eval;
///
/// impl Algebra<Lit, i64> for Eval {
///     fn apply(&mut self, Lit(n): Lit) -> i64 {
///         n
///     }
/// }
///
/// impl Algebra<Plus, i64> for Eval {
///     fn apply(&mut self, Plus(a, b): Plus<i64>) -> i64 {
///         a + b
///     }
/// }
///
/// let one = Fix::<Sums>::inject(Lit(1));
/// assert_eq!(Fix::inject(Plus(one.clone(), one)).fold(&mut Eval), 2);
/// ```
///
/// `Out` differs from `K` for the other folds, such as `Result<K, E>` for
/// [`try_cata`](super::Fix::try_cata). Pass them [`Junction::junction`].
///
/// # Pitfalls
///
/// - A fold computes every child before its parent, from left to right. To skip a branch, run a
///   loop or pass an environment down, make the results functions, and call them from the parent.
/// - A subtree that occurs twice is folded twice, even if the tree shares it.
/// - A fold does not overflow the stack, but calling or dropping a deeply nested result can.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no algebra for the fragment `{F}`",
    note = "write `impl Algebra<{F}, {K}> for {Self}`; for a built-in engine, `impl Desugar for {F}` does too",
    note = "if `{F}` has a `Desugar` already, add to the language all that it desugars into, such as `Kernel`"
)]
pub trait Algebra<F: Signature, K, Out = K> {
    /// The result for a layer, from the results for its children.
    fn apply(&mut self, layer: F::Layer<K>) -> Out;
}

/// A signature for whose every fragment `Alg` is an [`Algebra`]. It comes with
/// [`#[derive(Signature)]`](macro@super::Signature) and [`language!`](super::language).
#[diagnostic::on_unimplemented(
    message = "`{Alg}` lacks an algebra for a fragment of `{Self}`",
    note = "each fragment `F` needs `impl Algebra<F, {K}> for {Alg}`"
)]
pub trait Junction<Alg, K, Out = K>: Signature {
    /// Hands the layer to the algebra of its fragment.
    fn dispatch(algebra: &mut Alg, layer: Self::Layer<K>) -> Out;

    /// The joined algebra as a closure, for any of the folds.
    #[inline]
    fn junction(algebra: &mut Alg) -> impl FnMut(Self::Layer<K>) -> Out {
        |layer| Self::dispatch(algebra, layer)
    }
}

/// An interpretation that has an [`Algebra`] for the fragments that it knows, and one default for
/// all the others of the language `L`. Fold with [`Fix::fold_partial`](super::Fix::fold_partial).
///
/// ```
/// use catawhile::fragments::WhileDo;
/// use catawhile::prelude::*;
///
/// /// How deep `while` loops nest, in any language that has them.
/// struct Nesting;
///
/// language! { Known = WhileDo }
///
/// impl Algebra<WhileDo, u32> for Nesting {
///     fn apply(&mut self, WhileDo(_, body): WhileDo<u32>) -> u32 {
///         body + 1
///     }
/// }
///
/// impl<L: Has<WhileDo>> Partial<L, u32> for Nesting {
///     type Known = Known;
///
///     fn otherwise(&mut self, layer: L::Layer<u32>) -> u32 {
///         L::children(layer).into_iter().max().unwrap_or(0)
///     }
/// }
///
/// let program = stm! { while true do (skip; try while true do skip catch skip) };
/// assert_eq!(program.fold_partial(&mut Nesting), 2);
/// ```
pub trait Partial<L: Signature, K>: Sized {
    /// The language of the fragments that it has algebras for.
    type Known: Within<L> + Junction<Self, K>;

    /// The result for a layer of any other fragment.
    fn otherwise(&mut self, layer: L::Layer<K>) -> K;

    /// The result for any layer: the joined algebra, for any of the folds.
    fn apply_partially(&mut self, layer: L::Layer<K>) -> K {
        match Self::Known::narrow(layer) {
            Ok(known) => Self::Known::dispatch(self, known),
            Err(other) => self.otherwise(other),
        }
    }
}

/// Joins closures, one per fragment and in any order, into an algebra for their language.
///
/// Each closure's pattern or parameter type says which fragment it is for. A last closure after
/// `; else` takes all the other fragments, as a [`Coproduct`](super::Coproduct); without one, a
/// missing fragment is a compile error.
///
/// ```
/// # use catawhile::scheme::{Fix, Signature, junction, language};
/// # #[derive(Signature)] struct Lit(i64);
/// # #[derive(Signature)] struct Plus<K>(K, K);
/// # language! { Sums = Lit + Plus }
/// let one = Fix::<Sums>::inject(Lit(1));
/// let two = Fix::inject(Plus(one.clone(), one));
///
/// assert_eq!(two.cata(junction!(|Plus(a, b)| a + b, |Lit(n)| n)), 2);
/// assert_eq!(two.cata(junction!(|Plus(a, b)| a + b + 1; else |_| 1)), 3);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __junction {
    (; else $rest:expr $(,)?) => { $rest };
    ($first:expr $(, $next:expr)* ; else $rest:expr $(,)?) => {
        $crate::__private::join($first, $crate::__junction!($($next),* ; else $rest))
    };
    ($($each:expr),+ $(,)?) => {
        $crate::__junction!($($each),+ ; else $crate::__private::exhausted)
    };
}

/// Sends the summand `N` to `first`, and what remains of the sum to `rest`.
#[inline]
pub fn join<N, Sum: CoprodUninjector<N, Index>, Index, Out>(
    mut first: impl FnMut(N) -> Out,
    mut rest: impl FnMut(Sum::Remainder) -> Out,
) -> impl FnMut(Sum) -> Out {
    move |sum| match sum.uninject() {
        Ok(layer) => first(layer),
        Err(remainder) => rest(remainder),
    }
}

/// The algebra of the empty sum.
pub fn exhausted<Out>(nothing: CNil) -> Out {
    match nothing {}
}
