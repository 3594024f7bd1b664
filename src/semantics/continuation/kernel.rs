//! The kernel's operations as functions on continuations.
//!
//! An expression that holds no statement keeps its direct meaning, as in the book. Any other is a
//! command that leaves its value in the run for its continuation.

use std::fmt::Display;

use super::{Continuation, Continuations, Jump, Meaning, Run, calls};
use crate::runtime::{
    Access, Catches, Failure, Header, Int, Kind, Meter, Name, Operator, Slot, Stop, Value, Var,
};
use crate::scheme::{Algebra, Junction, Span};
use crate::semantics::direct::{Denotable, Denotation, Direct};
use crate::semantics::domain::{Domain, sealed::Sealed};
use crate::syntax::Desugar;

impl Sealed for Meaning {}

impl Domain for Meaning {
    type Context = Continuations;

    fn constant(value: impl Denotable) -> Self {
        match value.clone().into() {
            Value::Unit => Self::new(|_, c| Ok(c.resume())),
            _ => Denotation::constant(value).into(),
        }
    }

    fn binary<T: Denotable>(
        cx: &mut Continuations,
        operands: [Self; 2],
        f: impl Fn(&Meter, &Int, &Int) -> Result<T, Stop> + Copy + Send + Sync + 'static,
    ) -> Self {
        cx.strict(&[Kind::Integer; 2], operands.into(), |direct, operands| {
            let both = operands.try_into().expect("there are two operands");
            Denotation::binary(direct, both, f)
        })
    }

    fn operate(cx: &mut Continuations, operator: Operator, operands: Vec<Self>) -> Self {
        cx.strict(operator.operands(), operands, |direct, operands| {
            Denotation::operate(direct, operator, operands)
        })
    }

    fn bind(
        cx: &mut Continuations,
        a: Self,
        body: impl FnOnce(&mut Continuations, Self) -> Self,
    ) -> Self {
        let slot = cx.direct.scratch();
        declare(slot, a, body(cx, Denotation::variable(slot).into()))
    }

    fn get(cx: &mut Continuations, x: Var) -> Self {
        Denotation::get(&mut cx.direct, x).into()
    }

    /// `c (s[x ↦ A[a]s])`
    fn set(cx: &mut Continuations, x: Var, a: Self) -> Self {
        let x = cx.slot(x);
        if let Some(y) = a.as_variable() {
            return Self::new(move |run, c| {
                run.store.assign(x, run.store.load(y)).map(|()| c.resume())
            });
        }
        with(a, move |run, n, c| {
            run.store.set(x, n);
            Ok(c.resume())
        })
    }

    fn access(cx: &mut Continuations, access: Access, a: Var, operands: Vec<Self>) -> Self {
        let done = cx.strict(
            &vec![Kind::Integer; operands.len()],
            operands,
            |direct, operands| Denotation::access(direct, access, a, operands),
        );
        match access.is_expression() {
            true => done,
            false => Self::new(move |_, c| Ok(Self::then(&done, c))),
        }
    }

    fn local(cx: &mut Continuations, x: Var, a: Self, body: Self) -> Self {
        declare(cx.slot(x), a, body)
    }

    fn span(cx: &Continuations) -> Option<Span> {
        cx.direct.span()
    }

    fn step(at: Option<Span>, _: &'static str, next: Self) -> Self {
        next.counted(at)
    }

    /// `S1 (S2 c)`
    fn then(self, next: Self) -> Self {
        Self::new(move |_, c| Ok(Self::then(&self, c.after(next.clone()))))
    }

    /// `cond(B[b], S1 c, S2 c)`
    fn cond(b: Self, yes: Self, no: Self) -> Self {
        if let [Some(b), Some(yes), Some(no)] = [&b, &yes, &no].map(Self::direct) {
            return Denotation::cond(b.clone(), yes.clone(), no.clone()).into();
        }
        with(b, move |_, holds, c| {
            Ok(Self::then(if holds { &yes } else { &no }, c))
        })
    }

    fn fix(cx: &mut Continuations, _: &'static str, functional: impl FnOnce(Self) -> Self) -> Self {
        cx.fix(functional)
    }

    /// An exception or a jump drops `c` for the continuation that its handler bound.
    fn fail(cx: &mut Continuations, why: impl Into<Stop>) -> Self {
        let (span, stop) = (cx.direct.span(), why.into());
        Self::new(move |run, _| run.store.blame(span, Err(stop.clone())))
    }

    fn catch(body: Self, exception: Option<Name>, handler: Self) -> Self {
        recover(body, Catches::Exception(exception), handler)
    }

    fn jump(cx: &mut Continuations, label: Name) -> Self {
        cx.direct.has_jumps = true;
        Self::fail(cx, Failure::Jump(label))
    }

    fn receive(cx: &mut Continuations, body: Self, label: Option<Name>, landing: Self) -> Self {
        match cx.direct.has_jumps {
            true => recover(body, Catches::Jump(label), landing),
            false => body,
        }
    }

    fn has_jumps(cx: &Continuations) -> bool {
        cx.direct.has_jumps
    }

    fn read(cx: &mut Continuations) -> Self {
        Denotation::read(&mut cx.direct).into()
    }

    fn write<T: Denotable + Display>(e: Option<Self>, text: String) -> Self {
        let Some(e) = e else {
            return Self::new(move |run, c| run.store.write(&text).map(|()| c.resume()));
        };
        if let Some(x) = e.as_variable() {
            return Self::new(move |run, c| {
                run.store.write_value(run.store.load(x), &text)?;
                Ok(c.resume())
            });
        }
        with(e, move |run, value: T, c| {
            run.store.write_value(value, &text)?;
            Ok(c.resume())
        })
    }

    fn routines(cx: &mut Continuations, routines: Vec<(Header, Self)>, body: Self) -> Self {
        let procedures = Vec::from_iter(routines.into_iter().map(|(header, body)| {
            cx.bodies.push(body);
            cx.direct.callee(header, cx.bodies.len() - 1)
        }));
        Self::new(move |run, c| {
            let c = leaving_scope(run, c);
            run.scopes.declare_procedures(&procedures);
            Ok(Self::then(&body, c))
        })
    }

    fn call(
        cx: &mut Continuations,
        routine: Name,
        arguments: Vec<Self>,
        wants_value: bool,
    ) -> Self {
        let variables = arguments.iter().map(Self::as_variable).collect();
        calls::call(cx.direct.site(routine, variables, wants_value), arguments)
    }

    /// A `return` drops `c` for the continuation that its call bound.
    fn leave(_: &mut Continuations, a: Option<Self>) -> Self {
        match a {
            Some(a) => with(a, |_, n, _| Err(Failure::Return(Some(n)).into())),
            None => Self::new(|_, _| Err(Failure::Return(None).into())),
        }
    }

    fn choose(cx: &mut Continuations, _: Self, _: Self) -> Self {
        cx.refuse("or")
    }

    fn interleave(cx: &mut Continuations, _: Self, _: Self) -> Self {
        cx.refuse("par")
    }

    fn protect(cx: &mut Continuations, _: Self) -> Self {
        cx.refuse("protect")
    }
}

impl Continuations {
    /// Applies an operation that has a direct meaning. If some operand has none, the operands are
    /// first evaluated into temporary variables.
    fn strict(
        &mut self,
        kinds: &[Kind],
        operands: Vec<Meaning>,
        operation: impl FnOnce(&mut Direct, Vec<Denotation>) -> Denotation,
    ) -> Meaning {
        let direct = operands.iter().map(|operand| operand.direct().cloned());
        if let Some(operands) = direct.collect() {
            return operation(&mut self.direct, operands).into();
        }
        let (waiting, variables) = self.direct.put_aside(kinds, operands);
        let result = operation(&mut self.direct, variables).into();
        (waiting.into_iter()).rfold(result, |body, (slot, a)| declare(slot, a, body))
    }
}

/// Evaluates `e`, and goes on with its value.
fn with<T: Denotable>(
    e: Meaning,
    next: impl Fn(&mut Run<'_, '_>, T, Continuation) -> Result<Jump, Stop> + 'static,
) -> Meaning {
    if e.direct().is_some() {
        return Meaning::new(move |run, c| {
            let value = run.value(&e)?;
            next(run, value, c)
        });
    }
    let rest = Meaning::new(move |run, c| {
        let value = run.take_result().try_into()?;
        next(run, value, c)
    });
    Domain::then(e, rest)
}

fn declare(slot: Slot, a: Meaning, body: Meaning) -> Meaning {
    if let Some((a, body)) = a.direct().zip(body.direct()) {
        return Denotation::declare(slot, a.clone(), body.clone()).into();
    }
    with(a, move |run, n, c| {
        let c = leaving_scope(run, c);
        run.scopes.declare_variable(&mut run.store, slot, n);
        Ok(Meaning::then(&body, c))
    })
}

/// The continuation that first undoes whatever is declared from now on.
fn leaving_scope(run: &Run<'_, '_>, c: Continuation) -> Continuation {
    let height = run.scopes.height();
    c.leaving(move |run| run.scopes.leave(&mut run.store, height))
}

fn recover(body: Meaning, catches: Catches, handler: Meaning) -> Meaning {
    Meaning::new(move |_, c| {
        let c = c.catching(catches.clone(), handler.clone());
        Ok(Meaning::then(&body, c))
    })
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Meaning>>> Algebra<F, Meaning> for Continuations {
    fn apply(&mut self, layer: F::Layer<Meaning>) -> Meaning {
        F::expand(layer, F::Into::junction(self))
    }
}
