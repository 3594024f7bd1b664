use catawhile::fragments::{Choice, Parallel};
use catawhile::prelude::*;
use catawhile::{Engine, RunError, Stop, am2};
use clap::Args;

use crate::engine::{one_of, refusal};
use crate::options::{Format, RunLimits};
use crate::report::{Error, Exit, Result, complain, note, refuse};
use crate::setup::{Setup, state_json, without_locals};
use crate::source::Program;
use crate::transcript::Transcript;
use crate::watch::Watch;

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    setup: Setup,
    /// What runs the program [default: the first that has all of its constructs]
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

type Runner = Box<dyn FnOnce(&State, Options<'_>) -> std::result::Result<State, RunError>>;

impl Run {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.get());
        let (program, start) = self.setup.read(&limits)?;
        let runner = runner(&program, self.engine)?;

        let mut transcript = Transcript::begin(self.format, &watch)?;
        let options = self.setup.options(limits, &watch).output(&mut transcript);
        let result = watch.during(|| runner(&start, options));

        let stop = result.as_ref().err().map(RunError::stop);
        let (outcome, exit) = match stop {
            None => ("finished", Exit::Finished),
            Some(Stop::Limit(_)) => ("limit", Exit::Limit),
            Some(Stop::Io(kind)) => return Err(Error::Io((*kind).into())),
            Some(_) => ("failed", Exit::Failed),
        };
        let end = result.as_ref().unwrap_or_else(|error| error.state());
        let end = match program {
            Program::While(_) => without_locals(end, &start),
            Program::Am(_) => end.clone(),
        };
        let mut fields = vec![("outcome", outcome.into()), ("state", state_json(&end))];
        fields.extend(stop.map(|stop| ("reason", stop.to_string().into())));
        transcript.end(&if self.quiet { State::new() } else { end }, &fields)?;
        stop.into_iter().for_each(complain);
        if matches!(&program, Program::While(program) if has_choices(program)) {
            note("this is one outcome of the program's choices; `explore` gives all");
        }
        Ok(exit)
    }
}

pub(crate) fn runner(program: &Program, engine: Option<Engine>) -> Result<Runner> {
    let prepared = match (program.clone(), engine) {
        (Program::While(program), Some(engine)) => engine
            .prepare(&program)
            .map_err(|why| refusal(&program, &why))?,
        (Program::While(program), None) => (Engine::ALL
            .iter()
            .find_map(|engine| engine.prepare(&program).ok()))
        .ok_or_else(|| refuse("no engine has all of this program's constructs"))?,
        (Program::Am(code), None | Some(Engine::Am | Engine::Am1)) => {
            return Ok(Box::new(move |start, options| {
                code.run_with(start, options)
            }));
        }
        (Program::Am(code), Some(Engine::Am2)) => {
            return Ok(Box::new(|start, options| {
                am2::Code::from(code).run_with(start, options)
            }));
        }
        (Program::Am(_), _) => return Err(Program::only_for_machines()),
    };
    Ok(Box::new(|start, options| prepared.run(start, options)))
}

fn has_choices(program: &Stm) -> bool {
    program.cata(|layer| {
        let mut found = <While as Has<Choice>>::project_ref(&layer).is_some()
            || matches!(
                <While as Has<Parallel>>::project_ref(&layer),
                Some(Parallel::Par(..))
            );
        While::map(layer, |within: bool| found |= within);
        found
    })
}
