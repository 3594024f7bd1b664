//! What a person at a terminal gets during long work: a sign of life, and Ctrl-C.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use catawhile::{Cancel, Limits};
use indicatif::{ProgressBar, ProgressStyle};

use crate::report::Exit;

const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

/// The switch of the work under way. A process gets only one handler for Ctrl-C.
static WATCHED: Mutex<Option<Cancel>> = Mutex::new(None);

fn watched() -> std::sync::MutexGuard<'static, Option<Cancel>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub(crate) struct Watch {
    spinner: ProgressBar,
    cancel: Cancel,
}

impl Watch {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} running for {elapsed}; Ctrl-C stops");
        let spinner = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
        Self {
            spinner,
            cancel: Cancel::new(),
        }
    }

    /// `limits`, and Ctrl-C as one more.
    pub(crate) fn limits(&self, limits: Limits) -> Limits {
        limits.cancel_on(&self.cancel)
    }

    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        *watched() = Some(self.cancel.clone());
        // Without the handler Ctrl-C still ends the process, only with no state printed.
        let _ = ctrlc::set_handler(|| match watched().take() {
            Some(cancel) => cancel.cancel(),
            None => std::process::exit(Exit::Limit as i32),
        });
        self.spinning(work)
    }

    /// For work that no switch can stop, so that Ctrl-C ends the process.
    pub(crate) fn spinning<T>(&self, work: impl FnOnce() -> T) -> T {
        if !io::stderr().is_terminal() {
            return work();
        }
        thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                let mut wait = PATIENCE;
                while done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    self.spinner.tick();
                    wait = TICK;
                }
                self.hush();
            });
            work()
        })
    }

    /// Leaves the terminal to the program from now on.
    pub(crate) fn hush(&self) {
        if !self.spinner.is_finished() {
            self.spinner.finish_and_clear();
        }
    }

    /// Standard input. The spinner stops before anybody has to type.
    pub(crate) fn input(&self) -> impl Read + use<> {
        Keyboard(self.clone())
    }
}

struct Keyboard(Watch);

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if io::stdin().is_terminal() {
            self.0.hush();
        }
        io::stdin().read(buffer)
    }
}
