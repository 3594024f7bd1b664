//! A program in any of the languages.

use std::path::Path;

use clap::ValueEnum;

use super::Supported;
use super::engine::refusal;
use super::options::ReadRules;
use super::report::{Error, Result, refuse};
use super::text::Text;
use crate::languages::{cil, sal1, sal2, sil1, small};
use crate::logic::program_for;
use crate::syntax::fragments::Annotation;
use crate::syntax::lookup::{is_of, is_within};
use crate::{Limits, Phrase, ReadError, ReadOptions, State, Stm, While, am};

/// The WASI build is downloaded by everyone who opens the playground, so it accepts only While. A
/// match arm with this guard makes the later arms dead code, which keeps the other languages out of
/// that build.
pub(super) const ONLY_WHILE: bool = cfg!(target_os = "wasi");

pub(super) fn only_while() -> Error {
    refuse("this build takes only While")
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Language {
    While,
    Am,
    Cil,
    Sil,
    Small,
    Sal1,
    Sal2,
}

impl Language {
    /// The requested language, or else the one named by the file's extension, or else While.
    pub(super) fn of(asked: Option<Self>, file: Option<&Path>) -> Self {
        let named = || Self::from_str(file?.extension()?.to_str()?, true).ok();
        asked.or_else(named).unwrap_or(Self::While)
    }
}

pub(super) enum Program<L: Supported> {
    While(Stm<L>),
    Am(am::Code),
    Cil(cil::Typed),
    Sil(sil1::Program),
    Small(small::Code),
    Sal1(sal1::Expression),
    Sal2(sal2::Expression),
}

/// Parses a program. If the text is a Hoare triple, returns the triple's program.
pub(super) fn read_while<L: Supported>(
    text: &str,
    options: ReadOptions,
) -> std::result::Result<Stm<L>, ReadError> {
    let program = match Stm::parse_with(text, &options) {
        Ok(program) => program,
        Err(error) => return program_for(text, options).or(Err(error)),
    };
    // An invariant may call a function that only the verifier knows. Parse an annotated program
    // again as a triple, so that such a call is not mistaken for a call of a routine.
    let has_annotations =
        || (program.as_fix().shapes()).any(|layer| is_of::<Annotation, L, ()>(&layer));
    if is_within::<While, L>(program.as_fix()) || !has_annotations() {
        return Ok(program);
    }
    Ok(program_for(text, options.without_warnings()).unwrap_or(program))
}

impl<L: Supported> Program<L> {
    /// Parses a program of the given language, and checks its sorts or types.
    pub(super) fn read(
        text: &Text,
        language: Language,
        limits: &Limits,
        rules: ReadRules,
        given: &State,
    ) -> Result<Self> {
        let (options, rule) = (rules.options(limits).given(given), rules.warnings);
        Ok(match language {
            Language::While => Self::While(text.read_and_warn(options, rule, read_while)?),
            _ if ONLY_WHILE => return Err(only_while()),
            Language::Am => Self::Am(text.read(|text| am::Code::parse_for::<L>(text, limits))?),
            Language::Sil => Self::Sil(text.read_and_warn(options, rule, Stm::parse_with)?),
            Language::Small => {
                Self::Small(text.read(|text| small::Code::parse_with(text, limits))?)
            }
            Language::Sal1 => {
                Self::Sal1(text.read_and_warn(options, rule, sal1::Expression::parse_with)?)
            }
            Language::Sal2 => {
                let expression = text.read_and_warn(options, rule, sal2::Expression::parse_with)?;
                sal2::check(&expression).map_err(|error| text.ill_formed(&error))?;
                Self::Sal2(expression)
            }
            Language::Cil => {
                let phrase = text.read_and_warn(options, rule, Phrase::parse_any)?;
                Self::Cil(cil::Typed::new(phrase).map_err(|error| text.ill_formed(&error))?)
            }
        })
    }

    pub(super) fn am_code(&self) -> Result<am::Code> {
        match self {
            Self::While(program) => program.compile().map_err(|why| refusal(program, &why)),
            Self::Am(code) => Ok(code.clone()),
            _ => Err(self.lacks("code for AM")),
        }
    }

    pub(super) fn small_code(&self) -> Result<small::Code> {
        match self {
            _ if ONLY_WHILE => Err(only_while()),
            Self::Sil(program) => Ok(sil1::compile(program)),
            Self::Small(code) => Ok(code.clone()),
            _ => Err(self.lacks("code for SMALL")),
        }
    }

    /// The While program, or an error saying that `job` is not available for this language.
    pub(super) fn statement(&self, job: &str) -> Result<&Stm<L>> {
        match self {
            Self::While(program) => Ok(program),
            _ => Err(self.lacks(job)),
        }
    }

    /// An error saying that the program's language has no `what`, and listing what it does have.
    pub(super) fn lacks(&self, what: &str) -> Error {
        let (language, has) = match self {
            Self::While(_) => (
                "While",
                "SMALL is for `--lang sil`, and typing trees for `cil` and `sal2`",
            ),
            Self::Am(_) => (
                "machine code",
                "it is only for the engines `am`, `am1`, `am2` and `vm`",
            ),
            Self::Cil(_) => (
                "CIL",
                "it runs on `denotational` and `fine`, and has `trace` and `tree --types`",
            ),
            Self::Sil(_) => (
                "SIL1",
                "it runs on `denotational`, `effects`, `natural` and `structural`, and compiles to `small`",
            ),
            Self::Small(_) => ("SMALL", "`run` and `trace` take it with no `--engine`"),
            Self::Sal1(_) => ("SAL1", "it runs on `denotational`, and is traced on `fine`"),
            Self::Sal2(_) => ("SAL2", "it runs on `denotational`, and has `tree --types`"),
        };
        refuse(format!("{language} has no {what}: {has}"))
    }
}
