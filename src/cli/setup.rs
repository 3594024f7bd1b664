//! What the commands that run a program start from, and how they show a state.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::BufReader;

use clap::{Args, ValueEnum};
use serde_json::{Map, Value};

use super::Supported;
use super::input::Input;
use super::program::Program;
use super::report::{Result, refuse};
use super::source::{Source, initial_state};
use super::text::Text;
use crate::languages::{cil, sal1};
use crate::{Int, Limits, Meter, Options, Schedule, Scope, State, Var};

#[derive(Args)]
pub(super) struct Setup {
    #[command(flatten)]
    pub(super) source: Source,
    /// The initial state; any other variable is 0
    #[arg(value_name = "NAME=INTEGER")]
    state: Vec<OsString>,
    /// CIL's store [default: zeros up to the highest location named]
    #[arg(long, value_name = "3,4,5", allow_hyphen_values = true)]
    store: Option<String>,
    /// What the names in a procedure refer to
    #[arg(long, value_enum, default_value_t)]
    scope: ScopeRule,
    /// The side to take at each choice, as `explore` prints it
    #[arg(long, value_name = "LR…")]
    pub(super) schedule: Option<Schedule>,
}

/// A program, and what it starts from.
pub(super) struct Job<L: Supported> {
    pub(super) program: Program<L>,
    pub(super) text: Text,
    /// It lists each global variable, or each of CIL's locations.
    pub(super) start: State,
}

impl<L: Supported> Job<L> {
    /// Refuses a SAL1 expression that uses a name with no value.
    pub(super) fn check_names(&self) -> Result<()> {
        let Program::Sal1(expression) = &self.program else {
            return Ok(());
        };
        sal1::check(expression, |name| self.start.lists(name))
            .map_err(|error| self.text.ill_formed(&error))
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum ScopeRule {
    /// What they did where it was declared
    #[default]
    Static,
    /// Static for procedures, dynamic for variables
    Mixed,
    /// What they do where it is called
    Dynamic,
}

impl Setup {
    pub(super) fn read<L: Supported>(&mut self, limits: &Limits) -> Result<Job<L>> {
        self.state.splice(..0, self.source.take_spare_argument());
        let given = initial_state(self.state.iter().cloned(), limits)?;
        let (program, text) = self.source.read::<L>(limits, &given)?;
        let start = match &program {
            Program::Cil(phrase) => State::from(&self.store(phrase, limits)?),
            _ if self.store.is_some() => {
                return Err(refuse("`--store` is for `--lang cil`; give `NAME=INTEGER`"));
            }
            Program::While(program) => listing(program.free_vars(), &given),
            Program::Sil(program) => listing(program.free_vars(), &given),
            _ => given,
        };
        Ok(Job {
            program,
            text,
            start,
        })
    }

    fn store(&self, phrase: &cil::Typed, limits: &Limits) -> Result<cil::Store> {
        /// Roughly what a location costs, in the states that a run makes.
        const BYTES: usize = 512;
        if self.gave_state() {
            return Err(refuse(
                "CIL has no names: give its store, as in `--store 3,4,5`",
            ));
        }
        let Some(store) = &self.store else {
            let size = phrase.highest_location();
            Meter::new(limits.clone())
                .admit_memory(size.saturating_mul(BYTES))
                .map_err(|_| {
                    refuse(
                        "a store up to the highest location is too large: give one with `--store`",
                    )
                })?;
            return Ok((0..size).map(|_| 0).collect());
        };
        let value = |text: &str| {
            Int::parse_with(text.trim(), limits)
                .map_err(|error| refuse(format!("in `--store`, at `{text}`: {error}")))
        };
        store.split_terminator(',').map(value).collect()
    }

    /// The state that was given, unless a program was too.
    pub(super) fn state_alone(&mut self, limits: &Limits) -> Option<Result<State>> {
        self.state.splice(..0, self.source.take_binding());
        self.source
            .is_empty()
            .then(|| initial_state(self.state.iter().cloned(), limits))
    }

    /// Whether there was any `NAME=INTEGER`.
    pub(super) fn gave_state(&self) -> bool {
        !self.state.is_empty()
    }

    pub(super) fn scope(&self) -> Scope {
        self.scope.into()
    }

    pub(super) fn options<'io>(&self, limits: Limits) -> Options<'io> {
        let options = Options::new().limits(limits).scope(self.scope());
        options
            .schedule(self.schedule.clone().unwrap_or_default())
            .input(BufReader::new(Input))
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

/// `state`, with these variables listed too.
pub(super) fn listing(variables: BTreeSet<Var>, state: &State) -> State {
    let mut listed = State::from_iter(variables.into_iter().map(|var| (var, 0)));
    listed.extend(state.iter());
    listed
}

/// `end` without the zeros that `start` does not list: those of local variables.
pub(super) fn without_locals(end: &State, start: &State) -> State {
    end.iter()
        .filter(|(var, value)| !value.is_zero() || start.lists(var))
        .collect()
}

pub(super) fn state_json(state: &State) -> Value {
    Map::from_iter(
        state
            .iter()
            .map(|(name, value)| (name.to_string(), value.to_string().into())),
    )
    .into()
}
