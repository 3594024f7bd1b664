//! From a user's language into the verifier's.

use super::assertion::Annotated;
use crate::scheme::{Algebra, Fix, Has, Junction, Signature, Span};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, Functional,
    If, IfThen, Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Quantified, Read, Relation,
    Reserved, Seq, Skip, Specification, Sub, Variable, WhileDo, Write,
};
use crate::syntax::{Desugar, Stm, well_sorted};

/// The algebra by which a [`Triple`](super::Triple) takes its program. It comes with [`Desugar`].
/// A primitive of your own answers it with a statement that does the same.
#[derive(Debug)]
pub struct Embedding {
    span: Option<Span>,
}

pub(super) fn embed<L: Junction<Embedding, Fix<Annotated>>>(program: &Stm<L>) -> Stm<Annotated> {
    let embedded = program
        .as_fix()
        .cata_at(|span, layer| L::dispatch(&mut Embedding { span }, layer).or_at(span));
    well_sorted(embedded)
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Fix<Annotated>>>> Algebra<F, Fix<Annotated>> for Embedding {
    fn apply(&mut self, layer: F::Layer<Fix<Annotated>>) -> Fix<Annotated> {
        F::expand(layer, F::Into::junction(self))
    }
}

macro_rules! as_they_are {
    ($($fragment:ident)*) => {$(
        impl Algebra<$fragment, Fix<Annotated>> for Embedding {
            fn apply(&mut self, layer: <$fragment as Signature>::Layer<Fix<Annotated>>) -> Fix<Annotated> {
                Fix::wrap_at(self.span, <Annotated as Has<$fragment>>::inject(layer))
            }
        }
    )*};
}

as_they_are!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation Quantified Functional);
as_they_are!(Assign Skip Seq If IfThen WhileDo Loops Abort Read Write Block Call Exceptions);
as_they_are!(Choice Parallel Specification Annotation Reserved);
