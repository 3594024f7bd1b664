//! Fuses a composition of closures into one closure. This changes only the speed.

use super::closure::{Closure, Denotable, Typed};
use super::denotation::{Composition, Denotation};
use crate::runtime::{Binding, Catches, Int, Meter, Slot, Stop, Store};
use crate::scheme::{Fix, Span};

/// Nested closures are fastest, but they use the native stack. So compositions are fused only up to
/// this height, and taller ones are applied by a loop.
const MAX_FUSED_HEIGHT: u8 = 32;

impl Denotation {
    pub(super) fn fused_step<T: Denotable>(next: &Self, span: Option<Span>) -> Option<Self> {
        Some(match next.fusible::<T>()? {
            (height, Typed::Function(function)) => Self::of(height, Typed::Step(function, span)),
            (height, next) => Self::fused(height + 1, move |store| {
                store.step_at(&span)?;
                next.call(store)
            }),
        })
    }

    pub(super) fn fused_then<T: Denotable>(first: &Self, next: &Self) -> Option<Self> {
        let ((a, first), (b, next)) = (first.fusible::<()>()?, next.fusible::<T>()?);
        Some(Self::fused(a.max(b) + 1, move |store| {
            first.call(store)?;
            next.call(store)
        }))
    }

    /// Fuses a binary operation. Variables and constants are borrowed, which avoids clones.
    pub(super) fn fused_binary<T: Denotable>(
        [a1, a2]: [&Self; 2],
        span: Option<Span>,
        f: impl Fn(&Meter, &Int, &Int) -> Result<T, Stop> + Send + Sync + 'static,
    ) -> Option<Self> {
        let ((a, a1), (b, a2)) = (a1.fusible::<Int>()?, a2.fusible::<Int>()?);
        Some(Self::fused(a.max(b) + 1, move |store| {
            let values;
            let (m, n) = match (a1.borrow(store), a2.borrow(store)) {
                (Some(m), Some(n)) => (m, n),
                _ => {
                    values = (a1.call(store)?, a2.call(store)?);
                    (&values.0, &values.1)
                }
            };
            f(store.meter(), m, n).map_err(|stop| blamed(store, span, stop))
        }))
    }

    pub(super) fn fused_cond<T: Denotable>(test: &Self, yes: &Self, no: &Self) -> Option<Self> {
        let ((a, test), (b, yes), (c, no)) = (test.fusible()?, yes.fusible::<T>()?, no.fusible()?);
        Some(Self::fused(a.max(b).max(c) + 1, move |store| {
            match test.call(store)? {
                true => yes.call(store),
                false => no.call(store),
            }
        }))
    }

    /// `FIX F`, if `self` is `F(g) = cond(test, g ∘ body, exit)` for the `g` of this index.
    pub(super) fn fused_loop(&self, index: usize, span: Option<Span>) -> Option<Self> {
        let Composition::Cond(test, again, exit) = self.tree().layer() else {
            return None;
        };
        let Composition::Then(body, g) = again.layer() else {
            return None;
        };
        matches!(g.layer(), Composition::FixedPoint(own, _) if *own == index).then_some(())?;
        let (a, test) = fusible::<bool>(test)?;
        let ((b, body), (c, exit)) = (fusible::<()>(body)?, fusible::<()>(exit)?);
        Some(Self::fused(a.max(b).max(c) + 1, move |store| {
            loop {
                store.step_at(&span)?;
                if !test.call(store)? {
                    return exit.call(store);
                }
                body.call(store)?;
            }
        }))
    }

    pub(super) fn fused_catch(body: &Self, catches: &Catches, handler: &Self) -> Option<Self> {
        let ((a, body), (b, handler)) = (body.fusible::<()>()?, handler.fusible()?);
        let catches = catches.clone();
        Some(Self::fused(a.max(b) + 1, move |store| {
            match body.call(store) {
                Err(stop) if catches.stop(&stop) => {
                    store.blamed = None;
                    handler.call(store)
                }
                other => other,
            }
        }))
    }

    /// A fused body calls no procedure, so its variable need not go on the scopes' trail.
    pub(super) fn fused_declare<T: Denotable>(slot: Slot, a: &Self, body: &Self) -> Option<Self> {
        let ((m, a), (n, body)) = (a.fusible::<Int>()?, body.fusible::<T>()?);
        Some(Self::fused(m.max(n) + 1, move |store| {
            let initial = a.call(store)?;
            let outer = store.contents.replace(slot, Binding::Int(initial));
            let result = body.call(store);
            store.contents.replace(slot, outer);
            result
        }))
    }

    /// The operands' closures, if all are fusible, and the height of a closure that calls them.
    pub(super) fn closures(operands: &[Self]) -> Option<(u8, Vec<Closure>)> {
        let mut most = 0;
        let each = operands.iter().map(|operand| {
            let (height, closure) = closure(operand.tree())?;
            most = most.max(height);
            Some(closure.clone())
        });
        let closures = each.collect::<Option<_>>()?;
        Some((most + 1, closures))
    }

    pub(super) fn fused<T: Denotable>(
        height: u8,
        f: impl Fn(&mut Store<'_>) -> Result<T, Box<Stop>> + Send + Sync + 'static,
    ) -> Self {
        Self::of(height, Typed::function(f))
    }

    pub(super) fn of<T: Denotable>(height: u8, typed: Typed<T>) -> Self {
        let closure = T::pack(typed);
        Self::composed(Composition::Fused { closure, height })
    }

    /// Its closure, if it is one that gives a `T`.
    pub(super) fn closure_of<T: Denotable>(&self) -> Option<&Typed<T>> {
        T::unpack(closure(self.tree())?.1)
    }

    /// Its height and closure, if it is a closure that returns a `T` and is below the height limit.
    pub(super) fn fusible<T: Denotable>(&self) -> Option<(u8, Typed<T>)> {
        fusible(self.tree())
    }
}

fn fusible<T: Denotable>(part: &Fix<Composition>) -> Option<(u8, Typed<T>)> {
    let (height, closure) = closure(part)?;
    Some((height, T::unpack(closure)?.clone()))
}

fn closure(part: &Fix<Composition>) -> Option<(u8, &Closure)> {
    match part.layer() {
        Composition::Fused { closure, height } if *height < MAX_FUSED_HEIGHT => {
            Some((*height, closure))
        }
        _ => None,
    }
}

#[cold]
fn blamed(store: &mut Store<'_>, span: Option<Span>, stop: Stop) -> Box<Stop> {
    store.blamed = store.blamed.or(span);
    Box::new(stop)
}
