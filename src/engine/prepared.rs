//! A program that an engine has compiled.

use std::sync::{Arc, LazyLock};

use crate::check::check_imports;
use crate::machine::vm;
use crate::machine::vm::paused::{HostCheck, RestoreError, Run, Snapshot};
use crate::runtime::{Limits, Options, RunError, Scope, State, Unsupported};
use crate::semantics::direct::Imports;

pub(crate) type Runner = Arc<dyn Fn(&State, Options<'_>) -> Result<State, RunError> + Send + Sync>;

/// A program that an engine has compiled. It can be run many times, and from many threads.
#[derive(Clone)]
pub struct Prepared {
    run: Runner,
    check: HostCheck,
    /// The register machine's program, for runs that can pause, or the reason that there is none.
    machine: Result<vm::Program, Unsupported>,
}

impl Prepared {
    /// `imports` is not called unless some run has a host.
    pub(crate) fn new(
        run: Runner,
        machine: Result<vm::Program, Unsupported>,
        imports: Box<dyn FnOnce() -> Imports + Send>,
    ) -> Self {
        let imports = LazyLock::new(imports);
        let check: HostCheck = Arc::new(move |host, state| {
            check_imports(&imports, host).map_err(|mistake| mistake.before(&state()))
        });
        Self {
            run,
            check,
            machine,
        }
    }

    /// The final state from `start`, under the default [`Options`].
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// The final state from `start`. If the options have a [host](crate::host), every call is first
    /// checked against the routines and the host functions.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let options = options.into();
        if let Some(host) = options.lent_host() {
            (self.check)(host, &|| start.clone())?;
        }
        (self.run)(start, options)
    }

    /// Starts a run from `start` that can be paused and resumed, under static scope.
    ///
    /// Only the [register machine](crate::vm) can pause. So this refuses a program that makes a choice,
    /// and one that was prepared for another engine than `vm` or `jit`.
    pub fn start(&self, start: &State) -> Result<Run, Unsupported> {
        self.start_with(start, Scope::Static)
    }

    /// [`start`](Self::start) under another scope rule. A program that has calls is refused under
    /// mixed or dynamic scope.
    pub fn start_with(&self, start: &State, scope: Scope) -> Result<Run, Unsupported> {
        Run::new(self.machine()?, self.check.clone(), start, scope)
    }

    /// The run that a [snapshot](Run::snapshot) was taken of, under the default [`Limits`].
    pub fn restore(&self, snapshot: &Snapshot) -> Result<Run, RestoreError> {
        self.restore_with(snapshot, Limits::new())
    }

    /// [`restore`](Self::restore) under other limits on the depth and the memory of its calls.
    pub fn restore_with(&self, snapshot: &Snapshot, limits: Limits) -> Result<Run, RestoreError> {
        Run::restore(self.machine()?, self.check.clone(), snapshot, limits)
    }

    fn machine(&self) -> Result<&vm::Program, Unsupported> {
        self.machine.as_ref().map_err(Unsupported::clone)
    }
}
