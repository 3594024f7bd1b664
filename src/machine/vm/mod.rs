//! The register machine: the fastest interpreter here, and what [`Stm::run`] uses when it can.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let power = stm! { p := 1; for i := 1 to n do p := p * 3 }.vm()?;
//! std::thread::scope(|threads| {
//!     threads.spawn(|| assert_eq!(power.run(&State::from([("n", 4)])).unwrap()["p"], 81));
//!     threads.spawn(|| assert!(power.run(&State::from([("n", 40)])).unwrap()["p"] > i64::MAX));
//! });
//! # Ok::<(), catawhile::Unsupported>(())
//! ```
//!
//! Its code is lowered from [AM's](crate::am), so a fragment that compiles to AM needs nothing
//! more. It also supports blocks, exceptions, and routines under [static or local](crate::Scope)
//! scope, which is everything deterministic. Code is refused unless its stack has a fixed shape at
//! each point.
//!
//! It counts the same *steps* as the [direct semantics](crate::direct). A run with no step limit
//! counts none, and is faster. A statement is counted after any statements inside its operands, so
//! it is not counted if one of those jumps out.

mod configuration;
mod emitter;
mod exact;
mod lower;
mod memory;
pub(crate) mod paused;
mod pauses;
mod registers;
mod routine;
mod stack;
mod words;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(super) use exact::execute;
pub(super) use lower::Variant;
#[cfg(feature = "jit")]
pub(super) use memory::{Boxed, Memory};
pub(super) use routine::Routine;
#[cfg(feature = "jit")]
pub(super) use routine::{Call, Op, Register, Use};
#[cfg(feature = "jit")]
pub(super) use words::run as run_words;

use super::am::{Assembly, Code, Compiler};
use crate::runtime::{Options, RunError, Scope, State, Unsupported, Var};
use crate::scheme::{Junction, Signature};
use crate::syntax::Stm;

/// A program for the register machine. It can be run many times, and from many threads.
#[derive(Clone)]
pub struct Program(Arc<Routines>);

struct Routines {
    code: Code,
    plain: Arc<Routine>,
    /// The other variants, each of which is lowered when a run first needs it.
    others: [OnceLock<Result<Arc<Routine>, Unsupported>>; 3],
    /// A cache of the last routine, with its variant's index, that was lowered for a start state
    /// with arrays in variables that the program never indexes.
    widened: Mutex<Option<(usize, Arc<Routine>)>>,
    fingerprint: OnceLock<String>,
}

impl Program {
    /// The final state from `start`, under the default [`Options`].
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// The final state from `start`. A program that has calls is refused under mixed or dynamic scope.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let options = options.into();
        let refused = |refusal: Unsupported| RunError::new(refusal.into(), start.clone());
        let variant =
            (self.variant(options.scope, options.limits.steps.is_some())).map_err(refused)?;
        let routine = self.routine_for(variant, start).map_err(refused)?;
        execute(&routine, start, options, None)
    }

    /// Whether it can run under this scope rule.
    pub(crate) fn has_scope(&self, scope: Scope) -> bool {
        !self.0.plain.has_calls || matches!(scope, Scope::Static | Scope::Local)
    }

    pub(crate) fn has_calls(&self) -> bool {
        self.0.plain.has_calls
    }

    pub(super) fn variant(&self, scope: Scope, counts_steps: bool) -> Result<Variant, Unsupported> {
        let refused = (!self.has_scope(scope)).then_some("mixed or dynamic scope");
        let variant = Variant {
            counts_steps,
            is_local: scope == Scope::Local && self.has_calls(),
        };
        Unsupported::check("vm", refused, variant)
    }

    pub(super) fn routine(&self, variant: Variant) -> Result<&Arc<Routine>, Unsupported> {
        let Some(other) = variant.index().checked_sub(1) else {
            return Ok(&self.0.plain);
        };
        let lower = || lower::lower(&self.0.code, variant, Vec::new()).map(Arc::new);
        let lowered = self.0.others[other].get_or_init(lower);
        lowered.as_ref().map_err(Unsupported::clone)
    }

    /// A routine that can run from `start`, given which of its variables hold arrays.
    fn routine_for(&self, variant: Variant, start: &State) -> Result<Arc<Routine>, Unsupported> {
        match self.routine(variant)? {
            usual if usual.takes(start) => Ok(usual.clone()),
            _ => {
                self.routine_with_arrays(variant, start.arrays().map(|(a, _)| a.clone()).collect())
            }
        }
    }

    /// A routine in which these variables may hold arrays.
    fn routine_with_arrays(
        &self,
        variant: Variant,
        arrays: Vec<Var>,
    ) -> Result<Arc<Routine>, Unsupported> {
        if arrays.is_empty() {
            return self.routine(variant).cloned();
        }
        let mut latest = self
            .0
            .widened
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        match &*latest {
            Some((index, routine))
                if *index == variant.index() && routine.given_arrays == arrays =>
            {
                Ok(routine.clone())
            }
            _ => {
                let routine = Arc::new(lower::lower(&self.0.code, variant, arrays)?);
                *latest = Some((variant.index(), routine.clone()));
                Ok(routine)
            }
        }
    }
}

impl TryFrom<Code> for Program {
    type Error = Unsupported;

    fn try_from(code: Code) -> Result<Self, Unsupported> {
        let plain = Arc::new(lower::lower(&code, Variant::default(), Vec::new())?);
        Ok(Self(Arc::new(Routines {
            code,
            plain,
            others: Default::default(),
            widened: Mutex::default(),
            fingerprint: OnceLock::new(),
        })))
    }
}

impl<L: Signature> Stm<L> {
    /// Translates the program for the [register machine](crate::vm).
    pub fn vm(&self) -> Result<Program, Unsupported>
    where
        L: Junction<Compiler, Assembly>,
    {
        Compiler::for_registers()
            .translate(self.as_fix())
            .map_err(|refusal| refusal.by("vm"))?
            .try_into()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.0.plain.ops).finish()
    }
}
