//! `cata`, and the other folds, which are built on the same traversal.

use std::convert::Infallible;
use std::mem;

use super::{Fix, Junction, Partial, Signature, Span};

impl<F: Signature> Fix<F> {
    /// Folds the tree from the leaves up: the *catamorphism*.
    ///
    /// The algebra sees one layer at a time, with each child replaced by that child's result.
    /// See the [module](super) for an example.
    #[inline]
    pub fn cata<A>(&self, mut algebra: impl FnMut(F::Layer<A>) -> A) -> A {
        let Ok(result) = self.try_cata(|layer| Ok::<_, Infallible>(algebra(layer)));
        result
    }

    /// [`cata`](Self::cata) with `algebra`'s [`Algebra`](super::Algebra) impl for each fragment.
    #[inline]
    pub fn fold<Alg, A>(&self, algebra: &mut Alg) -> A
    where
        F: Junction<Alg, A>,
    {
        self.cata(F::junction(algebra))
    }

    /// [`fold`](Self::fold) with an interpretation that has one default for most fragments.
    pub fn fold_partial<Alg: Partial<F, A>, A>(&self, algebra: &mut Alg) -> A {
        self.cata(|layer| algebra.apply_partially(layer))
    }

    /// A [`cata`](Self::cata) that also sees where each node was read from.
    #[inline]
    pub fn cata_at<A>(&self, mut algebra: impl FnMut(Option<Span>, F::Layer<A>) -> A) -> A {
        let Ok(result) =
            self.fold_nodes(|node, layer| Ok::<_, Infallible>(algebra(node.span(), layer)));
        result
    }

    /// A [`cata`](Self::cata) that stops at the first error, and visits nothing after it.
    #[inline]
    pub fn try_cata<A, E>(
        &self,
        mut algebra: impl FnMut(F::Layer<A>) -> Result<A, E>,
    ) -> Result<A, E> {
        self.fold_nodes(|_, layer| algebra(layer))
    }

    /// [`try_cata`](Self::try_cata), which also sees where each node was read from.
    #[inline]
    pub(crate) fn try_cata_at<A, E>(
        &self,
        mut algebra: impl FnMut(Option<Span>, F::Layer<A>) -> Result<A, E>,
    ) -> Result<A, E> {
        self.fold_nodes(|node, layer| algebra(node.span(), layer))
    }

    /// A fold that sees each subtree beside its result: the *paramorphism*.
    pub fn para<'a, A>(&'a self, mut algebra: impl FnMut(F::Layer<(&'a Self, A)>) -> A) -> A {
        let Ok((_, result)) =
            self.fold_nodes(|node, layer| Ok::<_, Infallible>((node, algebra(layer))));
        result
    }

    /// A fold that sees the results of a `helper` fold beside its own: the *zygomorphism*.
    pub fn zygo<H: Clone, A>(
        &self,
        mut helper: impl FnMut(F::Layer<H>) -> H,
        mut algebra: impl FnMut(F::Layer<(H, A)>) -> A,
    ) -> A {
        let (_, result) = self.cata(|layer: F::Layer<(H, A)>| {
            let help = helper(F::map_ref(&layer, |(help, _)| help.clone()));
            (help, algebra(layer))
        });
        result
    }

    /// Rebuilds the tree from the leaves up. `rule` sees each node once, after its children have
    /// been rewritten, and gives the node's replacement, or `None` to keep it.
    pub fn rewrite(&self, mut rule: impl FnMut(&Self) -> Option<Self>) -> Self {
        self.rewrite_by(&mut rule)
    }

    /// The rule is `dyn`, so that all the rewrites of one language share the compiled fold.
    fn rewrite_by(&self, rule: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        self.cata_at(|span, layer| {
            let node = Self::wrap_at(span, layer);
            rule(&node).unwrap_or(node)
        })
    }

    #[inline]
    pub(super) fn fold_nodes<'a, A, E>(
        &'a self,
        algebra: impl FnMut(&'a Self, F::Layer<A>) -> Result<A, E>,
    ) -> Result<A, E> {
        let mut descent = Descent {
            algebra,
            base: stack_position(),
            results: Vec::new(),
            is_due: false,
        };
        descent.visit(self)
    }
}

/// How much of the call stack one fold may use before it goes on with a stack on the heap. It is
/// in bytes, not levels, since a level's size depends on the language, the carrier and the build.
const STACK_BUDGET: usize = 64 * 1024;

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// The value of [`Descent::base`] while the fold uses the heap. It is far from any stack address,
/// so every visit then counts as over the budget.
const ON_HEAP: usize = 0;

/// The state of a fold. It recurses until it has used its stack budget, since recursion is several
/// times faster than a stack on the heap and nearly every tree is shallow.
struct Descent<Alg, A> {
    algebra: Alg,
    /// The stack address at which the fold began.
    base: usize,
    /// Once the budget is spent: the results of the subtrees whose parents have not been visited yet.
    results: Vec<A>,
    /// Once the budget is spent: whether the next node's children all have their results.
    is_due: bool,
}

impl<Alg, A> Descent<Alg, A> {
    fn visit<'a, F: Signature, E>(&mut self, node: &'a Fix<F>) -> Result<A, E>
    where
        Alg: FnMut(&'a Fix<F>, F::Layer<A>) -> Result<A, E>,
    {
        if self.base.abs_diff(stack_position()) > STACK_BUDGET && !mem::take(&mut self.is_due) {
            return self.visit_on_heap(node);
        }
        let layer = F::try_map_ref(node.layer(), |child| self.visit(child))?;
        (self.algebra)(node, layer)
    }

    /// The first call walks the subtree in post-order, so that no visit recurses. Nested calls,
    /// where `base` is `ON_HEAP`, only pop a child's finished result. Reusing `visit` avoids
    /// compiling the large map over a language's layers twice.
    #[cold]
    #[inline(never)]
    fn visit_on_heap<'a, F: Signature, E>(&mut self, root: &'a Fix<F>) -> Result<A, E>
    where
        Alg: FnMut(&'a Fix<F>, F::Layer<A>) -> Result<A, E>,
    {
        if self.base != ON_HEAP {
            let base = mem::replace(&mut self.base, ON_HEAP);
            let mut nodes = PostOrder(vec![(root, None)]);
            while let Some((node, children)) = nodes.next() {
                let first_child = self.results.len() - children;
                self.results[first_child..].reverse();
                self.is_due = true;
                let result = self.visit(node)?;
                self.results.push(result);
            }
            self.base = base;
        }
        Ok(self.results.pop().expect("the subtree has been visited"))
    }
}

/// The stack of a post-order traversal. A node has `None` until its children are pushed, and then
/// their number.
struct PostOrder<'a, F: Signature>(Vec<(&'a Fix<F>, Option<usize>)>);

impl<'a, F: Signature> PostOrder<'a, F> {
    /// The next node, and how many children it has.
    fn next(&mut self) -> Option<(&'a Fix<F>, usize)> {
        let mut children = Vec::new();
        loop {
            let (node, count) = self.0.pop()?;
            if let Some(count) = count {
                return Some((node, count));
            }
            node.push_children(&mut children);
            self.0.push((node, Some(children.len())));
            (self.0).extend(children.drain(..).rev().map(|child| (child, None)));
        }
    }
}
