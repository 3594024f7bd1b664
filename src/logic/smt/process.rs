//! One running solver. It is killed when it is dropped.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

/// The most memory that a solver may take, in MiB.
const MEMORY: u32 = 1024;

/// Threads write its input and read its output, so that no full pipe can outlast a deadline.
pub(super) struct Process {
    child: Child,
    input: Sender<String>,
    output: Receiver<String>,
}

impl Process {
    /// It also ends by itself after `lifetime`, in case this process is killed first.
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
            .stderr(Stdio::null())
            .spawn()?;
        let (mut stdin, stdout) = (
            child.stdin.take().expect("it is piped"),
            child.stdout.take().expect("it is piped"),
        );
        let ((input, scripts), (answers, output)) = (mpsc::channel::<String>(), mpsc::channel());
        let process = Self {
            child,
            input,
            output,
        };
        thread::Builder::new().spawn(move || {
            scripts
                .iter()
                .try_for_each(|script| stdin.write_all(script.as_bytes()))
        })?;
        thread::Builder::new().spawn(move || forward(BufReader::new(stdout), &answers))?;
        Ok(process)
    }

    pub(super) fn send(&self, script: &str) {
        // If it has died, waiting for its answer says so.
        let _ = self.input.send(format!("{script}\n"));
    }

    /// Its next answer: a word, or a whole expression.
    pub(super) fn receive(&self, patience: Duration) -> Result<String, RecvTimeoutError> {
        self.output.recv_timeout(patience)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn forward(output: impl BufRead, answers: &Sender<String>) -> Option<()> {
    let (mut answer, mut depth) = (String::new(), 0);
    for line in output.lines() {
        let line = line.ok()?;
        if line.trim_start().starts_with(';') {
            continue;
        }
        depth += line.matches('(').count() as i64 - line.matches(')').count() as i64;
        answer = answer + &line + "\n";
        if depth <= 0 || answer.starts_with("(error") {
            answers
                .send(std::mem::take(&mut answer).trim().to_owned())
                .ok()?;
            depth = 0;
        }
    }
    Some(())
}
