//! Choosing a semantics by name, at run time.

mod prepared;

pub use prepared::Prepared;

use std::fmt;
use std::sync::Arc;

use prepared::Runner;

use crate::check::check_imports;
use crate::extended::Extended;
use crate::machine::am::{Assembly, Compiler};
use crate::machine::{am1, am2, vm};
use crate::runtime::{Options, RunError, State, Unsupported};
use crate::scheme::{Fix, Junction, Signature};
use crate::semantics::continuation::{Continuations, Meaning};
use crate::semantics::direct::{Denotation, Direct, Imports, Quoted, as_built_in, as_code};
use crate::semantics::effectful::{Action, Effectful};
use crate::semantics::natural::{Inference, Natural};
use crate::semantics::small_step::{Fine, Rule, Structural};
use crate::syntax::{Stm, Syntax, While, well_sorted};

/// Declares a trait alias: a trait with a blanket impl for every type that meets its bounds.
macro_rules! alias {
    ($(#[$doc:meta])* $name:ident = $($bound:tt)*) => {
        $(#[$doc])*
        pub trait $name: $($bound)* {}

        impl<L: $($bound)*> $name for L {}
    };
}

alias! {
    /// A language in which every fragment has an algebra for every [`Engine`], which gives either a
    /// meaning or a refusal. `While` is one, and stays one with any [sugar](crate::Desugar). The
    /// trait is implemented automatically.
    ///
    /// These bounds will not grow: any later engine is built on one of them, as the `vm` is on the
    /// compiler.
    Runnable = Syntax
        + Signature<Layer<Fix<Self>>: Send + Sync>
        + Junction<Direct, Denotation>
        + Junction<Compiler, Assembly>
        + Junction<Continuations, Meaning>
        + Junction<Effectful, Action>
        + Junction<Natural, Fix<Self>, Inference<Self>>
        + Junction<Structural, Fix<Self>, Rule<Self>>
        + Junction<Fine, Fix<Self>, Rule<Self>>
}

/// One of the ways to run a program. Any two engines agree on every program that both accept, as
/// long as it makes no choice and meets no limit.
///
/// ```
/// use catawhile::Engine;
/// use catawhile::prelude::*;
///
/// let program = stm! { try x := 1 / 0 catch x := 7 };
/// for engine in Engine::taking(&program) {
///     assert_eq!(engine.run(&program, &State::new())?["x"], 7);
/// }
/// assert_eq!(Engine::Fine.prepare(&program).err().unwrap().construct(), "try");
/// # Ok::<(), catawhile::RunError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// [`vm`]. Under mixed or dynamic scope, it and `Jit` run a program that has routines on
    /// `Denotational` instead.
    Vm,
    /// [`jit`](crate::jit)
    #[cfg(feature = "jit")]
    Jit,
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

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Vm,
        #[cfg(feature = "jit")]
        Self::Jit,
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
            Self::Vm => "vm",
            #[cfg(feature = "jit")]
            Self::Jit => "jit",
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

    /// The engines that support all of the program's constructs.
    pub fn taking<L: Runnable>(program: &Stm<L>) -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|engine| engine.prepare(program).is_ok())
    }

    /// Compiles the program for this engine, or says which construct the engine lacks.
    pub fn prepare<L: Runnable>(self, program: &Stm<L>) -> Result<Prepared, Unsupported> {
        macro_rules! runs {
            ($prepared:expr) => {{
                let prepared = $prepared.map_err(|refusal: Unsupported| refusal.by(self.name()))?;
                Arc::new(move |start, options| prepared.run_with(start, options))
            }};
        }
        let run: Runner = match self {
            Self::Vm => return interpreted(program),
            #[cfg(feature = "jit")]
            Self::Jit => {
                let lowered = program.vm().map_err(|refusal| refusal.by("jit"))?;
                let native = crate::jit::Program::from(lowered.clone());
                return Ok(on_vm(
                    program,
                    lowered,
                    Arc::new(move |start, options| native.run_with(start, options)),
                ));
            }
            Self::Denotational => runs!(program.denotation()),
            Self::Am => runs!(program.compile()),
            Self::Am1 => runs!(program.compile().map(am1::Code::from)),
            Self::Am2 => runs!(program.compile().map(am2::Code::from)),
            Self::Natural => runs!(program.natural()),
            Self::Structural => runs!(program.structural()),
            Self::Fine => runs!(program.fine()),
            // Its meanings use `Rc` and cannot cross threads, so each run folds the program again.
            Self::Continuation => {
                let program = program.continuation().map(|_| program.clone())?;
                Arc::new(move |start, options| program.continuation()?.run_with(start, options))
            }
            Self::Effects => on_effects(program),
        };
        Ok(off_vm(program, run, Unsupported::new(self.name(), "pause")))
    }

    /// Prepares the program and runs it from `start`, under the default [`Options`].
    pub fn run<L: Runnable>(self, program: &Stm<L>, start: &State) -> Result<State, RunError> {
        self.run_with(program, start, Options::new())
    }

    /// [`run`](Self::run) under other options.
    pub fn run_with<'io, L: Runnable>(
        self,
        program: &Stm<L>,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError> {
        let prepared = self
            .prepare(program)
            .map_err(|refusal| RunError::new(refusal.into(), start.clone()))?;
        prepared.run_with(start, options)
    }
}

impl<L: Signature + 'static> Stm<L> {
    /// Runs the program from `start`, under the default [`Options`], and gives the final state.
    ///
    /// It uses the fastest [`Engine`] that supports the program's constructs, in any language of
    /// built-in fragments, [sugar](crate::Desugar) and [operators](crate::kernel::operator). A
    /// primitive of your own needs only a [direct](crate::direct) algebra, and a program that uses
    /// it runs on that semantics; [`prepare`](Self::prepare) would use its other algebras too.
    pub fn run(&self, start: &State) -> Result<State, RunError>
    where
        L: Junction<Direct, Denotation>,
    {
        self.run_with(start, Options::new())
    }

    /// [`run`](Self::run) under other options. If they have a [host](crate::host), every call is
    /// first checked against the routines and the host functions.
    pub fn run_with<'io>(
        &self,
        start: &State,
        options: impl Into<Options<'io>>,
    ) -> Result<State, RunError>
    where
        L: Junction<Direct, Denotation>,
    {
        self.run_on_fastest(start, options.into())
    }

    /// This is never inlined, so that other crates reuse the [`PRECOMPILED`] copies.
    #[inline(never)]
    fn run_on_fastest(&self, start: &State, options: Options<'_>) -> Result<State, RunError>
    where
        L: Junction<Direct, Denotation>,
    {
        if let Some(host) = options.lent_host() {
            check_imports(&Imports::of(self.as_fix()), host)
                .map_err(|mistake| mistake.before(start))?;
        }
        if let Some(program) =
            as_code(self.as_fix()).and_then(|code| vm::Program::try_from(code).ok())
            && program.has_scope(options.scope)
        {
            return program.run_with(start, options);
        }
        let refusal = match self.denotation() {
            Ok(function) => return function.run_with(start, options),
            Err(refusal) => refusal,
        };
        match as_built_in(self.as_fix()) {
            Some(plain) => run_on_effects(plain, start, options),
            None => Err(RunError::new(refusal.into(), start.clone())),
        }
    }
}

type Run<L> = fn(&Stm<L>, &State, Options<'_>) -> Result<State, RunError>;
type Prepare<L> = fn(&Stm<L>) -> Prepared;

/// Naming the entry points for the two built-in languages makes this crate compile them, so that a
/// user's crate only links to them. That needs `#[inline(never)]`, which they and their folds have.
pub static PRECOMPILED: (Run<While>, Prepare<While>, Run<Extended>, Prepare<Extended>) = (
    Stm::run_on_fastest,
    Stm::prepare,
    Stm::run_on_fastest,
    Stm::prepare,
);

/// This is not generic, so that a user's crate does not compile the effect semantics again.
fn run_on_effects(
    program: Fix<Quoted>,
    start: &State,
    options: Options<'_>,
) -> Result<State, RunError> {
    let program: Stm<Quoted> = well_sorted(program);
    let computation = program.computation_with(options.scope);
    computation.execute(start, options)
}

impl<L: Signature> Stm<L> {
    /// Compiles the program once for many runs, on the fastest [`Engine`] that supports it.
    ///
    /// ```
    /// use catawhile::prelude::*;
    ///
    /// let square = stm! { y := x * x }.prepare();
    /// for x in 0..100 {
    ///     assert_eq!(square.run(&State::from([("x", x)]))?["y"], x * x);
    /// }
    /// # Ok::<(), catawhile::RunError>(())
    /// ```
    // With the bound on the impl, rustc would not name the algebra that a language lacks.
    #[inline(never)]
    pub fn prepare(&self) -> Prepared
    where
        L: Runnable,
    {
        let refusal = match interpreted(self) {
            Ok(prepared) => return prepared,
            Err(refusal) => refusal,
        };
        let run: Runner = match self.denotation() {
            Ok(function) => Arc::new(move |start, options| function.run_with(start, options)),
            Err(_) => on_effects(self),
        };
        off_vm(self, run, refusal)
    }
}

/// Runs on the effect semantics, which supports every construct.
fn on_effects<L: Runnable>(program: &Stm<L>) -> Runner {
    let program = program.clone();
    Arc::new(move |start, options| {
        program
            .computation_with(options.scope)
            .execute(start, options)
    })
}

/// Prepares a program that does not run on the register machine. Its runs cannot pause, and
/// `refusal` says why.
fn off_vm<L: Runnable>(program: &Stm<L>, run: Runner, refusal: Unsupported) -> Prepared {
    let program = program.clone();
    let imports = Box::new(move || Imports::of(program.as_fix()));
    Prepared::new(run, Err(refusal), imports)
}

fn interpreted<L: Runnable>(program: &Stm<L>) -> Result<Prepared, Unsupported> {
    let lowered = program.vm()?;
    let machine = lowered.clone();
    let run: Runner = Arc::new(move |start, options| machine.run_with(start, options));
    Ok(on_vm(program, lowered, run))
}

/// Prepares a program that has been lowered. `fast` runs it under the scope rules that the register
/// machine supports, and the direct semantics under the others.
fn on_vm<L: Runnable>(program: &Stm<L>, lowered: vm::Program, fast: Runner) -> Prepared {
    // The term is kept only if it may be needed, as it is larger than its code.
    if !lowered.has_calls() {
        return Prepared::new(fast, Ok(lowered), Box::new(Imports::default));
    }
    let (term, machine) = (program.clone(), lowered.clone());
    let run: Runner = Arc::new(
        move |start, options| match machine.has_scope(options.scope) {
            true => fast(start, options),
            false => term.denotation()?.run_with(start, options),
        },
    );
    let program = program.clone();
    Prepared::new(
        run,
        Ok(lowered),
        Box::new(move || Imports::of(program.as_fix())),
    )
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
