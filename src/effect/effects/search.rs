//! Searches as lazy iterators. The caller drives them, so every other effect must be handled first.

use std::collections::VecDeque;

use super::{Alt, Fail};
use crate::effect::view::Progress;
use crate::effect::{Free, Row, Subrow};
use crate::scheme::Coproduct;

type Branch<A> = Free<Row![Alt, Fail], A>;

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// The results of [`list`](Self::list), each found only when it is asked for. The row may have
    /// nothing but [`Alt`] and [`Fail`].
    pub fn depth_first<Is>(self) -> impl Iterator<Item = A>
    where
        R: Subrow<Row![Alt, Fail], Is>,
    {
        search(self.widen(), Order::DepthFirst)
    }

    /// The results of [`depth_first`](Self::depth_first), in an order that eventually reaches every
    /// one. Branches take turns, so an endless branch does not block the others, even if it makes
    /// no choices.
    ///
    /// ```
    /// use catawhile::effect::{Alt, Free, Row};
    ///
    /// let spin: Free<Row![Alt], u32> = Free::pure(()).forever();
    /// assert_eq!(spin.or(Free::pure(4)).fair().next(), Some(4));
    /// ```
    pub fn fair<Is>(self) -> impl Iterator<Item = A>
    where
        R: Subrow<Row![Alt, Fail], Is>,
    {
        search(self.widen(), Order::Fair)
    }
}

#[derive(Clone, Copy)]
enum Order {
    DepthFirst,
    Fair,
}

fn search<A: Clone + 'static>(root: Branch<A>, order: Order) -> impl Iterator<Item = A> {
    /// The length of a branch's turn: the number of tasks, and the most binds in each.
    const TURN: (u64, u32) = (16, 256);
    let mut agenda = VecDeque::from([root]);
    std::iter::from_fn(move || {
        loop {
            match agenda.pop_front()?.advance(TURN.0, TURN.1) {
                Progress::Done(result) => return Some(result),
                Progress::Unfinished(rest) => match order {
                    Order::DepthFirst => agenda.push_front(rest),
                    Order::Fair => agenda.push_back(rest),
                },
                Progress::Performs(Coproduct::Inl(Alt::Flip(k)), rest) => {
                    let (left, right) =
                        (rest.clone().resume(k.clone(), true), rest.resume(k, false));
                    match order {
                        Order::DepthFirst => [right, left]
                            .into_iter()
                            .for_each(|branch| agenda.push_front(branch)),
                        Order::Fair => agenda.extend([left, right]),
                    }
                }
                Progress::Performs(Coproduct::Inr(_), rest) if rest.has_cleanup() => {
                    agenda.push_front(rest.abort(Fail::fail()));
                }
                Progress::Performs(Coproduct::Inr(_), _) => {}
            }
        }
    })
}
