use catawhile::{Options, RunError, State, Stop};
use clap::Args;

use crate::engine::{Engine, Prepared};
use crate::options::{Format, RunLimits};
use crate::report::{Error, Exit, Result, complain};
use crate::setup::{Setup, state_json, without_locals};
use crate::source::Program;
use crate::transcript::Transcript;
use crate::watch::Watch;

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    setup: Setup,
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

impl Run {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let (limits, scope) = (watch.limits(self.limits.get()), self.setup.scope());
        let (program, start) = self.setup.read(&limits)?;
        let may_have_locals = matches!(program, Program::While(_));
        let prepared = Prepared::new(program, self.engine, scope, &limits)?;

        let mut transcript = Transcript::begin(self.format, &watch)?;
        let options = Options::new().limits(limits).scope(scope);
        let options = options.input(watch.input()).output(&mut transcript);
        let result = watch.during(|| prepared.run(&start, options));

        let stop = result.as_ref().err().map(RunError::stop);
        let (outcome, exit) = match stop {
            None => ("finished", Exit::Finished),
            Some(Stop::Limit(_)) => ("limit", Exit::Limit),
            Some(Stop::Io(kind)) => return Err(Error::Io((*kind).into())),
            Some(_) => ("failed", Exit::Failed),
        };
        let end = result.as_ref().unwrap_or_else(|error| error.state());
        let end = if may_have_locals {
            without_locals(end, &start)
        } else {
            end.clone()
        };
        let mut fields = vec![("outcome", outcome.into()), ("state", state_json(&end))];
        fields.extend(stop.map(|stop| ("reason", stop.to_string().into())));
        transcript.end(&if self.quiet { State::new() } else { end }, &fields)?;
        stop.into_iter().for_each(complain);
        Ok(exit)
    }
}
