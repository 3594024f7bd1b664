//! Applies a [`Denotation`] that is not fused into one closure, using a stack on the heap.

use super::closure::{Denotable, Typed};
use super::denotation::{Binary, Composition, Unary};
use super::{Denotation, Direct};
use crate::runtime::{Catches, Failure, Slot, Stop, Store, Value};
use crate::scheme::{Either, Fix};
use crate::semantics::scopes::{Height, Scopes, Site};

type Part = Fix<Composition>;

/// A stack frame: a composition that is waiting for the value of one of its parts.
enum Frame<'a> {
    Map(&'a Unary),
    ZipFirst(&'a Part, &'a Binary),
    ZipSecond(Value, &'a Binary),
    Then(&'a Part),
    Cond(&'a Part, &'a Part),
    Declare(Slot, &'a Part),
    Catch(&'a Catches, &'a Part),
    Leave(Height),
    /// A call and its unevaluated arguments. The evaluated ones are in `Application::arguments`,
    /// from this index on.
    Arguments(&'a Site, &'a [Part], usize),
    Return(&'a Site),
}

struct Application<'a, 'io> {
    store: &'a mut Store<'io>,
    shared: &'a Direct,
    scopes: &'a mut Scopes,
    arguments: Vec<Value>,
    waiting: Vec<Frame<'a>>,
}

pub(super) fn apply(
    root: &Denotation,
    shared: &Direct,
    store: &mut Store<'_>,
    scopes: &mut Scopes,
) -> Result<Value, Stop> {
    let mut application = Application {
        store,
        shared,
        scopes,
        arguments: Vec::new(),
        waiting: Vec::new(),
    };
    let mut next: Either<Value, _> = Either::Right(root.tree());
    loop {
        let value = next.either(Ok, |part| application.descend(part));
        next = match value.and_then(|value| application.ascend(value)) {
            Ok(Either::Left(value)) => return Ok(value),
            Ok(part) => part,
            Err(stop) => application.unwind(stop)?,
        };
    }
}

impl<'a> Application<'a, '_> {
    /// Descends into first parts, pushing frames, until one part yields a value.
    #[inline]
    fn descend(&mut self, mut next: &'a Part) -> Result<Value, Stop> {
        loop {
            next = match next.layer() {
                Composition::Fused { closure, .. } => return closure.call(self.store),
                Composition::Map(a, f) => self.wait(Frame::Map(f), a),
                Composition::Zip(a, b, f) => self.wait(Frame::ZipFirst(b, f), a),
                Composition::Then(first, rest) => match closure_of::<()>(first) {
                    Some(first) => first
                        .call(self.store)
                        .map(|()| rest)
                        .map_err(|stop| *stop)?,
                    None => self.wait(Frame::Then(rest), first),
                },
                Composition::Cond(test, yes, no) => match closure_of(test) {
                    Some(test) => test
                        .call(self.store)
                        .map(|holds| if holds { yes } else { no })
                        .map_err(|stop| *stop)?,
                    None => self.wait(Frame::Cond(yes, no), test),
                },
                Composition::FixedPoint(body, span) => {
                    self.store.step_at(span)?;
                    self.shared.bodies[*body].tree()
                }
                Composition::Catch(body, catches, handler) => {
                    self.wait(Frame::Catch(catches, handler), body)
                }
                Composition::Variable(slot, value, body) => {
                    self.wait(Frame::Declare(*slot, body), value)
                }
                Composition::Procedures(procedures, body) => {
                    self.waiting.push(Frame::Leave(self.scopes.height()));
                    self.scopes.declare_procedures(procedures);
                    body
                }
                Composition::Call(site, arguments) => {
                    self.store.step_at(&site.span)?;
                    match self.proceed(site, arguments, self.arguments.len())? {
                        Either::Left(value) => return Ok(value),
                        Either::Right(next) => next,
                    }
                }
            };
        }
    }

    /// Returns the call's next argument to evaluate. If none is left, returns the routine's body,
    /// or the value of the host function.
    fn proceed(
        &mut self,
        site: &'a Site,
        left: &'a [Part],
        first: usize,
    ) -> Result<Either<Value, &'a Part>, Stop> {
        if let [next, rest @ ..] = left {
            return Ok(Either::Right(
                self.wait(Frame::Arguments(site, rest, first), next),
            ));
        }
        if !self.scopes.declares(site) {
            let arguments = self.arguments.split_off(first);
            return site.call_host(self.store, arguments).map(Either::Left);
        }
        let waiting = 2 * (size_of_val(&self.waiting[..]) + size_of_val(&self.arguments[..]));
        let (callees, arguments) = (&self.shared.callees, self.arguments.drain(first..));
        let callee = (self.scopes).call(self.store, callees, site, arguments, waiting)?;
        let body = self.shared.bodies[callees[callee].body].tree();
        Ok(Either::Right(self.wait(Frame::Return(site), body)))
    }

    /// Pops frames and passes `value` to each, until it is the result or another part must run.
    #[inline]
    fn ascend(&mut self, mut value: Value) -> Result<Either<Value, &'a Part>, Stop> {
        while let Some(frame) = self.waiting.pop() {
            let next = match frame {
                Frame::ZipFirst(b, f) => self.wait(Frame::ZipSecond(value, f), b),
                Frame::Then(rest) => rest,
                Frame::Arguments(site, left, first) => {
                    self.arguments.push(value);
                    match self.proceed(site, left, first)? {
                        Either::Right(next) => next,
                        Either::Left(result) => {
                            value = result;
                            continue;
                        }
                    }
                }
                Frame::Cond(yes, no) => {
                    if value.try_into()? {
                        yes
                    } else {
                        no
                    }
                }
                Frame::Declare(slot, body) => {
                    self.waiting.push(Frame::Leave(self.scopes.height()));
                    self.scopes
                        .declare_variable(self.store, slot, value.try_into()?);
                    body
                }
                _ => {
                    value = match frame {
                        Frame::Map(f) => f(self.store, value)?,
                        Frame::ZipSecond(a, f) => f(self.store, a, value)?,
                        Frame::Return(site) => self.scopes.finish_call(self.store, site, None)?,
                        scope => {
                            self.close(&scope);
                            value
                        }
                    };
                    continue;
                }
            };
            return Ok(Either::Right(next));
        }
        Ok(Either::Left(value))
    }

    /// Unwinds blocks and calls up to the handler for `stop`, if there is one. A `return` unwinds
    /// to its call, and yields the call's value.
    fn unwind(&mut self, mut stop: Stop) -> Result<Either<Value, &'a Part>, Stop> {
        while let Some(frame) = self.waiting.pop() {
            match (&frame, &mut stop) {
                (Frame::Catch(catches, handler), stop) if catches.stop(stop) => {
                    self.store.blamed = None;
                    return Ok(Either::Right(handler));
                }
                (Frame::Return(site), Stop::Failure(Failure::Return(returned))) => {
                    match self.scopes.finish_call(self.store, site, returned.take()) {
                        Ok(value) => return Ok(Either::Left(value)),
                        Err(other) => stop = other,
                    }
                }
                _ => self.close(&frame),
            }
        }
        Err(stop)
    }

    fn close(&mut self, frame: &Frame<'_>) {
        match frame {
            Frame::Leave(height) => self.scopes.leave(self.store, *height),
            Frame::Arguments(.., first) => self.arguments.truncate(*first),
            Frame::Return(_) => self.scopes.abandon_call(self.store),
            _ => {}
        }
    }

    #[inline]
    fn wait(&mut self, frame: Frame<'a>, part: &'a Part) -> &'a Part {
        self.waiting.push(frame);
        part
    }
}

/// The part's closure, if it is fused. It then needs no frame, as is usual for the test and the
/// body of a loop.
fn closure_of<T: Denotable>(part: &Part) -> Option<&Typed<T>> {
    match part.layer() {
        Composition::Fused { closure, .. } => T::unpack(closure),
        _ => None,
    }
}
