use std::time::{Duration, Instant};

use super::large::Large;
use super::{Arithmetic, Cancel, Failure, Int, Limit, Limits, Stop, div_floor, mod_floor};

/// The number of steps between checks of the clock and the cancel flag. It is small because one
/// step can evaluate a huge expression.
const BATCH: u64 = 32;

/// Enforces the [`Limits`] of one run. All of the run's arithmetic goes through it.
#[derive(Debug, Clone)]
pub struct Meter {
    limits: Limits,
    started: Option<Instant>,
    /// The steps granted so far, in batches, and how many of them are still unused.
    granted: u64,
    unused: u64,
    /// The largest magnitude that a machine word may have under the limit on bits.
    largest_word: u64,
    /// [`Large::balance`] at the start.
    balance: i64,
}

/// The bytes of large integers and arrays, and the time under a time limit, that a run has used.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Spent {
    pub(crate) bytes: usize,
    pub(crate) time: Duration,
}

impl Meter {
    /// For an engine of your own. A time limit counts from now.
    pub fn new(limits: Limits) -> Self {
        Self {
            // Some targets have no clock, so it is only read for a run that has a time limit.
            started: limits.time.map(|_| Instant::now()),
            balance: Large::balance(),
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

    /// Counts one step, and periodically checks the clock and the cancel flag.
    #[inline]
    pub fn step(&mut self) -> Result<(), Limit> {
        if self.unused == 0 {
            self.grant()?;
        }
        self.unused -= 1;
        Ok(())
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(crate) fn admit_states(&self, states: u64) -> Result<(), Limit> {
        if states <= self.limits.states {
            Ok(())
        } else {
            Err(Limit::States(self.limits.states))
        }
    }

    /// Fails if a run that holds `bytes` in total would exceed the memory limit.
    pub fn admit_memory(&self, bytes: usize) -> Result<(), Limit> {
        if bytes <= self.limits.memory {
            Ok(())
        } else {
            Err(Limit::Memory(self.limits.memory))
        }
    }

    /// Fails if the run's live large integers and arrays exceed the memory limit.
    pub(crate) fn admit_integers(&self) -> Result<(), Limit> {
        self.admit_beside_integers(0)
    }

    /// The same, counting `bytes` of other memory too.
    pub(crate) fn admit_beside_integers(&self, bytes: usize) -> Result<(), Limit> {
        self.admit_memory(self.made().saturating_add(bytes))
    }

    /// Checks the limits before a call. `depth` calls are in progress, and their stack frames take
    /// `waiting` bytes.
    pub(crate) fn admit_call(&self, depth: usize, waiting: usize) -> Result<(), Limit> {
        if depth < self.limits.depth {
            self.admit_memory(waiting)
        } else {
            Err(Limit::Depth(self.limits.depth))
        }
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.operate(Arithmetic::Add, a, b, i64::checked_add)
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.operate(Arithmetic::Sub, a, b, i64::checked_sub)
    }

    /// `a * b`. A product that is sure to be too large is not computed.
    #[inline]
    pub fn mul(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.operate(Arithmetic::Mul, a, b, i64::checked_mul)
    }

    /// `a / b`, rounded down.
    #[inline]
    pub fn div(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.operate(Arithmetic::Div, a, b, div_floor)
    }

    /// `a % b`, with the sign of `b`.
    #[inline]
    pub fn rem(&self, a: &Int, b: &Int) -> Result<Int, Stop> {
        self.operate(Arithmetic::Rem, a, b, mod_floor)
    }

    /// `a op= b`, in place where that is sure to be within the limit. A failure leaves `a` as it was.
    #[inline]
    pub(crate) fn update(&self, operator: Arithmetic, a: &mut Int, b: &Int) -> Result<(), Stop> {
        let most_bits = |a: &Int| match operator {
            Arithmetic::Mul => a.bits() + b.bits(),
            _ => a.bits().max(b.bits()) + 1,
        };
        if a.word().is_none()
            && most_bits(a) <= self.limits.bits
            && self.admit_integers().is_ok()
            && a.update_in_place(operator, b)
        {
            return Ok(());
        }
        *a = match operator {
            Arithmetic::Add => self.add(a, b),
            Arithmetic::Sub => self.sub(a, b),
            Arithmetic::Mul => self.mul(a, b),
            Arithmetic::Div => self.div(a, b),
            Arithmetic::Rem => self.rem(a, b),
        }?;
        Ok(())
    }

    /// Whether arithmetic on machine words can never exceed the limit on bits.
    pub(crate) fn admits_every_word(&self) -> bool {
        self.largest_word == u64::MAX
    }

    #[inline(always)]
    fn operate(
        &self,
        operator: Arithmetic,
        a: &Int,
        b: &Int,
        on_words: impl Fn(i64, i64) -> Option<i64>,
    ) -> Result<Int, Stop> {
        match a.word().and_then(|a| on_words(a, b.word()?)) {
            Some(word) if word.unsigned_abs() <= self.largest_word => Ok(word.into()),
            _ => self.operate_slowly(operator, a, b).map_err(|stop| *stop),
        }
    }

    /// One operation on large integers can take very long, so this checks the time limit too.
    #[cold]
    fn operate_slowly(&self, operator: Arithmetic, a: &Int, b: &Int) -> Result<Int, Box<Stop>> {
        let result = match operator {
            Arithmetic::Add => Some(a + b),
            Arithmetic::Sub => Some(a - b),
            Arithmetic::Mul if a.is_zero() || b.is_zero() => Some(Int::ZERO),
            Arithmetic::Mul => {
                self.admit_bits(a.bits() + b.bits() - 1)
                    .map_err(Stop::from)?;
                Some(a * b)
            }
            Arithmetic::Div => a.div_floor(b),
            Arithmetic::Rem => a.mod_floor(b),
        };
        let result = result.ok_or_else(|| Stop::from(Failure::division_by_zero()))?;
        self.admit_result(&result).map_err(Stop::from)?;
        Ok(result)
    }

    /// Checks the limits after an operation whose time and result may have been of any size.
    pub(super) fn admit_result(&self, result: &Int) -> Result<(), Limit> {
        self.admit_bits(result.bits())?;
        self.admit_integers().and(self.poll())
    }

    /// An integer from outside the run, if it is within the limits.
    #[inline]
    pub(crate) fn admit_integer(&self, int: Int) -> Result<Int, Limit> {
        match int.word() {
            Some(word) if word.unsigned_abs() <= self.largest_word => Ok(int),
            _ => self.admit_result(&int).map(|()| int),
        }
    }

    /// The bytes of the large integers and the arrays that the run has made and not dropped.
    fn made(&self) -> usize {
        usize::try_from(Large::balance().wrapping_sub(self.balance)).unwrap_or(0)
    }

    /// The memory and time used so far, to carry over to the meter that resumes the run.
    pub(crate) fn spent(&self) -> Spent {
        Spent {
            bytes: self.made(),
            time: self.started.map_or(Duration::ZERO, |at| at.elapsed()),
        }
    }

    /// Counts the usage of an earlier meter toward this one's limits.
    pub(crate) fn carry_over(&mut self, spent: Spent) {
        self.balance = self.balance.wrapping_sub(spent.bytes as i64);
        self.started = (self.started).map(|at| at.checked_sub(spent.time).unwrap_or(at));
    }

    pub(super) fn admit_bits(&self, bits: u64) -> Result<(), Limit> {
        match bits > self.limits.bits {
            true => Err(Limit::Bits(self.limits.bits)),
            false => Ok(()),
        }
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

    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Limit> {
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
