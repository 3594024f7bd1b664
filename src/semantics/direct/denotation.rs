//! The semantic domain: functions on the store, and the ways to compose them.

use std::fmt;
use std::sync::Arc;

use super::closure::{Closure, Denotable, Typed};
use crate::runtime::{Int, Stop, Store, Value};
use crate::scheme::{Fix, Signature};

/// A function that may read and change the store, and gives a [`Value`] or stops.
///
/// Compositions of any depth can be applied and dropped without overflowing the stack.
#[derive(Clone)]
pub struct Denotation(Fix<Composition>);

/// Closures that call closures are fastest, but use the call stack. So compositions are fused into
/// one closure only up to this height, and above it are kept apart and applied by a loop.
const MAX_FUSED_HEIGHT: u8 = 32;

type Outcome = Result<Value, Stop>;
type Unary = Arc<dyn Fn(&mut Store, Value) -> Outcome + Send + Sync>;
type Binary = Arc<dyn Fn(&mut Store, Value, Value) -> Outcome + Send + Sync>;

#[derive(Signature)]
enum Composition<K = ()> {
    Fused {
        closure: Closure,
        height: u8,
    },
    Map(K, Unary),
    Zip(K, K, Binary),
    Then(K, K),
    Cond(K, K, K),
    /// An index into the program's fixed points, which keeps the cycle out of the tree.
    FixedPoint(usize),
}

impl Denotation {
    /// The function `f` itself.
    pub fn new<T: Denotable>(
        f: impl Fn(&mut Store) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self::fused(0, move |store| Ok(f(store)?))
    }

    /// Gives `value`, and leaves the store alone.
    pub fn constant(value: impl Denotable + Clone + Send + Sync) -> Self {
        Self::new(move |_| Ok(value.clone()))
    }

    /// Leaves the store alone, in one step: the meaning of `skip`.
    pub fn identity() -> Self {
        Self::new(Store::step)
    }

    /// Applies `self`, then `f` to its value. A value of another kind than `f` takes is stuck.
    #[must_use]
    pub fn map<A: Denotable, T: Denotable>(
        self,
        f: impl Fn(&mut Store, A) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        if let Some((height, a)) = self.fusible() {
            return Self::fused(height + 1, move |store| {
                let a = a(store)?;
                Ok(f(store, a)?)
            });
        }
        let f = move |store: &mut Store, a: Value| f(store, a.try_into()?).map(T::into);
        Self(Fix::wrap(Composition::Map(self.0, Arc::new(f))))
    }

    /// Applies `self`, then `other`, then `f` to their values.
    #[must_use]
    pub fn zip<A: Denotable, B: Denotable, T: Denotable>(
        self,
        other: Self,
        f: impl Fn(&mut Store, A, B) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        if let Some(((left, a), (right, b))) = self.fusible().zip(other.fusible()) {
            return Self::fused(left.max(right) + 1, move |store| {
                let (a, b) = (a(store)?, b(store)?);
                Ok(f(store, a, b)?)
            });
        }
        let f = move |store: &mut Store, a: Value, b: Value| {
            f(store, a.try_into()?, b.try_into()?).map(T::into)
        };
        Self(Fix::wrap(Composition::Zip(self.0, other.0, Arc::new(f))))
    }

    /// `next ∘ self`, with the value of `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        if self.fusible::<()>().is_some() && next.fusible::<()>().is_some() {
            return self.zip(next, |_, (), ()| Ok(()));
        }
        Self(Fix::wrap(Composition::Then(self.0, next.0)))
    }

    /// `cond(test, yes, no)`: applies `test`, and then just one of the others.
    pub fn cond(test: Self, yes: Self, no: Self) -> Self {
        (Self::fused_cond::<()>(&test, &yes, &no))
            .or_else(|| Self::fused_cond::<bool>(&test, &yes, &no))
            .or_else(|| Self::fused_cond::<Int>(&test, &yes, &no))
            .unwrap_or_else(|| Self(Fix::wrap(Composition::Cond(test.0, yes.0, no.0))))
    }

    pub(super) fn fixed_point(index: usize) -> Self {
        Self(Fix::wrap(Composition::FixedPoint(index)))
    }

    fn fused_cond<T: Denotable>(test: &Self, yes: &Self, no: &Self) -> Option<Self> {
        let ((a, test), (b, yes), (c, no)) = (test.fusible()?, yes.fusible::<T>()?, no.fusible()?);
        let choose = move |store: &mut Store| if test(store)? { yes(store) } else { no(store) };
        Some(Self::fused(a.max(b).max(c) + 1, choose))
    }

    fn fused<T: Denotable>(
        height: u8,
        f: impl Fn(&mut Store) -> Result<T, Box<Stop>> + Send + Sync + 'static,
    ) -> Self {
        let closure = T::pack(Arc::new(f));
        Self(Fix::wrap(Composition::Fused { closure, height }))
    }

    /// Its height and its closure, if it is one that gives a `T` and that another may call.
    fn fusible<T: Denotable>(&self) -> Option<(u8, Typed<T>)> {
        match self.0.layer() {
            Composition::Fused { closure, height } if *height < MAX_FUSED_HEIGHT => {
                Some((*height, T::unpack(closure)?.clone()))
            }
            _ => None,
        }
    }

    pub(super) fn apply<'a>(&'a self, store: &mut Store, fixed_points: &'a [Self]) -> Outcome {
        let mut waiting = Vec::new();
        let mut next = &self.0;
        loop {
            let mut value = loop {
                let (first, frame) = match next.layer() {
                    Composition::Fused { closure, .. } => break closure.call(store)?,
                    Composition::FixedPoint(index) => {
                        store.step()?;
                        next = &fixed_points[*index].0;
                        continue;
                    }
                    Composition::Map(a, f) => (a, Frame::Map(f)),
                    Composition::Zip(a, b, f) => (a, Frame::ZipFirst(b, f)),
                    Composition::Then(first, rest) => match closure_of::<()>(first) {
                        Some(first) => {
                            first(store).map_err(|stop| *stop)?;
                            next = rest;
                            continue;
                        }
                        None => (first, Frame::Then(rest)),
                    },
                    Composition::Cond(test, yes, no) => match closure_of(test) {
                        Some(test) => {
                            next = if test(store).map_err(|stop| *stop)? {
                                yes
                            } else {
                                no
                            };
                            continue;
                        }
                        None => (test, Frame::Cond(yes, no)),
                    },
                };
                waiting.push(frame);
                next = first;
            };
            next = loop {
                match waiting.pop() {
                    None => return Ok(value),
                    Some(Frame::Map(f)) => value = f(store, value)?,
                    Some(Frame::ZipFirst(b, f)) => {
                        waiting.push(Frame::ZipSecond(value, f));
                        break b;
                    }
                    Some(Frame::ZipSecond(a, f)) => value = f(store, a, value)?,
                    Some(Frame::Then(rest)) => break rest,
                    Some(Frame::Cond(yes, no)) => {
                        break if bool::try_from(value)? { yes } else { no };
                    }
                }
            };
        }
    }
}

/// A composition that waits for the value of one of its parts.
enum Frame<'a> {
    Map(&'a Unary),
    ZipFirst(&'a Fix<Composition>, &'a Binary),
    ZipSecond(Value, &'a Binary),
    Then(&'a Fix<Composition>),
    Cond(&'a Fix<Composition>, &'a Fix<Composition>),
}

/// A part that is one closure needs no frame: a loop's test and body nearly always are.
fn closure_of<T: Denotable>(part: &Fix<Composition>) -> Option<&Typed<T>> {
    match part.layer() {
        Composition::Fused { closure, .. } => T::unpack(closure),
        _ => None,
    }
}

impl fmt::Debug for Denotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Denotation").finish_non_exhaustive()
    }
}
