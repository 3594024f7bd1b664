//! The semantic clauses of the constructs beyond the core.

use super::core::while_do;
use super::kernel::routines;
use super::{Define, Domain, built_in};
use crate::runtime::{Failure, Header, Int, Stop, Var};
use crate::syntax::fragments::{
    Abort, Add, Annotation, Assign, Block, Call, Choice, Compare, Exceptions, Loops, Parallel,
    Read, Reserved, Specification, WhileDo, Write,
};

built_in!(Loops Abort Read Write Block Call Exceptions Choice Parallel);
built_in!(Specification Annotation Reserved);

impl Define for Loops {
    fn define<M: Domain>(cx: &mut M::Context, layer: Loops<M>) -> M {
        let at = M::span(cx);
        match layer {
            Loops::Repeat(s, b) => M::looping(cx, s, |cx, s| {
                M::fix(cx, "repeat", |g| s.then(M::branch(at, b, M::skip(at), g)))
            }),
            Loops::For(x, a1, a2, s) => M::looping(cx, s, |cx, s| {
                let bounded = M::bind(cx, a1, move |cx, first| {
                    M::bind(cx, a2, move |cx, last| count(cx, x, first, last, s))
                });
                M::step(at, "for", bounded)
            }),
        }
    }
}

/// `x := first; while x <= last do (s; x := x + 1)`, whose first assignment is not a step.
fn count<M: Domain>(cx: &mut M::Context, x: Var, first: M, last: M, s: M) -> M {
    let counter = M::get(cx, x.clone());
    let within = Compare::define(cx, Compare::AtMost(counter.clone(), last));
    let next = Add::define(cx, Add(counter, M::constant(Int::from(1))));
    let turn = s.then(Assign::define(cx, Assign(x.clone(), next)));
    M::set(cx, x, first).then(while_do(cx, within, turn))
}

impl Define for Abort {
    fn define<M: Domain>(cx: &mut M::Context, layer: Abort<M>) -> M {
        let at = M::span(cx);
        let abort = M::fail(cx, Failure::Abort);
        match layer {
            Abort::Abort => M::step(at, "abort", abort),
            Abort::Assert(b) => M::cond(M::step(at, "assert", b), M::constant(()), abort),
            Abort::AssertBefore(b, s) => M::cond(M::step(at, "assert", b), s, abort),
        }
    }
}

impl Define for Read {
    fn define<M: Domain>(cx: &mut M::Context, Read(x): Read) -> M {
        let next = M::read(cx);
        M::step(M::span(cx), "read", M::set(cx, x, next))
    }
}

impl Define for Write {
    fn define<M: Domain>(cx: &mut M::Context, layer: Write<M>) -> M {
        let output = layer.into_output();
        let written = match output.is_truth {
            true => M::write::<bool>(output.operand, output.text),
            false => M::write::<Int>(output.operand, output.text),
        };
        M::step(M::span(cx), output.rule, written)
    }
}

impl Define for Block {
    fn define<M: Domain>(cx: &mut M::Context, block: Block<M>) -> M {
        let mut body = block.body;
        if !block.procedures.is_empty() {
            let plain = |(p, s)| (Header::procedure(p, []), s);
            body = routines(cx, block.procedures.into_iter().map(plain), body);
        }
        let declare = |body, (x, a)| M::local(cx, x, M::step(M::span(cx), "var", a), body);
        block.variables.into_iter().rfold(body, declare)
    }
}

impl Define for Call {
    fn define<M: Domain>(cx: &mut M::Context, Call(p): Call) -> M {
        M::call(cx, p, Vec::new(), false)
    }
}

impl Define for Exceptions {
    fn define<M: Domain>(cx: &mut M::Context, layer: Exceptions<M>) -> M {
        match layer {
            Exceptions::Raise(e) => {
                M::step(M::span(cx), "raise", M::fail(cx, Failure::Exception(e)))
            }
            Exceptions::Handle(s1, e, s2) => M::catch(s1, Some(e), s2),
            Exceptions::Try(s1, s2) => M::catch(s1, None, s2),
        }
    }
}

impl Define for Choice {
    fn define<M: Domain>(cx: &mut M::Context, Choice(s1, s2): Choice<M>) -> M {
        M::step(M::span(cx), "or", M::choose(cx, s1, s2))
    }
}

impl Define for Parallel {
    fn define<M: Domain>(cx: &mut M::Context, layer: Parallel<M>) -> M {
        match layer {
            Parallel::Par(s1, s2) => M::interleave(cx, s1, s2),
            Parallel::Protect(s) => M::protect(cx, s),
        }
    }
}

impl Define for Specification {
    fn define<M: Domain>(cx: &mut M::Context, layer: Specification<M>) -> M {
        match layer {
            Specification::Assume(b) => {
                let discard = M::fail(cx, Stop::Discarded);
                M::cond(M::step(M::span(cx), "assume", b), M::constant(()), discard)
            }
            Specification::Havoc(x) => Read::define(cx, Read(x)),
        }
    }
}

impl Define for Annotation {
    fn define<M: Domain>(cx: &mut M::Context, layer: Annotation<M>) -> M {
        WhileDo::define(cx, layer.into_parts().0)
    }
}

impl Define for Reserved {
    fn define<M: Domain>(_: &mut M::Context, layer: Reserved<M>) -> M {
        layer.absurd()
    }
}
