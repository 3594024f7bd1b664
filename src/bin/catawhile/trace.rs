use std::path::{Path, PathBuf};

use catawhile::prelude::*;
use catawhile::render::Trace as Picture;
use catawhile::small_step::{Marking, SmallStep, program_of};
use catawhile::{Engine, am, am1, am2};
use clap::Args;
use serde_json::json;

use crate::engine::{one_of, refusal};
use crate::options::{Drawing, RunLimits, STEPS_DRAWN};
use crate::report::{Exit, Result, complain, print, print_lines, refuse};
use crate::setup::Setup;
use crate::source::{Program, load, misread};
use crate::watch::Watch;

const ENGINES: &[Engine] = &[
    Engine::Structural,
    Engine::Fine,
    Engine::Am,
    Engine::Am1,
    Engine::Am2,
];

#[derive(Args)]
pub(crate) struct Trace {
    #[command(flatten)]
    setup: Setup,
    /// What takes the steps [default: structural; am for machine code]
    #[arg(long, value_parser = one_of(ENGINES))]
    engine: Option<Engine>,
    /// Marks the sequence in this file; without a program, that of its first line is taken
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// How to print the sequence
    #[arg(long, value_enum, default_value_t)]
    format: Drawing,
    #[command(flatten)]
    limits: RunLimits,
}

impl Trace {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        if let Some(path) = self.check.take() {
            return self.mark(&path, &watch);
        }
        let limits = watch.limits(self.limits.with_default_steps(STEPS_DRAWN));
        let (program, start) = self.setup.read(&limits)?;
        let options = self.setup.options(limits, &watch);
        let picture = watch.during(|| -> Result<_> {
            Ok(match (self.engine, &program) {
                (Some(Engine::Am), _) | (None, Program::Am(_)) => {
                    Picture::am(am::Machine::with_options(&program.code()?, &start, options))
                }
                (Some(Engine::Am1), _) => Picture::am1(am1::Machine::with_options(
                    &program.code()?.into(),
                    &start,
                    options,
                )),
                (Some(Engine::Am2), _) => Picture::am2(am2::Machine::with_options(
                    &program.code()?.into(),
                    &start,
                    options,
                )),
                (engine, _) => {
                    Picture::steps(small_step(program.statement()?, engine)?.steps(&start, options))
                }
            })
        })?;
        print(picture.render(self.format.into()))?;
        Ok(Exit::of(picture.ending()))
    }

    fn mark(mut self, path: &Path, watch: &Watch) -> Result<Exit> {
        let limits = watch.limits(self.limits.with_default_steps(100 * STEPS_DRAWN));
        let (name, text) = load(path)?;
        let misread = |error| misread(&name, &error);
        let (program, start) = match self.setup.state_alone(&limits) {
            Some(start) => (
                Program::While(program_of(&text, &limits).map_err(misread)?),
                start?,
            ),
            None => self.setup.read(&limits)?,
        };
        let start = self.setup.gave_state().then_some(&start);
        let rules = small_step(program.statement()?, self.engine)?;
        let marking = watch
            .during(|| rules.mark(&text, start, self.setup.options(limits, watch)))
            .map_err(misread)?;
        let (exit, words, answer) = match marking {
            Marking::Right {
                steps, is_complete, ..
            } => {
                let more = if is_complete {
                    "and the sequence is complete"
                } else {
                    "but the sequence goes on"
                };
                let words = format!("all {steps} step(s) are right, {more}");
                (
                    Exit::Finished,
                    words,
                    json!({ "verdict": "right", "steps": steps, "complete": is_complete }),
                )
            }
            Marking::Wrong(mistake) => {
                let right = mistake
                    .right
                    .iter()
                    .map(|(rules, to)| json!({ "rules": rules, "configuration": to }));
                let answer = json!({
                    "verdict": "wrong", "step": mistake.step, "line": mistake.line, "reason": mistake.fault, "right": Vec::from_iter(right),
                });
                (Exit::Failed, mistake.to_string(), answer)
            }
            Marking::Unknown(stop) => {
                complain(&stop);
                (
                    Exit::Limit,
                    "unknown".to_owned(),
                    json!({ "verdict": "unknown", "reason": stop.to_string() }),
                )
            }
            _ => unreachable!("the binary is built with its library"),
        };
        print_lines([if let Drawing::Json = self.format {
            answer.to_string()
        } else {
            words
        }])?;
        Ok(exit)
    }
}

pub(crate) fn small_step(program: &Stm, engine: Option<Engine>) -> Result<SmallStep> {
    let rules = match engine {
        None | Some(Engine::Structural) => program.structural(),
        Some(Engine::Fine) => program.fine(),
        Some(_) => return Err(refuse("this needs `--engine structural` or `fine`")),
    };
    rules.map_err(|why| refusal(program, &why))
}
