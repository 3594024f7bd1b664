use std::fmt::{self, Display};

use clap::Args;

use super::Supported;
use super::engine::{check_scope, one_of};
use super::failure::reason;
use super::options::{Format, RunLimits};
use super::program::Program;
use super::report::{Error, Exit, Result, note};
use super::runner::{runner, shown_state};
use super::setup::{ArraysJson, Job, Setup, integers_json};
use super::transcript::Transcript;
use super::watch::Watch;
use crate::fragments::{Block, Choice, Parallel};
use crate::prelude::*;
use crate::runtime::sorting;
use crate::semantics::direct::{Quoted, as_built_in};
use crate::syntax::lookup::{convert, is_of, is_within};
use crate::syntax::view;
use crate::{Engine, RunError, Stop, Value};

const ALL_LOCAL: &str = "there is no state to show, as every variable was local and ended with its \
                         block: `print` a result, or assign it to a variable outside the block";

#[derive(Args)]
pub(super) struct Run {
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
    pub(super) fn execute<L: Supported>(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.get());
        let job = self.setup.read::<L>(&limits)?;
        job.check_names()?;
        let Job { program, start, .. } = &job;
        let runner = runner(program, self.engine)?;
        if let Program::While(program) = program {
            check_scope(program, self.engine, self.setup.scope())?;
        }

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
        let mut fields: Vec<(_, serde_json::Value)> = vec![
            ("outcome", outcome.into()),
            ("state", integers_json(&end).into()),
        ];
        fields.extend(value.clone().map(|value| ("value", value.into())));
        let reason = result.as_ref().err().map(|error| match program {
            Program::While(program) => reason(program, error),
            _ => error.to_string(),
        });
        fields.extend(reason.clone().map(|reason| ("reason", reason.into())));
        let lines = match value {
            Some(value) => vec![Line::Value(value)],
            None if self.quiet => Vec::new(),
            None => bindings(&end, matches!(program, Program::Cil(_))),
        };
        let shows_nothing = lines.is_empty() && !transcript.has_output && !self.quiet;
        let arrays = ArraysJson(&end);
        let fields = fields
            .iter()
            .map(|(key, value)| (*key, value as &dyn Display));
        let arrays = (end.arrays().len() > 0).then_some(("arrays", &arrays as &dyn Display));
        transcript.end(&lines, &Vec::from_iter(fields.chain(arrays)))?;
        match &result {
            Err(error) if *error.stop() == Stop::Discarded => {
                note(format!("{}{error}", job.text.place(error.span())))
            }
            Err(error) => job
                .text
                .blame(error.span(), reason.unwrap_or_default())
                .show(),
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

/// A line of a result. It is formatted directly to the output, since an array can be large.
pub(super) enum Line {
    Value(String),
    Binding(Var, Value),
}

impl Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => f.write_str(value),
            Self::Binding(name, value) => write!(f, "{name} = {value}"),
        }
    }
}

/// The state's `x = 1` lines, sorted by name; or by number, if the names are CIL's locations.
fn bindings(state: &State, are_locations: bool) -> Vec<Line> {
    let mut sorted = Vec::from_iter(state.values());
    if are_locations {
        sorting::sort_by_key(&mut sorted, |(name, _)| name.as_str().len());
    }
    let line = |(name, value): (&Var, _)| Line::Binding(name.clone(), value);
    sorted.into_iter().map(line).collect()
}

/// Whether the program is known to contain `or` or `par`, directly or inside its sugar.
fn has_choices<L: Supported>(program: &Stm<L>) -> bool {
    // Expanding sugar copies the program, so skip that if it has only While's constructs.
    let plain = (!is_within::<While, L>(program.as_fix())).then(|| as_built_in(program.as_fix()));
    match plain.flatten() {
        Some(plain) => plain.shapes().any(|layer| {
            <Quoted as Has<Choice>>::project_ref(&layer).is_some()
                || matches!(
                    <Quoted as Has<Parallel>>::project(layer),
                    Ok(Parallel::Par(..))
                )
        }),
        None => program.as_fix().shapes().any(|layer| {
            is_of::<Choice, L, ()>(&layer)
                || matches!(convert::<L, Parallel, ()>(layer), Ok(Parallel::Par(..)))
        }),
    }
}

fn has_locals<L: Supported>(program: &Stm<L>) -> bool {
    view::layers::<Block>(program.as_fix()).any(|block| !block.variables.is_empty())
}
