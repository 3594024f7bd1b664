//! The list of successes.

use std::iter::FusedIterator;

use super::machine::ParserMachine;
use super::recipe::Erased;

/// A lazy iterator over the parses `P` of some tokens `T`.
///
/// A search remembers partial results: the answers of [`recursive`](super::recursive) parsers,
/// and a grammar's chart and current tree. If it needs more than five million at once, the list
/// ends early and [`is_cut_short`](Self::is_cut_short) says so.
///
/// ```
/// use catawhile::grammar::Grammar;
///
/// let sums: Grammar = r#"E ::= E "+" E | "a""#.parse()?;
///
/// let mut trees = sums.trees("a+a+a+a");
/// assert_eq!(trees.by_ref().count(), 5);
/// assert!(!trees.is_cut_short());
///
/// let mut trees = sums.trees("a+a+a+a").with_limit(10);
/// assert_eq!(trees.next(), None);
/// assert!(trees.is_cut_short());
/// # Ok::<(), catawhile::grammar::BnfError>(())
/// ```
#[must_use = "nothing is parsed until a parse is asked for"]
pub struct Parses<'a, T: Clone + 'static, P> {
    pub(super) machine: ParserMachine<'a, T>,
    pub(super) present: Box<dyn Fn(Erased, usize) -> P + 'a>,
}

impl<T: Clone, P> Parses<'_, T, P> {
    /// Sets how many partial results the search may hold. It has no effect once the search is cut
    /// short.
    pub fn with_limit(mut self, limit: usize) -> Self {
        if !self.is_cut_short() {
            self.machine.room.limit = limit;
        }
        self
    }

    /// Whether the search has stopped at its limit, so that parses may be missing.
    pub fn is_cut_short(&self) -> bool {
        self.machine.room.is_exceeded()
    }
}

impl<T: Clone, P> Iterator for Parses<'_, T, P> {
    type Item = P;

    fn next(&mut self) -> Option<P> {
        let (value, end) = self.machine.next_success()?;
        Some((self.present)(value, end))
    }
}

impl<T: Clone, P> FusedIterator for Parses<'_, T, P> {}
