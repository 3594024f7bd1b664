//! The clauses of the continuation semantics, a fragment at a time.

use std::fmt::Display;

use super::{Continuations, Meaning, Run};
use crate::runtime::{Failure, Int, Slot, Stop, Var};
use crate::scheme::{Algebra, Junction, Signature};
use crate::semantics::direct::{Denotable, Denotation};
use crate::syntax::Desugar;
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Division, Exceptions, If, IfThen,
    Logic, Loops, Mul, Negate, Numeral, Or, Parallel, Read, Relation, Reserved, Seq, Skip,
    Specification, Sub, Variable, WhileDo, Write,
};

impl Algebra<Assign, Meaning> for Continuations {
    fn apply(&mut self, Assign(x, a): Assign<Meaning>) -> Meaning {
        assign(self.slot(x), a)
    }
}

impl Algebra<Skip, Meaning> for Continuations {
    fn apply(&mut self, Skip: Skip) -> Meaning {
        skip()
    }
}

impl Algebra<Seq, Meaning> for Continuations {
    fn apply(&mut self, Seq(s1, s2): Seq<Meaning>) -> Meaning {
        sequence(s1, s2)
    }
}

impl Algebra<If, Meaning> for Continuations {
    fn apply(&mut self, If(b, s1, s2): If<Meaning>) -> Meaning {
        cond(b, s1, s2)
    }
}

impl Algebra<IfThen, Meaning> for Continuations {
    fn apply(&mut self, IfThen(b, s): IfThen<Meaning>) -> Meaning {
        cond(b, s, skip())
    }
}

impl Algebra<WhileDo, Meaning> for Continuations {
    fn apply(&mut self, WhileDo(b, s): WhileDo<Meaning>) -> Meaning {
        self.fix(|g| cond(b, sequence(s, g), skip()))
    }
}

impl Algebra<Loops, Meaning> for Continuations {
    fn apply(&mut self, layer: Loops<Meaning>) -> Meaning {
        match layer {
            Loops::Repeat(s, b) => self.fix(|g| sequence(s, cond(b, skip(), g))),
            Loops::For(x, a1, a2, s) => self.count(x, a1, a2, s),
        }
    }
}

impl Algebra<Abort, Meaning> for Continuations {
    fn apply(&mut self, layer: Abort<Meaning>) -> Meaning {
        let abort = self.fail(Failure::Abort);
        match layer {
            Abort::Abort => sequence(skip(), abort),
            Abort::Assert(b) => cond(b, Meaning::new(|_, c| Ok(c.resume())), abort),
            Abort::AssertBefore(b, s) => cond(b, s, abort),
        }
    }
}

impl Algebra<Read, Meaning> for Continuations {
    fn apply(&mut self, Read(x): Read) -> Meaning {
        let (x, span) = (self.slot(x), self.direct.span());
        step(move |run| {
            let read = run.store.read().map(|n| run.store.set(x, n));
            run.store.blame(span, read)
        })
    }
}

impl Algebra<Write, Meaning> for Continuations {
    fn apply(&mut self, layer: Write<Meaning>) -> Meaning {
        let text = |text: String| step(move |run| run.store().write(&text));
        match layer {
            Write::Int(a) => write::<Int>(a, ""),
            Write::Bool(b) => write::<bool>(b, ""),
            Write::Text(words) => text(words),
            Write::Line => text("\n".to_owned()),
            Write::IntLine(a) => write::<Int>(a, "\n"),
            Write::BoolLine(b) => write::<bool>(b, "\n"),
            Write::TextLine(words) => text(words + "\n"),
        }
    }
}

impl Algebra<Block, Meaning> for Continuations {
    fn apply(&mut self, block: Block<Meaning>) -> Meaning {
        let variables = Vec::from_iter(block.variables.into_iter().map(|(x, a)| (self.slot(x), a)));
        let procedures = Vec::from_iter(block.procedures.into_iter().map(|(p, body)| {
            self.bodies.push(body);
            (self.direct.procedure_index(p), self.bodies.len() - 1)
        }));
        let mut body = Meaning::new(move |run, c| {
            run.scopes.declare_procedures(&procedures);
            Ok(block.body.then(c))
        });
        for (x, a) in variables.into_iter().rev() {
            let declare = step(move |run| {
                let n = run.value(&a)?;
                run.scopes.declare_variable(&mut run.store, x, n);
                Ok(())
            });
            body = sequence(declare, body);
        }
        scoped(body)
    }
}

impl Algebra<Call, Meaning> for Continuations {
    fn apply(&mut self, Call(p): Call) -> Meaning {
        let (index, span) = (self.direct.procedure_index(p.clone()), self.direct.span());
        Meaning::new(move |run, c| {
            run.store.step()?;
            let body = run.scopes.call(&mut run.store, index, &p, c.memory());
            let body = run.store.blame(span, body)?;
            Ok(run.bodies[body].then(c.leaving(|run| run.scopes.return_from_call(&mut run.store))))
        })
    }
}

impl Algebra<Exceptions, Meaning> for Continuations {
    fn apply(&mut self, layer: Exceptions<Meaning>) -> Meaning {
        let handle = |s1: Meaning, e: Option<_>, s2: Meaning| {
            Meaning::new(move |_, c| Ok(s1.then(c.handling(e.clone(), s2.clone()))))
        };
        match layer {
            Exceptions::Raise(e) => {
                let span = self.direct.span();
                Meaning::new(move |run, c| {
                    run.store.step()?;
                    run.store.blamed = span;
                    Ok(c.raise(e.clone()))
                })
            }
            Exceptions::Handle(s1, e, s2) => handle(s1, Some(e), s2),
            Exceptions::Try(s1, s2) => handle(s1, None, s2),
        }
    }
}

impl Algebra<Choice, Meaning> for Continuations {
    fn apply(&mut self, _: Choice<Meaning>) -> Meaning {
        self.refuse("or")
    }
}

impl Algebra<Parallel, Meaning> for Continuations {
    fn apply(&mut self, layer: Parallel<Meaning>) -> Meaning {
        self.refuse(layer.keyword())
    }
}

impl Algebra<Specification, Meaning> for Continuations {
    fn apply(&mut self, layer: Specification<Meaning>) -> Meaning {
        match layer {
            Specification::Assume(b) => cond(
                b,
                Meaning::new(|_, c| Ok(c.resume())),
                self.fail(Stop::Discarded),
            ),
            Specification::Havoc(x) => Algebra::<Read, Meaning, _>::apply(self, Read(x)),
        }
    }
}

impl Algebra<Annotation, Meaning> for Continuations {
    fn apply(&mut self, layer: Annotation<Meaning>) -> Meaning {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl Continuations {
    fn fail(&self, why: impl Into<Stop>) -> Meaning {
        let (span, stop) = (self.direct.span(), why.into());
        Meaning::new(move |run, _| run.store.blame(span, Err(stop.clone())))
    }

    /// `for x := a1 to a2 do s`. Its bound is a local variable that no program can name.
    fn count(&mut self, x: Var, a1: Meaning, a2: Meaning, s: Meaning) -> Meaning {
        let (x, bound) = (self.slot(x), self.direct.temporary());
        let start = step(move |run| {
            let (first, last) = (run.value(&a1)?, run.value(&a2)?);
            run.store.set(x, first);
            run.scopes.declare_variable(&mut run.store, bound, last);
            Ok(())
        });
        let within = Denotation::new(move |s| Ok(s.get(x) <= s.get(bound))).into();
        let increment = assign(
            x,
            Denotation::new(move |s| s.meter().add(s.get(x), &1.into())).into(),
        );
        let turns = self.fix(|g| cond(within, sequence(sequence(s, increment), g), skip()));
        scoped(sequence(start, turns))
    }
}

/// One step that changes the run, and then `c`.
fn step(change: impl Fn(&mut Run<'_, '_>) -> Result<(), Stop> + 'static) -> Meaning {
    Meaning::new(move |run, c| {
        run.store().step()?;
        change(run).map(|()| c.resume())
    })
}

fn skip() -> Meaning {
    step(|_| Ok(()))
}

fn assign(x: Slot, a: Meaning) -> Meaning {
    step(move |run| run.value(&a).map(|n| run.store().set(x, n)))
}

fn write<T: Denotable + Display>(e: Meaning, end: &'static str) -> Meaning {
    step(move |run| {
        let value: T = run.value(&e)?;
        run.store().write(format_args!("{value}{end}"))
    })
}

/// `S1 (S2 c)`
fn sequence(s1: Meaning, s2: Meaning) -> Meaning {
    Meaning::new(move |_, c| Ok(s1.then(c.after(s2.clone()))))
}

/// `cond(B[b], S1 c, S2 c)`
fn cond(b: Meaning, s1: Meaning, s2: Meaning) -> Meaning {
    Meaning::new(move |run, c| {
        run.store().step()?;
        Ok(if run.value(&b)? {
            s1.then(c)
        } else {
            s2.then(c)
        })
    })
}

/// Undoes what `body` declares, however it ends.
fn scoped(body: Meaning) -> Meaning {
    Meaning::new(move |run, c| {
        let height = run.scopes.height();
        Ok(body.then(c.leaving(move |run| run.scopes.leave(&mut run.store, height))))
    })
}

macro_rules! expressions {
    ($($fragment:ident)*) => {$(
        impl Algebra<$fragment, Meaning> for Continuations {
            fn apply(&mut self, layer: <$fragment as Signature>::Layer<Meaning>) -> Meaning {
                self.expression::<$fragment>(layer)
            }
        }
    )*};
}

expressions!(Numeral Variable Add Sub Mul Division Negate Logic Or Compare Relation);

impl Algebra<Reserved, Meaning> for Continuations {
    fn apply(&mut self, layer: Reserved<Meaning>) -> Meaning {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Meaning>>> Algebra<F, Meaning> for Continuations {
    fn apply(&mut self, layer: F::Layer<Meaning>) -> Meaning {
        F::expand(layer, F::Into::junction(self))
    }
}
