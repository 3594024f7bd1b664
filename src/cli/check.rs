use clap::Args;
use serde_json::json;

use super::Supported;
use super::options::{Format, ReadLimits};
use super::program::Program;
use super::report::{Exit, Result, print_lines};
use super::setup::{ScopeRule, checked_start};
use super::source::Source;
use crate::State;

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    source: Source,
    /// What the names in a procedure refer to
    #[arg(long, value_enum, default_value_t)]
    scope: ScopeRule,
    /// How to say that all is well; text says nothing
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ReadLimits,
}

impl Check {
    pub(super) fn execute<L: Supported>(self) -> Result<Exit> {
        let (program, text) = self.source.read::<L>(&self.limits.get(), &State::new())?;
        if let Program::While(program) = program {
            checked_start(&program, &text, &State::new(), self.scope.into())?;
        }
        if let Format::Json = self.format {
            print_lines([json!({ "outcome": "ok" })])?;
        }
        Ok(Exit::Finished)
    }
}
