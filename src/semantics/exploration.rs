//! The results of exploring every run of a program.

use std::collections::HashSet;

use crate::runtime::{Failure, Limit, Schedule, State};

/// The ways in which a program's runs end, each with a schedule that leads there.
#[derive(Debug, Clone, Default)]
pub struct Exploration {
    finals: Vec<(State, Schedule)>,
    seen: HashSet<State>,
    failure: Option<(Failure, Schedule)>,
    looping: Option<Schedule>,
    limit: Option<Limit>,
    /// If a state graph was built, its size and the schedule of its first fork.
    graph: Option<(usize, Option<Schedule>)>,
    memory: usize,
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

    /// The schedule of a run that was proved never to end.
    pub fn looping(&self) -> Option<&Schedule> {
        self.looping.as_ref()
    }

    /// The limit that cut some run short. If there is one, there may be more to find.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The number of configurations, if the semantics has configurations.
    pub fn configurations(&self) -> Option<usize> {
        self.graph.as_ref().map(|(size, _)| *size)
    }

    /// The schedule that leads to the first configuration with two successors.
    pub fn fork(&self) -> Option<&Schedule> {
        self.graph.as_ref()?.1.as_ref()
    }

    /// Whether no configuration has two successors; `None` if that is not known.
    pub fn is_strongly_deterministic(&self) -> Option<bool> {
        self.unless_cut_short(self.graph.as_ref()?.1.is_none())
    }

    /// Whether there is at most one final state; `None` if that is not known.
    pub fn is_weakly_deterministic(&self) -> Option<bool> {
        self.unless_cut_short(self.finals.len() <= 1)
    }

    fn unless_cut_short(&self, holds: bool) -> Option<bool> {
        (!holds || self.limit.is_none()).then_some(holds)
    }

    pub(super) fn note_graph(&mut self, size: usize, fork: Option<Schedule>) {
        self.graph = Some((size, fork));
    }

    pub(super) fn note_final(&mut self, state: State, schedule: impl FnOnce() -> Schedule) {
        if self.seen.insert(state.clone()) {
            let schedule = schedule();
            self.memory += state.memory() + 8 * schedule.choices().len();
            self.finals.push((state, schedule));
        }
    }

    /// Estimates the bytes of the final states and their schedules, with room to print those. If a
    /// loop may end after any iteration, the schedules' total length is quadratic.
    pub(super) fn memory(&self) -> usize {
        self.memory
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
