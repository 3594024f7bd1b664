//! The semantic clauses of the kernel's fragments.

use super::{Define, Domain, built_in};
use crate::runtime::{Failure, Header, Int};
use crate::syntax::fragments::{Applied, Arrays, Calls, Functional, Kernel, Routines};

built_in!(Kernel Applied Arrays Routines Calls Functional);

impl Define for Kernel {
    fn define<M: Domain>(cx: &mut M::Context, layer: Kernel<M>) -> M {
        let at = M::span(cx);
        match layer {
            Kernel::Local(x, a, s) => M::local(cx, x, M::step(at, "local", a), s),
            Kernel::LocalInt(x, a, e) | Kernel::LocalBool(x, a, e) => M::local(cx, x, a, e),
            // An expression is evaluated within one structural step, whatever it holds.
            Kernel::RunInt(s, e) | Kernel::RunBool(s, e) => s.uninterrupted().then(e),
            Kernel::Label(l, s) => M::receive(cx, s, Some(l), M::constant(())),
            Kernel::Landing(l, s1, s2) => M::receive(cx, s1, Some(l), s2),
            Kernel::Jump(l) => M::step(at, "jump", M::jump(cx, l)),
        }
    }
}

impl Define for Applied {
    fn define<M: Domain>(cx: &mut M::Context, Applied(operator, operands): Applied<M>) -> M {
        M::operate(cx, operator, operands)
    }
}

impl Define for Arrays {
    fn define<M: Domain>(cx: &mut M::Context, layer: Arrays<M>) -> M {
        let (access, a, operands) = layer.into_access(|| M::constant(Int::ZERO));
        let done = M::access(cx, access, a, operands);
        match access.is_expression() {
            true => done,
            false => M::step(M::span(cx), "ass", done),
        }
    }
}

impl Define for Routines {
    fn define<M: Domain>(cx: &mut M::Context, layer: Routines<M>) -> M {
        routines(cx, layer.routines.into_iter(), layer.body)
    }
}

/// Declares these routines around `body`. A jump that would leave a routine is stuck.
pub(super) fn routines<M: Domain>(
    cx: &mut M::Context,
    routines: impl Iterator<Item = (Header, M)>,
    body: M,
) -> M {
    let stuck = M::fail(cx, Failure::JUMP_FROM_PROCEDURE);
    let confined = |(header, s)| (header, M::receive(cx, s, None, stuck.clone()));
    let routines = routines.map(confined).collect();
    M::routines(cx, routines, body)
}

impl Define for Calls {
    fn define<M: Domain>(cx: &mut M::Context, layer: Calls<M>) -> M {
        match layer {
            Calls::Invoke(p, arguments) => M::call(cx, p, arguments, false),
            Calls::Return(a) => M::step(M::span(cx), "return", M::leave(cx, a)),
        }
    }
}

impl Define for Functional {
    fn define<M: Domain>(cx: &mut M::Context, layer: Functional<M>) -> M {
        match layer {
            // An expression is evaluated within one structural step, whatever it calls.
            Functional::Apply(f, arguments) => M::call(cx, f, arguments, true).uninterrupted(),
            Functional::Conditional(b, a1, a2) => M::cond(b, a1, a2),
        }
    }
}
