//! The program, initial state and options of a run, and the display of states.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fmt;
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
use crate::{Array, Int, Limits, Meter, Options, Schedule, Scope, State, Stm, Var};

#[derive(Args)]
pub(super) struct Setup {
    #[command(flatten)]
    pub(super) source: Source,
    /// The initial state, such as x=3 or a=[3,1,2]; any other variable is 0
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

/// A parsed program, its text and its initial state.
pub(super) struct Job<L: Supported> {
    pub(super) program: Program<L>,
    pub(super) text: Text,
    /// The initial state, with an entry for each global variable or each of CIL's locations.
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
    /// Variables that a routine does not declare are its own
    Local,
}

impl Setup {
    pub(super) fn read<L: Supported>(&mut self, limits: &Limits) -> Result<Job<L>> {
        self.state.splice(..0, self.source.take_spare_argument());
        let given = initial_state(self.state.iter().cloned(), limits, self.source.rules)?;
        let (program, text) = self.source.read::<L>(limits, &given)?;
        let start = match &program {
            Program::Cil(phrase) => State::from(&self.store(phrase, limits)?),
            _ if self.store.is_some() => {
                return Err(refuse("`--store` is for `--lang cil`; give `NAME=INTEGER`"));
            }
            Program::While(program) => checked_start(program, &text, &given, self.scope())?,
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
        /// A rough estimate of one location's memory, across the states that a run creates.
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

    /// The initial state from the arguments, or `None` if they also name a program.
    pub(super) fn state_alone(&mut self, limits: &Limits) -> Option<Result<State>> {
        self.state.splice(..0, self.source.take_binding());
        self.source
            .is_empty()
            .then(|| initial_state(self.state.iter().cloned(), limits, self.source.rules))
    }

    /// Whether there was any `NAME=INTEGER`.
    pub(super) fn gave_state(&self) -> bool {
        !self.state.is_empty()
    }

    pub(super) fn scope(&self) -> Scope {
        self.scope.into()
    }

    pub(super) fn options<'io>(&self, limits: Limits) -> Options<'io> {
        let options = Options::new()
            .limits(limits)
            .scope(self.scope())
            .naturals(self.source.rules.naturals);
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
            ScopeRule::Local => Self::Local,
        }
    }
}

/// Checks the program, and returns `given` with an entry for each of its global variables.
pub(super) fn checked_start<L: Supported>(
    program: &Stm<L>,
    text: &Text,
    given: &State,
    scope: Scope,
) -> Result<State> {
    let arrays =
        (program.global_arrays(given, scope)).map_err(|error| text.blame(error.span(), error))?;
    let mut start = listing(program.free_vars(), given);
    for a in arrays {
        start.set_array(&a, given.array(&a).clone());
    }
    Ok(start)
}

/// `state`, with an entry of 0 for each of these variables that it lacks.
pub(super) fn listing(variables: BTreeSet<Var>, state: &State) -> State {
    let mut listed = State::from_iter(variables.into_iter().map(|var| (var, 0)));
    state
        .values()
        .for_each(|(var, value)| listed.assign(var, value));
    listed
}

/// `end` without the zero entries that `start` lacks, which local variables leave behind.
pub(super) fn without_locals(end: &State, start: &State) -> State {
    let integers = end
        .iter()
        .filter(|(var, value)| !value.is_zero() || start.lists(var));
    let with_array = |state: State, (a, cells): (&Var, &Array)| state.with_array(a, cells.clone());
    end.arrays().fold(integers.collect(), with_array)
}

/// The state as a JSON object, in which each array is a list.
pub(super) fn state_json(state: &State) -> Value {
    let cells = |array: &Array| array.iter().map(Int::to_string).collect();
    let mut object = integers_json(state);
    object.extend(
        state
            .arrays()
            .map(|(a, array)| (a.to_string(), cells(array))),
    );
    object.into()
}

pub(super) fn integers_json(state: &State) -> Map<String, Value> {
    let entry = |(name, value): (&Var, &Int)| (name.to_string(), value.to_string().into());
    state.iter().map(entry).collect()
}

/// Displays a state's arrays as JSON. Building a `Value` would take several times their memory.
pub(super) struct ArraysJson<'s>(pub(super) &'s State);

impl fmt::Display for ArraysJson<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { "," };
        f.write_str("{")?;
        for (index, (name, array)) in self.0.arrays().enumerate() {
            write!(f, "{}{}:[", comma(index), Value::from(name.as_str()))?;
            (array.iter().enumerate())
                .try_for_each(|(index, cell)| write!(f, "{}\"{cell}\"", comma(index)))?;
            f.write_str("]")?;
        }
        f.write_str("}")
    }
}
