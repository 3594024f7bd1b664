//! Holds one run to its limits.

use std::time::Instant;

use super::{Cancel, Int, Limit, Limits};

/// Steps between looks at the clock and the cancel switch.
const BATCH: u64 = 1024;

#[derive(Debug, Clone)]
pub(super) struct Meter {
    limits: Limits,
    started: Option<Instant>,
    /// Steps that were allowed so far, and how many of those are not yet taken.
    granted: u64,
    unused: u64,
    /// The largest magnitude that a machine word may have under the limit on bits.
    largest_word: u64,
}

impl Meter {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            // Some targets have no clock, so it is only read for a run that has a time limit.
            started: limits.time.map(|_| Instant::now()),
            granted: 0,
            unused: 0,
            largest_word: if limits.bits < 64 {
                (1 << limits.bits) - 1
            } else {
                u64::MAX
            },
            limits,
        }
    }

    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Limit> {
        if self.unused == 0 {
            self.grant()?;
        }
        self.unused -= 1;
        Ok(())
    }

    /// Passes the result of an operation, if it is small enough.
    #[inline]
    pub(super) fn admit(&self, result: Int) -> Result<Int, Limit> {
        if result
            .word()
            .is_none_or(|word| word.unsigned_abs() > self.largest_word)
        {
            self.expect_bits(result.bits())?;
        }
        Ok(result)
    }

    /// Asks leave for an operation whose result has at least this many bits. One such operation
    /// can outlast any number of steps, so this looks at the clock too.
    #[cold]
    pub(super) fn expect_bits(&self, bits: u64) -> Result<(), Limit> {
        if bits > self.limits.bits {
            return Err(Limit::Bits(self.limits.bits));
        }
        self.poll()
    }

    #[cold]
    fn grant(&mut self) -> Result<(), Limit> {
        self.poll()?;
        self.unused = match self.limits.steps {
            Some(most) if most == self.granted => return Err(Limit::Steps(most)),
            Some(most) => BATCH.min(most - self.granted),
            None => BATCH,
        };
        self.granted += self.unused;
        Ok(())
    }

    fn poll(&self) -> Result<(), Limit> {
        if self
            .limits
            .cancel
            .as_ref()
            .is_some_and(Cancel::is_cancelled)
        {
            return Err(Limit::Cancelled);
        }
        match self.started.zip(self.limits.time) {
            Some((started, time)) if started.elapsed() >= time => Err(Limit::Time(time)),
            _ => Ok(()),
        }
    }
}
