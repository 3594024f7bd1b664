//! The command line, for any language.
//!
//! The `catawhile` binary is [`main`] for [`Extended`](crate::Extended). The same call gives a
//! language of your own every command, including the REPL and the pictures:
//!
//! ```no_run
//! use catawhile::prelude::*;
//!
//! operator! { fn larger(a: Int, b: Int) -> Int { a.max(b) } }
//! language! { Mine = While + Larger }
//!
//! fn main() -> std::process::ExitCode {
//!     catawhile::cli::main::<Mine>()
//! }
//! ```
//!
//! Your language takes the place of While, which is the default of `--lang`.

#![cfg_attr(
    target_os = "wasi",
    allow(dead_code, reason = "some commands are left out")
)]

mod check;
#[cfg(not(target_os = "wasi"))]
mod compile;
#[cfg(not(target_os = "wasi"))]
mod completions;
#[cfg_attr(target_os = "wasi", path = "encoding_utf8.rs")]
mod encoding;
mod engine;
#[cfg(not(target_os = "wasi"))]
mod equiv;
mod explore;
mod failure;
mod fmt;
mod input;
mod marking;
mod message;
mod options;
mod program;
mod progress;
#[cfg(not(target_os = "wasi"))]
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

use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::logic::{Annotated, Embedding};
use crate::scheme::{Fix, Junction};
use crate::{HasCore, Runnable};

/// A language that every command accepts. It includes the core, and each of its fragments is either
/// implemented or explicitly refused by every engine and by the verifier. `While` qualifies, and
/// still does with any [sugar](crate::Desugar) and [operators](crate::kernel::operator) added.
pub trait Supported: Runnable + HasCore + Junction<Embedding, Fix<Annotated>> {}

impl<L: Runnable + HasCore + Junction<Embedding, Fix<Annotated>>> Supported for L {}

/// The executable's name, for help texts, completions and the REPL's history.
fn name() -> &'static str {
    static NAME: LazyLock<Option<String>> = LazyLock::new(|| {
        let path = std::env::args_os().next()?;
        Some(Path::new(&path).file_stem()?.to_str()?.to_owned())
    });
    NAME.as_deref().unwrap_or("catawhile")
}

/// The library's version. In a user's own binary it says so, as that has a version of its own.
fn version() -> &'static str {
    match name() {
        "catawhile" => env!("CARGO_PKG_VERSION"),
        _ => concat!("(catawhile ", env!("CARGO_PKG_VERSION"), ")"),
    }
}

/// Runs While programs, and shows why they give their results. With no command, a `repl`.
#[derive(Parser)]
#[command(name = name(), version = version(), after_help = examples(&FIRST_EXAMPLES) + EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// How to print errors, warnings and notes; JSON gives one object a line, for editors
    #[arg(
        long,
        global = true,
        value_enum,
        default_value_t,
        value_name = "FORMAT",
        help_heading = "Messages"
    )]
    message_format: options::Format,
}

const FIRST_EXAMPLES: [&str; 4] = [
    "run -e 'y := 1; for i := 1 to n do y := y * i' n=25",
    "trace -e 'x := 1; y := x + 1'",
    "explore -e 'x := 1 par (x := 2; x := x + 2)'",
    "verify -e '[n >= 0] i := 0; while i < n do i := i + 1 [i = n]'",
];

const EXIT_CODES: &str = "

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
    #[cfg(not(target_os = "wasi"))]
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
    #[cfg(not(target_os = "wasi"))]
    Equiv(equiv::Equiv),
    /// Takes statements, expressions and commands against a lasting state
    #[command(after_help = examples(&["repl --max-steps 1000000"]))]
    #[cfg(not(target_os = "wasi"))]
    Repl(repl::Repl),
    /// Prints a completion script for a shell
    #[command(after_help = examples(&["completions bash > catawhile.bash"]))]
    #[cfg(not(target_os = "wasi"))]
    Completions(completions::Completions),
}

fn examples(calls: &[&str]) -> String {
    calls.iter().fold("Examples:".to_owned(), |text, call| {
        format!("{text}\n  {} {call}", name())
    })
}

/// Runs the command named by the process's arguments, on programs of the language `L`.
///
/// It takes over the process: it handles Ctrl-C, and exits at once on `--help` or a wrong argument.
/// Call it once, and return its result from your own `main`.
pub fn main<L: Supported>() -> ExitCode {
    let arguments = Arguments::parse();
    message::set_format(arguments.message_format);
    let command = arguments.command.unwrap_or_else(default_command);
    progress::during(|| report::conclude(execute::<L>(command)))
}

/// With no command, starts the REPL if standard input is a terminal, and fails otherwise.
fn default_command() -> Command {
    #[cfg(not(target_os = "wasi"))]
    if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
        return Command::Repl(repl::Repl::default());
    }
    Arguments::command()
        .error(ErrorKind::MissingSubcommand, "a command is needed")
        .exit()
}

fn execute<L: Supported>(command: Command) -> report::Result<report::Exit> {
    match command {
        Command::Trace(command) => command.execute::<L>(),
        Command::Tree(command) => command.execute::<L>(),
        #[cfg(not(target_os = "wasi"))]
        Command::Equiv(command) => command.execute::<L>(),
        #[cfg(not(target_os = "wasi"))]
        Command::Repl(command) => command.execute::<L>(),
        Command::Run(command) => command.execute::<L>(),
        Command::Explore(command) => command.execute::<L>(),
        #[cfg(not(target_os = "wasi"))]
        Command::Compile(command) => command.execute::<L>(),
        Command::Fmt(command) => command.execute::<L>(),
        Command::Verify(command) => command.execute::<L>(),
        Command::Check(command) => command.execute::<L>(),
        #[cfg(not(target_os = "wasi"))]
        Command::Completions(command) => command.execute(),
    }
}
