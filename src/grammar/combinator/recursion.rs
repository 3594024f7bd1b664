//! Calls of recursive parsers: memoising their answers, and cutting their cycles.
//!
//! Callers wait on a table of answers, as in Johnson's memoised top-down parsing. A left-recursive
//! call is one more caller of a table that is still being filled.

use std::collections::HashMap;

use rpds::RedBlackTreeSet;

use super::plan::Label;
use super::recipe::Recipe;

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) value: Recipe,
    pub(super) cover: Cover,
}

/// The recursive parsers that have read exactly `start..end`, within a call that began at `start`.
/// A parser that appears twice has made a cycle.
#[derive(Clone)]
pub(super) struct Cover {
    start: usize,
    pub(super) end: usize,
    labels: RedBlackTreeSet<Label>,
}

impl Cover {
    pub(super) fn at(start: usize) -> Self {
        Self {
            start,
            end: start,
            labels: RedBlackTreeSet::new(),
        }
    }

    /// Adds `label` as its call returns at `end`. Returns `None` for a cycle, where the same parser
    /// has already read the same span.
    pub(super) fn close(mut self, label: Label, end: usize) -> Option<Self> {
        if self.end != end {
            self.end = end;
            self.labels = RedBlackTreeSet::new();
        }
        if self.labels.contains(&label) {
            return None;
        }
        self.labels.insert_mut(label);
        Some(self)
    }

    /// The caller's cover, once a call has returned to it.
    pub(super) fn after(&self, callee: &Self) -> Self {
        if callee.start != self.start {
            return self.clone();
        }
        let mut cover = callee.clone();
        if self.end == callee.end {
            for &label in &self.labels {
                cover.labels.insert_mut(label);
            }
        }
        cover
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub(super) label: Label,
    pub(super) at: usize,
    pub(super) to_end: bool,
}

pub(super) struct Table<Caller> {
    pub(super) callers: Vec<Caller>,
    pub(super) answers: Vec<Answer>,
}

pub(super) struct Tables<Caller> {
    seen: HashMap<Call, Option<usize>>,
    pub(super) tables: Vec<Table<Caller>>,
}

impl<Caller> Tables<Caller> {
    pub(super) fn new() -> Self {
        Self {
            seen: HashMap::new(),
            tables: Vec::new(),
        }
    }

    /// Returns the call's memo table, or `None` the first time that the call is made. Most calls
    /// are made once, and memoising them would make right recursion take quadratic space.
    pub(super) fn visit(&mut self, call: Call) -> Option<usize> {
        let open = |table: &mut Option<usize>| {
            table.get_or_insert_with(|| {
                self.tables.push(Table {
                    callers: Vec::new(),
                    answers: Vec::new(),
                });
                self.tables.len() - 1
            });
        };
        *self.seen.entry(call).and_modify(open).or_insert(None)
    }
}
