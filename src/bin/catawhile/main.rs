//! The command line: a thin shell over the library.

mod check;
mod compile;
mod engine;
mod explore;
mod options;
mod report;
mod run;
mod setup;
mod source;
mod transcript;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Runs, explores, compiles and checks While programs.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  catawhile run factorial.while n=25
  catawhile run -e 'y := x * x' x=12 --format json
  catawhile explore -e 'x := 1 par (x := 2; x := x + 2)'
  catawhile compile -e 'while x > 0 do x := x - 1'

Exit codes:
  0  finished
  1  the program failed
  2  the input or the call is wrong
  3  a limit was reached";

#[derive(Subcommand)]
enum Command {
    /// Runs a program and prints its final state
    Run(run::Run),
    /// Finds every final state, and whether a run can fail or loop
    Explore(explore::Explore),
    /// Translates a program to machine code
    Compile(compile::Compile),
    /// Reads and sort-checks a program, without running it
    Check(check::Check),
}

fn main() -> ExitCode {
    report::conclude(match Arguments::parse().command {
        Command::Run(command) => command.execute(),
        Command::Explore(command) => command.execute(),
        Command::Compile(command) => command.execute(),
        Command::Check(command) => command.execute(),
    })
}
