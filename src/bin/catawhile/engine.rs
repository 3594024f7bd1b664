//! Choosing what runs a program.

use std::cell::Cell;
use std::rc::Rc;

use catawhile::am::Code;
use catawhile::direct::StateFunction;
use catawhile::effect::{Alt, Free, Reply};
use catawhile::effectful::WhileRow;
use catawhile::{Limits, Options, RunError, Scope, State, Stm, Unsupported};
use clap::ValueEnum;

use crate::report::{Error, Result, note, refuse};
use crate::source::Program;

/// Fastest first.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Engine {
    /// The direct denotational semantics
    Denotational,
    /// The abstract machine
    Am,
    /// The free monad and its handlers
    Effects,
}

pub(crate) enum Prepared {
    Function(StateFunction),
    Code(Code),
    Computation(Free<WhileRow, ()>),
}

impl Engine {
    fn prepare(
        self,
        program: &Stm,
        scope: Scope,
        limits: &Limits,
    ) -> std::result::Result<Prepared, Unsupported> {
        Ok(match self {
            Self::Denotational => Prepared::Function(program.denotation()?),
            Self::Am => Prepared::Code(program.compile()?),
            Self::Effects => Prepared::Computation(program.computation_with(scope, limits.clone())),
        })
    }
}

/// The refusal, and which engines do take the program.
pub(crate) fn refusal(program: &Stm, why: &Unsupported) -> Error {
    let takes = |engine: &&Engine| {
        engine
            .prepare(program, Scope::Static, &Limits::new())
            .is_ok()
    };
    let able = Engine::value_variants()
        .iter()
        .filter(takes)
        .filter_map(Engine::to_possible_value);
    let names = Vec::from_iter(able.map(|engine| format!("`{}`", engine.get_name())));
    refuse(format!(
        "{why}; this program runs on {}",
        names.join(" and ")
    ))
}

impl Prepared {
    /// For the engine that was asked for, or else the fastest that has all the program's constructs.
    pub(crate) fn new(
        program: Program,
        engine: Option<Engine>,
        scope: Scope,
        limits: &Limits,
    ) -> Result<Self> {
        match (program, engine) {
            (Program::Am(code), None | Some(Engine::Am)) => Ok(Self::Code(code)),
            (Program::Am(_), _) => Err(refuse("machine code runs only on `--engine am`")),
            (Program::While(program), Some(engine)) => engine
                .prepare(&program, scope, limits)
                .map_err(|why| refusal(&program, &why)),
            (Program::While(program), None) => (Engine::value_variants().iter())
                .find_map(|engine| engine.prepare(&program, scope, limits).ok())
                .ok_or_else(|| refuse("no engine has all of this program's constructs")),
        }
    }

    pub(crate) fn run(
        self,
        start: &State,
        options: Options<'_>,
    ) -> std::result::Result<State, RunError> {
        match self {
            Self::Function(function) => function.run_with(start, options),
            Self::Code(code) => code.run_with(start, options),
            Self::Computation(computation) => {
                let has_chosen = Rc::new(Cell::new(false));
                let chooses = has_chosen.clone();
                let observed = computation.intercept(Free::pure, move |choice: Alt| {
                    chooses.set(true);
                    Reply::forward(choice)
                });
                let end = observed.execute(start, options);
                if has_chosen.get() {
                    note("this is one outcome of the program's choices; `explore` gives all");
                }
                end
            }
        }
    }
}
