//! The semantic domain: functions on the store, and the ways to compose them.

use std::sync::Arc;

use super::closure::{Closure, Denotable, Typed};
use crate::runtime::{Int, Name, Slot, Stop, Store, Value};
use crate::scheme::{Fix, Signature, Span};

/// A function that may read and change the store, and gives a [`Value`] or stops.
///
/// Compositions of any depth can be applied and dropped without overflowing the stack.
#[derive(Clone)]
pub struct Denotation(pub(super) Fix<Composition>);

/// Closures that call closures are fastest, but use the call stack. So compositions are fused into
/// one closure only up to this height, and above it are kept apart and applied by a loop.
const MAX_FUSED_HEIGHT: u8 = 32;

type Outcome = Result<Value, Stop>;
pub(super) type Unary = Arc<dyn Fn(&mut Store<'_>, Value) -> Outcome + Send + Sync>;
pub(super) type Binary = Arc<dyn Fn(&mut Store<'_>, Value, Value) -> Outcome + Send + Sync>;

#[derive(Signature)]
pub(super) enum Composition<K = ()> {
    Fused {
        closure: Closure,
        height: u8,
    },
    Map(K, Unary),
    Zip(K, K, Binary),
    Then(K, K),
    Cond(K, K, K),
    /// An index into the program's bodies, which keeps the cycle out of the tree.
    FixedPoint(usize),
    Catch(K, Option<Name>, K),
    Variable(Slot, K, K),
    /// The index of each one's name, and of its body.
    Procedures(Vec<(usize, usize)>, K),
    Call(usize, Name, Option<Span>),
}

impl Denotation {
    /// The function `f` itself.
    pub fn new<T: Denotable>(
        f: impl Fn(&mut Store<'_>) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self::fused(0, move |store| Ok(f(store)?))
    }

    /// Gives `value`, and leaves the store alone.
    pub fn constant(value: impl Denotable) -> Self {
        Self::of(0, Typed::Constant(value))
    }

    /// Gives the value of a variable.
    pub(super) fn variable(slot: Slot) -> Self {
        Self::of(0, Typed::<Int>::Variable(slot))
    }

    /// Leaves the store alone, in one step: the meaning of `skip`.
    pub fn identity() -> Self {
        Self::new(|store| store.step())
    }

    /// Applies `self`, then `f` to its value. A value of another kind than `f` takes is stuck.
    #[must_use]
    pub fn map<A: Denotable, T: Denotable>(
        self,
        f: impl Fn(&mut Store<'_>, A) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        if let Some((height, a)) = self.fusible() {
            return Self::fused(height + 1, move |store| {
                let a = a.call(store)?;
                Ok(f(store, a)?)
            });
        }
        let f = move |store: &mut Store<'_>, a: Value| f(store, a.try_into()?).map(T::into);
        Self(Fix::wrap(Composition::Map(self.0, Arc::new(f))))
    }

    /// [`map`](Self::map), counted as a step before `self` is applied.
    #[must_use]
    pub fn step<A: Denotable, T: Denotable>(
        self,
        f: impl Fn(&mut Store<'_>, A) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        let Some((height, a)) = self.fusible() else {
            return Self::identity().then(self.map(f));
        };
        Self::fused(height + 1, move |store| {
            store.step()?;
            let a = a.call(store)?;
            Ok(f(store, a)?)
        })
    }

    /// Applies `self`, then `other`, then `f` to their values.
    #[must_use]
    pub fn zip<A: Denotable, B: Denotable, T: Denotable>(
        self,
        other: Self,
        f: impl Fn(&mut Store<'_>, A, B) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        if let Some(((left, a), (right, b))) = self.fusible().zip(other.fusible()) {
            return Self::fused(left.max(right) + 1, move |store| {
                let (a, b) = (a.call(store)?, b.call(store)?);
                Ok(f(store, a, b)?)
            });
        }
        self.zip_values(other, move |store, a, b| {
            f(store, a.try_into()?, b.try_into()?).map(T::into)
        })
    }

    /// [`zip`](Self::zip) for operands whose kinds are known only when they run. It is slower.
    #[must_use]
    pub fn zip_values(
        self,
        other: Self,
        f: impl Fn(&mut Store<'_>, Value, Value) -> Result<Value, Stop> + Send + Sync + 'static,
    ) -> Self {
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
        (Self::fused_cond::<(), false>(&test, &yes, &no))
            .or_else(|| Self::fused_cond::<bool, false>(&test, &yes, &no))
            .or_else(|| Self::fused_cond::<Int, false>(&test, &yes, &no))
            .unwrap_or_else(|| Self(Fix::wrap(Composition::Cond(test.0, yes.0, no.0))))
    }

    /// [`cond`](Self::cond) for a statement, whose test is a step.
    pub(super) fn branch(test: Self, yes: Self, no: Self) -> Self {
        Self::fused_cond::<(), true>(&test, &yes, &no)
            .unwrap_or_else(|| Self::cond(test.step(|_, holds: bool| Ok(holds)), yes, no))
    }

    /// `FIX (g ↦ branch(test, g ∘ body, identity))` as one closure, if its parts are.
    pub(super) fn fused_loop(test: &Self, body: &Self) -> Option<Self> {
        let ((a, test), (b, body)) = (test.fusible::<bool>()?, body.fusible::<()>()?);
        Some(Self::fused(a.max(b) + 1, move |store| {
            loop {
                // The unfolding and the test; and after the last, `skip`.
                store.step()?;
                store.step()?;
                if !test.call(store)? {
                    return Ok(store.step()?);
                }
                body.call(store)?;
            }
        }))
    }

    /// Applies `self`, and then `handler` if that raises `exception`; `None` stands for any.
    #[must_use]
    pub fn catch(self, exception: Option<Name>, handler: Self) -> Self {
        Self(Fix::wrap(Composition::Catch(self.0, exception, handler.0)))
    }

    /// Applies `body` with a new variable in `slot`, which starts with the value of `initial`. The
    /// outer variable is back afterwards, however `body` ends.
    pub fn declare(slot: Slot, initial: Self, body: Self) -> Self {
        Self(Fix::wrap(Composition::Variable(slot, initial.0, body.0)))
    }

    fn fused_cond<T: Denotable, const IS_STEP: bool>(
        test: &Self,
        yes: &Self,
        no: &Self,
    ) -> Option<Self> {
        let ((a, test), (b, yes), (c, no)) = (test.fusible()?, yes.fusible::<T>()?, no.fusible()?);
        let choose = move |store: &mut Store<'_>| {
            if IS_STEP {
                store.step()?;
            }
            if test.call(store)? {
                yes.call(store)
            } else {
                no.call(store)
            }
        };
        Some(Self::fused(a.max(b).max(c) + 1, choose))
    }

    fn fused<T: Denotable>(
        height: u8,
        f: impl Fn(&mut Store<'_>) -> Result<T, Box<Stop>> + Send + Sync + 'static,
    ) -> Self {
        Self::of(height, Typed::Function(Arc::new(f)))
    }

    fn of<T: Denotable>(height: u8, typed: Typed<T>) -> Self {
        let closure = T::pack(typed);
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
}
