//! Where a program and its initial state come from.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use catawhile::am::Code;
use catawhile::fragments::Variable;
use catawhile::{Aexp, Int, Limit, Limits, ReadError, State, Stm, Var};
use clap::{Args, ValueEnum};

use crate::engine::refusal;
use crate::report::{Error, Result, refuse};

#[derive(Args)]
pub(crate) struct Source {
    /// The program's file, or `-` for standard input
    file: Option<PathBuf>,
    /// The program itself, in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// The program's language [default: from the file's extension, else while]
    #[arg(long, value_enum)]
    lang: Option<Language>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    While,
    Am,
}

#[derive(Clone)]
pub(crate) enum Program {
    While(Stm),
    Am(Code),
}

impl Program {
    pub(crate) fn code(&self) -> Result<Code> {
        match self {
            Self::While(program) => program.compile().map_err(|why| refusal(program, &why)),
            Self::Am(code) => Ok(code.clone()),
        }
    }

    pub(crate) fn statement(&self) -> Result<&Stm> {
        match self {
            Self::While(program) => Ok(program),
            Self::Am(_) => Err(Self::only_for_machines()),
        }
    }

    pub(crate) fn only_for_machines() -> Error {
        refuse("machine code is only for the engines `am`, `am1` and `am2`")
    }
}

impl Source {
    /// Where the program is optional, what was taken for its file may be the first `NAME=INTEGER`.
    pub(crate) fn take_binding(&mut self) -> Option<OsString> {
        let is_binding =
            |path: &mut PathBuf| path.to_string_lossy().contains('=') && !path.exists();
        self.file.take_if(is_binding).map(PathBuf::into_os_string)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.file.is_none() && self.text.is_none()
    }

    /// With `-e` there is no file, so the first plain argument is the first of those after it.
    pub(crate) fn take_spare_argument(&mut self) -> Option<OsString> {
        self.file
            .take_if(|_| self.text.is_some())
            .map(PathBuf::into_os_string)
    }

    pub(crate) fn read(&self, limits: &Limits) -> Result<Program> {
        let (name, text) = match (&self.text, &self.file) {
            (Some(text), None) => (INLINE.to_owned(), text.clone()),
            (None, Some(path)) => load(path)?,
            (None, None) => {
                return Err(refuse(
                    "give a program: a file, `-` for standard input, or `-e TEXT`",
                ));
            }
            _ => return Err(refuse("give a file or `-e`, not both")),
        };
        let extension = self.file.as_deref().and_then(Path::extension);
        let by_extension = extension.and_then(|it| Language::from_str(it.to_str()?, true).ok());
        let program = match self.lang.or(by_extension).unwrap_or(Language::While) {
            Language::While => Stm::parse_with(&text, limits).map(Program::While),
            Language::Am => Code::parse_with(&text, limits).map(Program::Am),
        };
        program.map_err(|error| misread(&name, &error))
    }
}

/// What errors call a program that was given with `-e`.
pub(crate) const INLINE: &str = "<-e>";

pub(crate) fn misread(name: &str, error: &ReadError) -> Error {
    refuse(format!(
        "{name}:{}:{}: {}",
        error.line(),
        error.column(),
        error.message()
    ))
}

/// The name to show for the file, and its text.
pub(crate) fn load(path: &Path) -> Result<(String, String)> {
    const MOST: usize = Limits::DEFAULT_SOURCE_BYTES;
    let (name, reader): (_, io::Result<Box<dyn Read>>) = if path == Path::new("-") {
        ("<stdin>".to_owned(), Ok(Box::new(io::stdin())))
    } else {
        (
            path.display().to_string(),
            File::open(path).map(|file| Box::new(file) as _),
        )
    };
    let mut bytes = Vec::new();
    reader
        .and_then(|reader| reader.take(MOST as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| refuse(format!("cannot read {name}: {error}")))?;
    if bytes.len() > MOST {
        return Err(refuse(format!("{name}: {}", Limit::SourceBytes(MOST))));
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((name, text)),
        Err(error) => {
            let offset = error.utf8_error().valid_up_to();
            Err(refuse(format!(
                "{name} is not UTF-8 text, from byte {offset} on"
            )))
        }
    }
}

/// The state that `NAME=INTEGER` arguments give.
pub(crate) fn initial_state(
    arguments: impl IntoIterator<Item = OsString>,
    limits: &Limits,
) -> Result<State> {
    let mut values = std::collections::BTreeMap::new();
    for argument in arguments {
        let argument = argument.to_string_lossy();
        let wrong =
            |why: &dyn std::fmt::Display| refuse(format!("in the argument `{argument}`: {why}"));
        let (name, value) = argument
            .rsplit_once('=')
            .ok_or_else(|| wrong(&"expected NAME=INTEGER"))?;
        let name = variable(name).ok_or_else(|| wrong(&format!("`{name}` is not a variable")))?;
        let value = Int::parse_with(value.trim(), limits).map_err(|error| wrong(&error))?;
        if values.insert(name.clone(), value).is_some() {
            return Err(wrong(&format!("`{name}` already has a value")));
        }
    }
    Ok(values.into_iter().collect())
}

fn variable(text: &str) -> Option<Var> {
    let expression: Aexp = text.parse().ok()?;
    let Variable(var) = expression.as_fix().project()?;
    Some(var.clone())
}
