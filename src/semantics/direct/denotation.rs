//! The semantic domain: functions on the store, and the ways to compose them.

use std::fmt;
use std::sync::Arc;

use crate::runtime::{Stop, Store, Value};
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
type Closure = Arc<dyn Fn(&mut Store) -> Outcome + Send + Sync>;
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
    pub fn new<T: Into<Value>>(
        f: impl Fn(&mut Store) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self::fused(0, move |store| f(store).map(T::into))
    }

    /// Gives `value`, and leaves the store alone.
    pub fn constant(value: impl Into<Value>) -> Self {
        let value = value.into();
        Self::new(move |_| Ok(value.clone()))
    }

    /// Leaves the store alone, in one step: the meaning of `skip`.
    pub fn identity() -> Self {
        Self::new(Store::step)
    }

    /// Applies `self`, then `f` to its value. A value of another kind than `f` takes is stuck.
    #[must_use]
    pub fn map<A, T>(
        self,
        f: impl Fn(&mut Store, A) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self
    where
        A: TryFrom<Value, Error: Into<Stop>>,
        T: Into<Value>,
    {
        let f = move |store: &mut Store, a| f(store, expect(a)?).map(T::into);
        match fusible([&self]) {
            Some((height, [a])) => Self::fused(height, move |store| {
                let a = a(store)?;
                f(store, a)
            }),
            None => Self(Fix::wrap(Composition::Map(self.0, Arc::new(f)))),
        }
    }

    /// Applies `self`, then `other`, then `f` to their values.
    #[must_use]
    pub fn zip<A, B, T>(
        self,
        other: Self,
        f: impl Fn(&mut Store, A, B) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self
    where
        A: TryFrom<Value, Error: Into<Stop>>,
        B: TryFrom<Value, Error: Into<Stop>>,
        T: Into<Value>,
    {
        let f = move |store: &mut Store, a, b| f(store, expect(a)?, expect(b)?).map(T::into);
        match fusible([&self, &other]) {
            Some((height, [a, b])) => Self::fused(height, move |store| {
                let (a, b) = (a(store)?, b(store)?);
                f(store, a, b)
            }),
            None => Self(Fix::wrap(Composition::Zip(self.0, other.0, Arc::new(f)))),
        }
    }

    /// `next ∘ self`, with the value of `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        match fusible([&self, &next]) {
            Some((height, [first, next])) => Self::fused(height, move |store| {
                first(store)?;
                next(store)
            }),
            None => Self(Fix::wrap(Composition::Then(self.0, next.0))),
        }
    }

    /// `cond(test, yes, no)`: applies `test`, and then just one of the others.
    pub fn cond(test: Self, yes: Self, no: Self) -> Self {
        match fusible([&test, &yes, &no]) {
            Some((height, [test, yes, no])) => Self::fused(height, move |store| {
                if expect(test(store)?)? {
                    yes(store)
                } else {
                    no(store)
                }
            }),
            None => Self(Fix::wrap(Composition::Cond(test.0, yes.0, no.0))),
        }
    }

    /// The same function, counted as a step before it is applied.
    #[must_use]
    pub fn counted(self) -> Self {
        match fusible([&self]) {
            Some((height, [f])) => Self::fused(height, move |store| {
                store.step()?;
                f(store)
            }),
            None => Self::identity().then(self),
        }
    }

    pub(super) fn fixed_point(index: usize) -> Self {
        Self(Fix::wrap(Composition::FixedPoint(index)))
    }

    fn fused(height: u8, f: impl Fn(&mut Store) -> Outcome + Send + Sync + 'static) -> Self {
        let closure = Arc::new(f);
        Self(Fix::wrap(Composition::Fused { closure, height }))
    }

    pub(super) fn apply<'a>(&'a self, store: &mut Store, fixed_points: &'a [Self]) -> Outcome {
        let mut waiting = Vec::new();
        let mut next = &self.0;
        loop {
            let mut value = loop {
                let (first, frame) = match next.layer() {
                    Composition::Fused { closure, .. } => break closure(store)?,
                    Composition::FixedPoint(index) => {
                        store.step()?;
                        next = &fixed_points[*index].0;
                        continue;
                    }
                    Composition::Map(a, f) => (a, Frame::Map(f)),
                    Composition::Zip(a, b, f) => (a, Frame::ZipFirst(b, f)),
                    Composition::Then(first, rest) => (first, Frame::Then(rest)),
                    Composition::Cond(test, yes, no) => (test, Frame::Cond(yes, no)),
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
                    Some(Frame::Cond(yes, no)) => break if expect(value)? { yes } else { no },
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

/// The closures of the parts, and the height of one that calls them, if that is low enough.
fn fusible<const N: usize>(parts: [&Denotation; N]) -> Option<(u8, [Closure; N])> {
    let mut tallest = 0;
    let closures = parts.map(|part| match part.0.layer() {
        Composition::Fused { closure, height } if *height < MAX_FUSED_HEIGHT => {
            tallest = tallest.max(*height);
            Some(closure)
        }
        _ => None,
    });
    let all_fused = closures.iter().all(Option::is_some);
    all_fused.then(|| {
        (
            tallest + 1,
            closures.map(|closure| closure.expect("all are fused").clone()),
        )
    })
}

#[inline]
fn expect<T: TryFrom<Value, Error: Into<Stop>>>(value: Value) -> Result<T, Stop> {
    T::try_from(value).map_err(Into::into)
}

impl fmt::Debug for Denotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Denotation").finish_non_exhaustive()
    }
}
