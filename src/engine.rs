//! Choosing a semantics by name, at run time.

use std::fmt;

use crate::machine::am::{Assembly, Compiler};
use crate::machine::{am1, am2};
use crate::runtime::{Options, RunError, State, Unsupported};
use crate::scheme::{Fix, Junction};
use crate::semantics::continuation::{Continuations, Meaning};
use crate::semantics::direct::{Denotation, Direct};
use crate::semantics::effectful::{Action, Effectful};
use crate::semantics::natural::{Inference, Natural};
use crate::semantics::small_step::{Fine, Rule, Structural};
use crate::syntax::{Stm, Syntax};

/// Declares a trait that is just its bounds.
macro_rules! alias {
    ($(#[$doc:meta])* $name:ident = $($bound:tt)*) => {
        $(#[$doc])*
        pub trait $name: $($bound)* {}

        impl<L: $($bound)*> $name for L {}
    };
}

alias! {
    /// A language whose every fragment answers every [`Engine`], with a meaning or a refusal.
    /// `While` is one, and stays one with any [sugar](crate::Desugar).
    Runnable = Syntax
        + Junction<Direct, Denotation>
        + Junction<Compiler, Assembly>
        + Junction<Continuations, Meaning>
        + Junction<Effectful, Action>
        + Junction<Natural, Fix<Self>, Inference<Self>>
        + Junction<Structural, Fix<Self>, Rule<Self>>
        + Junction<Fine, Fix<Self>, Rule<Self>>
}

/// One of the ways to run a program. They agree on every program that both take, as long as
/// it makes no choice and meets no limit.
///
/// ```
/// use catawhile::Engine;
/// use catawhile::prelude::*;
///
/// let program = stm! { try x := 1 / 0 catch x := 7 };
/// for engine in Engine::taking(&program) {
///     assert_eq!(engine.run(&program, &State::new(), Options::new())?["x"], 7);
/// }
/// assert_eq!(Engine::Fine.prepare(&program).err().unwrap().construct(), "try");
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// [`direct`](crate::direct)
    Denotational,
    /// [`am`](crate::am)
    Am,
    /// [`am1`]
    Am1,
    /// [`am2`]
    Am2,
    /// [`continuation`](crate::continuation)
    Continuation,
    /// [`effectful`](crate::effectful)
    Effects,
    /// [`natural`](crate::natural)
    Natural,
    /// [`Structural`](crate::small_step::Structural)
    Structural,
    /// [`Fine`](crate::small_step::Fine)
    Fine,
}

/// A program that an engine has taken, ready for one run.
pub struct Prepared(Box<dyn FnOnce(&State, Options<'_>) -> Result<State, RunError>>);

impl Prepared {
    /// The final state from `start`.
    pub fn run<'io>(
        self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        self.0(start, options.into())
    }
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Denotational,
        Self::Am,
        Self::Am1,
        Self::Am2,
        Self::Continuation,
        Self::Effects,
        Self::Natural,
        Self::Structural,
        Self::Fine,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Denotational => "denotational",
            Self::Am => "am",
            Self::Am1 => "am1",
            Self::Am2 => "am2",
            Self::Continuation => "continuation",
            Self::Effects => "effects",
            Self::Natural => "natural",
            Self::Structural => "structural",
            Self::Fine => "fine",
        }
    }

    /// The engines that have all of the program's constructs.
    pub fn taking<L: Runnable>(program: &Stm<L>) -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|engine| engine.prepare(program).is_ok())
    }

    /// Does all that comes before a run, or says which construct the engine lacks.
    pub fn prepare<L: Runnable>(self, program: &Stm<L>) -> Result<Prepared, Unsupported> {
        macro_rules! runs {
            ($prepared:expr) => {{
                let prepared = $prepared.map_err(|refusal: Unsupported| refusal.by(self.name()))?;
                Box::new(move |start, options| prepared.run_with(start, options))
            }};
        }
        Ok(Prepared(match self {
            Self::Denotational => runs!(program.denotation()),
            Self::Am => runs!(program.compile()),
            Self::Am1 => runs!(program.compile().map(am1::Code::from)),
            Self::Am2 => runs!(program.compile().map(am2::Code::from)),
            Self::Continuation => runs!(program.continuation()),
            Self::Natural => runs!(program.natural()),
            Self::Structural => runs!(program.structural()),
            Self::Fine => runs!(program.fine()),
            Self::Effects => {
                let program = program.clone();
                Box::new(move |start, options| {
                    program
                        .computation_with(options.scope, options.limits.clone())
                        .execute(start, options)
                })
            }
        }))
    }

    /// [`prepare`](Self::prepare) on the fastest engine that has all of the program's constructs.
    pub fn prepare_any<L: Runnable>(program: &Stm<L>) -> Result<Prepared, Unsupported> {
        // The effects engine has every construct.
        Self::Denotational
            .prepare(program)
            .or_else(|_| Self::Effects.prepare(program))
    }

    /// Prepares the program and runs it.
    pub fn run<'io, L: Runnable>(
        self,
        program: &Stm<L>,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let prepared = self
            .prepare(program)
            .map_err(|refusal| RunError::new(refusal.into(), start.clone()))?;
        prepared.run(start, options)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
