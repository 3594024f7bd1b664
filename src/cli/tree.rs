use clap::Args;

use super::Supported;
use super::engine::refusal;
use super::options::{Drawing, RunLimits, STEPS_DRAWN};
use super::program::{ONLY_WHILE, Program, only_while};
use super::report::{Exit, Result, print, refuse};
use super::setup::{Job, Setup};
use super::watch::Watch;
use crate::Limits;
use crate::languages::sal2;
use crate::render::Tree as Picture;

#[derive(Args)]
pub(super) struct Tree {
    #[command(flatten)]
    setup: Setup,
    /// Draws the syntax tree, and runs nothing
    #[arg(long)]
    syntax: bool,
    /// Draws the typing tree of a CIL or SAL2 phrase, and runs nothing
    #[arg(long, conflicts_with = "syntax")]
    types: bool,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t)]
    format: Drawing,
    #[command(flatten)]
    limits: RunLimits,
}

impl Tree {
    pub(super) fn execute<L: Supported>(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.with_default_steps(STEPS_DRAWN));
        let job = self.setup.read::<L>(&limits)?;
        let picture = watch.during(|| self.draw(&job, limits))?;
        let picture = picture.with_source(job.text.file_name(), &job.text.content);
        print(picture.render(self.format.into()))?;
        Ok(Exit::of(picture.ending()))
    }

    fn draw<L: Supported>(
        &self,
        Job {
            program,
            text,
            start,
        }: &Job<L>,
        limits: Limits,
    ) -> Result<Picture> {
        let options = self.setup.options(limits.clone()).output(std::io::sink());
        Ok(match program {
            Program::While(program) if self.syntax => Picture::syntax(program, &limits),
            Program::While(program) if !self.types => {
                let rules = program.natural().map_err(|why| refusal(program, &why))?;
                Picture::derivation(&rules.derive(start, options))
            }
            _ if ONLY_WHILE => return Err(only_while()),

            Program::Sil(program) if self.syntax => Picture::syntax(program, &limits),
            Program::Cil(typed) if self.syntax => Picture::syntax(typed.phrase(), &limits),
            Program::Sal1(expression) if self.syntax => Picture::syntax(expression, &limits),
            Program::Sal2(expression) if self.syntax => Picture::syntax(expression, &limits),
            _ if self.syntax => return Err(program.lacks("syntax tree")),

            Program::Cil(typed) if self.types => typed.typing_tree(&limits),
            Program::Sal2(expression) if self.types => {
                sal2::typing_tree(expression, &limits).map_err(|error| text.ill_formed(&error))?
            }
            _ if self.types => return Err(program.lacks("typing tree")),

            Program::Sil(program) => {
                Picture::derivation(&program.natural().map_err(refuse)?.derive(start, options))
            }
            _ => return Err(program.lacks("natural semantics")),
        })
    }
}
