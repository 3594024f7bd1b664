use super::parameter::Growing;
use crate::effect::{Free, Member, Row, effect};

effect! {
    /// A log that can only be added to.
    #[derive(Debug)]
    pub enum Writer<W> {
        /// Adds an entry.
        Tell(entry: W),
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Writer`] by extending `log`, and gives that beside the result.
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
}
