//! Taking the sugar out of a term.

use super::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use super::{Desugar, HasCore, Term, well_sorted};
use crate::runtime::Int;
use crate::scheme::{Algebra, Fix, Has, Junction, Layer, Signature, Span};

/// The algebra behind [`Term::desugar`]. It comes with [`Desugar`]; a primitive of your own
/// answers it with [`keep`](Self::keep).
#[derive(Debug)]
pub struct Desugaring {
    span: Option<Span>,
}

impl Desugaring {
    /// The layer as it is, in the place of the construct that is being desugared.
    pub fn keep<L: Has<N::Signature>, N: Layer<Fix<L>>>(&self, layer: N) -> Fix<L> {
        Fix::wrap_at(self.span, L::inject(layer))
    }
}

impl<S, L: Signature> Term<S, L> {
    /// The term with each construct replaced by what it is [short for](Desugar), and the derived
    /// operators by the core's. It can then be [narrowed](Self::narrow).
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let sugared = stm! { if x < 0 then x := -x };
    /// assert_eq!(sugared.desugar().to_string(), "if !0 <= x then x := 0 - x else skip");
    /// assert!(sugared.desugar().narrow::<Core>().is_ok());
    /// ```
    #[must_use]
    pub fn desugar(&self) -> Self
    where
        L: Junction<Desugaring, Fix<L>>,
    {
        let plain = |span, layer| L::dispatch(&mut Desugaring { span }, layer);
        well_sorted(self.as_fix().cata_at(plain))
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Fix<L>>>, L: Signature> Algebra<F, Fix<L>> for Desugaring {
    fn apply(&mut self, layer: F::Layer<Fix<L>>) -> Fix<L> {
        F::expand(layer, F::Into::junction(self))
    }
}

macro_rules! primitives {
    ($($fragment:ident)*) => {$(
        impl<L: Has<$fragment>> Algebra<$fragment, Fix<L>> for Desugaring {
            fn apply(&mut self, layer: <$fragment as Signature>::Layer<Fix<L>>) -> Fix<L> {
                self.keep(layer)
            }
        }
    )*};
}

primitives!(Numeral Variable Add Sub Mul Division Logic Compare Assign Skip Seq If WhileDo);
primitives!(Loops Abort Read Write Block Call Exceptions Choice Parallel Specification Annotation Reserved);

// The derived operators are no `Desugar`, because each engine has clauses and rules for them.

impl<L: HasCore> Algebra<Negate, Fix<L>> for Desugaring {
    fn apply(&mut self, Negate(a): Negate<Fix<L>>) -> Fix<L> {
        self.keep(Sub(self.keep(Numeral(Int::ZERO)), a))
    }
}

impl<L: HasCore> Algebra<Or, Fix<L>> for Desugaring {
    fn apply(&mut self, Or(b1, b2): Or<Fix<L>>) -> Fix<L> {
        let not = |b| self.keep(Logic::Not(b));
        not(self.keep(Logic::And(not(b1), not(b2))))
    }
}

impl<L: HasCore> Algebra<Relation, Fix<L>> for Desugaring {
    fn apply(&mut self, layer: Relation<Fix<L>>) -> Fix<L> {
        let not = |comparison: Compare<Fix<L>>| self.keep(Logic::Not(self.keep(comparison)));
        match layer {
            Relation::Unequal(a1, a2) => not(Compare::Equal(a1, a2)),
            Relation::Less(a1, a2) => not(Compare::AtMost(a2, a1)),
            Relation::Greater(a1, a2) => not(Compare::AtMost(a1, a2)),
            Relation::AtLeast(a1, a2) => self.keep(Compare::AtMost(a2, a1)),
        }
    }
}

impl<L: HasCore> Algebra<IfThen, Fix<L>> for Desugaring {
    fn apply(&mut self, IfThen(b, s): IfThen<Fix<L>>) -> Fix<L> {
        self.keep(If(b, s, self.keep(Skip)))
    }
}
