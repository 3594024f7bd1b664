//! Turns Ctrl-C into a cancellation of the current run.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Cancel, Limits};

/// The cancellation token of the current run. It is global because a process can install only one
/// Ctrl-C handler.
static WATCHED: Mutex<Option<Cancel>> = Mutex::new(None);

fn watched() -> MutexGuard<'static, Option<Cancel>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(super) struct Watch(Cancel);

impl Watch {
    pub(super) fn new() -> Self {
        Self(Cancel::new())
    }

    /// Adds cancellation by Ctrl-C to `limits`.
    pub(super) fn limits(&self, limits: Limits) -> Limits {
        limits.cancel_on(&self.0)
    }

    /// Runs `work` so that Ctrl-C cancels it. A second Ctrl-C ends the process, as does one that
    /// comes before the first call of this.
    pub(super) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        *watched() = Some(self.0.clone());
        // This fails if a handler is already installed. If none can be, Ctrl-C still ends the
        // process, but prints no state.
        #[cfg(not(target_os = "wasi"))]
        let _ = ctrlc::set_handler(|| match watched().take() {
            Some(cancel) => cancel.cancel(),
            None => std::process::exit(super::report::Exit::Limit as i32),
        });
        work()
    }
}
