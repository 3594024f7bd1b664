//! Trees whose language is known only at run time.
//!
//! The parser builds these, so that it is compiled once and not for every language. An [`AnyTree`]
//! points to the same node as the [`Fix`] that it stands for, so converting copies nothing.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::Syntax;
use super::lookup::index_in;
use super::rule::{Field, Fields, Rule, rule_of};
use super::variables::free_vars;
use crate::runtime::Var;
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

    pub(crate) fn span(&self) -> Option<Span> {
        self.0.span()
    }

    /// Whether the top layer is one of `F`.
    pub(crate) fn is_of<F: Syntax>(&self) -> bool {
        index_in::<F>(self.0.rule()).is_some()
    }

    /// The top layer, if it is one of `F`.
    pub(crate) fn project<F: Syntax>(&self) -> Option<F::Layer<Self>> {
        let index = index_in::<F>(self.0.rule())?;
        Some(F::assemble(index, &mut Fields(self.fields().drain(..))))
    }

    /// The children, from left to right.
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = Self> + use<> {
        self.fields().into_iter().filter_map(|field| match field {
            Field::Child(child) => Some(child),
            _ => None,
        })
    }

    /// The rule of each node, in an order that depends only on the shape of the tree.
    pub(crate) fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            pending.extend(tree.children());
            Some(tree.0.rule())
        })
    }

    pub(crate) fn free_vars(&self) -> BTreeSet<Var> {
        self.0.clone().free_vars()
    }

    fn fields(&self) -> Vec<Field<Self>> {
        self.0.clone().fields()
    }
}

impl<L: Syntax> From<Fix<L>> for AnyTree {
    fn from(tree: Fix<L>) -> Self {
        Self(tree.into_node())
    }
}

/// The operations on a node that depend on its language.
trait AnyNode {
    fn span(&self) -> Option<Span>;
    fn rule(&self) -> &'static Rule;
    fn fields(self: Arc<Self>) -> Vec<Field<AnyTree>>;
    fn free_vars(self: Arc<Self>) -> BTreeSet<Var>;

    /// Puts the tree in `slot` if that is an `Option<Fix<L>>` for the node's language.
    /// `Arc::downcast` cannot do this, as it needs a node that is `Send` and `Sync`.
    fn store_in(self: Arc<Self>, slot: &mut dyn Any);
}

impl<L: Syntax> AnyNode for TreeNode<L> {
    fn span(&self) -> Option<Span> {
        self.span
    }

    fn rule(&self) -> &'static Rule {
        rule_of::<L, _>(&self.layer)
    }

    fn fields(self: Arc<Self>) -> Vec<Field<AnyTree>> {
        let (tree, mut children, mut fields) = (Fix::from_node(self), Vec::new(), Vec::new());
        L::split(tree.push_children(&mut children), &mut fields);
        let mut children = children.into_iter().cloned().map(AnyTree::from);
        let mut next_child = |()| children.next().expect("each child has a field");
        (fields.into_iter().map(|field| field.map(&mut next_child))).collect()
    }

    fn free_vars(self: Arc<Self>) -> BTreeSet<Var> {
        free_vars(&Fix::from_node(self))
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
            typed.push(field.map(AnyTree::into_fix));
        }
        Fix::<L>::wrap_at(span, L::assemble(index, &mut Fields(typed.drain(..)))).into()
    }

    fn layer_size(&self) -> usize {
        size_of::<L::Layer<Fix<L>>>()
    }
}
