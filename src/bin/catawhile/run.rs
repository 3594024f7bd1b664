use std::ffi::OsString;

use catawhile::{RunError, State, Stop};
use clap::{Args, ValueEnum};
use serde_json::{Map, json};

use crate::options::{Format, RunLimits};
use crate::report::{Exit, Result, complain, print_lines, refuse};
use crate::source::{Program, Source, initial_state};
use crate::watch::watched;

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    source: Source,
    /// The initial state; any other variable is 0
    #[arg(value_name = "NAME=INTEGER")]
    state: Vec<OsString>,
    /// What runs the program [default: the fastest that can]
    #[arg(long, value_enum)]
    engine: Option<Engine>,
    /// Leaves the final state out of the text
    #[arg(short, long)]
    quiet: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: RunLimits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// The direct denotational semantics
    Denotational,
    /// The abstract machine
    Am,
}

impl Run {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let limits = self.limits.get();
        let bindings = self
            .source
            .take_spare_argument()
            .into_iter()
            .chain(self.state.drain(..));
        let start = initial_state(bindings, &limits)?;
        let result = match (self.source.read(&limits)?, self.engine) {
            (Program::While(program), None | Some(Engine::Denotational)) => {
                watched(limits, |limits| program.run_with(&start, limits))
            }
            (program, None | Some(Engine::Am)) => {
                let code = program.into_code()?;
                watched(limits, |limits| code.run_with(&start, limits))
            }
            (Program::Am(_), Some(_)) => {
                return Err(refuse("machine code runs only on `--engine am`"));
            }
        };
        self.report(&result)
    }

    fn report(&self, result: &std::result::Result<State, RunError>) -> Result<Exit> {
        let state = result.as_ref().unwrap_or_else(|error| error.state());
        let stop = result.as_ref().err().map(RunError::stop);
        let (outcome, exit) = match stop {
            None => ("finished", Exit::Finished),
            Some(Stop::Limit(_)) => ("limit", Exit::Limit),
            Some(_) => ("failed", Exit::Failed),
        };
        match self.format {
            Format::Text if self.quiet => {}
            Format::Text => print_lines(
                state
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}")),
            )?,
            Format::Json => {
                let state = state
                    .iter()
                    .map(|(name, value)| (name.to_string(), value.to_string().into()));
                let mut answer =
                    json!({ "outcome": outcome, "state": Map::from_iter(state), "output": "" });
                if let Some(stop) = stop {
                    answer["reason"] = stop.to_string().into();
                }
                print_lines([answer])?;
            }
        }
        stop.into_iter().for_each(complain);
        Ok(exit)
    }
}
