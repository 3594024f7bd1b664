//! Cooperative threads.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};

use rpds::RedBlackTreeMap;

use super::Alt;
use super::choice::Dice;
use crate::effect::{Continuation, Free, Member, Reply, Row, effect};

effect! {
    /// Letting other threads run. [`Threads`] has the schedulers.
    ///
    /// # Laws
    ///
    /// ```text
    /// pause.atomically()  = pure(())
    /// (m; n).atomically() = m.atomically(); n.atomically()
    /// ```
    #[derive(Debug)]
    pub enum Yield {
        /// Ends this thread's turn.
        Pause,
    }
}

/// Computations to run as threads, which take turns from one [`Yield`] to the next. Each scheduler
/// handles `Yield`, and gives the results in the order of the threads. If the scheduler is
/// abandoned, as when a thread throws, it runs the [cleanups](Free::finally) of the paused threads.
///
/// ```
/// use catawhile::effect::{Alt, Free, Row, Threads, Writer, Yield};
///
/// let say = |a, b| -> Free<Row![Yield, Writer<char>, Alt], ()> {
///     Writer::tell(a).then(Yield::pause()).then(Writer::tell(b))
/// };
/// let threads = Threads::from_iter([say('a', 'b'), say('1', '2')]);
///
/// let logs = threads.interleavings().run_writer(String::new()).map(|(_, log)| log);
/// let mut orders = logs.branches().run();
/// orders.sort();
/// assert_eq!(orders, ["12ab", "1a2b", "1ab2", "a12b", "a1b2", "ab12"]);
/// ```
#[derive(Debug, Clone)]
pub struct Threads<R: 'static, A: 'static>(Vec<Free<R, A>>);

impl<R, A> FromIterator<Free<R, A>> for Threads<R, A> {
    fn from_iter<I: IntoIterator<Item = Free<R, A>>>(threads: I) -> Self {
        Self(Vec::from_iter(threads))
    }
}

impl<R: Row, A: Clone + 'static> Threads<R, A> {
    /// Gives each thread a turn in order, again and again.
    pub fn round_robin<I>(self) -> Free<R::Rest, Vec<A>>
    where
        R: Member<Yield, I>,
    {
        self.schedule((), |(), _| Free::pure(((), 0)))
    }

    /// Gives each turn to a pseudo-random thread. The same seed gives the same run.
    pub fn seeded<I>(self, seed: u64) -> Free<R::Rest, Vec<A>>
    where
        R: Member<Yield, I>,
    {
        self.schedule(Dice(seed), |mut dice, ready| {
            let next = dice.below(ready);
            Free::pure((dice, next))
        })
    }

    /// Chooses each turn with [`Alt`], so that there is one branch for each interleaving.
    pub fn interleavings<I, J>(self) -> Free<R::Rest, Vec<A>>
    where
        R: Member<Yield, I, Rest: Member<Alt, J>>,
    {
        self.schedule((), |(), ready| {
            Free::iterate(0, move |next| match next + 1 == ready {
                true => Free::pure(Break(((), next))),
                false => Alt::flip().map(move |this| {
                    if this {
                        Break(((), next))
                    } else {
                        Continue(next + 1)
                    }
                }),
            })
        })
    }

    /// Runs the threads in the order that `pick` chooses. `pick` gets its own state and the number
    /// of ready threads, and returns an index into the queue. A thread that pauses goes to the
    /// back.
    fn schedule<I, S: Clone + 'static>(
        self,
        state: S,
        pick: impl Fn(S, usize) -> Free<R::Rest, (S, usize)> + Clone + 'static,
    ) -> Free<R::Rest, Vec<A>>
    where
        R: Member<Yield, I>,
    {
        let results = vec![None; self.0.len()];
        let first_turn = |thread: Free<R, A>| thread.handle(Turn::last, Turn::pausing);
        let queue = VecDeque::from_iter(self.0.into_iter().map(first_turn).enumerate());
        // The paused threads that have cleanups.
        let guarded = RedBlackTreeMap::new();
        Free::iterate(
            (state, queue, results, guarded),
            move |(state, mut queue, mut results, mut guarded)| {
                if queue.is_empty() {
                    return Free::pure(Break(results.into_iter().flatten().collect()));
                }
                let picked = Turn::all_waiting_for(&guarded, pick(state, queue.len()));
                picked.bind(move |(state, place)| {
                    let (thread, turn) = queue
                        .remove(place)
                        .expect("a scheduler picks a ready thread");
                    guarded.remove_mut(&thread);
                    Turn::all_waiting_for(&guarded, turn).map(move |turn| {
                        if turn.has_cleanup() {
                            guarded.insert_mut(thread, turn.clone());
                        }
                        match turn {
                            Turn::Last(result) => results[thread] = Some(result),
                            paused => queue.push_back((thread, paused.next())),
                        }
                        Continue((state, queue, results, guarded))
                    })
                })
            },
        )
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Interleaves two computations as one thread, choosing with [`Alt`] which continues after each
    /// pause. The pair pauses whenever either does, so it can be nested or scheduled.
    ///
    /// Both first run up to their first pause, `self` before `other`. If the pair is abandoned,
    /// the [cleanups](Self::finally) of both run.
    pub fn par<B: Clone + 'static, I, J>(self, other: Free<R, B>) -> Free<R, (A, B)>
    where
        R: Member<Yield, I> + Member<Alt, J>,
    {
        let left = self.intercept(Turn::last, Turn::pausing);
        let right = other.intercept(Turn::last, Turn::pausing);
        let turn = |(left, right): (Turn<R, A>, Turn<R, B>)| {
            if let Some(both) = Turn::survivor(&left, &right) {
                return Yield::pause().then(both).map(Break);
            }
            let go_left = match (&left, &right) {
                (Turn::Last(a), Turn::Last(b)) => return Free::pure(Break((a.clone(), b.clone()))),
                (Turn::Paused(_), Turn::Paused(_)) => Alt::flip(),
                _ => Free::pure(matches!(left, Turn::Paused(_))),
            };
            let go_left = right.waiting_for(left.waiting_for(Yield::pause().then(go_left)));
            go_left.bind(|go_left| match go_left {
                true => (right.waiting_for(left.next())).map(|left| Continue((left, right))),
                false => (left.waiting_for(right.next())).map(|right| Continue((left, right))),
            })
        };
        left.bind(move |left| {
            (left.waiting_for(right)).bind(move |right| Free::iterate((left, right), turn))
        })
    }

    /// Handles [`Yield`] for a thread that has no others to wait for.
    pub fn alone<I>(self) -> Free<R::Rest, A>
    where
        R: Member<Yield, I>,
    {
        self.handle(Free::pure, |Yield::Pause(k)| k.resume(()))
    }

    /// Runs without pausing, so that no other thread gets a turn meanwhile.
    pub fn atomically<I>(self) -> Self
    where
        R: Member<Yield, I>,
    {
        self.intercept(Free::pure, |Yield::Pause(k)| k.resume(()))
    }
}

/// How a thread's turn ended.
#[derive(Clone)]
enum Turn<R, A: 'static> {
    Last(A),
    Paused(Continuation<(), R, Self>),
    /// The thread was aborted, and its cleanups have run.
    Abandoned,
}

impl<R: Row, A: Clone + 'static> Turn<R, A> {
    fn last(result: A) -> Free<R, Self> {
        Free::pure(Self::Last(result))
    }

    fn next(self) -> Free<R, Self> {
        match self {
            Self::Paused(rest) => rest.resume(()),
            ended => Free::pure(ended),
        }
    }

    fn has_cleanup(&self) -> bool {
        matches!(self, Self::Paused(rest) if rest.has_cleanup())
    }

    /// Runs the thread's cleanups to their end, resuming them whenever they pause.
    fn abandon(self) -> Free<R, ()> {
        let Self::Paused(rest) = self else {
            return Free::pure(());
        };
        Free::iterate(rest.abort(Free::pure(Self::Abandoned)), |cleaning| {
            cleaning.map(|turn| match turn {
                Self::Paused(rest) => Continue(rest.resume(())),
                _ => Break(()),
            })
        })
    }

    /// Runs `work` while this thread is paused. If `work` is abandoned, this thread's cleanups run.
    fn waiting_for<T: Clone + 'static>(&self, work: Free<R, T>) -> Free<R, T> {
        match self.has_cleanup() {
            true => work.on_abandon(self.clone().abandon()),
            false => work,
        }
    }

    /// [`waiting_for`](Self::waiting_for) for several threads, which all have cleanups.
    fn all_waiting_for<T: Clone + 'static>(
        threads: &RedBlackTreeMap<usize, Self>,
        work: Free<R, T>,
    ) -> Free<R, T> {
        if threads.is_empty() {
            return work;
        }
        let threads = threads.clone();
        work.on_abandon(Free::defer(move || {
            let each = threads.values().cloned().map(Self::abandon);
            each.fold(Free::pure(()), Free::finally)
        }))
    }

    /// If just one of the two threads has ended, resumes the other without its interceptor.
    /// Otherwise each pause in a long chain of `par` would pass through an interceptor for every
    /// ended thread.
    fn survivor<B: Clone + 'static>(left: &Self, right: &Turn<R, B>) -> Option<Free<R, (A, B)>> {
        match (left, right) {
            (Self::Paused(rest), Turn::Last(b)) => {
                let (alone, b) = (rest.without_handler(())?, b.clone());
                Some(alone.map(|a: A| (a, b)))
            }
            (Self::Last(a), Turn::Paused(rest)) => {
                let (alone, a) = (rest.without_handler(())?, a.clone());
                Some(alone.map(|b: B| (a, b)))
            }
            _ => None,
        }
    }

    fn pausing(Yield::Pause(k): Yield) -> Reply<Yield, R, Self> {
        k.capture(|rest| Free::pure(Self::Paused(rest)))
    }
}
