use std::io;

use clap::Args;
use serde_json::json;

use super::Supported;
use super::engine::{one_of, refusal, small_step};
use super::failure::false_assertion;
use super::options::{Drawing, ExploreLimits};
use super::report::{Exit, Result, complain, print, print_lines, refuse};
use super::setup::{Job, Setup, state_json};
use super::watch::Watch;
use crate::render::Graph;
use crate::{Engine, Exploration, Failure, Schedule};

const ENGINES: &[Engine] = &[
    Engine::Structural,
    Engine::Fine,
    Engine::Natural,
    Engine::Effects,
];

#[derive(Args)]
pub(super) struct Explore {
    #[command(flatten)]
    setup: Setup,
    /// What follows the runs
    #[arg(long, value_parser = one_of(ENGINES), default_value = "structural")]
    engine: Engine,
    /// How to print what was found; all but text and JSON draw the graph
    #[arg(long, value_enum, default_value_t)]
    format: Drawing,
    /// Prints the graph of configurations in text or JSON too
    #[arg(long)]
    graph: bool,
    /// The most configurations to draw
    #[arg(long, value_name = "N", default_value_t = 100)]
    max_drawn: usize,
    #[command(flatten)]
    limits: ExploreLimits,
}

impl Explore {
    pub(super) fn execute<L: Supported>(mut self) -> Result<Exit> {
        if self.setup.schedule.is_some() {
            return Err(refuse(
                "`explore` takes every side: give `--schedule` to `run`, `trace` or `tree`",
            ));
        }
        let watch = Watch::new();
        let limits = watch.limits(self.limits.get());
        let Job {
            program,
            text,
            start,
        } = self.setup.read::<L>(&limits)?;
        let (program, options) = (
            program.statement("`explore`")?,
            self.setup.options(limits.clone()),
        );
        let draws = self.graph || !matches!(self.format, Drawing::Text | Drawing::Json);
        let (found, graph) = watch.during(|| -> Result<_> {
            let found = match self.engine {
                Engine::Natural if !draws => program
                    .natural()
                    .map_err(|why| refusal(program, &why))?
                    .explore(&start, options),
                Engine::Effects if !draws => program
                    .computation_with(self.setup.scope())
                    .explore(&start, options),
                engine => {
                    let explored = small_step(program, engine)?
                        .explore(&start, options)
                        .map_err(refuse)?;
                    return Ok((
                        explored.summary().clone(),
                        draws.then(|| Graph::states(&explored, self.max_drawn)),
                    ));
                }
            };
            Ok((found.map_err(refuse)?, None))
        })?;
        let failure = found.failure().map(|(failure, schedule)| {
            // Exploring does not record where a failure happened, so replay its schedule to find
            // the assertion. The replay gets no input, so it only finds one that comes before any
            // `read`.
            let again = self.setup.options(limits).schedule(schedule.clone());
            let again = again.input(io::empty()).output(io::sink());
            let run = || self.engine.run_with(program, &start, again).err();
            let assertion = (*failure == Failure::Abort).then(run).flatten();
            let reason = assertion.and_then(|error| false_assertion(program, &error));
            reason.unwrap_or_else(|| failure.to_string())
        });
        match (graph, self.format) {
            (Some(graph), format) => {
                let graph = graph.with_source(text.file_name(), &text.content);
                print(graph.render(format.into()))?;
            }
            (None, Drawing::Json) => print_lines([to_json(&found)])?,
            (None, _) => print_lines(lines(&found, failure))?,
        }
        found.limit().into_iter().for_each(complain);
        Ok(found.limit().map_or(Exit::Finished, |_| Exit::Limit))
    }
}

fn lines(found: &Exploration, failure: Option<String>) -> impl Iterator<Item = String> {
    let line = |what: String, schedule: &Schedule| match schedule.choices() {
        [] => what,
        _ => format!("{what}  (schedule {schedule})"),
    };
    let finals = found
        .finals()
        .map(move |(state, schedule)| line(format!("ends in {state}"), schedule));
    let failure = found
        .failure()
        .zip(failure)
        .map(|((_, schedule), failure)| line(format!("fails: {failure}"), schedule));
    let looping = found
        .looping()
        .map(|schedule| line("loops".to_owned(), schedule));
    let determinism = match (
        found.is_strongly_deterministic(),
        found.is_weakly_deterministic(),
    ) {
        (Some(true), _) => "; strongly deterministic",
        (_, Some(true)) => "; weakly deterministic",
        (_, Some(false)) => "; not deterministic",
        _ => "",
    };
    let size = found
        .configurations()
        .map(|count| format!("{count} configurations{determinism}"));
    let nothing = (found.finals().len() == 0).then(|| "no final state was found".to_owned());
    nothing
        .into_iter()
        .chain(finals)
        .chain(failure)
        .chain(looping)
        .chain(size)
}

fn to_json(found: &Exploration) -> String {
    // Serialise each state at once: keeping them all as JSON `Value`s would take several times
    // their memory.
    let (finals, schedules): (Vec<_>, Vec<_>) = found
        .finals()
        .map(|(state, schedule)| (state_json(state).to_string(), schedule.to_string()))
        .unzip();
    let mut answer = json!({
        "can_fail": found.failure().is_some(),
        "can_loop": found.looping().is_some(),
        "complete": found.limit().is_none(),
        "configurations": found.configurations(),
        "strongly_deterministic": found.is_strongly_deterministic(),
        "weakly_deterministic": found.is_weakly_deterministic(),
        "schedules": {
            "finals": schedules,
            "fail": found.failure().map(|(_, schedule)| schedule.to_string()),
            "fork": found.fork().map(Schedule::to_string),
            "loop": found.looping().map(Schedule::to_string),
        },
    });
    if let Some(limit) = found.limit() {
        answer["reason"] = limit.to_string().into();
    }
    let (finals, rest) = (finals.join(","), answer.to_string());
    format!(r#"{{"finals":[{finals}],{}"#, &rest[1..])
}
