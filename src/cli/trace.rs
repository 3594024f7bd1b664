use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Supported;
use super::engine::small_step;
use super::marking::{mark, tell};
use super::options::{Drawing, RunLimits, STEPS_DRAWN};
use super::program::{ONLY_WHILE, Program, only_while};
use super::report::{Exit, Result, print, refuse};
use super::setup::{Job, Setup};
use super::watch::Watch;
use crate::languages::small;
use crate::prelude::*;
use crate::render::Trace as Picture;
use crate::{Engine, am, am1, am2};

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
pub(super) struct Trace {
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
    pub(super) fn execute<L: Supported>(mut self) -> Result<Exit> {
        if let Some(path) = &self.check {
            let engine = match self.engine {
                None | Some(Stepper::Structural) => Engine::Structural,
                Some(Stepper::Fine) => Engine::Fine,
                Some(_) => return Err(refuse("`--check` needs `--engine structural` or `fine`")),
            };
            // One step of `protect` may contain any number of steps, and marking tries every
            // possible step, so allow far more than for drawing.
            let limits = self.limits.with_default_steps(100 * STEPS_DRAWN);
            return tell(mark::<L>(path, self.setup, engine, limits)?, self.format);
        }
        let watch = Watch::new();
        let limits = watch.limits(self.limits.with_default_steps(STEPS_DRAWN));
        let job = self.setup.read::<L>(&limits)?;
        job.check_names()?;
        let options = self.setup.options(limits.clone());
        let picture = watch.during(|| draw(&job, self.engine, options, &limits))?;
        let picture = picture.with_source(job.text.file_name(), &job.text.content);
        print(picture.render(self.format.into()))?;
        Ok(Exit::of(picture.ending()))
    }
}

fn draw<L: Supported>(
    job: &Job<L>,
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
        _ if ONLY_WHILE => return Err(only_while()),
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
