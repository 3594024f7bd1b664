//! One running solver on WASI, which has neither processes nor threads.
//!
//! The host provides the solver as a device. Opening it starts a solver, and closing it ends that
//! solver. Each write is a whole script. A read gives what the solver has printed; if there is
//! nothing yet, it waits a few milliseconds and then fails with `EAGAIN`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::Path;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use super::lines::Lines;
use crate::logic::budget::Budget;

/// The advice that is shown if the solver cannot be started.
pub(super) const REMEDY: &str = "the host must provide it as a device, named in CATAWHILE_Z3";

pub(super) struct Process {
    device: BufReader<File>,
    /// The start of a line whose end has not arrived.
    line: Vec<u8>,
    lines: Lines,
}

impl Process {
    /// Starts a solver. The host stops it when this program exits, so `_lifetime` is not needed.
    pub(super) fn spawn(device: &Path, _lifetime: Duration) -> io::Result<Self> {
        Ok(Self {
            device: BufReader::new(File::options().read(true).write(true).open(device)?),
            line: Vec::new(),
            lines: Lines::default(),
        })
    }

    pub(super) fn send(&self, script: &str) {
        // If the solver has stopped, the next `receive` reports that.
        let _ = self.device.get_ref().write_all(script.as_bytes());
    }

    /// Its next answer: a word, or a whole expression. The host decides how long a read waits.
    pub(super) fn receive(&mut self, _patience: Duration) -> Result<String, RecvTimeoutError> {
        loop {
            match self.device.read_until(b'\n', &mut self.line) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    return Err(RecvTimeoutError::Timeout);
                }
                Ok(0) | Err(_) => return Err(RecvTimeoutError::Disconnected),
                Ok(_) => {}
            }
            let line = std::mem::take(&mut self.line);
            if let Some(answer) = self.lines.add(String::from_utf8_lossy(&line).trim_end()) {
                return Ok(answer);
            }
        }
    }

    /// A device has no standard error to report.
    pub(super) fn complaint(self, _budget: &Budget) -> Option<String> {
        None
    }
}
