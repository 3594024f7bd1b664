use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Has, Layer, Signature, Span};

/// A tree of `F` layers: the *fixed point* of the signature.
///
/// Trees are immutable and share their nodes, so a clone costs O(1), and they are `Send + Sync`
/// when their fields are. See the [module](super) for an example and the ways to fold one.
pub struct Fix<F: Signature>(
    // This is `None` only during `into_node` and `Drop`, which move the node out of `&mut self`.
    Option<Arc<TreeNode<F>>>,
);

pub(crate) struct TreeNode<F: Signature> {
    pub(crate) layer: F::Layer<Fix<F>>,
    span: Option<Span>,
}

impl<F: Signature> Fix<F> {
    /// Puts a layer on top of its children.
    pub fn wrap(layer: F::Layer<Self>) -> Self {
        Self::wrap_at(None, layer)
    }

    /// [`wrap`](Self::wrap), for a node that stands for some text.
    pub fn wrap_at(span: Option<Span>, layer: F::Layer<Self>) -> Self {
        Self(Some(Arc::new(TreeNode { layer, span })))
    }

    pub(crate) fn from_node(node: Arc<TreeNode<F>>) -> Self {
        Self(Some(node))
    }

    pub(crate) fn into_node(mut self) -> Arc<TreeNode<F>> {
        self.0.take().expect("a live tree has its node")
    }

    /// Takes the node if no other tree has it. Dropping a shared one only lowers its count.
    #[inline]
    fn take_unshared(&mut self) -> Option<Arc<TreeNode<F>>> {
        self.0.take_if(|node| Arc::strong_count(node) == 1)
    }

    /// Gives the root this span, unless it already has one or is shared with another tree.
    pub(crate) fn or_at(mut self, span: Option<Span>) -> Self {
        if let Some(node) = self.0.as_mut().and_then(Arc::get_mut) {
            node.span = node.span.or(span);
        }
        self
    }

    /// Where the top node was read from, if it was.
    pub fn span(&self) -> Option<Span> {
        self.0.as_ref()?.span
    }

    /// Takes the top layer off: the inverse of [`wrap`](Self::wrap). It never panics.
    pub fn unwrap(self) -> F::Layer<Self> {
        Arc::try_unwrap(self.into_node()).map_or_else(
            |shared| F::map_ref(&shared.layer, Self::clone),
            |node| node.layer,
        )
    }

    /// Borrows the top layer.
    #[inline]
    pub fn layer(&self) -> &F::Layer<Self> {
        &self.0.as_ref().expect("a live tree has its node").layer
    }

    /// Puts a layer of one of the language's fragments on top of its children.
    pub fn inject<N: Layer<Self>>(layer: N) -> Self
    where
        F: Has<N::Signature>,
    {
        Self::wrap(F::inject(layer))
    }

    /// Borrows the top layer, if it belongs to the fragment that the caller matches on.
    ///
    /// ```
    /// # use catawhile::scheme::{Fix, Signature, language};
    /// # #[derive(Signature)] struct Lit(i64);
    /// # #[derive(Signature)] struct Plus<K>(K, K);
    /// # language! { Sums = Lit + Plus }
    /// let seven = Fix::<Sums>::inject(Lit(7));
    /// assert!(matches!(seven.project(), Some(Lit(7))));
    /// assert!(!matches!(seven.project(), Some(Plus(..))));
    /// ```
    pub fn project<N: Layer<Self>>(&self) -> Option<&N>
    where
        F: Has<N::Signature>,
    {
        F::project_ref(self.layer())
    }
}

impl<F: Signature> Clone for Fix<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Signature> Drop for Fix<F> {
    fn drop(&mut self) {
        if let Some(node) = self.take_unshared() {
            dismantle(node);
        }
    }
}

/// Frees a tree in a loop, since recursion could overflow the stack.
#[inline(never)]
fn dismantle<F: Signature>(root: Arc<TreeNode<F>>) {
    let (mut next, mut later) = (Some(root), Vec::new());
    while let Some(node) = next.take().or_else(|| later.pop()) {
        if let Some(TreeNode { layer, .. }) = Arc::into_inner(node) {
            F::map(layer, |mut child| {
                if let Some(earlier) = child.take_unshared().and_then(|it| next.replace(it)) {
                    later.push(earlier);
                }
            });
        }
    }
}

impl<F: Signature<Layer<()>: PartialEq>> PartialEq for Fix<F> {
    fn eq(&self, other: &Self) -> bool {
        let (mut ours, mut theirs) = (vec![self], vec![other]);
        while let (Some(left), Some(right)) = (ours.pop(), theirs.pop()) {
            let shared = std::ptr::eq(left.layer(), right.layer());
            if !shared && left.push_children(&mut ours) != right.push_children(&mut theirs) {
                return false;
            }
        }
        true
    }
}

impl<F: Signature<Layer<()>: Eq>> Eq for Fix<F> {}

impl<F: Signature<Layer<()>: Hash>> Hash for Fix<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut pending = vec![self];
        while let Some(tree) = pending.pop() {
            tree.push_children(&mut pending).hash(state);
        }
    }
}
