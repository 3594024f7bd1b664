//! One branch of a search, with its position and its continuation.

use std::ops::Range;

use rpds::List;

use super::plan::{Label, Plan, Search};
use super::recipe::{Binary, Recipe, Unary};
use super::recursion::Cover;

#[derive(Clone)]
pub(super) struct Thread<T: Clone> {
    pub(super) at: usize,
    pub(super) frames: List<Frame<T>>,
    /// Whether nothing will be read after the current plan, so that it must reach the end of the
    /// input. Failing early saves right recursion from returning through every level at every
    /// token.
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

    /// Pushes a frame that may read more input. The frame saves `to_end`, which is cleared
    /// meanwhile.
    pub(super) fn before(mut self, frame: impl FnOnce(bool) -> Frame<T>) -> Self {
        let to_end = std::mem::take(&mut self.to_end);
        self.under(frame(to_end))
    }

    /// Pushes a frame that reads no more input, so `to_end` stays as it is.
    pub(super) fn under(mut self, frame: Frame<T>) -> Self {
        self.frames.push_front_mut(frame);
        self
    }
}

/// A stack frame, which says what to do with a value. Each `bool` is the [`Thread::to_end`] to
/// restore.
#[derive(Clone)]
pub(super) enum Frame<T: Clone> {
    Map(Unary),
    Then(Binary, Plan<T>, bool),
    Combine(Binary, Recipe),
    Bind(Unary, bool),
    Repeat(Binary, Plan<T>, bool),
    /// Fails an iteration of a repetition if it is still at this position.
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
    /// Passes memoised answers to waiting callers. One of the two ranges has a single element.
    Deliver {
        table: usize,
        callers: Range<usize>,
        answers: Range<usize>,
    },
}
