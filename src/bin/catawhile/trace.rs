use std::path::{Path, PathBuf};

use catawhile::languages::small;
use catawhile::prelude::*;
use catawhile::render::Trace as Picture;
use catawhile::small_step::{Marking, SmallStep, program_of};
use catawhile::{Engine, am, am1, am2};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::engine::refusal;
use crate::options::{Drawing, RunLimits, STEPS_DRAWN};
use crate::program::Program;
use crate::report::{Exit, Result, complain, print, print_lines, refuse};
use crate::setup::{Job, Setup};
use crate::text::Text;
use crate::watch::Watch;

#[derive(Clone, Copy, ValueEnum)]
enum Stepper {
    Structural,
    Fine,
    Am,
    Am1,
    Am2,
    Small,
}

#[derive(Args)]
pub(crate) struct Trace {
    #[command(flatten)]
    setup: Setup,
    /// What takes the steps [default: structural, or the language's own]
    #[arg(long, value_enum)]
    engine: Option<Stepper>,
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
        let job = self.setup.read(&limits)?;
        job.check_names()?;
        let options = self.setup.options(limits.clone(), &watch);
        let picture = watch.during(|| draw(&job, self.engine, options, &limits))?;
        print(picture.render(self.format.into()))?;
        Ok(Exit::of(picture.ending()))
    }

    fn mark(mut self, path: &Path, watch: &Watch) -> Result<Exit> {
        let limits = watch.limits(self.limits.with_default_steps(100 * STEPS_DRAWN));
        let text = Text::load(path)?;
        let (program, start) = match self.setup.state_alone(&limits) {
            Some(start) => (
                Program::While(text.read(|text| program_of(text, &limits))?),
                start?,
            ),
            None => self
                .setup
                .read(&limits)
                .map(|job| (job.program, job.start))?,
        };
        let start = self.setup.gave_state().then_some(&start);
        let engine = match self.engine {
            None | Some(Stepper::Structural) => Engine::Structural,
            Some(Stepper::Fine) => Engine::Fine,
            Some(_) => return Err(refuse("`--check` needs `--engine structural` or `fine`")),
        };
        let rules = small_step(program.statement("`--check`")?, engine)?;
        let marking =
            watch.during(|| rules.mark(&text.content, start, self.setup.options(limits, watch)));
        let marking = text.read(|_| marking)?;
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

fn draw(
    job: &Job,
    stepper: Option<Stepper>,
    options: Options<'_>,
    limits: &Limits,
) -> Result<Picture> {
    use Stepper::{Am, Am1, Am2, Fine, Small, Structural};
    let Job { program, start, .. } = job;
    Ok(match (program, stepper) {
        (_, Some(Am)) | (Program::Am(_), None) => Picture::am(am::Machine::with_options(
            &program.am_code()?,
            start,
            options,
        )),
        (_, Some(Am1)) => Picture::am1(am1::Machine::with_options(
            &program.am_code()?.into(),
            start,
            options,
        )),
        (_, Some(Am2)) => Picture::am2(am2::Machine::with_options(
            &program.am_code()?.into(),
            start,
            options,
        )),
        (_, Some(Small)) | (Program::Small(_), None) => Picture::transitions(
            small::Machine::with_options(&program.small_code()?, start, options),
            limits,
        ),
        (Program::While(program), Some(Fine)) => {
            Picture::steps(small_step(program, Engine::Fine)?.steps(start, options))
        }
        (Program::While(program), _) => {
            Picture::steps(small_step(program, Engine::Structural)?.steps(start, options))
        }
        (Program::Sil(program), None | Some(Structural)) => {
            Picture::steps(program.structural().map_err(refuse)?.steps(start, options))
        }
        (Program::Sal1(expression), None | Some(Fine)) => {
            Picture::steps(expression.fine().map_err(refuse)?.steps(start, options))
        }
        (Program::Cil(typed), _) => Picture::steps(typed.small_step().steps(start, options)),
        _ => return Err(program.lacks("such steps")),
    })
}

pub(crate) fn small_step(program: &Stm, engine: Engine) -> Result<SmallStep> {
    let rules = match engine {
        Engine::Structural => program.structural(),
        Engine::Fine => program.fine(),
        _ => return Err(refuse("this needs `--engine structural` or `fine`")),
    };
    rules.map_err(|why| refusal(program, &why))
}
