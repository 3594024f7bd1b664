//! Standard input, read so that a run can stop while it waits.

use std::io::{self, BufReader, IsTerminal, Read};
use std::sync::{LazyLock, Mutex, PoisonError};

use super::progress::pause;

/// A handle to standard input. All handles share one buffer. On Unix, a read that has waited for a
/// while fails with [`Interrupted`](io::ErrorKind::Interrupted), so that a run can check its limits
/// before it tries again.
pub(super) struct Input;

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        static SHARED: LazyLock<Mutex<BufReader<Unbuffered>>> =
            LazyLock::new(|| Mutex::new(BufReader::new(Unbuffered)));
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        shared.read(buffer)
    }
}

struct Unbuffered;

impl Read for Unbuffered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _typing = io::stdin().is_terminal().then(pause);
        read_soon(buffer)
    }
}

/// This bypasses the standard library's buffer, because `poll` cannot see what that holds.
#[cfg(unix)]
fn read_soon(buffer: &mut [u8]) -> io::Result<usize> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    const WAIT: Timespec = Timespec {
        tv_sec: 0,
        tv_nsec: 50_000_000,
    };
    let stdin = io::stdin();
    match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&WAIT))? {
        0 => Err(io::ErrorKind::Interrupted.into()),
        _ => Ok(rustix::io::read(&stdin, buffer)?),
    }
}

#[cfg(not(unix))]
fn read_soon(buffer: &mut [u8]) -> io::Result<usize> {
    io::stdin().read(buffer)
}
