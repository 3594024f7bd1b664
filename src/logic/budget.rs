use std::time::{Duration, Instant};

use crate::runtime::{Cancel, Limit, Limits};

/// The default limit on the time of a verification.
const DEFAULT_TIME: Duration = Duration::from_secs(10);
const LONGEST: Duration = Duration::from_secs(1 << 21);

/// The time that is left for a verification, or for one part of it.
#[derive(Clone)]
pub(super) struct Budget {
    deadline: Instant,
    /// The deadline of the whole verification.
    end: Instant,
    whole: Duration,
    cancel: Option<Cancel>,
}

impl Budget {
    pub(super) fn new(limits: &Limits) -> Self {
        let whole = limits.time.unwrap_or(DEFAULT_TIME).min(LONGEST);
        let end = Instant::now() + whole;
        Self {
            deadline: end,
            end,
            whole,
            cancel: limits.cancel.clone(),
        }
    }

    /// This much of what is left.
    pub(super) fn share(&self, fraction: f64) -> Self {
        Self {
            deadline: Instant::now() + self.left().mul_f64(fraction),
            ..self.clone()
        }
    }

    /// This much of the whole time, or what is left if that is less.
    pub(super) fn slice(&self, fraction: f64) -> Self {
        Self {
            deadline: Instant::now() + self.left().min(self.part(fraction)),
            ..self.clone()
        }
    }

    /// At least this much of the whole time, as far as the verification has it left.
    pub(super) fn renewed(&self, fraction: f64) -> Self {
        let later = Instant::now() + self.part(fraction);
        Self {
            deadline: later.min(self.end).max(self.deadline),
            ..self.clone()
        }
    }

    /// Many questions are asked that have no answer, and each takes all that it is given. So beyond
    /// the default limit a part grows more slowly than the whole.
    fn part(&self, fraction: f64) -> Duration {
        let whole = self.whole.as_secs_f64();
        Duration::from_secs_f64(fraction * whole.min((whole * DEFAULT_TIME.as_secs_f64()).sqrt()))
    }

    pub(super) fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Says why there is no time left, if there is none.
    pub(super) fn poll(&self) -> Result<(), String> {
        match &self.cancel {
            Some(cancel) if cancel.is_cancelled() => Err(Limit::Cancelled.to_string()),
            _ if self.left().is_zero() => {
                Err(format!("time ran out; the limit is {:?}", self.whole))
            }
            _ => Ok(()),
        }
    }
}
