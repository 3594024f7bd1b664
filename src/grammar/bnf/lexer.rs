//! The lexer for BNF text.

use std::fmt::Display;

use unicode_ident::{is_xid_continue, is_xid_start};

use super::BnfError;

pub(super) enum Token {
    /// A name and its `::=`.
    Head(String),
    Name(String),
    Terminal(String),
    /// One of `| * + ( ) [ ] ∅`.
    Mark(char),
    End,
}

/// Whether the name reads back without angle brackets.
pub(super) fn is_bare(name: &str) -> bool {
    name != "ε" && name.starts_with(starts_name) && name.chars().all(continues_name)
}

fn starts_name(letter: char) -> bool {
    is_xid_start(letter) || letter == '_'
}

fn continues_name(letter: char) -> bool {
    is_xid_continue(letter) || matches!(letter, '-' | '\'')
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let rest = source;
        Self { source, rest }
    }

    pub(super) fn error(&self, offset: usize, message: impl Display) -> BnfError {
        BnfError::new(self.source, offset, message)
    }

    /// The next token, and its offset.
    pub(super) fn next_token(&mut self) -> Result<(usize, Token), BnfError> {
        self.skip_blanks();
        let start = self.offset();
        let token = match self.next_letter() {
            None => Token::End,
            Some(mark @ ('|' | '*' | '+' | '(' | ')' | '[' | ']' | '∅')) => Token::Mark(mark),
            Some('"') => Token::Terminal(self.quoted(start, '"')?),
            Some('<') => {
                let name = self.quoted(start, '>')?;
                self.name_or_head(name)
            }
            Some(first) if starts_name(first) => {
                self.rest = self.rest.trim_start_matches(continues_name);
                match &self.source[start..self.offset()] {
                    "ε" => Token::Terminal(String::new()),
                    name => self.name_or_head(name.to_owned()),
                }
            }
            Some(other) => return Err(self.unexpected(start, other)),
        };
        Ok((start, token))
    }

    fn unexpected(&self, start: usize, letter: char) -> BnfError {
        if self.source[start..].starts_with("::=") {
            return self.error(start, "`::=` needs the name of a nonterminal before it");
        }
        let message = match letter {
            ':' | '=' | '→' => format!("unexpected `{letter}`; a rule is `name ::= …`"),
            '\'' => "unexpected `'`; a terminal goes in double quotes".to_owned(),
            _ => format!("unexpected `{}`", letter.escape_debug()),
        };
        self.error(start, message)
    }

    fn offset(&self) -> usize {
        self.source.len() - self.rest.len()
    }

    fn next_letter(&mut self) -> Option<char> {
        let mut letters = self.rest.chars();
        let letter = letters.next();
        self.rest = letters.as_str();
        letter
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            let in_line = |letter| !matches!(letter, '\n' | '\r');
            self.rest = self.rest.trim_start_matches(in_line).trim_start();
        }
    }

    fn name_or_head(&mut self, name: String) -> Token {
        self.skip_blanks();
        let Some(rest) = self.rest.strip_prefix("::=") else {
            return Token::Name(name);
        };
        self.rest = rest;
        Token::Head(name)
    }

    fn quoted(&mut self, start: usize, close: char) -> Result<String, BnfError> {
        let mut text = String::new();
        loop {
            let here = self.offset();
            match self.next_letter() {
                None | Some('\n' | '\r') => {
                    let message = format!("the line ends before the closing `{close}`");
                    return Err(self.error(start, message));
                }
                Some('\\') => {
                    let known = r#"unknown escape; there are \", \>, \\, \n, \r, \t and \u{…}"#;
                    text.push(self.escape().ok_or_else(|| self.error(here, known))?);
                }
                Some(letter) if letter == close => return Ok(text),
                Some(letter) => text.push(letter),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.next_letter()? {
            itself @ ('"' | '>' | '\\') => Some(itself),
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'u' => {
                let (digits, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
                self.rest = rest;
                let code = u32::from_str_radix(digits, 16).ok()?;
                char::from_u32(code).filter(|_| !digits.starts_with('+'))
            }
            _ => None,
        }
    }
}
