//! `Fⁿ(⊥)`: the functions whose limit is `FIX F`.

use super::{Denotation, Direct, Meaning, StateFunction};
use crate::runtime::{Failure, Int, Options, RunError, State, Stop, Unsupported};
use crate::scheme::{Junction, Signature};
use crate::syntax::Stm;

/// A program's denotation with `Fⁿ(⊥)` in place of each loop's `FIX F`.
///
/// Wherever one approximation is defined, the next is too, with the same result.
///
/// ```
/// use catawhile::prelude::*;
///
/// let third = stm! { while !(x = 1) do (y := y * x; x := x - 1) }.approximation(3)?;
/// let from = |x| third.apply(&State::from([("x", x), ("y", 1)]), Options::new());
/// assert_eq!(from(3)?.unwrap()["y"], 6);
/// assert_eq!(from(4)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Approximation(StateFunction);

const BOTTOM: Failure = Failure::Stuck("⊥");

impl<L: Signature> Stm<L> {
    /// The `n`th approximation of the program's denotation.
    pub fn approximation(&self, n: u64) -> Result<Approximation, Unsupported>
    where
        L: Junction<Direct, Denotation>,
    {
        let direct = Direct {
            unfoldings: Some(n),
            ..Direct::new()
        };
        Meaning::by(direct, self)
            .map(StateFunction)
            .map(Approximation)
    }
}

impl Approximation {
    /// The final state from `start`, or `None` where the function is not defined.
    pub fn apply<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<Option<State>, RunError> {
        match self.0.run_with(start, options) {
            Err(error) if *error.stop() == Stop::Failure(BOTTOM) => Ok(None),
            other => other.map(Some),
        }
    }
}

impl Direct {
    /// Returns a loop's unfolding `F(g)` and its entry `g`. In an approximation they are wrapped to
    /// count unfoldings, which computes `Fⁿ(⊥)` without building `n` functions.
    pub(super) fn bound(
        &mut self,
        unfolding: Denotation,
        g: Denotation,
    ) -> (Denotation, Denotation) {
        let Some(n) = self.unfoldings else {
            return (unfolding, g);
        };
        let left = self.temporary();
        let use_one = Denotation::new(move |s| {
            if s.get(left).is_zero() {
                return Err(BOTTOM.into());
            }
            s.set(left, s.get(left).clone() - 1);
            Ok(())
        });
        (
            use_one.then(unfolding),
            Denotation::declare(left, Denotation::constant(Int::from(n)), g),
        )
    }
}
