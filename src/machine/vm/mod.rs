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
//! Its code is lowered from [AM's](crate::am), so a fragment that compiles needs nothing more. It
//! also takes blocks of variables. Code whose stack has no fixed shape is refused.
//!
//! It counts the same *steps* as the [direct semantics](crate::direct). A run with no limit on them
//! counts none, and is faster. It counts a statement after the statements within its operands, and
//! so not at all if one of those jumps out.

mod emitter;
mod exact;
mod lower;
mod registers;
mod routine;
mod stack;
mod words;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(super) use exact::execute;
pub(super) use routine::Routine;
#[cfg(feature = "jit")]
pub(super) use routine::{Op, Register, Use};
#[cfg(feature = "jit")]
pub(super) use words::run as run_words;

use super::am::{Assembly, Code, Compiler};
use crate::runtime::{Options, RunError, State, Unsupported};
use crate::scheme::{Junction, Signature};
use crate::syntax::Stm;

/// A program for the register machine. It can be run many times, and from many threads.
#[derive(Clone)]
pub struct Program(Arc<Routines>);

struct Routines {
    code: Code,
    plain: Routine,
    /// With operations that count steps; it is lowered when a run first has a limit on them.
    counting: OnceLock<Routine>,
}

impl Program {
    /// The final state from `start`, under the default [`Options`].
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// The final state from `start`.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let options = options.into();
        let routine = self.routine(options.limits.steps.is_some());
        execute(routine, start, options, &|words, steps, at| {
            words::run(&routine.ops, words, steps, at)
        })
    }

    pub(super) fn routine(&self, counts_steps: bool) -> &Routine {
        let Routines {
            code,
            plain,
            counting,
        } = &*self.0;
        if !counts_steps {
            return plain;
        }
        counting.get_or_init(|| lower::lower(code, true).expect("its shape was checked"))
    }
}

impl TryFrom<Code> for Program {
    type Error = Unsupported;

    fn try_from(code: Code) -> Result<Self, Unsupported> {
        let plain = lower::lower(&code, false)?;
        Ok(Self(Arc::new(Routines {
            code,
            plain,
            counting: OnceLock::new(),
        })))
    }
}

impl<L: Signature> Stm<L> {
    /// Translates the program for the [register machine](crate::vm).
    pub fn vm(&self) -> Result<Program, Unsupported>
    where
        L: Junction<Compiler, Assembly>,
    {
        Compiler::with_blocks()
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
