//! Languages as sums of fragments, and moving trees between them.

use super::{CNil, Coproduct, Fix, Signature};

/// Declares a language: the sum of some fragments and of other languages.
///
/// ```
/// use catawhile::scheme::{Fix, Signature, language};
///
/// #[derive(Signature)]
/// struct Lit(i64);
/// #[derive(Signature)]
/// struct Plus<K>(K, K);
/// #[derive(Signature)]
/// struct Times<K>(K, K);
///
/// language! { Sums = Lit + Plus }
/// language! {
///     /// Attributes and a visibility may come first.
///     pub(crate) Polynomials = Sums + Times
/// }
///
/// let two = Fix::<Sums>::inject(Lit(2)).widen::<Polynomials>();
/// let four = Fix::inject(Times(two.clone(), two));
/// assert_eq!(four.narrow::<Sums>().err().unwrap().construct(), "Times");
/// ```
///
/// A language is a set. A fragment that several summands have is in it once, and `-` takes out a
/// fragment or all those of a language. The signs are applied from left to right, and taking out
/// what is not there is an error.
///
/// ```
/// use catawhile::fragments::Division;
/// use catawhile::prelude::*;
///
/// /// Division that rounds towards zero.
/// #[derive(Signature)]
/// #[syntax(Aexp = Aexp "/" Aexp, left = 100)]
/// struct Truncating<K = ()>(K, K);
///
/// language! { Mine = While + Core - Division + Truncating }
///
/// let half = aexp!(in Mine; x / 2);
/// assert!(matches!(half.as_fix().project(), Some(Truncating(..))));
/// assert!("x % 2".parse::<Aexp<Mine>>().is_err());
/// ```
///
/// The result is an empty type that is a [`Language`] and [`Has`] each fragment. Its layers are a
/// flat frunk [`Coproduct`] of the fragments' layers, in the order of their first mention.
///
/// A summand is named as it was declared or imported, not through a type alias: each fragment and
/// language is also a hidden macro of the same name, which tells this one its fragments. The
/// arguments of a generic fragment are compared as they are written.
#[doc(hidden)]
#[macro_export]
macro_rules! __language {
    ($($declaration:tt)*) => {
        $crate::__private::language! { [$crate] $($declaration)* }
    };
}

/// A signature that is a named sum of fragments. Declare one with [`language!`](super::language).
pub trait Language {
    /// The [`Coproduct`] of the fragments.
    type Sum: Signature;

    /// The name that the language was declared with.
    const NAME: &'static str;

    /// The sum's [`try_map`](Signature::try_map). For a large language, `language!` writes it as one
    /// `match`, since the optimiser takes a long time to flatten a chain of forty nested calls.
    #[doc(hidden)]
    #[inline]
    fn try_map_sum<A, B, E>(
        layer: <Self::Sum as Signature>::Layer<A>,
        f: impl FnMut(A) -> Result<B, E>,
    ) -> Result<<Self::Sum as Signature>::Layer<B>, E> {
        Self::Sum::try_map(layer, f)
    }

    /// The same for [`try_map_ref`](Signature::try_map_ref).
    #[doc(hidden)]
    // With a plain `#[inline]`, the optimiser emits a dispatch that slows the `cata` benchmark.
    #[inline(always)]
    fn try_map_sum_ref<'a, A: 'a, B, E>(
        layer: &'a <Self::Sum as Signature>::Layer<A>,
        f: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<<Self::Sum as Signature>::Layer<B>, E> {
        Self::Sum::try_map_ref(layer, f)
    }
}

/// A language's `N`th fragment. This is how one language extends another from a different crate,
/// where the fragments' own paths may not resolve. `Asker` is the extending language: without a
/// local type in the projection, the overlap check would not evaluate it.
pub trait Member<const N: usize, Asker> {
    /// That fragment.
    type Fragment;
}

/// A language that has the fragment `F`.
#[diagnostic::on_unimplemented(
    message = "the language `{Self}` does not have the fragment `{F}`",
    label = "this needs `{F}`",
    note = "add the fragment to the `language!`, or to the bounds of a generic language"
)]
pub trait Has<F: Signature>: Signature {
    /// A layer of the fragment, as a layer of the language.
    fn inject<K>(layer: F::Layer<K>) -> Self::Layer<K>;

    /// The fragment's layer, or the language's layer back if it belongs to another fragment.
    fn project<K>(layer: Self::Layer<K>) -> Result<F::Layer<K>, Self::Layer<K>>;

    /// Like [`project`](Self::project), but borrows.
    fn project_ref<K>(layer: &Self::Layer<K>) -> Option<&F::Layer<K>>;
}

/// A language whose every fragment is also in the language `Large`.
pub trait Within<Large: Signature>: Signature {
    /// The same layer in the larger language.
    fn widen<K>(layer: Self::Layer<K>) -> Large::Layer<K>;

    /// The same layer in this language, or the layer back if this language lacks its fragment.
    fn narrow<K>(layer: Large::Layer<K>) -> Result<Self::Layer<K>, Large::Layer<K>>;
}

/// A tree uses a construct that the language it was narrowed to lacks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the language {language} has no `{construct}`")]
pub struct NotInLanguage {
    construct: &'static str,
    language: &'static str,
}

impl NotInLanguage {
    /// The name of the first such constructor, from the leaves up.
    pub fn construct(&self) -> &'static str {
        self.construct
    }
}

impl<F: Signature> Fix<F> {
    /// The same tree in a language that has all of this one's fragments.
    pub fn widen<Large: Signature>(&self) -> Fix<Large>
    where
        F: Within<Large>,
    {
        self.cata_at(|span, layer| Fix::wrap_at(span, F::widen(layer)))
    }

    /// The same tree in a smaller language, if it uses only that language's fragments.
    pub fn narrow<Small: Within<F> + Language>(&self) -> Result<Fix<Small>, NotInLanguage> {
        self.fold_nodes(|node, layer| {
            let lacking = |layer| NotInLanguage {
                construct: F::name::<Fix<Small>>(&layer),
                language: Small::NAME,
            };
            Ok(Fix::wrap_at(
                node.span(),
                Small::narrow(layer).map_err(lacking)?,
            ))
        })
    }
}

#[diagnostic::do_not_recommend]
impl<L: Language> Signature for L {
    type Layer<K> = <L::Sum as Signature>::Layer<K>;

    fn name<K>(layer: &Self::Layer<K>) -> &'static str {
        L::Sum::name(layer)
    }

    #[inline]
    fn try_map<A, B, E>(
        layer: Self::Layer<A>,
        f: impl FnMut(A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        L::try_map_sum(layer, f)
    }

    #[inline]
    fn try_map_ref<'a, A: 'a, B, E>(
        layer: &'a Self::Layer<A>,
        f: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        L::try_map_sum_ref(layer, f)
    }
}

impl<H: Signature, T: Signature> Signature for Coproduct<H, T> {
    type Layer<K> = Coproduct<H::Layer<K>, T::Layer<K>>;

    fn name<K>(layer: &Self::Layer<K>) -> &'static str {
        match layer {
            Coproduct::Inl(head) => H::name(head),
            Coproduct::Inr(tail) => T::name(tail),
        }
    }

    #[inline]
    fn try_map<A, B, E>(
        layer: Self::Layer<A>,
        f: impl FnMut(A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        match layer {
            Coproduct::Inl(head) => H::try_map(head, f).map(Coproduct::Inl),
            Coproduct::Inr(tail) => T::try_map(tail, f).map(Coproduct::Inr),
        }
    }

    #[inline]
    fn try_map_ref<'a, A: 'a, B, E>(
        layer: &'a Self::Layer<A>,
        f: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E> {
        match layer {
            Coproduct::Inl(head) => H::try_map_ref(head, f).map(Coproduct::Inl),
            Coproduct::Inr(tail) => T::try_map_ref(tail, f).map(Coproduct::Inr),
        }
    }
}

impl Signature for CNil {
    type Layer<K> = CNil;

    fn name<K>(layer: &CNil) -> &'static str {
        match *layer {}
    }

    fn try_map<A, B, E>(layer: CNil, _: impl FnMut(A) -> Result<B, E>) -> Result<CNil, E> {
        match layer {}
    }

    fn try_map_ref<'a, A: 'a, B, E>(
        layer: &'a CNil,
        _: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<CNil, E> {
        match *layer {}
    }
}

impl<L: Language<Sum: Within<Large>>, Large: Signature> Within<Large> for L {
    fn widen<K>(layer: Self::Layer<K>) -> Large::Layer<K> {
        L::Sum::widen(layer)
    }

    fn narrow<K>(layer: Large::Layer<K>) -> Result<Self::Layer<K>, Large::Layer<K>> {
        L::Sum::narrow(layer)
    }
}

impl<H: Signature, T: Within<Large>, Large: Has<H>> Within<Large> for Coproduct<H, T> {
    fn widen<K>(layer: Self::Layer<K>) -> Large::Layer<K> {
        match layer {
            Coproduct::Inl(head) => Large::inject(head),
            Coproduct::Inr(tail) => T::widen(tail),
        }
    }

    fn narrow<K>(layer: Large::Layer<K>) -> Result<Self::Layer<K>, Large::Layer<K>> {
        match Large::project(layer) {
            Ok(head) => Ok(Coproduct::Inl(head)),
            Err(other) => T::narrow(other).map(Coproduct::Inr),
        }
    }
}

impl<Large: Signature> Within<Large> for CNil {
    fn widen<K>(layer: CNil) -> Large::Layer<K> {
        match layer {}
    }

    fn narrow<K>(layer: Large::Layer<K>) -> Result<CNil, Large::Layer<K>> {
        Err(layer)
    }
}
