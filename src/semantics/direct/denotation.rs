//! The semantic domain: functions on the store, and the ways to compose them.

use std::sync::{Arc, LazyLock};

use super::closure::{Closure, Denotable, Typed};
use super::quotation::Quoted;
use crate::machine::am::Assembly;
use crate::runtime::{Catches, Failure, Int, Name, Slot, Stop, Store, Value};
use crate::scheme::{Fix, Signature, Span};
use crate::semantics::scopes::Site;

/// A function that may read and change the store, and gives a [`Value`] or stops.
///
/// Compositions of any depth can be applied and dropped without overflowing the stack.
#[derive(Clone)]
pub struct Denotation(pub(super) Form);

#[derive(Clone)]
pub(super) enum Form {
    Function(Fix<Composition>),
    /// Compiled code. This variant and the next exist only while a program is quoted.
    Code(Assembly),
    /// A built-in term and its node count, in which a shared node counts once for each use.
    Term(Fix<Quoted>, usize),
}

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
    FixedPoint(usize, Option<Span>),
    Catch(K, Catches, K),
    Variable(Slot, K, K),
    /// Declares procedures, each given as the index of its name and the index of its callee.
    Procedures(Vec<(usize, usize)>, K),
    Call(Arc<Site>, Vec<K>),
}

/// Tries the function with `T` as `()`, `bool` and [`Int`], and returns the first success.
macro_rules! for_some_kind {
    ($function:ident($($argument:expr),*)) => {
        Self::$function::<()>($($argument),*)
            .or_else(|| Self::$function::<bool>($($argument),*))
            .or_else(|| Self::$function::<Int>($($argument),*))
    };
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
    pub(in crate::semantics) fn variable(slot: Slot) -> Self {
        Self::of(0, Typed::<Int>::Variable(slot))
    }

    /// Leaves the store alone, in one step: the meaning of `skip`.
    pub fn identity() -> Self {
        Self::new(|store| store.step())
    }

    /// Applies `self`, then `f` to its value. The run is stuck if the value is not an `A`.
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
        Self::composed(Composition::Map(self.into_tree(), Arc::new(f)))
    }

    /// [`map`](Self::map), counted as a step before `self` is applied.
    #[must_use]
    pub fn step<A: Denotable, T: Denotable>(
        self,
        f: impl Fn(&mut Store<'_>, A) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Self {
        self.map(f).counted(None)
    }

    /// Counts a step, and then applies `self`.
    pub(in crate::semantics) fn counted(self, span: Option<Span>) -> Self {
        for_some_kind!(fused_step(&self, span))
            .unwrap_or_else(|| Self::new(move |store| store.step_at(&span)).then(self))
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
        Self::composed(Composition::Zip(
            self.into_tree(),
            other.into_tree(),
            Arc::new(f),
        ))
    }

    /// `next ∘ self`, with the value of `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        for_some_kind!(fused_then(&self, &next)).unwrap_or_else(|| {
            Self::composed(Composition::Then(self.into_tree(), next.into_tree()))
        })
    }

    /// `cond(test, yes, no)`: applies `test`, and then just one of the others.
    pub fn cond(test: Self, yes: Self, no: Self) -> Self {
        for_some_kind!(fused_cond(&test, &yes, &no)).unwrap_or_else(|| {
            Self::composed(Composition::Cond(
                test.into_tree(),
                yes.into_tree(),
                no.into_tree(),
            ))
        })
    }

    /// Applies `self`, and then `handler` if that raises `exception`; `None` stands for any.
    #[must_use]
    pub fn catch(self, exception: Option<Name>, handler: Self) -> Self {
        self.recover(Catches::Exception(exception), handler)
    }

    pub(super) fn recover(self, catches: Catches, handler: Self) -> Self {
        Self::fused_catch(&self, &catches, &handler).unwrap_or_else(|| {
            Self::composed(Composition::Catch(
                self.into_tree(),
                catches,
                handler.into_tree(),
            ))
        })
    }

    /// Applies `body` with a new variable in `slot`, which starts with the value of `initial`. The
    /// outer variable is back afterwards, however `body` ends.
    pub fn declare(slot: Slot, initial: Self, body: Self) -> Self {
        for_some_kind!(fused_declare(slot, &initial, &body)).unwrap_or_else(|| {
            Self::composed(Composition::Variable(
                slot,
                initial.into_tree(),
                body.into_tree(),
            ))
        })
    }
}

impl Denotation {
    pub(super) fn composed(layer: Composition<Fix<Composition>>) -> Self {
        Self(Form::Function(Fix::wrap(layer)))
    }

    /// The composition tree. A user's algebra may try to compose quotations, which have none. They
    /// get a stuck placeholder, and the result is never applied.
    #[inline]
    pub(super) fn tree(&self) -> &Fix<Composition> {
        static STUCK: LazyLock<Denotation> = LazyLock::new(|| {
            Denotation::new::<()>(|_| Err(Failure::Stuck("a quotation was applied").into()))
        });
        match &self.0 {
            Form::Function(tree) => tree,
            _ => STUCK.tree(),
        }
    }

    pub(super) fn into_tree(self) -> Fix<Composition> {
        match self.0 {
            Form::Function(tree) => tree,
            _ => self.tree().clone(),
        }
    }
}
