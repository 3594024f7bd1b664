//! The continuation semantics: a statement maps the rest of the run to a whole run.
//!
//! [`Continuations`] is the algebra. `x := a` is `c` on the updated state, `S1; S2` is `S1 (S2 c)`,
//! and `raise` drops `c` for the continuation that `handle` bound. Expressions keep their
//! [direct](crate::direct) meaning, as in the book, and steps are counted as they are there.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let search = stm! {
//!     begin while true do (if x * x > 50 then raise found; x := x + 1) handle found: y := x end
//! };
//! assert_eq!(search.continuation()?.run(&State::new())?["y"], 8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calls;
mod domain;
mod kernel;

pub use domain::{Continuation, Jump, Meaning, Run};

use super::direct::{Denotation, Direct};
use super::domain::whole;
use super::scopes::Scopes;
use crate::runtime::{Options, RunError, Slot, State, Store, Unsupported, Value, Var};
use crate::scheme::{Algebra, Junction, Signature};
use crate::syntax::Stm;

/// The algebra of the continuation semantics.
pub struct Continuations {
    direct: Direct,
    bodies: Vec<Meaning>,
    refused: Option<&'static str>,
}

impl Continuations {
    /// Where the [`Store`] keeps this variable.
    pub fn slot(&mut self, var: Var) -> Slot {
        self.direct.slot(var)
    }

    /// Gives a layer of an expression its direct meaning. If one of its children contains a
    /// statement, the program is refused. Implement [`Define`](crate::kernel::Define) to support
    /// such children too.
    pub fn expression<F: Signature>(&mut self, layer: F::Layer<Meaning>) -> Meaning
    where
        Direct: Algebra<F, Denotation>,
    {
        match F::try_map(layer, |child| child.direct().cloned().ok_or(())) {
            Ok(layer) => self.direct.apply(layer).into(),
            Err(()) => self.refuse("@run"),
        }
    }

    /// `FIX G`: the least `g` for which `g = G(g)`. Each unfolding is a step.
    pub fn fix(&mut self, functional: impl FnOnce(Meaning) -> Meaning) -> Meaning {
        let (index, span) = (self.bodies.len(), self.direct.span);
        let g = Meaning::new(move |run, c| {
            run.store.step_at(&span)?;
            Ok(run.bodies[index].then(c))
        });
        self.bodies.push(functional(g.clone()));
        g
    }

    /// Marks the program as unsupported because of `construct`, and returns a placeholder meaning.
    pub fn refuse(&mut self, construct: &'static str) -> Meaning {
        self.refused.get_or_insert(construct);
        Meaning::new(|_, c| Ok(c.resume()))
    }
}

/// What a statement denotes in the continuation semantics.
pub struct Transformer {
    root: Meaning,
    shared: Continuations,
}

impl<L: Signature> Stm<L> {
    /// The program under the continuation semantics, which has no choice or parallelism.
    pub fn continuation(&self) -> Result<Transformer, Unsupported>
    where
        L: Junction<Continuations, Meaning>,
    {
        let mut shared = Continuations {
            direct: Direct::new(),
            bodies: Vec::new(),
            refused: None,
        };
        let root = self.as_fix().cata_at(|span, layer| {
            shared.direct.span = span;
            L::dispatch(&mut shared, layer)
        });
        let root = whole(&mut shared, root);
        Unsupported::check("continuation", shared.refused, Transformer { root, shared })
    }
}

impl Transformer {
    /// The final state from `start`, under the default [`Options`] and the identity continuation.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let (options, Continuations { direct, bodies, .. }) = (options.into(), &self.shared);
        let scopes = Scopes::new(options.scope);
        let mut run = Run {
            store: Store::new(direct.slots(), start, options),
            scopes,
            direct,
            bodies,
            result: Value::Unit,
            nesting: 0,
        };
        let ending = run.finish(self.root.then(Continuation::identity()));
        run.scopes.leave_all(&mut run.store);
        let ((), end) = run.store.conclude(ending, direct.slots(), start)?;
        Ok(end)
    }
}
