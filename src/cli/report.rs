//! A command's output, error messages and exit code.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use super::message::Message;
use super::progress::pause;
use crate::{Ending, Stop};

#[derive(Clone, Copy)]
pub(super) enum Exit {
    Finished = 0,
    Failed = 1,
    Refused = 2,
    Limit = 3,
}

impl Exit {
    pub(super) fn of(ending: &Ending) -> Self {
        match ending {
            Ending::Finished | Ending::Stopped(Stop::Discarded) => Self::Finished,
            Ending::Stopped(Stop::Failure(_)) => Self::Failed,
            Ending::Stopped(Stop::Io(_)) => Self::Refused,
            _ => Self::Limit,
        }
    }
}

/// Why a command could not do its job.
#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    /// The input or the command line is invalid.
    #[error("{0}")]
    Refused(String),
    /// Like `Refused`, but already rendered as a diagnostic with its source line.
    #[error("{0}")]
    Diagnostic(String),
    #[error("input or output failed: {0}")]
    Io(#[from] io::Error),
}

pub(super) type Result<T> = std::result::Result<T, Error>;

pub(super) fn refuse(why: impl Display) -> Error {
    Error::Refused(why.to_string())
}

/// Prints each item on a line of standard output. Unlike `println!`, it does not panic.
pub(super) fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let _printing = pause();
    let mut out = BufWriter::new(io::stdout().lock());
    let written = lines
        .into_iter()
        .try_for_each(|line| writeln!(out, "{line}"));
    Ok(allow_closed_pipe(written.and_then(|()| out.flush()))?)
}

static OUTPUT_IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Ignores a broken pipe, so that the command still finishes with its own exit code.
pub(super) fn allow_closed_pipe(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            OUTPUT_IS_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        other => other,
    }
}

pub(super) fn output_is_closed() -> bool {
    OUTPUT_IS_CLOSED.load(Ordering::Relaxed)
}

pub(super) fn print(document: String) -> Result<()> {
    print_lines([document.trim_end_matches('\n')])
}

pub(super) fn complain(message: impl Display) {
    tell("error", message);
}

pub(super) fn note(message: impl Display) {
    tell("note", message);
}

/// Prints a rendered diagnostic. `anstream` strips its colours where they are not wanted.
pub(super) fn show_diagnostic(text: &str) {
    to_standard_error(anstream::stderr(), text);
}

fn tell(kind: &str, message: impl Display) {
    let text = message.to_string();
    let line = Message::new(kind, &text).or_plain(|| format!("{kind}: {text}"));
    to_standard_error(io::stderr(), line);
}

fn to_standard_error(mut stream: impl Write, text: impl Display) {
    let _printing = pause();
    // A failure to write to standard error cannot be reported anywhere.
    let _ = writeln!(stream, "{text}");
}

impl Error {
    pub(super) fn show(&self) {
        match self {
            Self::Diagnostic(text) => show_diagnostic(text),
            other => complain(other),
        }
    }
}

pub(super) fn conclude(result: Result<Exit>) -> ExitCode {
    let exit = match result {
        Ok(exit) => exit,
        // A closed pipe cut the run short, so its outcome is unknown, as it is at a limit.
        Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => Exit::Limit,
        Err(error) => {
            error.show();
            Exit::Refused
        }
    };
    ExitCode::from(exit as u8)
}
