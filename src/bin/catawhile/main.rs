//! The command line: a thin shell over the library.

mod check;
mod compile;
mod completions;
mod encoding;
mod engine;
mod equiv;
mod explore;
mod fmt;
mod input;
mod marking;
mod options;
mod program;
mod progress;
mod repl;
mod replacement;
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
  catawhile run -e 'y := 1; for i := 1 to n do y := y * i' n=25
  catawhile trace -e 'x := 1; y := x + 1'
  catawhile explore -e 'x := 1 par (x := 2; x := x + 2)'
  catawhile verify -e '[n >= 0] i := 0; while i < n do i := i + 1 [i = n]'

Exit codes:
  0  finished; proved; equivalent
  1  the program failed; refuted; a sequence is wrong; programs differ
  2  the input or the call is wrong
  3  a limit was reached; a trace loops; not proved; the answer is unknown";

#[derive(Subcommand)]
enum Command {
    /// Runs a program and prints its final state
    #[command(after_help = examples(&["run -e 'y := x * x' x=12 --format json", "run -e 'while true do x := x + 1' --max-steps 30 || echo stopped"]))]
    Run(run::Run),
    /// Prints the derivation sequence, or marks one that somebody wrote
    #[command(after_help = examples(&["trace -e 'x := 1; y := x + 1' --engine fine", "trace -e 'while x > 0 do x := x - 1' x=2 --format html > steps.html"]))]
    Trace(trace::Trace),
    /// Prints the natural derivation tree
    #[command(after_help = examples(&["tree -e 'while x > 0 do x := x - 1' x=2 --format latex > tree.tex", "tree -e 'x := 1 + 2 * y' --syntax"]))]
    Tree(tree::Tree),
    /// Finds every final state, and whether a run can fail or loop
    #[command(after_help = examples(&["explore -e 'x := 1 par (x := 2; x := x + 2)'", "explore -e 'x := 1 or x := 2' --format dot"]))]
    Explore(explore::Explore),
    /// Translates a program to machine code
    #[command(after_help = examples(&["compile -e 'while x > 0 do x := x - 1' --target am2"]))]
    Compile(compile::Compile),
    /// Reads and sort-checks a program, without running it
    #[command(after_help = examples(&["check -e 'if x < 1 then skip'"]))]
    Check(check::Check),
    /// Prints a program in the clean form, with its comments
    #[command(after_help = examples(&["fmt -e 'WHILE x>0 DO x=x-1 OD'"]))]
    Fmt(fmt::Fmt),
    /// Proves or refutes a Hoare triple, or a program's assertions
    #[command(after_help = examples(&["verify -e '{x < 0} x := -x {x > 0}' --proof", "verify -e 'havoc x; assume x > 2; assert x * x > 4'"]))]
    Verify(verify::Verify),
    /// Proves two programs equivalent, or finds a state from which they differ
    #[command(after_help = examples(&["equiv -e 'y := x + x' -e 'y := 2 * x'"]))]
    Equiv(equiv::Equiv),
    /// Takes statements, expressions and commands against a lasting state
    #[command(after_help = examples(&["repl --max-steps 1000000"]))]
    Repl(repl::Repl),
    /// Prints a completion script for a shell
    #[command(after_help = examples(&["completions bash > catawhile.bash"]))]
    Completions(completions::Completions),
}

fn examples(calls: &[&str]) -> String {
    calls.iter().fold("Examples:".to_owned(), |text, call| {
        text + "\n  catawhile " + call
    })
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
    progress::during(|| report::conclude(execute(command)))
}

fn execute(command: Command) -> report::Result<report::Exit> {
    match command {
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
        Command::Completions(command) => command.execute(),
    }
}
