use std::ops::Range;

use super::grammar::Grammar;
use super::spelling::{BLOCK_COMMENT, LINE_COMMENT};
use super::{ReadError, literal, name};

#[derive(Clone)]
pub(super) struct Token<'s> {
    pub(super) kind: Kind,
    /// As written, except that a symbol has its clean spelling.
    pub(super) text: &'s str,
    pub(super) span: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Word,
    QuotedName,
    Numeral,
    Text,
    /// One of the language's symbols, or else any one character.
    Symbol,
    End,
}

/// The first token at or after `offset`.
pub(super) fn token_at<'s>(
    source: &'s str,
    offset: usize,
    grammar: &Grammar,
) -> Result<Token<'s>, ReadError> {
    let start = skip_blank(source, offset)?;
    let rest = &source[start..];
    let token = |kind, length: usize| Token {
        kind,
        text: &rest[..length],
        span: start..start + length,
    };
    let Some(first) = rest.chars().next() else {
        // An error at the end is shown after the last token, not after the blank lines.
        return Ok(Token {
            span: offset..offset,
            ..token(Kind::End, 0)
        });
    };
    Ok(match (first, name::word_length(rest)) {
        (_, length @ 1..) => token(Kind::Word, length),
        ('0'..='9', _) => token(Kind::Numeral, numeral_length(rest)),
        ('`', _) => {
            let unclosed =
                || ReadError::new(source, start..start + 1, "this quoted name is never closed");
            token(
                Kind::QuotedName,
                name::quoted_length(rest).ok_or_else(unclosed)?,
            )
        }
        ('"', _) => {
            let unclosed = || {
                ReadError::new(
                    source,
                    start..start + 1,
                    "this string is not closed on its line",
                )
            };
            token(Kind::Text, literal::read(rest).ok_or_else(unclosed)?.1)
        }
        _ => match grammar.symbol_at(rest) {
            Some((written, text)) => Token {
                text,
                ..token(Kind::Symbol, written.len())
            },
            None => token(Kind::Symbol, first.len_utf8()),
        },
    })
}

/// The first offset from `offset` on that is not in white space or a comment.
pub(crate) fn skip_blank(source: &str, offset: usize) -> Result<usize, ReadError> {
    let (open, close) = BLOCK_COMMENT;
    let mut rest = &source[offset..];
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let here = source.len() - rest.len();
        if rest.starts_with(LINE_COMMENT) {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        } else if let Some(comment) = rest.strip_prefix(open) {
            let unclosed = || {
                let message = format!("this comment is never closed by `{close}`");
                ReadError::new(source, here..here + open.len(), message)
            };
            (_, rest) = comment.split_once(close).ok_or_else(unclosed)?;
        } else {
            return Ok(here);
        }
    }
}

fn numeral_length(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let digits = text
        .strip_prefix("0b")
        .filter(|bits| bits.starts_with(is_digit));
    text.len() - digits.unwrap_or(text).trim_start_matches(is_digit).len()
}
