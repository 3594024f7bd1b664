//! Looking at a tree through its declared syntax alone.
//!
//! Printing, free variables and the sort check need only each node's rule and fields. They take a
//! `&dyn View`, so they are compiled once, where a `cata` would be compiled for every language.

use std::vec::Drain;

use super::Syntax;
use super::any_tree::AnyTree;
use super::lookup::index_in;
use super::rule::{Field, Fields, Rule, rule_of};
use crate::scheme::{Fix, Span};

/// A `Fix<L>` for some `L`, borrowed.
pub(crate) trait View {
    fn span(&self) -> Option<Span>;

    fn rule(&self) -> &'static Rule;

    /// Pushes the fields of the top layer in order, and gives its rule with the rule's index.
    fn open<'t>(&'t self, fields: &mut Vec<Field<&'t dyn View>>) -> (usize, &'static Rule);

    /// The address of the top node, which all clones of the tree share.
    fn address(&self) -> *const ();

    fn to_any(&self) -> AnyTree;
}

impl<L: Syntax> View for Fix<L> {
    fn span(&self) -> Option<Span> {
        self.span()
    }

    fn rule(&self) -> &'static Rule {
        rule_of::<L, _>(self.layer())
    }

    fn open<'t>(&'t self, fields: &mut Vec<Field<&'t dyn View>>) -> (usize, &'static Rule) {
        let index = L::split(L::map_ref(self.layer(), |child| child as _), fields);
        (index, L::rule(index))
    }

    fn address(&self) -> *const () {
        std::ptr::from_ref(self.layer()).cast()
    }

    fn to_any(&self) -> AnyTree {
        self.clone().into()
    }
}

/// One layer of a [`fold`], with each child replaced by its result.
pub(crate) struct Opened<'t, 'f, A> {
    pub(crate) node: &'t dyn View,
    /// The index of `rule` in the tree's language.
    pub(crate) index: usize,
    pub(crate) rule: &'static Rule,
    pub(crate) fields: Drain<'f, Field<A>>,
}

/// Folds the tree from the leaves up, in the same order as `cata`.
pub(crate) fn fold<'t, A>(tree: &'t dyn View, algebra: impl FnMut(Opened<'t, '_, A>) -> A) -> A {
    fold_pruned(tree, |_| None, algebra)
}

/// A [`fold`] in which `prune` sees each subtree first, and may give its result at once.
pub(crate) fn fold_pruned<'t, A>(
    tree: &'t dyn View,
    mut prune: impl FnMut(&'t dyn View) -> Option<A>,
    mut algebra: impl FnMut(Opened<'t, '_, A>) -> A,
) -> A {
    // A field moves from `pending` to `done`, and a child is folded on the way. Each unfinished node
    // records how long the two were before its own fields.
    let (mut pending, mut done) = (vec![Field::Child(tree)], Vec::new());
    let mut unfinished = Vec::new();
    while let Some(field) = pending.pop() {
        match field.without_child() {
            Ok(data) => done.push(data),
            Err(node) => match prune(node) {
                Some(result) => done.push(Field::Child(result)),
                None => {
                    let lengths = (pending.len(), done.len());
                    unfinished.push((lengths, node, open_onto(node, &mut pending)));
                }
            },
        }
        while let Some(((_, first), node, (index, rule))) =
            unfinished.pop_if(|((below, _), ..)| *below == pending.len())
        {
            let result = algebra(Opened {
                node,
                index,
                rule,
                fields: done.drain(first..),
            });
            done.push(Field::Child(result));
        }
    }
    Fields(done.drain(..)).child()
}

/// The tree as a child, and then every field within it, in the order of its text.
pub(crate) fn fields(tree: &dyn View) -> impl Iterator<Item = Field<&dyn View>> {
    let mut pending = vec![Field::Child(tree)];
    std::iter::from_fn(move || {
        let field = pending.pop()?;
        if let Field::Child(node) = field {
            open_onto(node, &mut pending);
        }
        Some(field)
    })
}

/// The tree and all its subtrees, in the order of its text.
pub(crate) fn subtrees(tree: &dyn View) -> impl Iterator<Item = &dyn View> {
    fields(tree).filter_map(|field| field.without_child::<()>().err())
}

/// The top layer, if it is one of the fragment `F`.
pub(crate) fn project<F: Syntax>(tree: &dyn View) -> Option<F::Layer<&dyn View>> {
    let (index, mut fields) = (index_in::<F>(tree.rule())?, Vec::new());
    tree.open(&mut fields);
    Some(F::assemble(index, &mut Fields(fields.drain(..))))
}

/// Every layer of the fragment `F` in the tree, in the order of its text.
pub(crate) fn layers<F: Syntax>(tree: &dyn View) -> impl Iterator<Item = F::Layer<&dyn View>> {
    subtrees(tree).filter_map(project::<F>)
}

/// Pushes the node's fields so that the first is on top.
#[inline]
fn open_onto<'t>(
    node: &'t dyn View,
    stack: &mut Vec<Field<&'t dyn View>>,
) -> (usize, &'static Rule) {
    let below = stack.len();
    let rule = node.open(stack);
    stack[below..].reverse();
    rule
}
