//! Resource limits, and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Resource limits for reading and running programs. Every reader and engine honours the same set.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{Limit, Stop};
///
/// let forever = stm! { while true do x := x + 1 };
/// let error = forever.run_with(&State::new(), Limits::new().max_steps(30)).unwrap_err();
/// assert_eq!(error.stop(), &Stop::Limit(Limit::Steps(30)));
/// assert_eq!(error.state()["x"], 10);
/// ```
#[derive(Debug, Clone)]
pub struct Limits {
    pub(crate) steps: Option<u64>,
    pub(crate) bits: u64,
    pub(crate) depth: usize,
    pub(crate) states: u64,
    pub(crate) memory: usize,
    pub(crate) time: Option<Duration>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) nesting: usize,
    pub(crate) source_bytes: usize,
}

impl Limits {
    /// The default for [`max_source_bytes`](Self::max_source_bytes): 64 MiB.
    pub const DEFAULT_SOURCE_BYTES: usize = 64 << 20;

    /// The defaults, which each setter states.
    pub const fn new() -> Self {
        Self {
            steps: None,
            bits: 1 << 24,
            depth: 1_000_000,
            states: 1_000_000,
            memory: 1 << 30,
            time: None,
            cancel: None,
            nesting: 10_000,
            source_bytes: Self::DEFAULT_SOURCE_BYTES,
        }
    }

    /// The most steps that a run may take; each engine says what its step is. By default, any
    /// number.
    #[must_use]
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// The most [bits](super::Int::bits) in a numeral that is read or an integer that is computed.
    /// By default, 2²⁴.
    #[must_use]
    pub fn max_bits(mut self, bits: u64) -> Self {
        self.bits = bits;
        self
    }

    /// How deep procedure calls may nest. By default, 1,000,000.
    #[must_use]
    pub fn max_depth(mut self, calls: usize) -> Self {
        self.depth = calls;
        self
    }

    /// The most configurations that an exploration may visit. By default, 1,000,000.
    #[must_use]
    pub fn max_states(mut self, configurations: u64) -> Self {
        self.states = configurations;
        self
    }

    /// An approximate limit in bytes on each of these: a term that is read, a derivation, an
    /// exploration, a run's stack, and all of a run's large integers and arrays together. By
    /// default, 1 GiB.
    #[must_use]
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// The longest that a run may take. An arithmetic operation that has begun is finished first.
    /// By default, any time.
    #[must_use]
    pub fn timeout(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Lets another thread end the run through `cancel`.
    #[must_use]
    pub fn cancel_on(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// How deep brackets and bodies may nest in text that is read. A long sequence or chain of
    /// operators is not nesting. By default, 10,000.
    #[must_use]
    pub fn max_nesting(mut self, depth: usize) -> Self {
        self.nesting = depth;
        self
    }

    /// The most bytes of text that are read. By default, 64 MiB.
    #[must_use]
    pub fn max_source_bytes(mut self, bytes: usize) -> Self {
        self.source_bytes = bytes;
        self
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// One of the [`Limits`] that was reached, with its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_steps`].
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    /// [`Limits::max_bits`].
    #[error("an integer is over the limit of {0} bits")]
    Bits(u64),
    /// [`Limits::max_depth`].
    #[error("calls nest deeper than the limit of {0}")]
    Depth(usize),
    /// [`Limits::max_states`].
    #[error("the limit of {0} configurations was reached")]
    States(u64),
    /// [`Limits::max_memory`].
    #[error("the limit of {0} bytes of memory was reached")]
    Memory(usize),
    /// [`Limits::timeout`].
    #[error("the time limit of {0:?} was reached")]
    Time(Duration),
    /// [`Limits::cancel_on`].
    #[error("the run was cancelled")]
    Cancelled,
    /// [`Limits::max_nesting`].
    #[error("nesting is deeper than the limit of {0}")]
    Nesting(usize),
    /// [`Limits::max_source_bytes`].
    #[error("the text is over the limit of {0} bytes")]
    SourceBytes(usize),
}

/// A flag that ends runs from another thread. Clones share the flag, and it cannot be reset.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::{Cancel, Limit, Stop};
///
/// let cancel = Cancel::new();
/// let limits = Limits::new().cancel_on(&cancel);
/// let run = std::thread::spawn(|| stm! { while true do skip }.run_with(&State::new(), limits));
///
/// cancel.cancel();
/// assert_eq!(run.join().unwrap().unwrap_err().stop(), &Stop::Limit(Limit::Cancelled));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every current and future run whose limits have this flag.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
