//! The options that several commands share.

use std::time::Duration;

use catawhile::Limits;
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct ReadLimits {
    /// The most bits in one integer [default: 16777216]
    #[arg(long, value_name = "N")]
    max_bits: Option<u64>,
}

impl ReadLimits {
    pub(crate) fn get(&self) -> Limits {
        with(Limits::new(), self.max_bits, Limits::max_bits)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct RunLimits {
    #[command(flatten)]
    read: ReadLimits,
    /// The most steps to take
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// How deep calls may nest [default: 1000000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// The longest to run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

impl RunLimits {
    pub(crate) fn get(&self) -> Limits {
        let limits = with(self.read.get(), self.max_steps, Limits::max_steps);
        let limits = with(limits, self.max_depth, Limits::max_depth);
        with(limits, self.timeout, Limits::timeout)
    }
}

pub(crate) fn with<T>(limits: Limits, option: Option<T>, set: fn(Limits, T) -> Limits) -> Limits {
    option.into_iter().fold(limits, set)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|n| Duration::try_from_secs_f64(n).ok());
    time.ok_or("expected a number of seconds, such as 10 or 0.5")
}
