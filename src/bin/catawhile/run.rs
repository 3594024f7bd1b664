use catawhile::fragments::{Block, Choice, Parallel};
use catawhile::prelude::*;
use catawhile::{Engine, RunError, Stop, Value};
use clap::Args;

use crate::engine::one_of;
use crate::options::{Format, RunLimits};
use crate::program::Program;
use crate::report::{Error, Exit, Result, note};
use crate::runner::{runner, shown_state};
use crate::setup::{Job, Setup, state_json};
use crate::transcript::Transcript;
use crate::watch::Watch;

const ALL_LOCAL: &str = "there is no state to show, as every variable was local and ended with its \
                         block: `print` a result, or assign it to a variable outside the block";

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    setup: Setup,
    /// What runs the program [default: the fastest that has all of its constructs]
    #[arg(long, value_parser = one_of(Engine::ALL))]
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

impl Run {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.get());
        let job = self.setup.read(&limits)?;
        job.check_names()?;
        let Job { program, start, .. } = &job;
        let runner = runner(program, self.engine)?;

        let mut transcript = Transcript::begin(self.format)?;
        let options = self.setup.options(limits).output(&mut transcript);
        let result = watch.during(|| runner(start, options));

        let stop = result.as_ref().err().map(RunError::stop);
        let (outcome, exit) = match stop {
            None => ("finished", Exit::Finished),
            Some(Stop::Discarded) => ("discarded", Exit::Finished),
            Some(Stop::Limit(_)) => ("limit", Exit::Limit),
            Some(Stop::Io(kind)) => return Err(Error::Io((*kind).into())),
            Some(_) => ("failed", Exit::Failed),
        };
        let end = shown_state(program, &result, start);
        let value = match &result {
            Ok((Value::Int(int), _)) => Some(int.to_string()),
            Ok((Value::Bool(truth), _)) => Some(truth.to_string()),
            _ => None,
        };
        let mut fields = vec![("outcome", outcome.into()), ("state", state_json(&end))];
        fields.extend(value.clone().map(|value| ("value", value.into())));
        fields.extend(stop.map(|stop| ("reason", stop.to_string().into())));
        let lines = match value {
            Some(value) => vec![value],
            None if self.quiet => Vec::new(),
            None => bindings(&end, matches!(program, Program::Cil(_))),
        };
        let shows_nothing = lines.is_empty() && !transcript.has_output && !self.quiet;
        transcript.end(&lines, &fields)?;
        match &result {
            Err(error) if *error.stop() == Stop::Discarded => {
                note(format!("{}{error}", job.text.place(error.span())))
            }
            Err(error) => job.text.blame(error.span(), error).show(),
            Ok(_)
                if shows_nothing
                    && matches!(program, Program::While(program) if has_locals(program)) =>
            {
                note(ALL_LOCAL);
            }
            Ok(_) => {}
        }
        if matches!(program, Program::While(program) if has_choices(program)) {
            note("this is one outcome of the program's choices; `explore` gives all");
        }
        Ok(exit)
    }
}

/// The state's `x = 1` lines, sorted by name; or by number, if the names are CIL's locations.
pub(crate) fn bindings(state: &State, are_locations: bool) -> Vec<String> {
    let mut sorted = Vec::from_iter(state.iter());
    if are_locations {
        sorted.sort_by_key(|(name, _)| name.as_str().len());
    }
    sorted
        .iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect()
}

fn has_choices(program: &Stm) -> bool {
    has_any(program, |layer| {
        <While as Has<Choice>>::project_ref(layer).is_some()
            || matches!(
                <While as Has<Parallel>>::project_ref(layer),
                Some(Parallel::Par(..))
            )
    })
}

fn has_locals(program: &Stm) -> bool {
    has_any(program, |layer| {
        <While as Has<Block>>::project_ref(layer).is_some_and(|block| !block.variables.is_empty())
    })
}

fn has_any(program: &Stm, is_wanted: fn(&<While as Signature>::Layer<bool>) -> bool) -> bool {
    program.cata(|layer| {
        let mut found = is_wanted(&layer);
        While::map(layer, |within: bool| found |= within);
        found
    })
}
