//! Looking at a tree without folding it.
//!
//! A map over a language's layers has an arm for every fragment, and is compiled again for every
//! closure that it is given. So code that does not fold the tree uses these methods, which share
//! a few maps for each language.

use super::{Fix, Signature};

impl<F: Signature> Fix<F> {
    /// Pushes the children from left to right, and gives the top layer without them.
    pub(crate) fn push_children<'a>(&'a self, children: &mut Vec<&'a Self>) -> F::Layer<()> {
        F::map_ref(self.layer(), |child| children.push(child))
    }

    /// The children, from left to right.
    pub(crate) fn children(&self) -> Vec<&Self> {
        let mut children = Vec::new();
        self.push_children(&mut children);
        children
    }

    /// The top layer without its children.
    pub(crate) fn shape(&self) -> F::Layer<()> {
        self.push_children(&mut Vec::new())
    }

    /// The top layer with its children borrowed.
    pub(crate) fn borrowed_layer(&self) -> F::Layer<&Self> {
        F::map_ref(self.layer(), |child| child)
    }

    /// The top layer with each child replaced, from left to right.
    pub(crate) fn layer_with(&self, replace: &mut dyn FnMut(&Self) -> Self) -> F::Layer<Self> {
        F::map_ref(self.layer(), replace)
    }

    /// Every subtree with its [`shape`](Self::shape), in the reverse of the order of a fold.
    pub(crate) fn subtrees(&self) -> impl Iterator<Item = (&Self, F::Layer<()>)> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            Some((tree, tree.push_children(&mut pending)))
        })
    }

    /// The shape of every subtree, in the same order as [`subtrees`](Self::subtrees).
    pub(crate) fn shapes(&self) -> impl Iterator<Item = F::Layer<()>> {
        self.subtrees().map(|(_, shape)| shape)
    }
}
