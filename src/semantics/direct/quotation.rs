//! Folding a program of any language by an algebra that knows only the library's fragments.
//!
//! [`Stm::run`](crate::Stm::run) asks of a language only that it has a direct semantics. But the
//! direct algebra of sugar, or of an operator, just applies the algebras of our own fragments. So
//! `Direct` can record which layers it is applied to, in place of denoting them, and another algebra
//! can then be applied to those.

use super::denotation::Composition;
use super::{Denotation, Direct};
use crate::scheme::{Fix, Has, Junction, Signature, Span, language};
use crate::semantics::domain::Define;
use crate::syntax::While;
use crate::syntax::fragments::{Applied, Kernel};

language! { pub(crate) BuiltIn = While + Kernel + Applied }

type Layer<K> = <BuiltIn as Signature>::Layer<K>;

/// Sugar that uses a child twice has it copied, and nested uses double at each level. Past so many
/// copied nodes for each node of the program, it is left to the direct semantics, which shares them.
const MAX_COPIES_PER_NODE: usize = 64;

/// What one node of a program stands for. Its children are numbered from 0, and then its layers.
#[derive(Debug, Default)]
pub(super) struct Quotation {
    layers: Vec<Layer<usize>>,
    /// How often each number is a child of a layer.
    uses: Vec<usize>,
    /// The denotation that stands for each number. They serve one node after another.
    placeholders: Vec<Denotation>,
    /// Whether some child was a real denotation, which no other algebra can take.
    is_opaque: bool,
}

impl Quotation {
    pub(super) fn record<F: Signature>(&mut self, layer: F::Layer<Denotation>) -> Denotation
    where
        BuiltIn: Has<F>,
    {
        let numbered = F::map(layer, |child| self.take(&child));
        self.layers.push(BuiltIn::inject(numbered));
        self.placeholder()
    }

    /// The stand-in for the next number.
    fn placeholder(&mut self) -> Denotation {
        let number = self.uses.len();
        self.uses.push(0);
        if number == self.placeholders.len() {
            let new = Denotation(Fix::wrap(Composition::Placeholder(number)));
            self.placeholders.push(new);
        }
        self.placeholders[number].clone()
    }

    /// Counts a use of a stand-in, and gives its number.
    fn take(&mut self, denotation: &Denotation) -> usize {
        match *denotation.0.layer() {
            Composition::Placeholder(number) if number < self.uses.len() => {
                self.uses[number] += 1;
                number
            }
            _ => {
                self.is_opaque = true;
                0
            }
        }
    }
}

impl Direct {
    pub(in crate::semantics) fn define_or_quote<F: Define>(
        &mut self,
        layer: F::Layer<Denotation>,
    ) -> Denotation
    where
        BuiltIn: Has<F>,
    {
        match &mut self.quotation {
            Some(quotation) => quotation.record::<F>(layer),
            None => F::define(self, layer),
        }
    }
}

/// Folds the built-in layers that `term` stands for. It gives `None` if the term has a construct
/// whose direct meaning is a function of the user's own.
pub(crate) fn fold_built_in<L: Junction<Direct, Denotation>, K: Clone>(
    term: &Fix<L>,
    mut algebra: impl FnMut(Option<Span>, Layer<K>) -> K,
) -> Option<K> {
    let mut direct = Direct::new();
    direct.quotation = Some(Box::default());
    // For each number, its result and how many nodes that has.
    let mut results: Vec<Option<(K, usize)>> = Vec::new();
    let mut allowance = 1024 * MAX_COPIES_PER_NODE;

    let fold = term.try_cata_at(|span, layer| {
        let quotation = direct.quotation.as_mut().ok_or(())?;
        let layer = L::map(layer, |child| {
            results.push(Some(child));
            quotation.placeholder()
        });
        let root = L::dispatch(&mut direct, layer);
        let quotation = direct.quotation.as_mut().ok_or(())?;
        let root = quotation.take(&root);
        if quotation.is_opaque || direct.refused.is_some() {
            return Err(());
        }

        allowance += MAX_COPIES_PER_NODE;
        let Quotation { layers, uses, .. } = &mut **quotation;
        // The last use takes a result, and the others copy it.
        let mut take = |results: &mut [Option<(K, usize)>], number: usize| {
            uses[number] -= 1;
            if uses[number] == 0 {
                return results[number].take().ok_or(());
            }
            let (result, size) = results[number].as_ref().ok_or(())?;
            allowance = allowance.checked_sub(*size).ok_or(())?;
            Ok((result.clone(), *size))
        };
        for layer in layers.drain(..) {
            let mut size = 1;
            let layer = BuiltIn::try_map(layer, |number| {
                take(&mut results, number).map(|(child, nodes)| {
                    size += nodes;
                    child
                })
            })?;
            results.push(Some((algebra(span, layer), size)));
        }
        let result = take(&mut results, root);
        results.clear();
        uses.clear();
        result
    });
    fold.ok().map(|(result, _)| result)
}
