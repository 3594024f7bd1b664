use clap::{Args, ValueEnum};
use serde_json::json;

use super::Supported;
use super::options::{Format, ReadLimits};
use super::program::Program;
use super::report::{Exit, Result, print_lines};
use super::source::Source;
use crate::{State, am1, am2};

#[derive(Args)]
pub(super) struct Compile {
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
    pub(super) fn execute<L: Supported>(self) -> Result<Exit> {
        let (program, _) = self.source.read::<L>(&self.limits.get(), &State::new())?;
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
