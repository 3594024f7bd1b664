//! The command line: a thin shell over the library.

mod check;
mod compile;
mod engine;
mod equiv;
mod explore;
mod fmt;
mod options;
mod program;
mod repl;
mod report;
mod run;
mod runner;
mod setup;
mod source;
mod text;
mod trace;
mod transcript;
mod tree;
mod verify;
mod watch;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

/// Runs While programs, and shows why they give their results. With no command, a `repl`.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

const AFTER_HELP: &str = "\
Examples:
  catawhile run factorial.while n=25
  catawhile run -e 'y := x * x' x=12 --format json
  catawhile trace -e 'x := 1; y := x + 1' --engine fine
  catawhile tree factorial.while n=3 --format latex
  catawhile explore -e 'x := 1 par (x := 2; x := x + 2)'
  catawhile compile -e 'while x > 0 do x := x - 1'
  catawhile verify -e '[n >= 0] i := 0; while i < n do i := i + 1 [i = n]'

Exit codes:
  0  finished; proved; equivalent
  1  the program failed; refuted; a sequence is wrong; programs differ
  2  the input or the call is wrong
  3  a limit was reached; a trace loops; not proved; the answer is unknown";

#[derive(Subcommand)]
enum Command {
    /// Runs a program and prints its final state
    Run(run::Run),
    /// Prints the derivation sequence, or marks one that somebody wrote
    Trace(trace::Trace),
    /// Prints the natural derivation tree
    Tree(tree::Tree),
    /// Finds every final state, and whether a run can fail or loop
    Explore(explore::Explore),
    /// Translates a program to machine code
    Compile(compile::Compile),
    /// Reads and sort-checks a program, without running it
    Check(check::Check),
    /// Prints a program in the clean form, with its comments
    Fmt(fmt::Fmt),
    /// Proves or refutes a Hoare triple, or a program's assertions
    Verify(verify::Verify),
    /// Proves two programs equivalent, or finds a state from which they differ
    Equiv(equiv::Equiv),
    /// Takes statements, expressions and commands against a lasting state
    Repl(repl::Repl),
}

fn main() -> ExitCode {
    let command = Arguments::parse().command.unwrap_or_else(|| {
        if !std::io::stdin().is_terminal() {
            Arguments::command()
                .error(ErrorKind::MissingSubcommand, "a command is needed")
                .exit();
        }
        Command::Repl(repl::Repl::default())
    });
    report::conclude(match command {
        Command::Trace(command) => command.execute(),
        Command::Tree(command) => command.execute(),
        Command::Equiv(command) => command.execute(),
        Command::Repl(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Explore(command) => command.execute(),
        Command::Compile(command) => command.execute(),
        Command::Fmt(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Check(command) => command.execute(),
    })
}
