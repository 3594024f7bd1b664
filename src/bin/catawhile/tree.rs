use catawhile::render::Tree as Picture;
use clap::Args;

use crate::engine::refusal;
use crate::options::{Drawing, RunLimits, STEPS_DRAWN};
use crate::report::{Exit, Result, print};
use crate::setup::Setup;
use crate::watch::Watch;

#[derive(Args)]
pub(crate) struct Tree {
    #[command(flatten)]
    setup: Setup,
    /// Draws the syntax tree, and runs nothing
    #[arg(long)]
    syntax: bool,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t)]
    format: Drawing,
    #[command(flatten)]
    limits: RunLimits,
}

impl Tree {
    pub(crate) fn execute(mut self) -> Result<Exit> {
        let watch = Watch::new();
        let limits = watch.limits(self.limits.with_default_steps(STEPS_DRAWN));
        let (program, start) = self.setup.read(&limits)?;
        let program = program.statement()?;
        let picture = if self.syntax {
            Picture::syntax(program, &limits)
        } else {
            let rules = program.natural().map_err(|why| refusal(program, &why))?;
            let options = self.setup.options(limits, &watch).output(std::io::sink());
            watch.during(|| Picture::derivation(&rules.derive(&start, options)))
        };
        print(picture.render(self.format.into()))?;
        Ok(Exit::of(picture.ending()))
    }
}
