//! What `run` and `explore` both start from, and how they show a state.

use std::collections::BTreeSet;
use std::ffi::OsString;

use catawhile::{Limits, Scope, State, Var};
use clap::{Args, ValueEnum};
use serde_json::{Map, Value};

use crate::report::Result;
use crate::source::{Program, Source, initial_state};

#[derive(Args)]
pub(crate) struct Setup {
    #[command(flatten)]
    source: Source,
    /// The initial state; any other variable is 0
    #[arg(value_name = "NAME=INTEGER")]
    state: Vec<OsString>,
    /// What the names in a procedure refer to
    #[arg(long, value_enum, default_value_t)]
    scope: ScopeRule,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum ScopeRule {
    /// What they did where it was declared
    #[default]
    Static,
    /// Static for procedures, dynamic for variables
    Mixed,
    /// What they do where it is called
    Dynamic,
}

impl Setup {
    /// The program, and its initial state, which lists each of its global variables.
    pub(crate) fn read(&mut self, limits: &Limits) -> Result<(Program, State)> {
        let bindings = self
            .source
            .take_spare_argument()
            .into_iter()
            .chain(self.state.drain(..));
        let given = initial_state(bindings, limits)?;
        let program = self.source.read(limits)?;
        let globals = match &program {
            Program::While(program) => program.free_vars(),
            Program::Am(_) => BTreeSet::new(),
        };
        let mut start = State::from_iter(globals.into_iter().map(|var| (var, 0)));
        start.extend(given.iter());
        Ok((program, start))
    }

    pub(crate) fn scope(&self) -> Scope {
        match self.scope {
            ScopeRule::Static => Scope::Static,
            ScopeRule::Mixed => Scope::Mixed,
            ScopeRule::Dynamic => Scope::Dynamic,
        }
    }
}

/// `end` without the zeros that `start` does not list: those of local variables.
pub(crate) fn without_locals(end: &State, start: &State) -> State {
    let listed: BTreeSet<&Var> = start.iter().map(|(var, _)| var).collect();
    end.iter()
        .filter(|(var, value)| !value.is_zero() || listed.contains(var))
        .collect()
}

pub(crate) fn state_json(state: &State) -> Value {
    Map::from_iter(
        state
            .iter()
            .map(|(name, value)| (name.to_string(), value.to_string().into())),
    )
    .into()
}
