//! The effect of appending to a log.

use rpds::List;

use super::parameter::Growing;
use crate::effect::{Free, Member, Reply, Row, effect};

effect! {
    /// A log that can only be added to.
    ///
    /// # Laws
    ///
    /// ```text
    /// pure(a).listen()           = pure((a, []))
    /// tell(w).listen()           = tell(w); pure(((), [w]))
    /// heard(m; n)                = heard(m) ++ heard(n)
    /// m.listen().map(|(a, _)| a) = m
    /// ```
    ///
    /// Here `heard(m)` is `m.listen().map(|(_, entries)| entries)`.
    #[derive(Debug)]
    pub enum Writer<W> {
        /// Adds an entry.
        Tell(entry: W),
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Writer`] by extending `log`, and returns the log with the result.
    pub fn run_writer<W: Clone + 'static, Log: Extend<W> + Clone + 'static, I>(
        self,
        log: Log,
    ) -> Free<R::Rest, (A, Log)>
    where
        R: Member<Writer<W>, I>,
    {
        self.handle_with(
            Growing::new(log),
            |result, log| Free::pure((result, log.finish())),
            |Writer::Tell(entry, k), log| {
                log.push(entry);
                k.resume(())
            },
        )
    }

    /// Runs `self`, and gives beside its result the entries that it added to the log.
    ///
    /// Only entries that stay in the log are reported: an entry that a [`catch`](Self::catch) rolls
    /// back is left out here too. After a choice within `self`, each branch reports the entries on
    /// its own path.
    ///
    /// ```
    /// use catawhile::effect::{Free, Row, Throw, Writer};
    ///
    /// let failing: Free<Row![Writer<u8>, Throw<()>], ()> = Writer::tell(1).then(Throw::throw(()));
    /// let heard = failing.catch(|()| Writer::tell(2)).listen().map(|((), heard)| heard);
    ///
    /// let rolled_back = heard.clone().run_writer(Vec::<u8>::new()).result::<(), _>();
    /// assert_eq!(rolled_back.run(), Ok((vec![2], vec![2])));
    /// let kept = heard.result::<(), _>().run_writer(Vec::<u8>::new());
    /// assert_eq!(kept.run(), (Ok(vec![1, 2]), vec![1, 2]));
    /// ```
    pub fn listen<W: Clone + 'static, I>(self) -> Free<R, (A, Vec<W>)>
    where
        R: Member<Writer<W>, I>,
    {
        // Each `catch` and choice inside `self` clones the parameter, so it is a persistent list.
        self.intercept_revocably(
            List::new(),
            |result, latest_first: List<W>| {
                let mut heard = Vec::from_iter(latest_first.iter().cloned());
                heard.reverse();
                Free::pure((result, heard))
            },
            |Writer::<W>::Tell(entry, k), heard| {
                heard.push_front_mut(entry.clone());
                Reply::forward(Writer::Tell(entry, k))
            },
        )
    }
}
