//! The semantic clauses of the statements beyond the core.

use std::fmt::Display;

use super::{Denotable, Denotation, Direct};
use crate::runtime::{Failure, Int, Stop, Var};
use crate::scheme::{Algebra, Junction};
use crate::syntax::Desugar;
use crate::syntax::fragments::{
    Abort, Annotation, Block, Call, Choice, Exceptions, Loops, Parallel, Read, Reserved,
    Specification, WhileDo, Write,
};

impl Algebra<Loops, Denotation> for Direct {
    fn apply(&mut self, layer: Loops<Denotation>) -> Denotation {
        match layer {
            Loops::Repeat(s, b) => {
                self.fix(|g| s.then(Denotation::branch(b, Denotation::identity(), g)))
            }
            Loops::For(x, a1, a2, s) => self.count(x, a1, a2, s),
        }
    }
}

impl Algebra<Abort, Denotation> for Direct {
    fn apply(&mut self, layer: Abort<Denotation>) -> Denotation {
        let abort = || self.fail(Failure::Abort);
        match layer {
            Abort::Abort => Denotation::identity().then(abort()),
            Abort::Assert(b) => Denotation::branch(b, Denotation::constant(()), abort()),
            Abort::AssertBefore(b, s) => Denotation::branch(b, s, abort()),
        }
    }
}

impl Algebra<Read, Denotation> for Direct {
    fn apply(&mut self, Read(x): Read) -> Denotation {
        let (x, span) = (self.slot(x), self.span());
        Denotation::new(move |s| {
            s.step()?;
            let read = s.read().map(|n| s.set(x, n));
            s.blame(span, read)
        })
    }
}

impl Algebra<Write, Denotation> for Direct {
    fn apply(&mut self, layer: Write<Denotation>) -> Denotation {
        match layer {
            Write::Int(a) => write::<Int>(a, ""),
            Write::Bool(b) => write::<bool>(b, ""),
            Write::Text(text) => write_text(text),
            Write::Line => write_text("\n".to_owned()),
            Write::IntLine(a) => write::<Int>(a, "\n"),
            Write::BoolLine(b) => write::<bool>(b, "\n"),
            Write::TextLine(text) => write_text(text + "\n"),
        }
    }
}

impl Algebra<Block, Denotation> for Direct {
    fn apply(&mut self, block: Block<Denotation>) -> Denotation {
        let body = self.declare_procedures(block.procedures, block.body);
        block.variables.into_iter().rfold(body, |body, (x, a)| {
            Denotation::declare(self.slot(x), a.step(|_, n: Int| Ok(n)), body)
        })
    }
}

impl Algebra<Call, Denotation> for Direct {
    fn apply(&mut self, Call(p): Call) -> Denotation {
        self.call(p)
    }
}

impl Algebra<Exceptions, Denotation> for Direct {
    fn apply(&mut self, layer: Exceptions<Denotation>) -> Denotation {
        match layer {
            Exceptions::Raise(e) => Denotation::identity().then(self.fail(Failure::Exception(e))),
            Exceptions::Handle(s1, e, s2) => s1.catch(Some(e), s2),
            Exceptions::Try(s1, s2) => s1.catch(None, s2),
        }
    }
}

impl Algebra<Choice, Denotation> for Direct {
    fn apply(&mut self, _: Choice<Denotation>) -> Denotation {
        self.refuse("or")
    }
}

impl Algebra<Parallel, Denotation> for Direct {
    fn apply(&mut self, layer: Parallel<Denotation>) -> Denotation {
        self.refuse(layer.keyword())
    }
}

impl Algebra<Specification, Denotation> for Direct {
    fn apply(&mut self, layer: Specification<Denotation>) -> Denotation {
        match layer {
            Specification::Assume(b) => {
                Denotation::branch(b, Denotation::constant(()), self.fail(Stop::Discarded))
            }
            Specification::Havoc(x) => Algebra::<Read, Denotation, _>::apply(self, Read(x)),
        }
    }
}

impl Algebra<Annotation, Denotation> for Direct {
    fn apply(&mut self, layer: Annotation<Denotation>) -> Denotation {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl Direct {
    /// Fails, at the place of the construct whose clause is being applied.
    pub fn fail(&self, why: impl Into<Stop>) -> Denotation {
        let (span, stop) = (self.span(), why.into());
        Denotation::new::<()>(move |s| s.blame(span, Err(stop.clone())))
    }

    /// `for x := a1 to a2 do s`. Its bound is a local variable that no program can name, so that a
    /// recursive call has its own.
    fn count(&mut self, x: Var, a1: Denotation, a2: Denotation, s: Denotation) -> Denotation {
        let (x, bound) = (self.slot(x), self.temporary());
        let start = a1
            .step(|_, first: Int| Ok(first))
            .zip(a2, move |s, first, last: Int| {
                s.set(x, first);
                Ok(last)
            });
        let within = Denotation::new(move |s| Ok(s.get(x) <= s.get(bound)));
        let increment = Denotation::new(move |s| {
            s.step()?;
            s.meter()
                .add(s.get(x), &1.into())
                .map(|next| s.set(x, next))
        });
        let turns = self.while_loop(within, s.then(increment));
        Denotation::declare(bound, start, turns)
    }
}

fn write<T: Denotable + Display>(operand: Denotation, end: &'static str) -> Denotation {
    operand.step(move |s, value: T| s.write(format_args!("{value}{end}")))
}

fn write_text(text: String) -> Denotation {
    Denotation::new(move |s| {
        s.step()?;
        s.write(&text)
    })
}

impl Algebra<Reserved, Denotation> for Direct {
    fn apply(&mut self, layer: Reserved<Denotation>) -> Denotation {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Denotation>>> Algebra<F, Denotation> for Direct {
    fn apply(&mut self, layer: F::Layer<Denotation>) -> Denotation {
        F::expand(layer, F::Into::junction(self))
    }
}
