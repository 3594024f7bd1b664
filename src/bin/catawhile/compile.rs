use catawhile::{State, am1, am2};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::options::{Format, ReadLimits};
use crate::program::Program;
use crate::report::{Exit, Result, print_lines};
use crate::source::Source;

#[derive(Args)]
pub(crate) struct Compile {
    #[command(flatten)]
    source: Source,
    /// The machine to compile for [default: am; small for SIL1]
    #[arg(long, value_enum)]
    target: Option<Target>,
    /// How to print the code
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    limits: ReadLimits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// The abstract machine
    Am,
    /// With a memory for the state
    Am1,
    /// And with jumps for the control
    Am2,
    /// The stack machine of SIL1
    Small,
}

impl Compile {
    pub(crate) fn execute(self) -> Result<Exit> {
        let (program, _) = self.source.read(&self.limits.get(), &State::new())?;
        let (target, code) = match (self.target, &program) {
            (Some(Target::Small), _) | (None, Program::Sil(_) | Program::Small(_)) => {
                ("small", program.small_code()?.to_string())
            }
            (Some(Target::Am) | None, _) => ("am", program.am_code()?.to_string()),
            (Some(Target::Am1), _) => ("am1", am1::Code::from(program.am_code()?).to_string()),
            (Some(Target::Am2), _) => ("am2", am2::Code::from(program.am_code()?).to_string()),
        };
        match self.format {
            Format::Text => print_lines([code])?,
            Format::Json => print_lines([json!({ "target": target, "code": code })])?,
        }
        Ok(Exit::Finished)
    }
}
