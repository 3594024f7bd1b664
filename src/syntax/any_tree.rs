//! Trees whose language is known only at run time.
//!
//! The parser builds these, so that it is compiled once and not for every language. An [`AnyTree`]
//! points to the same node as the [`Fix`] that it stands for, so converting copies nothing.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

use super::Syntax;
use super::lookup::index_in;
use super::rule::{Field, Fields, Rule, rule_of};
use super::view::{self, View};
use crate::scheme::{Fix, Span, TreeNode};

/// A `Fix<L>` for some `L`.
#[derive(Clone)]
pub(crate) struct AnyTree(Arc<dyn AnyNode>);

impl AnyTree {
    /// The tree in its own language. It panics if that is not `L`.
    pub(crate) fn into_fix<L: Syntax>(self) -> Fix<L> {
        let mut tree: Option<Fix<L>> = None;
        self.0.store_in(&mut tree);
        tree.expect("the tree is of this language")
    }

    /// Calls `look` on the tree, and returns its result.
    pub(crate) fn viewed<T>(&self, look: impl FnOnce(&dyn View) -> T) -> T {
        let (mut look, mut result) = (Some(look), None);
        let node = self.0.clone();
        node.lend(&mut |tree| result = look.take().map(|look| look(tree)));
        result.expect("a node lends its tree")
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.viewed(|tree| tree.span())
    }

    /// Whether the top layer is one of `F`.
    pub(crate) fn is_of<F: Syntax>(&self) -> bool {
        index_in::<F>(self.0.rule()).is_some()
    }

    /// The top layer, if it is one of `F`.
    pub(crate) fn project<F: Syntax>(&self) -> Option<F::Layer<Self>> {
        self.viewed(|tree| Some(F::map(view::project::<F>(tree)?, View::to_any)))
    }
}

impl<L: Syntax> From<Fix<L>> for AnyTree {
    fn from(tree: Fix<L>) -> Self {
        Self(tree.into_node())
    }
}

/// The operations on a node that depend on its language.
trait AnyNode {
    fn rule(&self) -> &'static Rule;

    fn lend(self: Arc<Self>, look: &mut dyn FnMut(&dyn View));

    /// Puts the tree in `slot` if that is an `Option<Fix<L>>` for the node's language.
    /// `Arc::downcast` cannot do this, as it needs a node that is `Send` and `Sync`.
    fn store_in(self: Arc<Self>, slot: &mut dyn Any);
}

impl<L: Syntax> AnyNode for TreeNode<L> {
    fn rule(&self) -> &'static Rule {
        rule_of::<L, _>(&self.layer)
    }

    fn lend(self: Arc<Self>, look: &mut dyn FnMut(&dyn View)) {
        look(&Fix::from_node(self));
    }

    fn store_in(self: Arc<Self>, slot: &mut dyn Any) {
        if let Some(slot) = slot.downcast_mut() {
            *slot = Some(Fix::from_node(self));
        }
    }
}

/// Builds the nodes of some language.
pub(crate) trait Builder {
    /// A node of the language's rule at `index`. The children must be of the same language.
    fn build(&self, index: usize, span: Option<Span>, fields: Fields<'_, AnyTree>) -> AnyTree;

    /// The size of a layer, in bytes.
    fn layer_size(&self) -> usize;
}

/// The [`Builder`] for `L`. It holds a buffer, to save an allocation for each node.
pub(crate) struct BuilderOf<L: Syntax>(RefCell<Vec<Field<Fix<L>>>>);

impl<L: Syntax> BuilderOf<L> {
    pub(crate) fn new() -> Self {
        Self(RefCell::default())
    }
}

impl<L: Syntax> Builder for BuilderOf<L> {
    fn build(&self, index: usize, span: Option<Span>, fields: Fields<'_, AnyTree>) -> AnyTree {
        let mut typed = self.0.borrow_mut();
        for field in fields.0 {
            let child = |child: AnyTree| Field::Child(child.into_fix());
            typed.push(field.without_child().unwrap_or_else(child));
        }
        Fix::<L>::wrap_at(span, L::assemble(index, &mut Fields(typed.drain(..)))).into()
    }

    fn layer_size(&self) -> usize {
        size_of::<L::Layer<Fix<L>>>()
    }
}
