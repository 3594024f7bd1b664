//! Prints a grammar as BNF text that parses back to it.

use std::fmt::{self, Display, Formatter, Write};

use super::lexer::is_bare;
use super::{Expr, Form, Grammar};
use crate::scheme::Fix;

/// One rule a line, with no line break after the last.
impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, (name, body)) in self.rules().enumerate() {
            if index > 0 {
                f.write_char('\n')?;
            }
            write_name(f, name)?;
            write!(f, " ::= {body}")?;
        }
        Ok(())
    }
}

/// The lowest precedence that a position allows without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Sequence,
    Atom,
}

enum Piece<'a> {
    Text(&'static str),
    Expr(&'a Fix<Form>, Level),
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Expr(&self.0, Level::Choice)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Expr(expr, level) => begin(f, expr, level, &mut pending)?,
            }
        }
        Ok(())
    }
}

/// Writes the start of an expression, and pushes the rest on `pending`.
fn begin<'a>(
    f: &mut Formatter<'_>,
    expr: &'a Fix<Form>,
    level: Level,
    pending: &mut Vec<Piece<'a>>,
) -> fmt::Result {
    let mut around = |open, inner, level, close| {
        pending.extend([Piece::Text(close), Piece::Expr(inner, level)]);
        f.write_str(open)
    };
    let (parts, between, level) = match expr.layer() {
        Form::Terminal(text) => return write_quoted(f, '"', text, '"'),
        Form::Nonterminal(name) => return write_name(f, name),
        Form::Optional(inner) => return around("[", inner, Level::Choice, "]"),
        Form::Many(inner) => return around("", inner, Level::Atom, "*"),
        Form::Some(inner) => return around("", inner, Level::Atom, "+"),
        Form::Sequence(parts) if parts.is_empty() => return f.write_char('ε'),
        Form::Choice(parts) if parts.is_empty() => return f.write_char('∅'),
        Form::Sequence(parts) if level <= Level::Sequence => (parts, " ", Level::Atom),
        Form::Choice(parts) if level == Level::Choice => (parts, " | ", Level::Sequence),
        Form::Sequence(_) | Form::Choice(_) => return around("(", expr, Level::Choice, ")"),
    };
    for part in parts.iter().rev() {
        pending.extend([Piece::Expr(part, level), Piece::Text(between)]);
    }
    pending.pop();
    Ok(())
}

fn write_name(f: &mut Formatter<'_>, name: &str) -> fmt::Result {
    if is_bare(name) {
        return f.write_str(name);
    }
    write_quoted(f, '<', name, '>')
}

fn write_quoted(f: &mut Formatter<'_>, open: char, text: &str, close: char) -> fmt::Result {
    f.write_char(open)?;
    for letter in text.chars() {
        match letter {
            _ if letter == close => write!(f, "\\{close}")?,
            _ if letter == '\\' || letter.is_control() => write!(f, "{}", letter.escape_default())?,
            _ => f.write_char(letter)?,
        }
    }
    f.write_char(close)
}
