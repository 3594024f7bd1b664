//! One running solver. It is killed when it is dropped.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::lines::Lines;
use crate::logic::budget::Budget;

/// The advice that is shown if the solver cannot be started.
pub(super) const REMEDY: &str = "install it with `apt install z3`, `brew install z3` or `pip install z3-solver`, or name it in CATAWHILE_Z3";

/// The most memory that a solver may take, in MiB.
const MEMORY: u32 = 1024;
/// How much of its standard error is kept.
const COMPLAINT_BYTES: u64 = 1000;

/// Separate threads write its input and read its output, so a full pipe cannot block the caller
/// past a deadline.
pub(super) struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
    complaint: Receiver<String>,
}

impl Process {
    /// Starts a solver. It exits by itself soon after `lifetime`, in case this process is killed
    /// before it can stop the solver.
    pub(super) fn spawn(program: &Path, lifetime: Duration) -> io::Result<Self> {
        let mut child = Command::new(program)
            .args([
                "-smt2",
                "-in",
                &format!("-T:{}", lifetime.as_secs() + 2),
                &format!("-memory:{MEMORY}"),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let (mut stdin, stdout, stderr) = (
            child.stdin.take().expect("it is piped"),
            child.stdout.take().expect("it is piped"),
            child.stderr.take().expect("it is piped"),
        );
        let ((input, scripts), (answers, output)) = (mpsc::channel::<String>(), mpsc::channel());
        let (errors, complaint) = mpsc::channel();
        let process = Self {
            child,
            input,
            output,
            complaint,
        };
        thread::Builder::new().spawn(move || {
            scripts
                .iter()
                .try_for_each(|script| stdin.write_all(script.as_bytes()))
        })?;
        thread::Builder::new().spawn(move || forward(BufReader::new(stdout), &answers))?;
        thread::Builder::new().spawn(move || forward_start(stderr, &errors))?;
        Ok(process)
    }

    pub(super) fn send(&self, script: &str) {
        // If the solver has died, the next `receive` reports that.
        let _ = self.input.send(format!("{script}\n"));
    }

    /// Its next answer: a word, or a whole expression.
    pub(super) fn receive(&mut self, patience: Duration) -> Result<String, RecvTimeoutError> {
        self.output.recv_timeout(patience)
    }

    /// Kills the solver, and returns the start of its standard error, if it wrote any.
    pub(super) fn complaint(mut self, budget: &Budget) -> Option<String> {
        let _ = self.child.kill();
        while budget.poll().is_ok() {
            match self.complaint.recv_timeout(Duration::from_millis(10)) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return received.ok().filter(|text| !text.is_empty()),
            }
        }
        None
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both calls fail only if the solver has already exited.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn forward(output: impl BufRead, answers: &Sender<String>) -> Option<()> {
    let mut lines = Lines::default();
    for line in output.lines() {
        if let Some(answer) = lines.add(&line.ok()?) {
            answers.send(answer).ok()?;
        }
    }
    Some(())
}

/// Sends the start of the stream as one line, and drains the rest so that its writer never blocks.
fn forward_start(mut stream: impl Read, to: &Sender<String>) -> io::Result<u64> {
    let mut start = Vec::new();
    stream
        .by_ref()
        .take(COMPLAINT_BYTES)
        .read_to_end(&mut start)?;
    let line = String::from_utf8_lossy(&start).replace(char::is_control, " ");
    let _ = to.send(line.trim().to_owned());
    io::copy(&mut stream, &mut io::sink())
}
