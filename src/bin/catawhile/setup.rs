//! What the commands that run a program start from, and how they show a state.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::BufReader;

use catawhile::{Limits, Options, Schedule, Scope, State, Var};
use clap::{Args, ValueEnum};
use serde_json::{Map, Value};

use crate::report::Result;
use crate::source::{Program, Source, initial_state};
use crate::watch::Watch;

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
    /// The side to take at each choice, as `explore` prints it
    #[arg(long, value_name = "LR…")]
    pub(crate) schedule: Option<Schedule>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum ScopeRule {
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
        self.state.splice(..0, self.source.take_spare_argument());
        let given = initial_state(self.state.iter().cloned(), limits)?;
        let program = self.source.read(limits)?;
        let globals = match &program {
            Program::While(program) => program.free_vars(),
            Program::Am(_) => BTreeSet::new(),
        };
        let mut start = State::from_iter(globals.into_iter().map(|var| (var, 0)));
        start.extend(given.iter());
        Ok((program, start))
    }

    /// The state that was given, unless a program was too.
    pub(crate) fn state_alone(&mut self, limits: &Limits) -> Option<Result<State>> {
        self.state.splice(..0, self.source.take_binding());
        self.source
            .is_empty()
            .then(|| initial_state(self.state.iter().cloned(), limits))
    }

    /// Whether there was any `NAME=INTEGER`.
    pub(crate) fn gave_state(&self) -> bool {
        !self.state.is_empty()
    }

    pub(crate) fn scope(&self) -> Scope {
        self.scope.into()
    }

    pub(crate) fn options<'io>(&self, limits: Limits, watch: &Watch) -> Options<'io> {
        let options = Options::new().limits(limits).scope(self.scope());
        options
            .schedule(self.schedule.clone().unwrap_or_default())
            .input(BufReader::new(watch.input()))
    }
}

impl From<ScopeRule> for Scope {
    fn from(rule: ScopeRule) -> Self {
        match rule {
            ScopeRule::Static => Self::Static,
            ScopeRule::Mixed => Self::Mixed,
            ScopeRule::Dynamic => Self::Dynamic,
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
