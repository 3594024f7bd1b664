//! A spinner that appears when a command has printed nothing to the terminal for a while.
//!
//! It is active for the whole command, so any code that uses the terminal must [`pause`] it first.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

struct Spinner {
    shown: Option<ProgressBar>,
    quiet_since: Option<Instant>,
    /// Whether the cursor is after some output, which the spinner would wipe out.
    is_mid_line: bool,
}

static SPINNER: Mutex<Spinner> = Mutex::new(Spinner {
    shown: None,
    quiet_since: None,
    is_mid_line: false,
});

fn spinner() -> MutexGuard<'static, Spinner> {
    SPINNER.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn during<T>(work: impl FnOnce() -> T) -> T {
    if io::stderr().is_terminal() {
        // If the thread cannot start, the command just runs without a spinner.
        let _ = thread::Builder::new().spawn(|| {
            loop {
                spinner().tick();
                thread::sleep(TICK);
            }
        });
    }
    let result = work();
    // Never release this pause, so that the spinner cannot reappear before the process exits.
    std::mem::forget(pause());
    result
}

impl Spinner {
    fn tick(&mut self) {
        let quiet = self.quiet_since.get_or_insert_with(Instant::now).elapsed();
        if quiet >= PATIENCE && !self.is_mid_line {
            let bar = self.shown.get_or_insert_with(|| {
                let style =
                    ProgressStyle::with_template("{spinner} working for {elapsed}; Ctrl-C stops");
                let bar = ProgressBar::new_spinner().with_elapsed(quiet);
                bar.with_style(style.expect("the template is valid"))
            });
            bar.tick();
        }
    }
}

/// Exclusive use of the terminal. It holds the spinner's lock, so pauses must not be nested.
pub(super) struct Pause(MutexGuard<'static, Spinner>);

pub(super) fn pause() -> Pause {
    let mut spinner = spinner();
    if let Some(bar) = spinner.shown.take() {
        bar.finish_and_clear();
    }
    (spinner.quiet_since, spinner.is_mid_line) = (None, false);
    Pause(spinner)
}

impl Pause {
    /// Ends the pause, recording whether the output left the cursor in the middle of a line.
    pub(super) fn end(mut self, is_mid_line: bool) {
        self.0.is_mid_line = is_mid_line;
    }
}
