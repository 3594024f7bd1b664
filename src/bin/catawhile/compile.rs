use catawhile::{am1, am2};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::options::{Format, ReadLimits};
use crate::report::{Exit, Result, print_lines};
use crate::source::Source;

#[derive(Args)]
pub(crate) struct Compile {
    #[command(flatten)]
    source: Source,
    /// The machine to compile for
    #[arg(long, value_enum, default_value_t)]
    target: Target,
    /// How to print the code
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ReadLimits,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Target {
    /// The abstract machine
    #[default]
    Am,
    /// With a memory for the state
    Am1,
    /// And with jumps for the control
    Am2,
}

impl Compile {
    pub(crate) fn execute(self) -> Result<Exit> {
        let code = self.source.read(&self.limits.get())?.code()?;
        let (target, code) = match self.target {
            Target::Am => ("am", code.to_string()),
            Target::Am1 => ("am1", am1::Code::from(code).to_string()),
            Target::Am2 => ("am2", am2::Code::from(code).to_string()),
        };
        match self.format {
            Format::Text => print_lines([code])?,
            Format::Json => print_lines([json!({ "target": target, "code": code })])?,
        }
        Ok(Exit::Finished)
    }
}
