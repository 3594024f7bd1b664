//! Testing that a language's semantics agree.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use crate::engine::{Engine, Runnable};
use crate::runtime::{Limits, Options, RunError, State, Stop};
use crate::syntax::arbitrary::arbitrary_without;
use crate::syntax::fragments::{Choice, Parallel};
use crate::syntax::rule::Rule;
use crate::syntax::{Stm, Syntax};

type Semantics<L> = Box<dyn Fn(&Stm<L>, &State, Options<'_>) -> Result<State, RunError>>;

/// A test that semantics of the language `L` give the same state, output and failure, on random
/// programs and states. It is seeded, so it gives the same answer every time.
///
/// ```
/// use catawhile::Agreement;
/// use catawhile::prelude::*;
///
/// Agreement::<Core>::of_every_engine().check()?;
///
/// let mistake = Agreement::<Core>::new()
///     .semantics("direct", |program, start, options| program.run_with(start, options))
///     .semantics("lazy", |_, start, _| Ok(start.clone()))
///     .check()
///     .unwrap_err();
/// assert!(mistake.to_string().starts_with("`direct` and `lazy` disagree"));
/// # Ok::<(), catawhile::Disagreement>(())
/// ```
///
/// A run that meets a limit or is refused is compared with no other. Programs have no `or` or
/// `par`, on which semantics may rightly differ.
pub struct Agreement<L: Syntax> {
    semantics: Vec<(&'static str, Semantics<L>)>,
    left_out: Vec<&'static Rule>,
    cases: usize,
    seed: u64,
}

/// Why [`Agreement::check`] failed. Its `Debug` is its message, so that `unwrap` reads well.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Disagreement(String);

/// Everything observable about a run.
#[derive(PartialEq)]
struct Observation {
    result: Result<State, RunError>,
    output: Vec<u8>,
}

impl<L: Syntax> Agreement<L> {
    /// A test with no semantics yet.
    pub fn new() -> Self {
        let (semantics, left_out) = Default::default();
        let all = Self {
            semantics,
            left_out,
            cases: 300,
            seed: 0,
        };
        all.without::<Choice>().without::<Parallel>()
    }

    /// A test of every [`Engine`].
    pub fn of_every_engine() -> Self
    where
        L: Runnable,
    {
        Engine::ALL.iter().fold(Self::new(), |test, engine| {
            test.semantics(engine.name(), |program, start, options| {
                engine.run_with(program, start, options)
            })
        })
    }

    /// Adds a semantics. It must obey the options' limits, since random programs may not end.
    #[must_use]
    pub fn semantics(
        mut self,
        name: &'static str,
        run: impl Fn(&Stm<L>, &State, Options<'_>) -> Result<State, RunError> + 'static,
    ) -> Self {
        self.semantics.push((name, Box::new(run)));
        self
    }

    /// Leaves the fragment `F` out of the programs.
    #[must_use]
    pub fn without<F: Syntax>(mut self) -> Self {
        self.left_out.extend((0..F::RULES).map(F::rule));
        self
    }

    /// How many programs to try, and from which seed. By default, 300 from the seed 0.
    #[must_use]
    pub fn cases(self, cases: usize, seed: u64) -> Self {
        Self {
            cases,
            seed,
            ..self
        }
    }

    /// Runs the test. The error has a shrunk program and state on which two semantics differ, or
    /// names a semantics that could never be compared with another.
    pub fn check(&self) -> Result<(), Disagreement> {
        let mut g = Gen::from_size_and_seed(30, self.seed);
        let mut was_compared = vec![false; self.semantics.len()];
        for _ in 0..self.cases {
            let mut case = (
                arbitrary_without(&self.left_out, &mut g),
                State::arbitrary(&mut g),
            );
            let Some(mut found) = self.compare(&case, &mut was_compared) else {
                continue;
            };
            while let Some(smaller) = case
                .shrink()
                .find_map(|case| Some((self.compare(&case, &mut was_compared)?, case)))
            {
                (found, case) = smaller;
            }
            return Err(found);
        }
        match was_compared.iter().position(|was| !was) {
            Some(index) => Err(Disagreement(format!(
                "no run of `{}` could be compared with another",
                self.semantics[index].0
            ))),
            None => Ok(()),
        }
    }

    fn compare(
        &self,
        (program, start): &(Stm<L>, State),
        was_compared: &mut [bool],
    ) -> Option<Disagreement> {
        let mut runs = (self.semantics.iter().enumerate()).filter_map(|(index, (name, run))| {
            Some((index, name, Observation::of(run, program, start)?))
        });
        let (first, ours, expected) = runs.next()?;
        let (_, theirs, found) = runs.find(|(index, _, found)| {
            (was_compared[first], was_compared[*index]) = (true, true);
            *found != expected
        })?;
        Some(Disagreement(format!(
            "`{ours}` and `{theirs}` disagree on `{program}` from {start}:\n  {ours} {expected}\n  {theirs} {found}"
        )))
    }
}

impl<L: Syntax> Default for Agreement<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl Observation {
    fn of<L: Syntax>(run: &Semantics<L>, program: &Stm<L>, start: &State) -> Option<Self> {
        let (limits, mut output) = (Limits::new().max_steps(1000).max_bits(1024), Vec::new());
        let options = Options::new().limits(limits).input("3 -1 0 7".as_bytes());
        let result = run(program, start, options.output(&mut output));
        let stop = result.as_ref().err().map(RunError::stop);
        matches!(stop, None | Some(Stop::Failure(_) | Stop::Discarded))
            .then_some(Self { result, output })
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.output.is_empty() {
            write!(f, "writes {:?} and ", String::from_utf8_lossy(&self.output))?;
        }
        match &self.result {
            Ok(end) => write!(f, "ends in {end}"),
            Err(error) => write!(f, "fails in {}: {error}", error.state()),
        }
    }
}

impl fmt::Debug for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
