use catawhile::State;
use clap::Args;
use serde_json::json;

use crate::options::{Format, ReadLimits};
use crate::report::{Exit, Result, print_lines};
use crate::source::Source;

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    source: Source,
    /// How to say that all is well; text says nothing
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ReadLimits,
}

impl Check {
    pub(crate) fn execute(self) -> Result<Exit> {
        self.source.read(&self.limits.get(), &State::new())?;
        if let Format::Json = self.format {
            print_lines([json!({ "outcome": "ok" })])?;
        }
        Ok(Exit::Finished)
    }
}
