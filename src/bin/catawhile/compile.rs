use clap::{Args, ValueEnum};
use serde_json::json;

use crate::engine::refusal;
use crate::options::{Format, ReadLimits};
use crate::report::{Exit, Result, print_lines};
use crate::source::{Program, Source};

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
}

impl Compile {
    pub(crate) fn execute(self) -> Result<Exit> {
        let program = self.source.read(&self.limits.get())?;
        let code = match program {
            Program::While(program) => program.compile().map_err(|why| refusal(&program, &why))?,
            Program::Am(code) => code,
        };
        let target = match self.target {
            Target::Am => "am",
        };
        match self.format {
            Format::Text => print_lines([code])?,
            Format::Json => print_lines([json!({ "target": target, "code": code.to_string() })])?,
        }
        Ok(Exit::Finished)
    }
}
