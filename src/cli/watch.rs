//! Ctrl-C, as a limit on the work under way.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Cancel, Limits};

/// The switch of the work under way. A process gets only one handler for Ctrl-C.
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

    /// `limits`, and Ctrl-C as one more.
    pub(super) fn limits(&self, limits: Limits) -> Limits {
        limits.cancel_on(&self.0)
    }

    /// Until there is such work, Ctrl-C ends the process, as a second one does.
    pub(super) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        *watched() = Some(self.0.clone());
        // Without the handler Ctrl-C still ends the process, only with no state printed.
        #[cfg(not(target_os = "wasi"))]
        let _ = ctrlc::set_handler(|| match watched().take() {
            Some(cancel) => cancel.cancel(),
            None => std::process::exit(super::report::Exit::Limit as i32),
        });
        work()
    }
}
