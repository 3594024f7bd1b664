//! Taking the sugar out of a term.

use super::fragments::{
    Abort, Add, Annotation, Arrays, Assign, Block, Call, Calls, Choice, Compare, Division,
    Exceptions, Functional, If, IfThen, Kernel, Logic, Loops, Mul, Negate, Numeral, Or, Parallel,
    Read, Relation, Reserved, Routines, Seq, Skip, Specification, Sub, Variable, WhileDo, Write,
};
use super::lookup::is_of;
use super::{Desugar, HasCore, Syntax, Term, well_sorted};
use crate::runtime::Int;
use crate::scheme::{
    Algebra, Fix, Has, Junction, Layer, Partial, Signature, Span, Within, language,
};

/// The algebra behind [`Term::desugar`]. It comes with [`Desugar`]; a primitive of your own
/// answers it with [`keep`](Self::keep).
#[derive(Debug)]
pub struct Desugaring {
    span: Option<Span>,
}

impl Desugaring {
    /// Keeps the layer unchanged, with the span of the construct that is being desugared.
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

    /// [`fold_partial`](Self::fold_partial), which sees through sugar: a construct that the
    /// interpretation does not know counts as what it is short for.
    ///
    /// ```
    /// use catawhile::fragments::Assign;
    /// use catawhile::prelude::*;
    ///
    /// #[derive(Signature)]
    /// #[syntax(Stm = "double" Var)]
    /// struct Double(Var);
    ///
    /// impl Desugar for Double {
    ///     type Into = Core;
    ///
    ///     fn desugar(Double(x): Double) -> Template<Core> {
    ///         stm!(in _; #x := 2 * #x).into()
    ///     }
    /// }
    ///
    /// struct Assigned;
    /// language! { Known = Assign }
    ///
    /// impl Algebra<Assign, Vec<Var>> for Assigned {
    ///     fn apply(&mut self, Assign(x, _): Assign<Vec<Var>>) -> Vec<Var> {
    ///         vec![x]
    ///     }
    /// }
    ///
    /// impl<L: Has<Assign>> Partial<L, Vec<Var>> for Assigned {
    ///     type Known = Known;
    ///
    ///     fn otherwise(&mut self, layer: L::Layer<Vec<Var>>) -> Vec<Var> {
    ///         L::children(layer).concat()
    ///     }
    /// }
    ///
    /// language! { Mine = While + Double }
    ///
    /// let program: Stm<Mine> = "double q".parse()?;
    /// assert_eq!(program.fold_through_sugar(&mut Assigned), [Var::new("q")]);
    /// # Ok::<(), catawhile::ReadError>(())
    /// ```
    pub fn fold_through_sugar<Alg: Partial<L, A>, A>(&self, algebra: &mut Alg) -> A
    where
        L: Junction<Desugaring, Fix<L>>,
    {
        let plain = |span, layer| match Alg::Known::narrow(layer) {
            Ok(known) => Fix::wrap_at(span, Alg::Known::widen(known)),
            Err(other) => L::dispatch(&mut Desugaring { span }, other),
        };
        self.as_fix().cata_at(plain).fold_partial(algebra)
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
primitives!(Kernel Arrays Routines Calls Functional);

// The derived operators do not implement `Desugar`, because each engine handles them directly.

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
        // Swapped operands would be evaluated from right to left, which shows if one has an effect.
        let at_least = |a1: Fix<L>, a2: Fix<L>| match is_plain(&a1) && is_plain(&a2) {
            true => Compare::AtMost(a2, a1),
            false => Compare::AtMost(self.keep(Numeral(Int::ZERO)), self.keep(Sub(a1, a2))),
        };
        match layer {
            Relation::Unequal(a1, a2) => not(Compare::Equal(a1, a2)),
            Relation::Less(a1, a2) => not(at_least(a1, a2)),
            Relation::Greater(a1, a2) => not(Compare::AtMost(a1, a2)),
            Relation::AtLeast(a1, a2) => self.keep(at_least(a1, a2)),
        }
    }
}

impl<L: HasCore> Algebra<IfThen, Fix<L>> for Desugaring {
    fn apply(&mut self, IfThen(b, s): IfThen<Fix<L>>) -> Fix<L> {
        self.keep(If(b, s, self.keep(Skip)))
    }
}

language! { Plain = Numeral + Variable + Add + Sub + Mul + Division + Negate }

/// Whether the integer expression uses only While's own operators, which have no side effects.
fn is_plain<L: Syntax>(expression: &Fix<L>) -> bool {
    (expression.shapes()).all(|layer| is_of::<Plain, L, ()>(&layer))
}
