//! Native code for a program's loops, made by Cranelift. It needs the feature `jit`.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let program: Stm = "p := 1; for i := 1 to n do p := p * 3".parse()?;
//! let power = program.jit()?;
//! assert_eq!(power.run(&State::from([("n", 50)]))?["p"].to_string(), "717897987691852588770249");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It is the [register machine](crate::vm) with native code as its fast path for machine words, so
//! it takes the same programs, and has the same results, steps and limits. On an overflow, native
//! code exits before the operation, the interpreter does it exactly, and native code takes over
//! again once all values fit.
//!
//! A short program that has routines is compiled whole. A call is then a jump, so recursion does
//! not use the thread's stack. In other programs only loops are compiled. To bound the compile
//! time, a loop of over 2,000 operations is interpreted, apart from its inner loops, and so are
//! loops beyond a total of 20,000 operations.

mod bounds;
mod frame;
mod native;
mod region;
mod translate;

use std::fmt;
use std::sync::{Arc, OnceLock};

use native::Native;

use super::am::{Assembly, Compiler};
use super::vm;
use crate::runtime::{Options, RunError, State, Unsupported};
use crate::scheme::{Junction, Signature};
use crate::syntax::Stm;

/// A program with native code. It can be run many times, and from many threads. The code is made
/// at the first run, and freed when the last clone is dropped. On Windows, Cranelift does not free
/// it, so it stays until the process ends.
#[derive(Clone)]
pub struct Program {
    machine: vm::Program,
    /// The code for each variant of the routine, or `None` if it has no native code on this
    /// platform.
    native: Arc<[OnceLock<Option<Native>>; 4]>,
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
        let variant = (self
            .machine
            .variant(options.scope, options.limits.steps.is_some()))
        .ok();
        match variant.and_then(|variant| self.native(variant)) {
            Some((routine, native)) if routine.takes(start) => {
                let run =
                    |words: &mut [i64], memory: &mut _, at| native.run(routine, words, memory, at);
                vm::execute(routine, start, options, Some(&run))
            }
            _ => self.machine.run_with(start, options),
        }
    }

    /// Whether any of the program runs as native code. None does if it has no loop and no call, if
    /// Cranelift cannot compile it for this processor (as with most loops on RISC-V and s390x), or
    /// if the system gives no executable memory. The program is then interpreted.
    pub fn is_native(&self) -> bool {
        self.native(vm::Variant::default()).is_some()
    }

    fn native(&self, variant: vm::Variant) -> Option<(&vm::Routine, &Native)> {
        let routine = self.machine.routine(variant).ok()?;
        let native = self.native[variant.index()].get_or_init(|| Native::compile(routine));
        Some((&**routine, native.as_ref()?))
    }
}

impl From<vm::Program> for Program {
    fn from(machine: vm::Program) -> Self {
        Self {
            machine,
            native: Arc::default(),
        }
    }
}

impl<L: Signature> Stm<L> {
    /// Prepares the program to run as [native code](crate::jit).
    pub fn jit(&self) -> Result<Program, Unsupported>
    where
        L: Junction<Compiler, Assembly>,
    {
        self.vm()
            .map(Program::from)
            .map_err(|refusal| refusal.by("jit"))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.machine.fmt(f)
    }
}
