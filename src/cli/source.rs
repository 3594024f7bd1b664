//! Where a program and its initial state come from.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;

use super::Supported;
use super::encoding::Decoder;
use super::options::ReadRules;
use super::program::{Language, Program};
use super::report::{Result, refuse};
use super::text::Text;
use crate::fragments::Variable;
use crate::{Aexp, Limits, ReadError, ReadOptions, State, Value, Var};

#[derive(Args)]
pub(super) struct Source {
    /// The program's file, or `-` for standard input
    file: Option<PathBuf>,
    /// The program itself, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// The program's language [default: from the file's extension, else while]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    #[command(flatten)]
    pub(super) rules: ReadRules,
    #[command(flatten)]
    pub(super) decoder: Decoder,
}

impl Source {
    /// Takes the file argument if it is really the first `NAME=INTEGER`. That happens in commands
    /// where the program is optional.
    pub(super) fn take_binding(&mut self) -> Option<OsString> {
        let is_binding =
            |path: &mut PathBuf| path.to_string_lossy().contains('=') && !path.exists();
        self.file.take_if(is_binding).map(PathBuf::into_os_string)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.file.is_none() && self.text.is_none()
    }

    /// Takes the file argument if `-e` was given. There is no file then, so clap has put the first
    /// `NAME=INTEGER` in its place.
    pub(super) fn take_spare_argument(&mut self) -> Option<OsString> {
        self.file
            .take_if(|_| self.text.is_some())
            .map(PathBuf::into_os_string)
    }

    /// Loads and parses the program. `given` is its initial state, or empty if the command has
    /// none.
    pub(super) fn read<L: Supported>(
        &self,
        limits: &Limits,
        given: &State,
    ) -> Result<(Program<L>, Text)> {
        let text = self.text()?;
        Ok((
            Program::read(
                &text,
                Language::of(self.lang, self.file.as_deref()),
                limits,
                self.rules,
                given,
            )?,
            text,
        ))
    }

    /// Loads the text and parses it with `reader`, for a command that accepts only While.
    pub(super) fn read_while<T: Display>(
        &self,
        limits: &Limits,
        reader: impl Fn(&str, ReadOptions) -> std::result::Result<T, ReadError>,
    ) -> Result<(T, Text)> {
        if Language::of(self.lang, self.file.as_deref()) != Language::While {
            return Err(refuse("this command takes only While"));
        }
        let text = self.text()?;
        Ok((
            text.read_and_warn(self.rules.options(limits), self.rules.warnings, reader)?,
            text,
        ))
    }

    fn text(&self) -> Result<Text> {
        match (&self.text, &self.file) {
            (Some(text), None) => Ok(Text::inline(text)),
            (None, Some(path)) => Text::load(path, self.decoder),
            (None, None) => Err(refuse(
                "give a program: a file, `-` for standard input, or `-e TEXT`",
            )),
            _ => Err(refuse("give a file or `-e`, not both")),
        }
    }
}

/// Builds the initial state from arguments such as `x=3` and `a=[3,1,2]`.
pub(super) fn initial_state(
    arguments: impl IntoIterator<Item = OsString>,
    limits: &Limits,
    rules: ReadRules,
) -> Result<State> {
    let mut state = State::new();
    for argument in arguments {
        let argument = argument.to_string_lossy();
        let wrong = |why: &dyn Display| refuse(format!("in the argument `{argument}`: {why}"));
        let (name, value) = argument
            .rsplit_once('=')
            .ok_or_else(|| wrong(&"expected NAME=INTEGER"))?;
        let name = variable(name).ok_or_else(|| wrong(&format!("`{name}` is not a variable")))?;
        let value = Value::parse_held(value.trim(), limits).map_err(|error| wrong(&error))?;
        if state.lists(&name) || state.find_array(&name).is_some() {
            return Err(wrong(&format!("`{name}` already has a value")));
        }
        state.assign(&name, value);
        if rules.naturals
            && state
                .array(&name)
                .iter()
                .chain([&state[&name]])
                .any(|n| *n < 0)
        {
            return Err(wrong(&"`--naturals` allows no negative number"));
        }
    }
    Ok(state)
}

fn variable(text: &str) -> Option<Var> {
    let expression: Aexp = text.parse().ok()?;
    let Variable(var) = expression.as_fix().project()?;
    Some(var.clone())
}
