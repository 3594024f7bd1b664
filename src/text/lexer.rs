//! The lexer, which also normalises the spelling of keywords and symbols.

use std::ops::Range;

use super::blank::{self, Remark};
use super::grammar::Grammar;
use super::readings::Reading;
use super::spelling::{
    BECOMES, BRACE_COMMENT, BRACES, BRACKETS, COMMENTS, Comment, FUNCTIONS, HASH, PROCEDURES,
    RESERVED, SEPARATOR,
};
use super::{literal, name};

#[derive(Clone)]
pub(super) struct Token<'s> {
    pub(super) kind: Kind,
    /// The source text, except that a keyword or a symbol is normalised to the language's own
    /// spelling.
    pub(super) text: &'s str,
    pub(super) span: Range<usize>,
    /// Its column, if it is the first token of its line.
    pub(super) indent: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Word,
    QuotedName,
    Numeral,
    Text,
    /// One of the language's symbols, or else any one character.
    Symbol,
    /// A lexical error. No rule accepts it, so it is reported only if the reader gets this far.
    Broken(Flaw),
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flaw {
    Name,
    String,
    Comment(&'static str),
    /// Braces in the position of a body that seem to hold statements, while braces are being read
    /// as comments.
    Body,
}

/// The kind of the previous token, where it affects what counts as a comment.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum After {
    Anything,
    OperandOfACondition,
    KeywordOfABody,
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'s> {
    pub(super) source: &'s str,
    pub(super) grammar: &'static Grammar,
    pub(super) reading: Reading,
    /// The keywords that the text also declares as routines. Before `(`, each is lexed as a name.
    pub(super) routines: &'s [&'static str],
}

impl<'s> Lexer<'s> {
    /// Lexes the first token at or after `offset`, and passes each skipped comment to `remark`.
    pub(super) fn token(
        &self,
        offset: usize,
        after: After,
        remark: impl FnMut(Remark),
    ) -> Token<'s> {
        let opens = |text: &str, starts_line| self.comment(text, starts_line, after);
        let blank = blank::skip(self.source, offset, opens, remark);
        let (start, rest) = (blank.end, &self.source[blank.end..]);
        let indent = blank
            .line
            .map(|line| blank::column(&self.source[line..start]));
        let token = |kind, text, length| Token {
            kind,
            text,
            span: start..start + length,
            indent,
        };
        let as_written = |kind, length| token(kind, &rest[..length], length);
        let broken = |flaw, length| token(Kind::Broken(flaw), "", length);

        if let Some(Comment { open, close, .. }) = blank.unclosed {
            return broken(Flaw::Comment(close.unwrap_or_default()), open.len());
        }
        let Some(first) = rest.chars().next() else {
            // An error at the end is shown after the last token, not after the blank lines.
            return Token {
                span: offset..offset,
                ..token(Kind::End, "", 0)
            };
        };
        let is_routine = |(word, after): (&str, &str)| {
            self.routines.contains(&word)
                && after
                    .trim_start_matches([' ', '\t'])
                    .starts_with(BRACKETS.0)
        };
        match (first, name::word_length(rest)) {
            (_, length @ 1..) if is_routine(rest.split_at(length)) => {
                token(Kind::QuotedName, "", length)
            }
            (_, length @ 1..) => match self
                .grammar
                .keyword(&rest[..length], self.reading.ignores_case)
            {
                Some(meant) if name::word_length(meant) == 0 => token(Kind::Symbol, meant, length),
                Some(meant) => token(Kind::Word, meant, length),
                None => as_written(Kind::Word, length),
            },
            ('0'..='9', _) => as_written(Kind::Numeral, numeral_length(rest)),
            ('`', _) => name::quoted_length(rest).map_or(broken(Flaw::Name, 1), |length| {
                as_written(Kind::QuotedName, length)
            }),
            _ if literal::starts(rest) => match literal::read(rest) {
                Some((_, length)) => as_written(Kind::Text, length),
                None => broken(Flaw::String, first.len_utf8()),
            },
            _ if self.reading.braces_are_comments && rest.starts_with(BRACES.0) => {
                broken(Flaw::Body, BRACES.0.len())
            }
            _ => match self.grammar.symbol_at(rest) {
                Some((written, meant)) => token(Kind::Symbol, meant, written.len()),
                None => as_written(Kind::Symbol, first.len_utf8()),
            },
        }
    }

    /// Scans the text for keywords that follow `fun`, `proc` or a synonym, and so name routines.
    pub(super) fn keywords_declared(&self) -> Vec<&'static str> {
        let first = self.token(0, After::Anything, drop);
        let tokens = std::iter::successors(Some(first), |token| {
            (token.kind != Kind::End && !token.span.is_empty())
                .then(|| self.token(token.span.end, After::Anything, drop))
        });
        let (mut declared, mut is_declared) = (Vec::new(), false);
        for Token { text, .. } in tokens {
            let keyword = self
                .grammar
                .words
                .iter()
                .find(|word| is_declared && **word == text);
            declared.extend(
                keyword.filter(|word| !declared.contains(*word) && !RESERVED.contains(word)),
            );
            is_declared = FUNCTIONS.contains(&text) || PROCEDURES.contains(&text);
        }
        declared
    }

    #[inline]
    fn comment(&self, text: &str, starts_line: bool, after: After) -> Option<&'static Comment> {
        /// For each byte, whether some kind of comment starts with it.
        const MAY_OPEN: [bool; 256] = {
            let (mut all, mut index) = ([false; 256], 0);
            all[BRACE_COMMENT.open.as_bytes()[0] as usize] = true;
            while index < COMMENTS.len() {
                all[COMMENTS[index].open.as_bytes()[0] as usize] = true;
                index += 1;
            }
            all
        };
        if !MAY_OPEN[usize::from(*text.as_bytes().first()?)] {
            return None;
        }
        if self.reading.braces_are_comments && text.starts_with(BRACES.0) {
            return (after != After::KeywordOfABody || !holds_statements(text))
                .then_some(&BRACE_COMMENT);
        }
        let may_compare = after == After::OperandOfACondition && !starts_line;
        self.grammar.comments.iter().copied().find(|comment| {
            name::starts(text, comment.open)
                && (starts_line || !comment.only_starts_a_line)
                && !(may_compare && comment.open == HASH)
        })
    }
}

/// Whether the braces that `text` starts with seem to hold statements. If so, they are a body with
/// a mistake in it, not a comment.
fn holds_statements(text: &str) -> bool {
    let within = text.split(BRACES.1).next().unwrap_or_default();
    within.contains(BECOMES) || within.trim_end().ends_with(SEPARATOR)
}

fn numeral_length(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let digits = text
        .strip_prefix("0b")
        .filter(|bits| bits.starts_with(is_digit));
    text.len() - digits.unwrap_or(text).trim_start_matches(is_digit).len()
}
