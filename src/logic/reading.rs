//! Triples as text: functions, and then `{P} S {Q}`, `[P] S [Q]` or a plain program.

use std::ops::Range;
use std::str::FromStr;

use super::{Annotated, Assertion, Function, Triple};
use crate::syntax::Stm;
use crate::text::{self, ReadError, ReadOptions, Scanner};

type Text<'s> = Scanner<'s, Annotated>;

impl Triple {
    /// Reads a triple, as `parse` does, under other options. A plain program `S` is
    /// `{true} S {true}`. Braces are never comments here.
    pub fn parse_with(text: &str, options: impl Into<ReadOptions>) -> Result<Self, ReadError> {
        Ok(read(text, &options.into())?.0)
    }
}

impl FromStr for Triple {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::parse_with(text, ReadOptions::new())
    }
}

/// [`format`](crate::format()) for a text that may be a triple. Its functions and conditions stay
/// as they were typed, on lines of their own.
pub fn format(
    text: &str,
    width: usize,
    options: impl Into<ReadOptions>,
) -> Result<String, ReadError> {
    let options = options.into();
    let Ok((_, program)) = read(text, &options) else {
        return text::format::<Annotated>(text, width, options);
    };
    let clean = text::format::<Annotated>(&text[program.clone()], width, options)?;
    let as_typed = |part: &str| match part.trim() {
        "" => String::new(),
        part => part.replace("\r\n", "\n").replace('\r', "\n") + "\n",
    };
    Ok(as_typed(&text[..program.start]) + &clean + &as_typed(&text[program.end..]))
}

/// The triple, and where its program is.
fn read(source: &str, options: &ReadOptions) -> Result<(Triple, Range<usize>), ReadError> {
    ReadError::check_size(source, &options.limits)?;
    let (mut text, mut functions) = (Text::new(source, 0, options), Vec::new());
    while text.eat("function") {
        functions.push(function(&mut text)?);
    }
    let (start, (first, opening)) = (text.consumed(), text.token());
    let plain = || {
        let program: Stm<Annotated> = Text::new(source, start, options).term(Some(source.len()))?;
        Ok((
            Triple {
                functions: functions.clone(),
                ..Triple::plain(&program)
            },
            start..source.len(),
        ))
    };
    let [open, close] = match first {
        "{" => ["{", "}"],
        "[" => ["[", "]"],
        _ => return plain(),
    };
    let condition = |text: &mut Text<'_>| -> Result<Assertion, ReadError> {
        text.require(open)?;
        let condition = text.term(None)?;
        text.require(close).map(|()| condition)
    };
    // Braces that hold no condition may still be the program's first group.
    let pre = match condition(&mut text) {
        Ok(pre) => pre,
        Err(error) => {
            return plain().map_err(|other: ReadError| {
                if other.bytes().start > error.bytes().start {
                    other
                } else {
                    error
                }
            });
        }
    };
    let Some(end) = text.last(open) else {
        let help = format!("end the text with one, such as `{open}true{close}`");
        return Err(
            ReadError::new(source, opening, "this precondition has no postcondition")
                .with_help(Some(help)),
        );
    };
    let start = text.consumed();
    let program = text.term(Some(end))?;
    let post = condition(&mut text)?;
    text.require_end()?;
    Ok((
        Triple {
            pre,
            program,
            post,
            is_total: open == "[",
            functions,
        },
        start..end,
    ))
}

fn function(text: &mut Text<'_>) -> Result<Function, ReadError> {
    let (name, mut parameters) = (text.name()?, Vec::new());
    text.require("(")?;
    while !text.eat(")") {
        if !parameters.is_empty() {
            text.require(",")?;
        }
        parameters.push(text.name()?);
    }
    text.require("=")?;
    let body = text.term(None)?;
    text.eat(";");
    Ok(Function::new(name.as_str(), parameters, body))
}
