//! What a person at a terminal gets during long work: a sign of life, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use catawhile::{Cancel, Limits};
use indicatif::{ProgressBar, ProgressStyle};

use crate::report::Exit;

const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

/// Does `work` under `limits`, and lets Ctrl-C end it as a limit would.
pub(crate) fn watched<T>(limits: Limits, work: impl FnOnce(Limits) -> T) -> T {
    let cancel = Cancel::new();
    let limits = limits.cancel_on(&cancel);
    // Without the handler Ctrl-C still ends the process, only with no state printed.
    let _ = ctrlc::set_handler(move || {
        if cancel.is_cancelled() {
            std::process::exit(Exit::Limit as i32);
        }
        cancel.cancel();
    });
    if !io::stderr().is_terminal() {
        return work(limits);
    }
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let style =
                ProgressStyle::with_template("{spinner} running for {elapsed}; Ctrl-C stops");
            let spinner =
                ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
            let mut wait = PATIENCE;
            while done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                spinner.tick();
                wait = TICK;
            }
            spinner.finish_and_clear();
        });
        work(limits)
    })
}
