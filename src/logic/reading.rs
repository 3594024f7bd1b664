//! Triples as text: functions, and then `{P} S {Q}`, `[P] S [Q]` or a plain program.

use std::ops::Range;
use std::str::FromStr;

use super::{Annotated, Assertion, Function, Triple};
use crate::syntax::Stm;
use crate::text::{self, ReadError, ReadOptions, STRAY_ASSERTION, Scanner};

type Text<'s> = Scanner<'s, Annotated>;

impl Triple {
    /// Reads a triple, as `parse` does, under other options. A plain program `S` is
    /// `{true} S {true}`. Braces are never comments here, and an assertion among the
    /// statements is refused.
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
    let program = match read(text, &options) {
        Ok((_, program)) => program,
        Err(error) if is_outline(text, &error, &options) => return Err(error),
        Err(_) => return text::format::<Annotated>(text, width, options),
    };
    let clean =
        text::format::<Annotated>(&text[program.clone()], width, options.without_warnings())?;
    let as_typed = |part: &str| match part.trim() {
        "" => String::new(),
        part => part.replace("\r\n", "\n").replace('\r', "\n") + "\n",
    };
    Ok(as_typed(&text[..program.start]) + &clean + &as_typed(&text[program.end..]))
}

/// Whether this is a triple with assertions among its statements, all of which would be formatted
/// as assignments if it were taken for a program. Beside `:=` they can only be comments.
fn is_outline(text: &str, error: &ReadError, options: &ReadOptions) -> bool {
    let (first, opening) = Text::new(text, 0, options).token();
    let has_precondition = first == "{" && opening.start < error.bytes().start;
    error.message() == STRAY_ASSERTION && has_precondition && !text.contains(":=")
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
        let mut text = Text::new(source, start, options);
        let program: Stm<Annotated> = text.term(Some(source.len()))?;
        text.report(&[program.as_fix()]);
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
    // A function's parameters have values, and so has whatever the precondition speaks of.
    text.trust_names();
    let start = text.consumed();
    let program: Stm<Annotated> = text.term(Some(end))?;
    let post = condition(&mut text)?;
    text.require_end()?;
    text.report(&[pre.as_fix(), program.as_fix(), post.as_fix()]);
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
