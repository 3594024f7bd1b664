//! The natural semantics: `⟨S, s⟩ → s'`, with derivation trees.
//!
//! [`Natural`] gives each fragment's rules as an [`Inference`]. Only derivations count here: a run
//! that aborts has none, just as one that loops, and so a branch of `or` that does either is
//! hidden. The search for derivations is fair, and a *step* is one judgement.
//!
//! ```
//! use catawhile::prelude::*;
//!
//! let swap = stm! { (z := x; x := y); y := z }.natural()?;
//! let tree = swap.derive(&State::from([("x", 5), ("y", 7)]), Options::new());
//! assert_eq!(tree.result().unwrap().to_string(), "[x ↦ 7, y ↦ 5, z ↦ 5]");
//! assert!(tree.judgements().flat_map(|node| node.rule()).eq(["comp", "comp", "ass", "ass", "ass"]));
//! # Ok::<(), catawhile::Unsupported>(())
//! ```

mod attempt;
mod derivation;
mod inference;
mod kernel;
mod rules;
mod search;

pub(crate) use derivation::Subject;
pub use derivation::{Derivation, Judgement};
pub use inference::Inference;
pub use rules::Natural;

use search::{Search, is_its_own};

use super::Exploration;
use super::direct::{Denotation, Direct};
use super::operational::{Engine, Program};
use crate::runtime::{Options, RunError, State, Stop, Unsupported};
use crate::scheme::{Fix, Junction, Signature};
use crate::syntax::{Stm, Syntax, While};

/// A program under the natural semantics.
pub struct BigStep<L: Signature = While>(Program<L, Inference<L>>);

impl<L: Signature> Clone for BigStep<L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<L: Syntax> Stm<L> {
    /// The program under the natural semantics, which has all of While.
    pub fn natural(&self) -> Result<BigStep<L>, Unsupported>
    where
        L: Junction<Natural, Fix<L>, Inference<L>> + Junction<Direct, Denotation>,
    {
        let engine = Engine {
            name: "natural",
            evaluates_directly: true,
        };
        Program::new::<Natural>(engine, self.as_fix()).map(BigStep)
    }
}

impl<L: Syntax> BigStep<L> {
    /// The final state of the first derivation found, under the default [`Options`]. It keeps no
    /// tree. If there is none, the error is that of the first attempt that failed.
    pub fn run(&self, start: &State) -> Result<State, RunError> {
        self.run_with(start, Options::new())
    }

    /// [`run`](Self::run) under other options. After a choice, output is held back until it is
    /// known which attempt it belongs to.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let mut search = Search::new(&self.0, start, options.into());
        let (_, ending) = search.first();
        search.shared.world.conclude(ending)
    }

    /// [`run_with`](Self::run_with), and the tree.
    pub fn derive<'io>(&self, start: &State, options: impl Into<Options<'io>>) -> Derivation<L> {
        let mut search = Search::new(&self.0, start, options.into());
        search.record_trees();
        let (attempt, ending) = search.first();
        let world = &mut search.shared.world;
        let result = world.conclude(ending);
        Derivation::new(&attempt.events, result, world.meter().limits().clone())
    }

    /// The final state of every derivation. It reports no failure and no loop, since this
    /// semantics cannot tell them apart, and fails only if the input breaks.
    pub fn explore<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<Exploration, RunError> {
        let mut search = Search::new(&self.0, start, options.into());
        search.share_work();
        let mut found = Exploration::default();
        while let Some((parked, ending)) = search.next() {
            match ending {
                Ok(()) => {
                    found.note_final(search.shared.world.state(), || parked.schedule());
                    search.found_memory = found.memory();
                }
                Err(Stop::Failure(_) | Stop::Discarded) => {}
                Err(ref stop @ Stop::Limit(limit)) => {
                    found.note_limit(limit);
                    if !is_its_own(stop) {
                        break;
                    }
                }
                Err(stop) => return Err(RunError::new(stop, start.clone())),
            }
        }
        search
            .gave_up
            .into_iter()
            .for_each(|limit| found.note_limit(limit));
        Ok(found)
    }
}
