use catawhile::{Exploration, Limits, Options, Schedule};
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use crate::options::{Format, RunLimits, with};
use crate::report::{Exit, Result, complain, print_lines, refuse};
use crate::setup::{Setup, state_json};
use crate::source::Program;
use crate::watch::Watch;

#[derive(Args)]
pub(crate) struct Explore {
    #[command(flatten)]
    setup: Setup,
    /// What follows the runs
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// How to print what was found
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: RunLimits,
    /// The most configurations to visit [default: 1000000]
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Engine {
    /// The free monad and its handlers
    #[default]
    Effects,
}

impl Explore {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(with(self.limits.get(), self.max_states, Limits::max_states));
        let (Program::While(program), start) = self.setup.read(&limits)? else {
            return Err(refuse("machine code makes no choices: use `run`"));
        };
        let options = Options::new().limits(limits.clone()).input(watch.input());
        let found = watch.during(|| match self.engine {
            Engine::Effects => program
                .computation_with(self.setup.scope(), limits)
                .explore(&start, options),
        });
        let found = found.map_err(refuse)?;
        match self.format {
            Format::Text => print_lines(lines(&found))?,
            Format::Json => print_lines([to_json(&found)])?,
        }
        found.limit().into_iter().for_each(complain);
        Ok(found.limit().map_or(Exit::Finished, |_| Exit::Limit))
    }
}

fn lines(found: &Exploration) -> impl Iterator<Item = String> {
    let line = |what: String, schedule: &Schedule| match schedule.choices() {
        [] => what,
        _ => format!("{what}  (schedule {schedule})"),
    };
    let finals = found
        .finals()
        .map(move |(state, schedule)| line(format!("ends in {state}"), schedule));
    let failure = found
        .failure()
        .map(|(failure, schedule)| line(format!("fails: {failure}"), schedule));
    let looping = found
        .looping()
        .map(|schedule| line("loops".to_owned(), schedule));
    finals.chain(failure).chain(looping)
}

fn to_json(found: &Exploration) -> Value {
    let (finals, schedules): (Vec<_>, Vec<_>) = found
        .finals()
        .map(|(state, schedule)| (state_json(state), schedule.to_string()))
        .unzip();
    let mut answer = json!({
        "finals": finals,
        "can_fail": found.failure().is_some(),
        "can_loop": found.looping().is_some(),
        "complete": found.limit().is_none(),
        "schedules": {
            "finals": schedules,
            "fail": found.failure().map(|(_, schedule)| schedule.to_string()),
            "loop": found.looping().map(Schedule::to_string),
        },
    });
    if let Some(limit) = found.limit() {
        answer["reason"] = limit.to_string().into();
    }
    answer
}
