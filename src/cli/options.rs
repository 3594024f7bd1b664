//! The options that several commands share.

use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::{Bodies, Limits, ReadOptions, Rounding, render};

#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args, Clone, Copy, Default)]
pub(super) struct ReadRules {
    /// How far a body with no brackets reaches [default: short, unless the layout says otherwise]
    #[arg(long, value_enum)]
    bodies: Option<Reach>,
    /// Makes subtraction stop at 0, and refuses negative numbers
    #[arg(long)]
    pub(super) naturals: bool,
    /// Which way `/` rounds
    #[arg(long, value_enum, default_value_t)]
    division: Division,
    #[command(flatten)]
    pub(super) warnings: WarningRule,
}

#[derive(Args, Clone, Copy, Default)]
pub(super) struct WarningRule {
    /// Makes each warning an error
    #[arg(long)]
    pub(super) deny_warnings: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reach {
    /// One statement
    Short,
    /// To the end of the enclosing group
    Long,
    /// The lines that are indented under its head
    Indented,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Division {
    /// Down; `%` has the sign of its right operand
    #[default]
    Floor,
    /// Toward zero; `%` has the sign of its left operand
    Truncate,
}

impl ReadRules {
    pub(super) fn options(self, limits: &Limits) -> ReadOptions {
        let options = self.layout(limits).naturals(self.naturals);
        match self.division {
            Division::Floor => options,
            Division::Truncate => options.division(Rounding::Truncate),
        }
    }

    /// Like `options`, but ignores `--naturals` and `--division`, so that `fmt` keeps the operators
    /// as they are written.
    pub(super) fn layout(self, limits: &Limits) -> ReadOptions {
        let options = ReadOptions::from(limits);
        match self.bodies {
            None => options,
            Some(Reach::Short) => options.bodies(Bodies::Short),
            Some(Reach::Long) => options.bodies(Bodies::Long),
            Some(Reach::Indented) => options.bodies(Bodies::Indented),
        }
    }
}

/// The formats of what can be drawn.
#[derive(Clone, Copy, Default, ValueEnum)]
pub(super) enum Drawing {
    #[default]
    Text,
    Json,
    Latex,
    LatexBody,
    Svg,
    Html,
    Dot,
}

impl From<Drawing> for render::Format {
    fn from(drawing: Drawing) -> Self {
        match drawing {
            Drawing::Text => Self::Text,
            Drawing::Json => Self::Json,
            Drawing::Latex => Self::Latex,
            Drawing::LatexBody => Self::LatexBody,
            Drawing::Svg => Self::Svg,
            Drawing::Html => Self::Html,
            Drawing::Dot => Self::Dot,
        }
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Limits")]
pub(super) struct ReadLimits {
    /// The most bits in one integer [default: 16777216]
    #[arg(long, value_name = "N")]
    max_bits: Option<u64>,
    /// Roughly the most memory for each of: the program, its large integers and arrays, and what a run keeps [default: 1024]
    #[arg(long, value_name = "MiB")]
    max_memory: Option<usize>,
}

impl ReadLimits {
    pub(super) fn get(&self) -> Limits {
        let limits = with(Limits::new(), self.max_bits, Limits::max_bits);
        let bytes = self
            .max_memory
            .map(|mebibytes| mebibytes.saturating_mul(1 << 20));
        with(limits, bytes, Limits::max_memory)
    }
}

#[derive(Args, Default)]
#[command(next_help_heading = "Limits")]
pub(super) struct RunLimits {
    #[command(flatten)]
    read: ReadLimits,
    /// The most steps to take [default: 10000 for a trace or a tree, else none]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// How deep calls may nest [default: 1000000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// The longest to run
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

/// The default limit on the steps of a trace or a tree.
pub(super) const STEPS_DRAWN: u64 = 10_000;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct ExploreLimits {
    #[command(flatten)]
    run: RunLimits,
    /// The most configurations to visit [default: 1000000]
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
}

impl ExploreLimits {
    pub(super) fn timeout(&self) -> Option<Duration> {
        self.run.timeout
    }

    pub(super) fn get(&self) -> Limits {
        with(self.run.get(), self.max_states, Limits::max_states)
    }
}

impl RunLimits {
    pub(super) fn with_default_steps(&self, steps: u64) -> Limits {
        self.get().max_steps(self.max_steps.unwrap_or(steps))
    }

    pub(super) fn get(&self) -> Limits {
        let limits = with(self.read.get(), self.max_steps, Limits::max_steps);
        let limits = with(limits, self.max_depth, Limits::max_depth);
        with(limits, self.timeout, Limits::timeout)
    }
}

fn with<T>(limits: Limits, option: Option<T>, set: fn(Limits, T) -> Limits) -> Limits {
    option.into_iter().fold(limits, set)
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|n| Duration::try_from_secs_f64(n).ok());
    time.ok_or("expected a number of seconds, such as 10 or 0.5")
}
