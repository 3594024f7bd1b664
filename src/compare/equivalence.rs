//! Whether two programs behave the same.

use std::collections::HashSet;
use std::fmt;

use super::compared::{Compared, Explorer};
use super::samples::{Samples, simpler};
use crate::engine::Runnable;
use crate::runtime::{Failure, Limit, Limits, Meter, Options, Scope, State, Unsupported};
use crate::semantics::Exploration;
use crate::syntax::{HasCore, Stm};

/// A comparison of two programs.
///
/// From a state, two programs are equivalent when they have the same final states, and agree on
/// being able to get stuck and on being able to loop. Under the [`natural`](Self::natural)
/// semantics only the final states count. Programs get an empty input.
///
/// `havoc` gives any integer, and only a few are tried. So the runs of a program with `havoc` can
/// show that an outcome is possible, but never that one is impossible.
///
/// ```
/// use catawhile::equivalence::{Comparison, Verdict};
/// use catawhile::prelude::*;
///
/// let (once, twice) = (stm! { y := x + x }, stm! { y := x * x });
/// let Verdict::Different(difference) = Comparison::new(&once, &twice).search()? else { panic!() };
/// assert_eq!(difference.witness().to_string(), "[x ↦ 1, y ↦ 0]");
///
/// let from_two = Comparison::new(&once, &twice).at(&State::from([("x", 2)]))?;
/// assert!(matches!(from_two, Verdict::Equivalent));
/// # Ok::<(), catawhile::Unsupported>(())
/// ```
#[derive(Debug, Clone)]
pub struct Comparison {
    pub(crate) programs: [Compared; 2],
    is_natural: bool,
    scope: Scope,
    limits: Limits,
}

/// What a [`Comparison`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Verdict {
    /// It was proved: every run from the one state was followed, the programs are the same, or the
    /// solver showed it.
    Equivalent,
    /// They differ.
    Different(Difference),
    /// No difference was found, which proves nothing. The text says why there is no proof.
    Unknown(String),
}

/// A state from which two programs differ. Its `Display` says how.
#[derive(Debug, Clone)]
pub struct Difference {
    witness: State,
    how: String,
}

impl Difference {
    /// The initial state.
    pub fn witness(&self) -> &State {
        &self.witness
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "from {}, {}", self.witness, self.how)
    }
}

const STATES_TRIED: usize = 200;
/// Limits for each initial state, so that one endless run cannot use up the whole search.
const CONFIGURATIONS_A_STATE: u64 = 5_000;
const BYTES_A_STATE: usize = 16 << 20;

impl Comparison {
    /// Under the structural semantics and the default limits.
    // `#[inline]` keeps the engines from being instantiated for it, except in a crate that calls
    // it.
    #[inline]
    pub fn new(first: &Stm, second: &Stm) -> Self {
        Self::of(first, second)
    }

    /// [`new`](Self::new), for programs of any language.
    ///
    /// Sugar counts as what it is short for. A primitive of your own is known only by its runs, so
    /// a program that has one can be found different, but never equivalent.
    ///
    /// ```
    /// use catawhile::equivalence::{Comparison, Verdict};
    /// use catawhile::prelude::*;
    ///
    /// operator! { fn larger(a: Int, b: Int) -> Int { a.max(b) } }
    /// language! { Mine = While + Larger }
    ///
    /// let comparison = Comparison::of(&stm! { in Mine; y := larger(x, 0) }, &stm! { in Mine; y := x });
    /// let Verdict::Different(difference) = comparison.search()? else { panic!() };
    /// assert_eq!(difference.witness()["x"], -1);
    /// # Ok::<(), catawhile::Unsupported>(())
    /// ```
    pub fn of<L: Runnable + HasCore>(first: &Stm<L>, second: &Stm<L>) -> Self {
        Self {
            programs: [first, second].map(Compared::new),
            is_natural: false,
            scope: Scope::Static,
            limits: Limits::new(),
        }
    }

    /// Under the natural semantics, which has procedures, with this scope rule.
    #[must_use]
    pub fn natural(self, scope: Scope) -> Self {
        Self {
            is_natural: true,
            scope,
            ..self
        }
    }

    /// Sets the limits for each exploration. The time limit applies to the whole comparison.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Compares them from one state.
    pub fn at(&self, start: &State) -> Result<Verdict, Unsupported> {
        Ok(self.compare(&self.explorers()?, start, &self.limits))
    }

    /// Looks for a small state from which they differ. Finding none is not a proof.
    pub fn search(&self) -> Result<Verdict, Unsupported> {
        let explorers = self.explorers()?;
        let [first, second] = &self.programs;
        if first.is_same_as(second) {
            return Ok(Verdict::Equivalent);
        }
        let meter = Meter::new(self.limits.clone());
        // Each try costs time and memory in proportion to the programs' size.
        let size = 1 + first.size + second.size;
        let limits = (self.limits.clone())
            .max_states(self.limits.states.min(CONFIGURATIONS_A_STATE))
            .max_memory(self.limits.memory.min(BYTES_A_STATE + 256 * size))
            .max_bits(self.limits.bits.min(1 << 14));
        let differs = |start: &State| match self.compare(&explorers, start, &limits) {
            Verdict::Different(difference) => Some(difference),
            _ => None,
        };
        let mut tried = HashSet::new();
        let variables = &first.variables | &second.variables;
        let mut samples = Samples::around(&first.numerals | &second.numerals);
        for start in (0..STATES_TRIED.min(1 + 1_000_000 / size))
            .map(|round| samples.state(&variables, round))
        {
            if let Err(limit) = meter.poll() {
                return Ok(Verdict::Unknown(limit.to_string()));
            }
            if let Some(mut least) = tried
                .insert(start.clone())
                .then(|| differs(&start))
                .flatten()
            {
                while let Some(smaller) = simpler(&least.witness)
                    .iter()
                    .find_map(differs)
                    .filter(|_| meter.poll().is_ok())
                {
                    least = smaller;
                }
                return Ok(Verdict::Different(least));
            }
        }
        Ok(Verdict::Unknown(format!(
            "no difference showed from {} states, which proves nothing",
            tried.len()
        )))
    }

    fn explorers(&self) -> Result<[Explorer; 2], Unsupported> {
        let explorer = |index: usize| self.programs[index].sampled.explorer(self.is_natural);
        Ok([explorer(0)?, explorer(1)?])
    }

    fn compare(&self, explorers: &[Explorer; 2], start: &State, limits: &Limits) -> Verdict {
        let options = || {
            Options::new()
                .limits(limits.clone())
                .scope(self.scope)
                .input(std::io::empty())
        };
        let [first, second] = explorers
            .each_ref()
            .map(|explore| explore(start, options()).expect("an empty input cannot break"));
        let is_opaque = self.programs.each_ref().map(|each| each.is_opaque);
        // A user's primitive may hide a `havoc`, so running out of input need not mean being stuck.
        let wants_input =
            |runs: &Exploration| matches!(runs.failure(), Some((Failure::EndOfInput, _)));
        if is_opaque[0] && wants_input(&first) || is_opaque[1] && wants_input(&second) {
            return Verdict::Unknown("a program reads input, which is not compared".to_owned());
        }
        let is_sampled = self.programs.each_ref().map(|each| each.has_havoc);
        let only = |one: &Exploration, other: &Exploration, other_is_sampled: bool| {
            let ends = HashSet::<&State>::from_iter(other.finals().map(|(end, _)| end));
            let end = one
                .finals()
                .find(|(end, _)| !ends.contains(end))
                .map(|(end, _)| format!("end in {end}"));
            let failure = one
                .failure()
                .filter(|_| other.failure().is_none())
                .map(|(why, _)| format!("get stuck ({why})"));
            let looping = one
                .looping()
                .filter(|_| other.looping().is_none())
                .map(|_| "loop".to_owned());
            end.or(failure)
                .or(looping)
                .filter(|_| other.limit().is_none() && !other_is_sampled)
        };
        let how = (only(&first, &second, is_sampled[1])
            .map(|what| format!("only the first can {what}")))
        .or_else(|| {
            only(&second, &first, is_sampled[0]).map(|what| format!("only the second can {what}"))
        });
        let limit: Option<Limit> = first.limit().or(second.limit());
        match (how, limit) {
            (Some(how), _) => Verdict::Different(Difference {
                witness: start.clone(),
                how,
            }),
            (None, Some(limit)) => Verdict::Unknown(limit.to_string()),
            _ if self.programs.iter().any(|each| each.has_io) => Verdict::Unknown(
                "their states agree, but input and output are not compared".to_owned(),
            ),
            _ if is_sampled.contains(&true) => Verdict::Unknown(
                "no difference showed, but only a few values of `havoc` were tried".to_owned(),
            ),
            _ if is_opaque.contains(&true) => Verdict::Unknown(
                "their states agree, but a construct may have effects that are not compared"
                    .to_owned(),
            ),
            _ => Verdict::Equivalent,
        }
    }
}
