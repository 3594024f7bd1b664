//! A position in the tokens of one group, and the errors for what is not found there.

use proc_macro2::Span;

use super::Place;
use super::statement::is_assignment;
use super::token::{Group, Token};

pub(super) struct Cursor<'a> {
    tokens: &'a [Token],
    position: usize,
    /// The group's closing bracket; the whole macro has none.
    close: Option<Place>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(tokens: &'a [Token], close: Option<Place>) -> Self {
        Self {
            tokens,
            position: 0,
            close,
        }
    }

    pub(super) fn inside(group: &'a Group) -> Self {
        Self::new(&group.tokens, Some(group.close))
    }

    pub(super) fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.position)
    }

    pub(super) fn peek_second(&self) -> Option<&'a Token> {
        self.tokens.get(self.position + 1)
    }

    pub(super) fn peek_third(&self) -> Option<&'a Token> {
        self.tokens.get(self.position + 2)
    }

    /// Takes all the tokens that are left.
    pub(super) fn take_rest(&mut self) -> &'a [Token] {
        &self.tokens[std::mem::replace(&mut self.position, self.tokens.len())..]
    }

    pub(super) fn previous(&self) -> Option<&'a Token> {
        self.tokens[..self.position].last()
    }

    pub(super) fn advance(&mut self) {
        self.position += 1;
    }

    /// Passes the word or symbol `text`, if it comes next.
    pub(super) fn eat(&mut self, text: &str) -> Option<Place> {
        let token = self.peek().filter(|token| token.text() == Some(text))?;
        self.advance();
        Some(token.place)
    }

    /// Passes the keyword or symbol `text`, which must come next.
    pub(super) fn require(&mut self, text: &str) -> syn::Result<Place> {
        self.eat(text)
            .ok_or_else(|| self.expected(&format!("`{text}`")))
    }

    /// The word that comes next, unless it is a variable that is being assigned to.
    pub(super) fn keyword(&self) -> Option<&'a str> {
        let token = self.peek()?;
        token
            .text()
            .filter(|_| token.name().is_none() || !self.assigns())
    }

    /// Whether an assignment's operator follows the next token.
    pub(super) fn assigns(&self) -> bool {
        self.peek_second()
            .and_then(Token::text)
            .is_some_and(is_assignment)
    }

    /// The next token, or the nearest thing to it.
    pub(super) fn place(&self) -> Place {
        let place = |token: &Token| token.place;
        (self.peek().map(place))
            .or(self.close)
            .or(self.previous().map(place))
            .unwrap_or(Place::at(Span::call_site()))
    }

    pub(super) fn expected(&self, what: &str) -> syn::Error {
        let found = match (self.peek(), self.previous()) {
            (Some(token), _) => format!(", found {}", token.describe()),
            (None, Some(last)) if last.text().is_some() => format!(" after {}", last.describe()),
            (None, _) => ", but nothing follows".to_owned(),
        };
        self.place().error(format!("expected {what}{found}"))
    }

    /// Fails if tokens are left, where only `what` could have continued the text.
    pub(super) fn finish(&self, what: &str) -> syn::Result<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected(what)))
    }
}
