//! The token stream, and the errors for an unexpected token.

use std::fmt::Display;

use proc_macro2::Span;

use super::Place;
use super::grammar::Grammar;
use super::token::Token;

pub(super) struct Cursor<'a> {
    grammar: &'a Grammar<'a>,
    tokens: &'a [Token],
    position: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(grammar: &'a Grammar<'a>, tokens: &'a [Token]) -> Self {
        Self {
            grammar,
            tokens,
            position: 0,
        }
    }

    /// The tokens that are left.
    pub(super) fn rest(&self) -> &'a [Token] {
        &self.tokens[self.position..]
    }

    /// The token `distance` tokens ahead, where 0 is the next.
    pub(super) fn peek(&self, distance: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + distance)
    }

    /// The text of the token at `distance`, if it is a word or a symbol.
    pub(super) fn text(&self, distance: usize) -> Option<&'a str> {
        self.peek(distance)?.text()
    }

    pub(super) fn previous(&self) -> Option<&'a Token> {
        self.tokens[..self.position].last()
    }

    pub(super) fn advance(&mut self) {
        self.position += 1;
    }

    /// Consumes the word or symbol `text` if it comes next, and returns whether it did.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text(0) == Some(text);
        self.position += usize::from(is_next);
        is_next
    }

    /// Consumes the word or symbol `text`, or fails with an error that expects `what`.
    pub(super) fn require(&mut self, text: &str, what: impl Display) -> syn::Result<()> {
        match self.eat(text) {
            true => Ok(()),
            false => Err(self.expected(what)),
        }
    }

    /// The word or symbol that comes next, unless it is a variable that is being assigned to.
    /// Few keywords are reserved, so `read := 1` assigns.
    pub(super) fn keyword(&self) -> Option<&'a str> {
        let token = self.peek(0)?;
        token
            .text()
            .filter(|_| !(self.assigns() && token.is_name()))
    }

    /// Whether an assignment's operator follows the next token.
    pub(super) fn assigns(&self) -> bool {
        (self.text(1)).is_some_and(|text| self.grammar.is_assignment(text))
    }

    /// Whether the text or the innermost group ends here.
    pub(super) fn is_at_end(&self) -> bool {
        self.peek(0).is_none_or(Token::is_closing_bracket)
    }

    pub(super) fn follows_a_brace(&self) -> bool {
        self.previous().is_some_and(|last| last.is("}"))
    }

    /// The span of the next token, or else of the previous one.
    pub(super) fn place(&self) -> Place {
        let nearest = self.peek(0).or(self.previous());
        nearest.map_or_else(|| Place::at(Span::call_site()), |token| token.place)
    }

    pub(super) fn expected(&self, what: impl Display) -> syn::Error {
        let next = self.peek(0).filter(|_| !self.is_at_end());
        let found = match (next, self.previous()) {
            (Some(token), _) if token.is("[") && !self.grammar.has_token("[") => {
                ", found `[`; While has no arrays".to_owned()
            }
            (Some(token), _) => format!(", found {}", token.describe()),
            (None, Some(last)) if last.text().is_some() => format!(" after {}", last.describe()),
            (None, _) => ", but nothing follows".to_owned(),
        };
        self.place().error(format!("expected {what}{found}"))
    }
}
