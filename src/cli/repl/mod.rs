//! `repl`: the loop that reads lines.

mod debugger;
mod editing;
mod routines;
mod shell;

use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::PathBuf;

use clap::Args;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::cli::encoding::Decoder;
use crate::cli::input::Input;
use crate::cli::options::{ReadRules, RunLimits};
use crate::cli::progress::pause;
use crate::cli::report::{Error, Exit, Result, output_is_closed, print_lines, refuse};
use crate::cli::setup::ScopeRule;
use crate::cli::{Supported, name};
use crate::{Limit, Limits};
use editing::Editing;
use shell::{Shell, goes_on};

#[derive(Args, Default)]
pub(in crate::cli) struct Repl {
    /// What the names in a procedure refer to
    #[arg(long, value_enum, default_value_t)]
    scope: ScopeRule,
    #[command(flatten)]
    decoder: Decoder,
    #[command(flatten)]
    rules: ReadRules,
    #[command(flatten)]
    limits: RunLimits,
}

impl Repl {
    pub(in crate::cli) fn execute<L: Supported>(self) -> Result<Exit> {
        let config = Config::builder()
            .auto_add_history(true)
            .completion_type(CompletionType::List);
        let mut editor =
            Editor::<Editing<L>, FileHistory>::with_config(config.build()).map_err(refuse)?;
        let is_terminal = io::stdin().is_terminal();
        let history = history_file().filter(|_| is_terminal);
        if is_terminal {
            print_lines(["Type a statement or an expression. `:help` lists the commands."])?;
        }
        // History is only a convenience, so errors in reading or writing its file are ignored.
        let _ = history.as_ref().map(|path| editor.load_history(path));

        let mut shell = Shell::<L>::new(self.scope.into(), self.decoder, self.rules, self.limits);
        while !output_is_closed() {
            let line = if is_terminal {
                editor.set_helper(Some(Editing::new(shell.state())));
                let _typing = pause();
                editor.readline("while> ")
            } else {
                piped_input::<L>()
            };
            let line = match line {
                Ok(line) if matches!(line.trim(), ":quit" | ":q") => return Ok(Exit::Finished),
                Ok(line) => line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => return Ok(Exit::Finished),
                Err(error) => return Err(refuse(error)),
            };
            let _ = history.as_ref().map(|path| editor.append_history(path));
            match shell.enter(&line) {
                Err(error @ (Error::Refused(_) | Error::Diagnostic(_))) => error.show(),
                other => other?,
            }
        }
        Ok(Exit::Finished)
    }
}

/// Reads the next complete input from a pipe. Unlike the line editor, it also returns an unfinished
/// input at the end of the stream.
fn piped_input<L: Supported>() -> rustyline::Result<String> {
    const MOST: usize = Limits::DEFAULT_SOURCE_BYTES;
    // A byte at a time, so that the lines after this input are left for `read`.
    let mut lines = BufReader::with_capacity(1, Input).take(MOST as u64 + 1);
    let mut input = String::new();
    while lines.read_line(&mut input)? > 0 {
        if input.len() > MOST {
            return Err(io::Error::other(Limit::SourceBytes(MOST)).into());
        }
        if !goes_on::<L>(input.strip_suffix('\n').unwrap_or(&input)) {
            break;
        }
    }
    if input.is_empty() {
        Err(ReadlineError::Eof)
    } else {
        Ok(input)
    }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let folder = state
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
        .join(name());
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
