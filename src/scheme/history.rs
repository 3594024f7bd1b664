use std::marker::PhantomData;

use super::{Fix, Signature};

/// A subtree in which every node carries its result: what [`Fix::histo`] shows of a child.
pub struct History<F: Signature, A: Clone>(Fix<Annotated<F, A>>);

impl<F: Signature, A: Clone> History<F, A> {
    /// The result for this subtree.
    pub fn result(&self) -> &A {
        &self.0.layer().0
    }

    /// The subtree's top layer, with the history of each child.
    pub fn layer(&self) -> F::Layer<Self> {
        F::map_ref(&self.0.layer().1, |child| Self(child.clone()))
    }
}

impl<F: Signature, A: Clone> Clone for History<F, A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Signature> Fix<F> {
    /// A fold that sees the result of every descendant: the *histomorphism*.
    ///
    /// ```
    /// # use catawhile::scheme::{Fix, Signature};
    /// #[derive(Signature)]
    /// enum Nat<K = ()> {
    ///     Zero,
    ///     Succ(K),
    /// }
    ///
    /// let ten = Fix::<Nat>::ana(10, |n| if n == 0 { Nat::Zero } else { Nat::Succ(n - 1) });
    /// let fibonacci = ten.histo::<u64>(|n| match n {
    ///     Nat::Zero => 0,
    ///     Nat::Succ(last) => match last.layer() {
    ///         Nat::Zero => 1,
    ///         Nat::Succ(before) => last.result() + before.result(),
    ///     },
    /// });
    /// assert_eq!(fibonacci, 55);
    /// ```
    pub fn histo<A: Clone>(&self, mut algebra: impl FnMut(F::Layer<History<F, A>>) -> A) -> A {
        let history = self.cata(|layer: F::Layer<Fix<Annotated<F, A>>>| {
            let result = algebra(F::map_ref(&layer, |child| History(child.clone())));
            Fix::wrap((result, layer))
        });
        history.unwrap().0
    }
}

/// The signature `F` with an annotation of type `A` on each layer.
struct Annotated<F, A>(PhantomData<(F, A)>);

impl<F: Signature, A: Clone> Signature for Annotated<F, A> {
    type Layer<K> = (A, F::Layer<K>);

    fn name<K>((_, layer): &Self::Layer<K>) -> &'static str {
        F::name(layer)
    }

    fn try_map<X, Y, E>(
        (note, layer): Self::Layer<X>,
        f: impl FnMut(X) -> Result<Y, E>,
    ) -> Result<Self::Layer<Y>, E> {
        Ok((note, F::try_map(layer, f)?))
    }

    fn try_map_ref<'a, X: 'a, Y, E>(
        (note, layer): &'a Self::Layer<X>,
        f: impl FnMut(&'a X) -> Result<Y, E>,
    ) -> Result<Self::Layer<Y>, E> {
        Ok((note.clone(), F::try_map_ref(layer, f)?))
    }
}
