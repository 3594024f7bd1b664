//! A position among a text's tokens, and what the token there can be.

use std::fmt::Display;

use super::ReadError;
use super::automaton::Edge;
use super::grammar::{Class, Grammar};
use super::lexer::{Kind, Token, token_at};
use super::spelling::{BRACES, BRACKETS, MINUS};
use crate::runtime::{Int, Limits};
use crate::syntax::rule::Item;

pub(super) struct Cursor<'s> {
    grammar: &'static Grammar,
    pub(super) source: &'s str,
    pub(super) limits: &'s Limits,
    pub(super) token: Token<'s>,
    /// Where the token before ended.
    pub(super) consumed: usize,
}

impl<'s> Cursor<'s> {
    pub(super) fn new(
        source: &'s str,
        limits: &'s Limits,
        grammar: &'static Grammar,
    ) -> Result<Self, ReadError> {
        Ok(Self {
            grammar,
            source,
            limits,
            token: token_at(source, 0, grammar)?,
            consumed: 0,
        })
    }

    pub(super) fn peek(&self) -> Result<Token<'s>, ReadError> {
        token_at(self.source, self.token.span.end, self.grammar)
    }

    pub(super) fn advance(&mut self) -> Result<(), ReadError> {
        self.consumed = self.token.span.end;
        self.token = self.peek()?;
        Ok(())
    }

    pub(super) fn take_numeral(&mut self) -> Result<Option<Int>, ReadError> {
        let negative = self.token.text == MINUS && self.peek()?.kind == Kind::Numeral;
        if negative {
            self.advance()?;
        } else if self.token.kind != Kind::Numeral {
            return Ok(None);
        }
        let numeral =
            Int::parse_with(self.token.text, self.limits).map_err(|error| self.error(error))?;
        self.advance()?;
        Ok(Some(if negative { -numeral } else { numeral }))
    }

    pub(super) fn is_name(&self, token: &Token<'_>) -> bool {
        match token.kind {
            Kind::Word => !self.grammar.reserved.contains(&token.text),
            kind => kind == Kind::QuotedName,
        }
    }

    /// Whether the token is a variable that starts a statement, even if it is also a keyword.
    pub(super) fn is_assigned(&self, token: &Token<'_>) -> Result<bool, ReadError> {
        Ok(match self.grammar.start(Class::Statement).on(Item::Var) {
            Some(edge) if self.is_name(token) => {
                let next = token_at(self.source, token.span.end, self.grammar)?;
                self.grammar.after(edge).on_token(next.text).is_some()
            }
            _ => false,
        })
    }

    pub(super) fn starts_operand(&self, class: Class) -> bool {
        let (root, Token { kind, text, .. }) = (self.grammar.start(class), &self.token);
        let starts = |(leaf, _): &(Item, Edge)| match leaf {
            Item::Token(token) => token == text,
            Item::Int => *kind == Kind::Numeral || *text == MINUS,
            Item::Text => *kind == Kind::Text,
            _ => self.is_name(&self.token),
        };
        self.group_opening(class).is_some() || root.leaves.iter().any(starts)
    }

    /// What closes the group that the token opens.
    pub(super) fn group_opening(&self, class: Class) -> Option<&'static str> {
        let opens = |(open, _): &(&str, &str)| self.token.text == *open;
        let braces = (class == Class::Statement).then_some(BRACES);
        [Some(BRACKETS), braces]
            .into_iter()
            .flatten()
            .find(opens)
            .map(|(_, close)| close)
    }

    pub(super) fn expected(&self, what: impl Display) -> ReadError {
        ReadError::expected(self.source, self.token.span.clone(), what)
    }

    pub(super) fn error(&self, message: impl Display) -> ReadError {
        ReadError::new(self.source, self.token.span.clone(), message)
    }
}
