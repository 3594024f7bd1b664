//! What a parser is made of, with the types of its values erased.

use std::rc::Rc;

use super::recipe::{Binary, Recipe, Unary};
use crate::scheme::{Fix, Signature};

pub(super) type Plan<T> = Fix<Step<T>>;

/// Identifies a recursive parser. Referring to it by label rather than by pointer keeps plans
/// acyclic.
pub(super) type Label = u64;

#[derive(Signature)]
pub(super) enum Step<T, K = ()> {
    Pure(Recipe),
    Look,
    Satisfy(Rc<dyn Fn(&T) -> bool>),
    Map(Unary, K),
    Then(Binary, K, K),
    /// The function makes the next [`Plan`].
    Bind(K, Unary),
    Choice(Vec<K>),
    /// The first plan, and then any number of iterations of the second, folded from the left.
    Repeat(Binary, K, K),
    Define(Label, K),
    Call(Label),
    /// Starts a search, which is told whether only parses of the whole input are wanted.
    Search(Rc<dyn Fn(bool) -> Box<dyn Search<T>>>),
}

/// A list of successes that comes from outside the machine, such as from a chart parser.
pub(crate) trait Search<T> {
    /// The next value, with how many tokens it took. Every call gets the same tokens.
    fn next(&mut self, tokens: &[T], room: &mut Room) -> Option<(Recipe, usize)>;
}

/// Counts the partial results that a parse holds on to.
pub(crate) struct Room {
    pub(crate) used: usize,
    pub(crate) limit: usize,
}

impl Room {
    pub(crate) fn is_exceeded(&self) -> bool {
        self.used > self.limit
    }
}
