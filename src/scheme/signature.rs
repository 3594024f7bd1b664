use std::convert::Infallible;

/// The shape of one layer of a tree: a *signature functor*.
///
/// Derive it with [`#[derive(Signature)]`](macro@super::Signature).
///
/// # Implementing it by hand
///
/// The folds take a layer apart with one map and put it together with another, so an impl must:
///
/// - keep the functor laws: mapping the identity changes nothing, and mapping twice is mapping the
///   composition;
/// - call `f` exactly once for each child, from left to right, in the same order in
///   [`try_map`](Self::try_map) and [`try_map_ref`](Self::try_map_ref);
/// - stop at the first error.
///
/// An impl that breaks these rules can make a fold panic or mix up its children. The mistake may
/// show only on deep trees, where a fold moves from the call stack to the heap. A subtree that is
/// kept in a plain field, and not as a `K`, is no child: folds skip it, and dropping it recurses.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a signature",
    note = "add `#[derive(Signature)]` to it, and name it with `()` for its children"
)]
pub trait Signature: Sized {
    /// One layer, with children of type `K`.
    type Layer<K>;

    /// The name of the layer's constructor, for messages.
    fn name<K>(layer: &Self::Layer<K>) -> &'static str;

    /// Replaces each child, and stops at the first error.
    fn try_map<A, B, E>(
        layer: Self::Layer<A>,
        f: impl FnMut(A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E>;

    /// Like [`try_map`](Self::try_map), but borrows the children and clones the other fields.
    fn try_map_ref<'a, A: 'a, B, E>(
        layer: &'a Self::Layer<A>,
        f: impl FnMut(&'a A) -> Result<B, E>,
    ) -> Result<Self::Layer<B>, E>;

    /// Replaces each child.
    #[inline]
    fn map<A, B>(layer: Self::Layer<A>, mut f: impl FnMut(A) -> B) -> Self::Layer<B> {
        let Ok(layer) = Self::try_map(layer, |child| Ok::<_, Infallible>(f(child)));
        layer
    }

    /// Like [`map`](Self::map), but borrows the children and clones the other fields.
    #[inline]
    fn map_ref<'a, A: 'a, B>(
        layer: &'a Self::Layer<A>,
        mut f: impl FnMut(&'a A) -> B,
    ) -> Self::Layer<B> {
        let Ok(layer) = Self::try_map_ref(layer, |child| Ok::<_, Infallible>(f(child)));
        layer
    }

    /// The children, from left to right.
    fn children<K>(layer: Self::Layer<K>) -> Vec<K> {
        let mut children = Vec::new();
        super::take_children::<Self, K>(layer, &mut children);
        children
    }
}

/// Maps a layer's type to its signature, which lets [`Fix::inject`](super::Fix::inject)
/// infer the fragment. It is derived with [`Signature`](macro@super::Signature).
pub trait Layer<K> {
    /// The signature whose layer this is.
    type Signature: Signature<Layer<K> = Self>;
}
