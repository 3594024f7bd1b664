//! What exploring a program finds.

use std::collections::HashSet;
use std::fmt;

use crate::runtime::{Failure, Limit, State};

/// The ways in which a program's runs end, each with a schedule that leads there.
#[derive(Debug, Clone, Default)]
pub struct Exploration {
    finals: Vec<(State, Schedule)>,
    seen: HashSet<State>,
    failure: Option<(Failure, Schedule)>,
    looping: Option<Schedule>,
    limit: Option<Limit>,
}

impl Exploration {
    /// Each final state, once, in the order found.
    pub fn finals(&self) -> impl ExactSizeIterator<Item = (&State, &Schedule)> {
        self.finals
            .iter()
            .map(|(state, schedule)| (state, schedule))
    }

    /// The first failure that was found.
    pub fn failure(&self) -> Option<(&Failure, &Schedule)> {
        self.failure
            .as_ref()
            .map(|(failure, schedule)| (failure, schedule))
    }

    /// The way to a run that was proved never to end.
    pub fn looping(&self) -> Option<&Schedule> {
        self.looping.as_ref()
    }

    /// The limit that cut some run short. If there is one, there may be more to find.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    pub(super) fn note_final(&mut self, state: State, schedule: impl FnOnce() -> Schedule) {
        if self.seen.insert(state.clone()) {
            self.finals.push((state, schedule()));
        }
    }

    pub(super) fn note_failure(&mut self, failure: Failure, schedule: impl FnOnce() -> Schedule) {
        self.failure.get_or_insert_with(|| (failure, schedule()));
    }

    pub(super) fn note_loop(&mut self, schedule: impl FnOnce() -> Schedule) {
        self.looping.get_or_insert_with(schedule);
    }

    pub(super) fn note_limit(&mut self, limit: Limit) {
        self.limit = Some(limit);
    }
}

/// The side that a run took at each `or`, and at each step of a `par` whose sides could both move.
///
/// It prints as a string of `L` and `R`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Schedule(pub(super) Vec<bool>);

impl Schedule {
    /// The choices in order, with `true` for the left side, as [`Alt`](crate::effect::Alt) answers.
    pub fn choices(&self) -> &[bool] {
        &self.0
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_iter(
            self.0.iter().map(|&left| if left { 'L' } else { 'R' }),
        ))
    }
}
