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

    /// A budget for this fraction of the remaining time.
    pub(super) fn share(&self, fraction: f64) -> Self {
        Self {
            deadline: Instant::now() + self.left().mul_f64(fraction),
            ..self.clone()
        }
    }

    /// A budget for `part(fraction)`, or for the remaining time if that is less.
    pub(super) fn slice(&self, fraction: f64) -> Self {
        Self {
            deadline: Instant::now() + self.left().min(self.part(fraction)),
            ..self.clone()
        }
    }

    /// This budget, extended to at least `part(fraction)` from now, but never past the deadline of
    /// the whole verification.
    pub(super) fn renewed(&self, fraction: f64) -> Self {
        let later = Instant::now() + self.part(fraction);
        Self {
            deadline: later.min(self.end).max(self.deadline),
            ..self.clone()
        }
    }

    /// This fraction of the total time limit. Many queries are never answered and use all the time
    /// that they get, so above the default limit the result grows only with the limit's square
    /// root.
    fn part(&self, fraction: f64) -> Duration {
        let whole = self.whole.as_secs_f64();
        Duration::from_secs_f64(fraction * whole.min((whole * DEFAULT_TIME.as_secs_f64()).sqrt()))
    }

    pub(super) fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Fails with the reason if the time has run out or the verification was cancelled.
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
