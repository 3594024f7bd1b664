//! Applying a [`Denotation`]: the loop for what is not one closure.

use super::closure::{Denotable, Typed};
use super::denotation::{Binary, Composition, Unary};
use super::{Denotation, Direct};
use crate::runtime::{Catches, Scope, Slot, Stop, Store, Value};
use crate::scheme::{Either, Fix};
use crate::semantics::scopes::{Height, Scopes};

type Part = Fix<Composition>;

/// A composition that waits for one of its parts to end.
enum Frame<'a> {
    Map(&'a Unary),
    ZipFirst(&'a Part, &'a Binary),
    ZipSecond(Value, &'a Binary),
    Then(&'a Part),
    Cond(&'a Part, &'a Part),
    Declare(Slot, &'a Part),
    Catch(&'a Catches, &'a Part),
    Leave(Height),
    Return,
}

struct Application<'a, 'io> {
    store: &'a mut Store<'io>,
    bodies: &'a [Denotation],
    scopes: Scopes,
    waiting: Vec<Frame<'a>>,
}

pub(super) fn apply(
    root: &Denotation,
    shared: &Direct,
    store: &mut Store<'_>,
    scope: Scope,
) -> Result<Value, Stop> {
    let mut application = Application {
        store,
        bodies: &shared.bodies,
        scopes: Scopes::new(scope),
        waiting: Vec::new(),
    };
    let mut next = root.tree();
    loop {
        next = match application
            .descend(next)
            .and_then(|value| application.ascend(value))
        {
            Ok(Either::Left(value)) => return Ok(value),
            Ok(Either::Right(part)) => part,
            Err(stop) => application.unwind(stop)?,
        };
    }
}

impl<'a> Application<'a, '_> {
    /// Goes into first parts until one gives a value.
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
                Composition::FixedPoint(body) => {
                    self.store.step()?;
                    self.bodies[*body].tree()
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
                Composition::Call(index, name, span) => {
                    self.store.step()?;
                    let waiting = 2 * size_of_val(&self.waiting[..]);
                    let body = self.scopes.call(self.store, *index, name, waiting);
                    let body = self.store.blame(*span, body)?;
                    self.wait(Frame::Return, self.bodies[body].tree())
                }
            };
        }
    }

    /// Hands a value outward, until it is the result or another part is to be applied.
    #[inline]
    fn ascend(&mut self, mut value: Value) -> Result<Either<Value, &'a Part>, Stop> {
        while let Some(frame) = self.waiting.pop() {
            let next = match frame {
                Frame::ZipFirst(b, f) => self.wait(Frame::ZipSecond(value, f), b),
                Frame::Then(rest) => rest,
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

    /// Leaves every block and call up to the handler for `stop`, if there is one.
    #[cold]
    fn unwind(&mut self, stop: Stop) -> Result<&'a Part, Stop> {
        while let Some(frame) = self.waiting.pop() {
            if let Frame::Catch(catches, handler) = &frame
                && catches.stop(&stop)
            {
                self.store.blamed = None;
                return Ok(handler);
            }
            self.close(&frame);
        }
        Err(stop)
    }

    fn close(&mut self, frame: &Frame<'_>) {
        match frame {
            Frame::Leave(height) => self.scopes.leave(self.store, *height),
            Frame::Return => self.scopes.return_from_call(self.store),
            _ => {}
        }
    }

    #[inline]
    fn wait(&mut self, frame: Frame<'a>, part: &'a Part) -> &'a Part {
        self.waiting.push(frame);
        part
    }
}

/// A part that is one closure needs no frame: a loop's test and body nearly always are.
fn closure_of<T: Denotable>(part: &Part) -> Option<&Typed<T>> {
    match part.layer() {
        Composition::Fused { closure, .. } => T::unpack(closure),
        _ => None,
    }
}
