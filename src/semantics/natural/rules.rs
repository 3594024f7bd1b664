//! The rules of the natural semantics, a fragment at a time.

use super::Inference;
use crate::runtime::{Failure, Stop};
use crate::scheme::{self, Algebra, Fix, Has, Signature};
use crate::semantics::operational::{after_repeat, counting, output, unfold};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};
use crate::syntax::{Desugar, HasCore, Syntax};

/// The algebra that gives a statement's natural rules.
#[derive(Debug, Default)]
pub struct Natural;

impl<L: Syntax> Algebra<Assign, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Assign(x, a): Assign<Fix<L>>) -> Inference<L> {
        Inference::when(move |s| {
            let value = s.value(&a)?;
            s.assign(&x, value)?;
            Ok(Inference::by("ass", []))
        })
    }
}

impl<L: Syntax> Algebra<Skip, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Skip: Skip) -> Inference<L> {
        Inference::by("skip", [])
    }
}

impl<L: Syntax> Algebra<Seq, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Seq(s1, s2): Seq<Fix<L>>) -> Inference<L> {
        Inference::by("comp", [s1, s2])
    }
}

impl<L: Syntax> Algebra<If, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, If(b, s1, s2): If<Fix<L>>) -> Inference<L> {
        branch(
            b,
            Inference::by("if-tt", [s1]),
            Inference::by("if-ff", [s2]),
        )
    }
}

impl<L: Syntax + Has<Skip>> Algebra<IfThen, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, IfThen(b, s): IfThen<Fix<L>>) -> Inference<L> {
        branch(
            b,
            Inference::by("if-tt", [s]),
            Inference::by("if-ff", [Fix::inject(Skip)]),
        )
    }
}

impl<L: Syntax + Has<WhileDo>> Algebra<WhileDo, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Fix<L>>) -> Inference<L> {
        let again = Fix::inject(WhileDo(b.clone(), s.clone()));
        branch(
            b,
            Inference::by("while-tt", [s, again]),
            Inference::by("while-ff", []),
        )
    }
}

impl<L: HasCore + Has<Loops>> Algebra<Loops, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Loops<Fix<L>>) -> Inference<L> {
        match layer {
            Loops::Repeat(s, b) => Inference::by("repeat", [s.clone(), after_repeat(&s, &b)]),
            Loops::For(x, a1, a2, body) => Inference::when(move |s| {
                let (first, last) = (s.int(&a1)?, s.int(&a2)?);
                s.set(&x, first);
                Ok(Inference::by("for", [counting(&x, last, body.clone())]))
            }),
        }
    }
}

impl<L: Syntax> Algebra<Abort, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Abort<Fix<L>>) -> Inference<L> {
        let abort = Inference::when(|_| Err(Failure::Abort.into()));
        match layer {
            Abort::Abort => abort,
            Abort::Assert(b) => branch(b, Inference::by("assert", []), abort),
            Abort::AssertBefore(b, s) => branch(b, Inference::by("assert", [s]), abort),
        }
    }
}

impl<L: Syntax> Algebra<Read, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Read(x): Read) -> Inference<L> {
        Inference::when(move |s| {
            let n = s.read()?;
            s.set(&x, n);
            Ok(Inference::by("read", []))
        })
    }
}

impl<L: Syntax> Algebra<Write, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Write<Fix<L>>) -> Inference<L> {
        Inference::when(move |s| Ok(Inference::by(output(&layer, s)?, [])))
    }
}

impl<L: Syntax> Algebra<Choice, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Choice(s1, s2): Choice<Fix<L>>) -> Inference<L> {
        Inference::by("or-1", [s1]).or(Inference::by("or-2", [s2]))
    }
}

impl<L: Syntax> Algebra<Parallel, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Parallel<Fix<L>>) -> Inference<L> {
        match layer {
            Parallel::Par(s1, s2) => Inference::by("par-1", [s1.clone(), s2.clone()])
                .or(Inference::by("par-2", [s2, s1])),
            Parallel::Protect(s) => Inference::by("protect", [s]),
        }
    }
}

impl<L: Syntax> Algebra<Block, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, block: Block<Fix<L>>) -> Inference<L> {
        Inference::block(block.variables, block.procedures, block.body)
    }
}

impl<L: Syntax> Algebra<Call, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, Call(p): Call) -> Inference<L> {
        Inference::call(p)
    }
}

impl<L: Syntax> Algebra<Exceptions, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Exceptions<Fix<L>>) -> Inference<L> {
        match layer {
            Exceptions::Raise(e) => {
                Inference::when(move |_| Err(Failure::Exception(e.clone()).into()))
            }
            Exceptions::Handle(s1, e, s2) => {
                Inference::catching(["handle-1", "handle-2"], s1, Some(e), s2)
            }
            Exceptions::Try(s1, s2) => Inference::catching(["try-1", "try-2"], s1, None, s2),
        }
    }
}

impl<L: Syntax> Algebra<Specification, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Specification<Fix<L>>) -> Inference<L> {
        match layer {
            Specification::Assume(b) => branch(
                b,
                Inference::by("assume", []),
                Inference::when(|_| Err(Stop::Discarded)),
            ),
            Specification::Havoc(x) => Algebra::<Read, Fix<L>, _>::apply(self, Read(x)),
        }
    }
}

impl<L: Syntax + Has<WhileDo>> Algebra<Annotation, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Annotation<Fix<L>>) -> Inference<L> {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl<L: Syntax> Algebra<Reserved, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: Reserved<Fix<L>>) -> Inference<L> {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: scheme::Within<L>>, L: Syntax> Algebra<F, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, layer: F::Layer<Fix<L>>) -> Inference<L> {
        unfold::<F, L, _>(layer)
    }
}

fn branch<L: Syntax>(b: Fix<L>, yes: Inference<L>, no: Inference<L>) -> Inference<L> {
    Inference::when(move |s| {
        Ok(if s.truth(&b)? {
            yes.clone()
        } else {
            no.clone()
        })
    })
}

// Expressions have no judgements: their values are side conditions.
macro_rules! expressions {
    ($($fragment:ident)*) => {$(
        impl<L: Syntax> Algebra<$fragment, Fix<L>, Inference<L>> for Natural {
            fn apply(&mut self, _: <$fragment as Signature>::Layer<Fix<L>>) -> Inference<L> {
                Inference::expression()
            }
        }
    )*};
}

expressions!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation);
