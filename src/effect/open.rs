//! The free monad over a syntax signature.

use std::fmt;
use std::marker::PhantomData;

use crate::scheme::debug::{Dump, Text};
use crate::scheme::{Either, Fix, Junction, Signature};

/// A tree of `F` layers that may have variables of type `V` for leaves. It is the free monad over
/// the signature: [`var`](Self::var) is its `pure`, and [`bind`](Self::bind) is substitution.
///
/// ```
/// use catawhile::effect::Open;
/// use catawhile::scheme::Signature;
///
/// #[derive(Signature)]
/// struct Plus<K = ()>(K, K);
///
/// let twice = |term: Open<Plus, char>| Open::<Plus, _>::wrap(Plus(term.clone(), term));
/// let four_ys = twice(Open::var('x')).bind(|_| twice(Open::var('y')));
/// let text = four_ys.eval(|name| name.to_string(), |Plus(a, b)| format!("({a} + {b})"));
/// assert_eq!(text, "((y + y) + (y + y))");
/// ```
pub struct Open<F: Signature, V: Clone>(Fix<WithVariables<F, V>>);

impl<F: Signature, V: Clone> Open<F, V> {
    /// A variable.
    pub fn var(variable: V) -> Self {
        Self(Fix::wrap(Either::Left(variable)))
    }

    /// Puts a layer on top of its children.
    pub fn wrap(layer: F::Layer<Self>) -> Self {
        Self(Fix::wrap(Either::Right(F::map(layer, |child| child.0))))
    }

    /// The variable, or the top layer.
    pub fn view(self) -> Either<V, F::Layer<Self>> {
        self.0.unwrap().map_right(|layer| F::map(layer, Self))
    }

    /// Replaces each variable by a term.
    pub fn bind<W: Clone>(&self, substitution: impl FnMut(V) -> Open<F, W>) -> Open<F, W> {
        self.eval(substitution, Open::wrap)
    }

    /// Renames each variable.
    pub fn map<W: Clone>(&self, mut rename: impl FnMut(V) -> W) -> Open<F, W> {
        self.bind(|variable| Open::var(rename(variable)))
    }

    /// Folds the term, with `generator` for its variables and `algebra` for its layers.
    pub fn eval<A>(
        &self,
        mut generator: impl FnMut(V) -> A,
        mut algebra: impl FnMut(F::Layer<A>) -> A,
    ) -> A {
        self.0
            .cata(|layer| layer.either(&mut generator, &mut algebra))
    }

    /// [`eval`](Self::eval) where the variables are already results.
    pub fn extract(&self, algebra: impl FnMut(F::Layer<V>) -> V) -> V {
        self.eval(|result| result, algebra)
    }
}

/// Converts a tree to a term with no variables.
impl<F: Signature, V: Clone> From<&Fix<F>> for Open<F, V> {
    fn from(tree: &Fix<F>) -> Self {
        tree.cata(Self::wrap)
    }
}

impl<F: Signature, V: Clone> Clone for Open<F, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Signature<Layer<()>: PartialEq>, V: Clone + PartialEq> PartialEq for Open<F, V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<F: Signature<Layer<()>: Eq>, V: Clone + Eq> Eq for Open<F, V> {}

impl<F: Junction<Dump, Text>, V: Clone + fmt::Debug> fmt::Debug for Open<F, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.eval(
            |variable| Text::from([format!("{variable:?}")]),
            F::junction(&mut Dump),
        );
        text.iter().try_for_each(|piece| f.write_str(piece))
    }
}

struct WithVariables<F, V>(PhantomData<(F, V)>);

impl<F: Signature, V: Clone> Signature for WithVariables<F, V> {
    type Layer<K> = Either<V, F::Layer<K>>;

    fn name<K>(layer: &Self::Layer<K>) -> &'static str {
        layer.as_ref().either(|_| "a variable", F::name)
    }

    fn try_map<A, B, E>(
        layer: Self::Layer<A>,
        f: impl FnMut(A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        match layer {
            Either::Left(variable) => Ok(Either::Left(variable)),
            Either::Right(layer) => F::try_map(layer, f).map(Either::Right),
        }
    }

    fn try_map_ref<'a, A: 'a, B, E>(
        layer: &'a Self::Layer<A>,
        f: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        match layer {
            Either::Left(variable) => Ok(Either::Left(variable.clone())),
            Either::Right(layer) => F::try_map_ref(layer, f).map(Either::Right),
        }
    }
}
