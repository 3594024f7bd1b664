//! The clauses of the statements beyond the core.

use std::cmp::Ordering;
use std::fmt::Display;
use std::rc::Rc;

use super::clauses::{assign, both, branch, compare, cond, constant, fix, skip, while_loop};
use super::{Action, Effectful, Environment, Memory, Place, Step};
use crate::effect::{Free, Input, Output, Reader, Row, Throw, Yield};
use crate::runtime::{Failure, Int, Meter, Name, Stop, Value, Var};
use crate::scheme::{Algebra, Junction};
use crate::syntax::Desugar;
use crate::syntax::fragments::{
    Abort, Annotation, Block, Call, Choice, Exceptions, Loops, Parallel, Read, Reserved,
    Specification, WhileDo, Write,
};

impl<X: Row> Algebra<Loops, Action<X>> for Effectful {
    fn apply(&mut self, layer: Loops<Action<X>>) -> Action<X> {
        match layer {
            Loops::Repeat(s, b) => fix("repeat", move |again| {
                s.clone().then(branch(b.clone(), skip(), again))
            }),
            Loops::For(x, a1, a2, s) => self.count(x, a1, a2, s),
        }
    }
}

impl<X: Row> Algebra<Abort, Action<X>> for Effectful {
    fn apply(&mut self, layer: Abort<Action<X>>) -> Action<X> {
        let abort = || self.fail(Failure::Abort);
        match layer {
            Abort::Abort => Self::step("abort").then(abort()),
            Abort::Assert(b) => Self::step("assert").then(cond(b, constant(()), abort())),
            Abort::AssertBefore(b, s) => Self::step("assert").then(cond(b, s, abort())),
        }
    }
}

impl<X: Row> Algebra<Read, Action<X>> for Effectful {
    fn apply(&mut self, Read(x): Read) -> Action<X> {
        let at_end = self.fail(Failure::EndOfInput);
        let next = Input::read().bind(|next: Option<Int>| next.map_or(at_end, constant));
        // Whoever supplies the input may fail too.
        Self::step("read")
            .then(self.span.map_or(Free::pure(()), Step::blame))
            .then(assign(x, next))
    }
}

impl<X: Row> Algebra<Write, Action<X>> for Effectful {
    fn apply(&mut self, layer: Write<Action<X>>) -> Action<X> {
        let text = |text: String| Output::write(text).map(Value::from);
        let (rule, output) = match layer {
            Write::Int(a) => ("write", write::<X, Int>(a, "")),
            Write::Bool(b) => ("write", write::<X, bool>(b, "")),
            Write::Text(words) => ("write", text(words)),
            Write::Line => ("writeln", text("\n".to_owned())),
            Write::IntLine(a) => ("print", write::<X, Int>(a, "\n")),
            Write::BoolLine(b) => ("print", write::<X, bool>(b, "\n")),
            Write::TextLine(words) => ("print", text(words + "\n")),
        };
        Self::step(rule).then(output)
    }
}

impl<X: Row> Algebra<Block, Action<X>> for Effectful {
    fn apply(&mut self, block: Block<Action<X>>) -> Action<X> {
        let (mut body, rule) = (block.body, self.scope);
        if !block.procedures.is_empty() {
            let procedures = Rc::from(block.procedures);
            body =
                body.local(move |scope: Environment<X>| scope.declare_procedures(procedures, rule));
        }
        block.variables.into_iter().rfold(body, |body, (x, a)| {
            Self::step("var").then(Self::with(a, |n| {
                let place = Place::local(x);
                Memory::put(place.clone(), n)
                    .then(body.local(|scope: Environment<X>| scope.declare(place)))
            }))
        })
    }
}

impl<X: Row> Algebra<Call, Action<X>> for Effectful {
    fn apply(&mut self, Call(p): Call) -> Action<X> {
        let algebra = self.clone();
        Self::step("call")
            .then(Reader::ask())
            .bind(move |scope: Environment<X>| {
                let Some((body, inner)) = scope.enter(&p, algebra.scope) else {
                    return algebra.fail(Failure::Undeclared(p));
                };
                Free::stack_memory().bind(move |waiting| {
                    match algebra
                        .meter
                        .admit_call(scope.calls, waiting + scope.memory)
                    {
                        Ok(()) => body.local(|_| inner),
                        Err(limit) => Throw::throw(Stop::Limit(limit)),
                    }
                })
            })
    }
}

impl<X: Row> Algebra<Exceptions, Action<X>> for Effectful {
    fn apply(&mut self, layer: Exceptions<Action<X>>) -> Action<X> {
        match layer {
            Exceptions::Raise(e) => Self::step("raise").then(self.fail(Failure::Exception(e))),
            Exceptions::Handle(s1, e, s2) => s1.catch(move |raised: Name| {
                if raised == e {
                    s2
                } else {
                    Throw::throw(raised)
                }
            }),
            Exceptions::Try(s1, s2) => s1.catch(|_: Name| s2),
        }
    }
}

impl<X: Row> Algebra<Choice, Action<X>> for Effectful {
    fn apply(&mut self, Choice(s1, s2): Choice<Action<X>>) -> Action<X> {
        Self::step("or").then(s1.or(s2))
    }
}

impl<X: Row> Algebra<Parallel, Action<X>> for Effectful {
    fn apply(&mut self, layer: Parallel<Action<X>>) -> Action<X> {
        match layer {
            Parallel::Par(s1, s2) => s1.par(s2).map(|_| Value::Unit),
            Parallel::Protect(s) => Yield::pause().then(s.atomically()),
        }
    }
}

impl<X: Row> Algebra<Specification, Action<X>> for Effectful {
    fn apply(&mut self, layer: Specification<Action<X>>) -> Action<X> {
        match layer {
            Specification::Assume(b) => {
                Self::step("assume").then(cond(b, constant(()), self.lift(Err(Stop::Discarded))))
            }
            Specification::Havoc(x) => Algebra::<Read, Action<X>, _>::apply(self, Read(x)),
        }
    }
}

impl<X: Row> Algebra<Annotation, Action<X>> for Effectful {
    fn apply(&mut self, layer: Annotation<Action<X>>) -> Action<X> {
        Algebra::<WhileDo, _, _>::apply(self, layer.into_parts().0)
    }
}

impl Effectful {
    fn fail<X: Row>(&self, failure: Failure) -> Action<X> {
        self.lift(Err(failure.into()))
    }

    /// `for x := a1 to a2 do s`, which becomes `while x <= last do (s; x := x + 1)`.
    fn count<X: Row>(&self, x: Var, a1: Action<X>, a2: Action<X>, s: Action<X>) -> Action<X> {
        let counter = Self::get(x.clone()).map(Value::Int);
        let next = self.arithmetic(counter.clone(), constant(Int::from(1)), Meter::add);
        let body = s.then(Self::step("ass").then(assign(x.clone(), next)));
        Self::step("for").then(both(a1, a2, |first, last| {
            let within = compare(counter, constant(last), Ordering::is_le);
            Self::put(x, first).then(while_loop(within, body))
        }))
    }
}

fn write<X: Row, T: TryFrom<Value, Error = Stop> + Display>(
    operand: Action<X>,
    end: &'static str,
) -> Action<X> {
    Effectful::with(operand, move |value: T| {
        Output::write(format!("{value}{end}"))
    })
    .map(Value::from)
}

impl<X: Row> Algebra<Reserved, Action<X>> for Effectful {
    fn apply(&mut self, layer: Reserved<Action<X>>) -> Action<X> {
        layer.absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Action<X>>>, X: Row> Algebra<F, Action<X>> for Effectful {
    fn apply(&mut self, layer: F::Layer<Action<X>>) -> Action<X> {
        F::expand(layer, F::Into::junction(self))
    }
}
