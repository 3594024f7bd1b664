//! One line of a search, and the work that is left to do on it.

use std::ops::Range;

use rpds::List;

use super::plan::{Label, Plan, Search};
use super::recipe::{Binary, Recipe, Unary};
use super::recursion::Cover;

#[derive(Clone)]
pub(super) struct Thread<T: Clone> {
    pub(super) at: usize,
    pub(super) frames: List<Frame<T>>,
    /// Nothing more will be read after the current plan, so it must reach the end of the input.
    /// Knowing so early spares right recursion from returning through every level at every token.
    pub(super) to_end: bool,
    pub(super) cover: Cover,
}

impl<T: Clone> Thread<T> {
    pub(super) fn new(at: usize, to_end: bool) -> Self {
        Self {
            at,
            frames: List::new(),
            to_end,
            cover: Cover::at(at),
        }
    }

    /// Goes into a part of the plan after which `frame` may read more.
    pub(super) fn before(mut self, frame: impl FnOnce(bool) -> Frame<T>) -> Self {
        let to_end = std::mem::take(&mut self.to_end);
        self.under(frame(to_end))
    }

    /// Goes into the last part of the plan that reads anything.
    pub(super) fn under(mut self, frame: Frame<T>) -> Self {
        self.frames.push_front_mut(frame);
        self
    }
}

/// What to do with a value. A `bool` is the [`Thread::to_end`] to go on with.
#[derive(Clone)]
pub(super) enum Frame<T: Clone> {
    Map(Unary),
    Then(Binary, Plan<T>, bool),
    Combine(Binary, Recipe),
    Bind(Unary, bool),
    Repeat(Binary, Plan<T>, bool),
    /// Drops a round of a repetition that is still at this position.
    MovedFrom(usize),
    Return(Label, Cover),
    Record(Label, usize),
}

pub(super) enum Task<T: Clone> {
    Run(Plan<T>, Thread<T>),
    /// A plan has matched.
    Finish(Recipe, Thread<T>),
    /// A value goes to the top frame.
    Give(Recipe, Thread<T>),
    Resume(Box<dyn Search<T>>, Thread<T>),
    /// Hands answers to callers. One of the ranges has a single element.
    Deliver {
        table: usize,
        callers: Range<usize>,
        answers: Range<usize>,
    },
}
