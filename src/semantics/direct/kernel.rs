//! The kernel's operations as functions on the store.

use std::fmt::Display;
use std::sync::Arc;

use super::closure::{Closure, Denotable};
use super::denotation::Composition;
use super::{Denotation, Direct, Store};
use crate::runtime::{
    Access, Catches, Failure, Header, Int, Kind, Meter, Name, Operator, Slot, Stop, Value, Var,
};
use crate::scheme::{Algebra, Junction, Span};
use crate::semantics::domain::{Domain, sealed::Sealed};
use crate::syntax::Desugar;
use crate::syntax::fragments::Applied;

impl Sealed for Denotation {}

impl Domain for Denotation {
    type Context = Direct;

    fn constant(value: impl Denotable) -> Self {
        Self::constant(value)
    }

    fn binary<T: Denotable>(
        cx: &mut Direct,
        [a1, a2]: [Self; 2],
        f: impl Fn(&Meter, &Int, &Int) -> Result<T, Stop> + Copy + Send + Sync + 'static,
    ) -> Self {
        let span = cx.span;
        Self::fused_binary([&a1, &a2], span, f).unwrap_or_else(|| {
            a1.zip_values(a2, move |s, m, n| {
                let result = f(s.meter(), &m.try_into()?, &n.try_into()?);
                s.blame(span, result.map(T::into))
            })
        })
    }

    fn operate(cx: &mut Direct, operator: Operator, operands: Vec<Self>) -> Self {
        if cx.quoting.is_some() {
            return cx.define_or_quote::<Applied>(Applied(operator, operands));
        }
        // Operands that are not closures are evaluated into variables first.
        if let Some(closures) = Self::closures(&operands) {
            return cx.apply_to_closures(operator, closures);
        }
        let (waiting, variables) = cx.put_aside(operator.operands(), operands);
        let applied = Self::operate(cx, operator, variables);
        let declare = |body, (slot, a)| Self::declare(slot, a, body);
        waiting.into_iter().rfold(applied, declare)
    }

    fn bind(cx: &mut Direct, a: Self, body: impl FnOnce(&mut Direct, Self) -> Self) -> Self {
        let slot = cx.scratch();
        Self::declare(slot, a, body(cx, Self::variable(slot)))
    }

    fn get(cx: &mut Direct, x: Var) -> Self {
        Self::variable(cx.slot(x))
    }

    fn set(cx: &mut Direct, x: Var, a: Self) -> Self {
        let x = cx.slot(x);
        match a.as_variable() {
            Some(y) => Self::fused(0, move |s| {
                match s.contents.get(y) {
                    Ok(n) => s.set(x, n.clone()),
                    Err(_) => s.assign(x, s.load(y))?,
                }
                Ok(())
            }),
            None => a.map(move |s, n| {
                s.set(x, n);
                Ok(())
            }),
        }
    }

    fn access(cx: &mut Direct, access: Access, a: Var, operands: Vec<Self>) -> Self {
        let a = cx.slot(a);
        cx.access(access, a, operands)
    }

    fn local(cx: &mut Direct, x: Var, a: Self, body: Self) -> Self {
        Self::declare(cx.slot(x), a, body)
    }

    fn span(cx: &Direct) -> Option<Span> {
        cx.span
    }

    fn step(at: Option<Span>, _: &'static str, next: Self) -> Self {
        next.counted(at)
    }

    fn then(self, next: Self) -> Self {
        self.then(next)
    }

    fn cond(b: Self, yes: Self, no: Self) -> Self {
        Self::cond(b, yes, no)
    }

    fn fix(cx: &mut Direct, _: &'static str, functional: impl FnOnce(Self) -> Self) -> Self {
        cx.fix(functional)
    }

    fn fail(cx: &mut Direct, why: impl Into<Stop>) -> Self {
        cx.fail(why)
    }

    fn catch(body: Self, exception: Option<Name>, handler: Self) -> Self {
        body.catch(exception, handler)
    }

    fn jump(cx: &mut Direct, label: Name) -> Self {
        cx.has_jumps = true;
        cx.fail(Failure::Jump(label))
    }

    fn receive(cx: &mut Direct, body: Self, label: Option<Name>, landing: Self) -> Self {
        match cx.has_jumps {
            true => body.recover(Catches::Jump(label), landing),
            false => body,
        }
    }

    fn has_jumps(cx: &Direct) -> bool {
        cx.has_jumps
    }

    fn read(cx: &mut Direct) -> Self {
        let span = cx.span;
        Self::new(move |s| {
            let next = s.read();
            s.blame(span, next)
        })
    }

    fn write<T: Denotable + Display>(e: Option<Self>, text: String) -> Self {
        if let Some(x) = e.as_ref().and_then(Self::as_variable) {
            return Self::new(move |s| s.write_value(s.load(x), &text));
        }
        match e {
            Some(e) => e.map(move |s, value: T| s.write_value(value, &text)),
            None => Self::new(move |s| s.write(&text)),
        }
    }

    fn routines(cx: &mut Direct, routines: Vec<(Header, Self)>, body: Self) -> Self {
        let indices = routines.into_iter().map(|(header, meaning)| {
            let meaning = cx.keep(meaning);
            cx.callee(header, meaning)
        });
        Self::composed(Composition::Procedures(indices.collect(), body.into_tree()))
    }

    fn call(cx: &mut Direct, routine: Name, arguments: Vec<Self>, wants_value: bool) -> Self {
        let variables = arguments.iter().map(Self::as_variable).collect();
        let site = Arc::new(cx.site(routine, variables, wants_value));
        if let Some(calls) = &mut cx.calls {
            calls.push(site.clone());
        }
        let arguments = arguments.into_iter().map(Self::into_tree).collect();
        Self::composed(Composition::Call(site, arguments))
    }

    fn leave(_: &mut Direct, a: Option<Self>) -> Self {
        match a {
            Some(a) => a.map::<Int, ()>(|_, n| Err(Failure::Return(Some(n)).into())),
            None => Self::new::<()>(|_| Err(Failure::Return(None).into())),
        }
    }

    fn choose(cx: &mut Direct, _: Self, _: Self) -> Self {
        cx.refuse("or")
    }

    fn interleave(cx: &mut Direct, _: Self, _: Self) -> Self {
        cx.refuse("par")
    }

    fn protect(cx: &mut Direct, _: Self) -> Self {
        cx.refuse("protect")
    }
}

impl Direct {
    /// A denotation that fails, with the span of the construct whose clause is being applied.
    pub fn fail(&self, why: impl Into<Stop>) -> Denotation {
        let (span, stop) = (self.span, why.into());
        Denotation::new::<()>(move |s| s.blame(span, Err(stop.clone())))
    }

    /// Allocates a temporary variable for each operand. Returns each slot with its initialiser, and
    /// the denotations that read the variables back. A truth value is stored as 1 or 0.
    pub(in crate::semantics) fn put_aside<M: Domain>(
        &mut self,
        kinds: &[Kind],
        operands: Vec<M>,
    ) -> (Vec<(Slot, M)>, Vec<Denotation>) {
        let number = |n: i64| M::constant(Int::from(n));
        let each = kinds.iter().zip(operands).map(|(kind, operand)| {
            let slot = self.scratch();
            match kind {
                Kind::Integer => ((slot, operand), Denotation::variable(slot)),
                Kind::Truth => (
                    (slot, M::cond(operand, number(1), number(0))),
                    Denotation::new(move |s| Ok(!s.get(slot).is_zero())),
                ),
            }
        });
        each.unzip()
    }

    fn apply_to_closures(
        &self,
        operator: Operator,
        (height, operands): (u8, Vec<Closure>),
    ) -> Denotation {
        let span = self.span;
        let apply = move |s: &mut Store<'_>| -> Result<Value, Stop> {
            let values = operands.iter().map(|operand| operand.call(s));
            let values = values.collect::<Result<Vec<_>, _>>()?;
            s.blame(span, operator.apply(s.meter(), &values))
        };
        match operator.result() {
            Kind::Integer => Denotation::fused(height, move |s| Ok(Int::try_from(apply(s)?)?)),
            Kind::Truth => Denotation::fused(height, move |s| Ok(bool::try_from(apply(s)?)?)),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<F: Desugar<Into: Junction<Self, Denotation>>> Algebra<F, Denotation> for Direct {
    fn apply(&mut self, layer: F::Layer<Denotation>) -> Denotation {
        F::expand(layer, F::Into::junction(self))
    }
}
