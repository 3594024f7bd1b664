//! Whether two programs do the same.

use std::collections::HashSet;
use std::fmt;

use super::Exploration;
use super::samples::{Samples, simpler};
use crate::runtime::{Limit, Limits, Meter, Options, RunError, Scope, State, Unsupported};
use crate::scheme::{Signature, junction};
use crate::stm;
use crate::syntax::fragments::{Read, Specification, Write};
use crate::syntax::{Stm, While, well_sorted};

/// A comparison of two programs.
///
/// From a state, two programs are equivalent when they have the same final states, and agree on
/// being able to get stuck and on being able to loop. Under the [`natural`](Self::natural)
/// semantics only the final states count. Programs get an empty input.
///
/// `havoc` gives any integer, and only a few are tried. So the runs of a program with `havoc` can show
/// what it does, but never what it cannot do.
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
    pub(crate) programs: [Stm; 2],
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
    /// No difference was found, which proves nothing. It says why.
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
/// So that a state from which a program never ends does not take up the whole search.
const CONFIGURATIONS_A_STATE: u64 = 5_000;
const BYTES_A_STATE: usize = 16 << 20;

type Explorer = Box<dyn Fn(&State, Options<'_>) -> Result<Exploration, RunError>>;

// What needs the engines is inline, so that it is compiled only in a crate that compares.
impl Comparison {
    /// Under the structural semantics and the default limits.
    pub fn new(first: &Stm, second: &Stm) -> Self {
        Self {
            programs: [first.clone(), second.clone()],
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

    /// The limits for each exploration; that on time is for the whole comparison.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Compares them from one state.
    #[inline]
    pub fn at(&self, start: &State) -> Result<Verdict, Unsupported> {
        Ok(self.compare(&self.explorers()?, start, &self.limits))
    }

    /// Looks for a small state from which they differ. Finding none is not a proof.
    #[inline]
    pub fn search(&self) -> Result<Verdict, Unsupported> {
        let explorers = self.explorers()?;
        if self.programs[0].desugar() == self.programs[1].desugar() {
            return Ok(Verdict::Equivalent);
        }
        let meter = Meter::new(self.limits.clone());
        let both = self.programs[0].clone().then(self.programs[1].clone());
        // Each try costs as much as the programs are large.
        let size: usize = both.cata(|layer| 1 + While::children(layer).iter().sum::<usize>());
        let limits = (self.limits.clone())
            .max_states(self.limits.states.min(CONFIGURATIONS_A_STATE))
            .max_memory(self.limits.memory.min(BYTES_A_STATE + 256 * size))
            .max_bits(self.limits.bits.min(1 << 14));
        let differs = |start: &State| match self.compare(&explorers, start, &limits) {
            Verdict::Different(difference) => Some(difference),
            _ => None,
        };
        let mut tried = HashSet::new();
        let (variables, mut samples) = (both.free_vars(), Samples::new(both.as_fix()));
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

    #[inline]
    fn explorers(&self) -> Result<[Explorer; 2], Unsupported> {
        let explorer = |program: &Stm| -> Result<Explorer, Unsupported> {
            let program = with_sampled_havoc(program);
            if self.is_natural {
                let program = program.natural()?;
                return Ok(Box::new(move |start, options| {
                    program.explore(start, options)
                }));
            }
            let program = program.structural()?;
            Ok(Box::new(move |start, options| {
                Ok(program.explore(start, options)?.summary().clone())
            }))
        };
        Ok([explorer(&self.programs[0])?, explorer(&self.programs[1])?])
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
        let is_sampled = self.programs.each_ref().map(has_havoc);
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
            _ if self.programs.iter().any(has_io) => Verdict::Unknown(
                "their states agree, but input and output are not compared".to_owned(),
            ),
            _ if is_sampled.contains(&true) => Verdict::Unknown(
                "no difference showed, but only a few values of `havoc` were tried".to_owned(),
            ),
            _ => Verdict::Equivalent,
        }
    }
}

/// The program with a choice among a few values for each `havoc`, so that it reads no input for them.
fn with_sampled_havoc(program: &Stm) -> Stm {
    well_sorted(program.as_fix().rewrite(|node| match node.project()? {
        Specification::Havoc(x) => Some(stm! { #x := 0 or #x := 1 or #x := -1 }.into_fix()),
        Specification::Assume(_) => None,
    }))
}

fn has_havoc(program: &Stm) -> bool {
    let mut found = false;
    program.cata(|layer| {
        found |= junction!(
            |layer: Specification| matches!(layer, Specification::Havoc(_));
            else |_| false
        )(layer);
    });
    found
}

pub(crate) fn has_io(program: &Stm) -> bool {
    let mut found = false;
    program.cata(|layer| {
        found |= junction!(|Read(_)| true, |_: Write| true; else |_| false)(layer);
    });
    found
}
