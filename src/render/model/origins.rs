//! Maps each step of a derivation sequence to its span in the program's text.

use std::collections::HashMap;

use crate::scheme::{Either, Fix, Span, refold};
use crate::semantics::small_step::Transition;
use crate::syntax::Syntax;

/// A copy of the current term that still has its spans.
///
/// A sequence interns its terms so that it can detect loops, and an interned node has no span. So
/// each step is replayed on this copy. A term with its spans is called *placed* here.
pub(super) struct Origins<L: Syntax>(Option<Fix<L>>);

impl<L: Syntax> Origins<L> {
    pub(super) fn new(program: Option<&Fix<L>>) -> Self {
        Self(program.cloned())
    }

    /// Replays the step. Returns the span of its redex, or of the nearest enclosing term with one.
    pub(super) fn follow(&mut self, step: &Transition<L>) -> Option<Span> {
        let mut levels = Vec::<(Pair<'_, L>, _, _)>::new();
        for judgement in step.proof() {
            let term = judgement.from.term.as_ref()?;
            let (placed, around) = match levels.last() {
                Some((outer, _, span)) => (place(term, &Known::of(&outer.parts()), *span), *span),
                None => (self.0.take()?, None),
            };
            let span = placed.span().or(around);
            levels.push((Pair { term, placed }, judgement.to.term.as_ref(), span));
        }
        let redex = levels.last().and_then(|(.., span)| *span);
        let mut inner = None;
        for (from, to, span) in levels.into_iter().rev() {
            inner = to.map(|term| Pair {
                placed: from.becomes(term, inner.as_ref(), span),
                term,
            });
        }
        self.0 = inner.map(|whole| whole.placed);
        redex
    }
}

/// An interned term of the sequence, and the same term with its spans.
struct Pair<'t, L: Syntax> {
    term: &'t Fix<L>,
    placed: Fix<L>,
}

impl<'t, L: Syntax> Pair<'t, L> {
    fn parts(&self) -> Vec<Self> {
        let both = self.term.children().into_iter().zip(self.placed.children());
        let pair = |(term, placed)| Self {
            term,
            placed: Fix::clone(placed),
        };
        both.map(pair).collect()
    }

    /// Adds spans to `to`, which this term steps to. `inner` is the result of the step's premise.
    fn becomes(&self, to: &Fix<L>, inner: Option<&Self>, span: Option<Span>) -> Fix<L> {
        let parts = self.parts();
        let mut known = Known::of(&inner.map(Self::parts).unwrap_or_default());
        known.0.extend(Known::of(&parts).0);
        (known.0).extend(inner.map(|inner| (address(inner.term), Some(inner.placed.clone()))));
        if let Some(placed) = known.get(to) {
            return placed;
        }
        // Equal children share an address, as in `S par S`, so match them by position.
        let mut parts = parts.into_iter();
        let layer = to.layer_with(&mut |child| match parts.next() {
            Some(part) if address(part.term) == address(child) => part.placed,
            _ => place(child, &known, span),
        });
        Fix::wrap_at(span, layer)
    }
}

/// The placed term for each interned address, or `None` if several subterms share the address.
struct Known<L: Syntax>(HashMap<usize, Option<Fix<L>>>);

impl<L: Syntax> Known<L> {
    fn of(pairs: &[Pair<'_, L>]) -> Self {
        let mut known = HashMap::new();
        for Pair { term, placed } in pairs {
            (known.entry(address(term)))
                .and_modify(|shared| *shared = None)
                .or_insert_with(|| Some(placed.clone()));
        }
        Self(known)
    }

    fn get(&self, term: &Fix<L>) -> Option<Fix<L>> {
        self.0.get(&address(term))?.clone()
    }
}

/// Adds spans to a term that a rule built. Known subterms keep theirs, and new nodes get `span`.
fn place<L: Syntax>(term: &Fix<L>, known: &Known<L>, span: Option<Span>) -> Fix<L> {
    let open = |term| match known.get(term) {
        Some(placed) => Either::Left(placed),
        None => Either::Right(Fix::borrowed_layer(term)),
    };
    refold::<L, &Fix<L>, _>(term, open, |layer| Fix::wrap_at(span, layer))
}

fn address<L: Syntax>(term: &Fix<L>) -> usize {
    std::ptr::from_ref(term.layer()).addr()
}
