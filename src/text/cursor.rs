//! The token stream, with lookahead and tests on the current token.

use std::cell::OnceCell;
use std::fmt::Display;

use super::automaton::AutomatonState;
use super::blank::{Remark, never_closed};
use super::grammar::{Class, Grammar};
use super::lexer::{After, Flaw, Kind, Lexer, Token};
use super::spelling::{
    BECOMES, BLOCK, BRACES, BRACKETS, COMPOUNDS, ELSE_IF, EQUALS, INDEX, MINUS, OPENERS, POWER,
};
use super::{ReadError, name, remedy};
use crate::runtime::{Limit, Var};
use crate::syntax::rule::Item;

pub(super) struct Cursor<'s> {
    pub(super) lexer: Lexer<'s>,
    pub(super) token: Token<'s>,
    pub(super) previous: Token<'s>,
    /// A cache of the next two tokens. Every unfinished rule may peek at them, and lexing them
    /// again would rescan any long comment in between.
    ahead: [OnceCell<Token<'s>>; 2],
    /// The indentation of the line that `token` is on. `previous_indent` is the same for
    /// `previous`.
    pub(super) indent: usize,
    pub(super) previous_indent: usize,
    /// The comments seen so far, if the formatter asked for them.
    pub(super) remarks: Option<Vec<Remark>>,
}

impl<'s> Cursor<'s> {
    pub(super) fn new(lexer: Lexer<'s>, start: usize, keeps_remarks: bool) -> Self {
        let nothing = Token {
            kind: Kind::End,
            text: "",
            span: start..start,
            indent: None,
        };
        let mut cursor = Self {
            lexer,
            token: nothing.clone(),
            previous: nothing,
            ahead: Default::default(),
            indent: 0,
            previous_indent: 0,
            remarks: keeps_remarks.then(Vec::new),
        };
        cursor.advance(false);
        cursor
    }

    pub(super) fn grammar(&self) -> &'static Grammar {
        self.lexer.grammar
    }

    /// The offset at which the last consumed token ends.
    pub(super) fn consumed(&self) -> usize {
        self.previous.span.end
    }

    pub(super) fn written(&self, token: &Token<'_>) -> &'s str {
        &self.lexer.source[token.span.clone()]
    }

    /// The token `distance` tokens ahead, from 0 (the current one) to 2.
    #[inline]
    pub(super) fn peek(&self, distance: usize) -> &Token<'s> {
        match distance.checked_sub(1) {
            None => &self.token,
            Some(index) => self.ahead[index].get_or_init(|| self.after(self.peek(index))),
        }
    }

    pub(super) fn after(&self, token: &Token<'_>) -> Token<'s> {
        self.token_at(token.span.end)
    }

    /// The first token at or after this offset.
    pub(super) fn token_at(&self, offset: usize) -> Token<'s> {
        self.lexer.token(offset, After::Anything, drop)
    }

    /// Whether the source continues with `text`, regardless of token boundaries.
    pub(super) fn is_at(&self, text: &str) -> bool {
        self.token.kind != Kind::End && self.lexer.source[self.token.span.start..].starts_with(text)
    }

    /// Makes the upcoming source text `written` into the single token `meant`.
    pub(super) fn respell(&mut self, written: &str, meant: &'static str, kind: Kind) {
        self.token.span.end = self.token.span.start + written.len();
        (self.token.text, self.token.kind) = (meant, kind);
        self.ahead = Default::default();
    }

    /// Continues at `offset` as if after a closing brace, so a statement may follow with no
    /// separator.
    pub(super) fn resume_at(&mut self, offset: usize) {
        self.previous_indent = self.indent;
        self.previous = Token {
            kind: Kind::Symbol,
            text: BRACES.1,
            span: offset..offset,
            indent: None,
        };
        self.read_token(After::Anything);
    }

    /// Consumes the current token. `in_condition` says that an integer expression here must be an
    /// operand of a comparison, in which case a following `#` means `!=` and starts no comment.
    pub(super) fn advance(&mut self, in_condition: bool) {
        let Token { kind, text, .. } = self.token;
        let after = match kind {
            Kind::Word
                if text == ELSE_IF.1
                    || OPENERS[..2].iter().any(|opener| opener.keyword == text) =>
            {
                After::KeywordOfABody
            }
            Kind::Symbol if text != BRACKETS.1 => After::Anything,
            _ if in_condition => After::OperandOfACondition,
            _ => After::Anything,
        };
        (self.previous, self.previous_indent) = (self.token.clone(), self.indent);
        match self.ahead[0].take() {
            // Reuse the peeked token, unless comments must be recorded or the context changes how
            // they are lexed.
            Some(next) if after == After::Anything && self.remarks.is_none() => {
                self.indent = next.indent.unwrap_or(self.indent);
                self.token = next;
                self.ahead.swap(0, 1);
            }
            _ => self.read_token(after),
        }
    }

    /// Lexes the token after `previous`, replacing the current token.
    pub(super) fn read_token(&mut self, after: After) {
        self.token = match self.remarks {
            None => self.lexer.token(self.consumed(), after, drop),
            Some(_) => self.token_with_remarks(after),
        };
        self.indent = self.token.indent.unwrap_or(self.indent);
        self.ahead = Default::default();
    }

    #[inline(never)]
    fn token_with_remarks(&mut self, after: After) -> Token<'s> {
        let (offset, mut remarks) = (self.consumed(), Vec::new());
        let token = self
            .lexer
            .token(offset, after, |remark| remarks.push(remark));
        let before = match token.kind {
            Kind::End => usize::MAX,
            _ => token.span.start,
        };
        let all = self.remarks.get_or_insert_default();
        all.truncate(all.partition_point(|remark| remark.span.start < offset));
        all.extend(
            remarks
                .into_iter()
                .map(|remark| Remark { before, ..remark }),
        );
        token
    }

    /// If a numeral starts here, returns whether it is negative.
    #[inline]
    pub(super) fn numeral(&self) -> Option<bool> {
        match self.token.kind {
            Kind::Numeral => Some(false),
            _ => {
                let is_base = || self.grammar().is_extended && self.peek(2).text == POWER;
                (self.token.text == MINUS && self.peek(1).kind == Kind::Numeral && !is_base())
                    .then_some(true)
            }
        }
    }

    /// Makes the current token a name, even if it is a keyword.
    pub(super) fn make_name(&mut self) {
        (self.token.kind, self.token.text) = (Kind::QuotedName, "");
    }

    #[inline]
    pub(super) fn is_name(&self, token: &Token<'_>) -> bool {
        match token.kind {
            Kind::Word => !self.grammar().is_reserved(token.text),
            kind => kind == Kind::QuotedName,
        }
    }

    pub(super) fn name(&self, token: &Token<'_>) -> Option<Var> {
        self.is_name(token).then(|| match token.kind {
            Kind::Word => Var::new(self.written(token)),
            _ => Var::new(&name::read(self.written(token))),
        })
    }

    /// Whether the token at `distance` is the variable that starts a statement such as an
    /// assignment. An unreserved keyword can be such a variable.
    pub(super) fn is_assigned(&self, distance: usize) -> bool {
        let word = self.peek(distance);
        self.is_name(word) && {
            let next = self.peek(distance + 1);
            self.assigns(next) && (next.text != "," || !self.ends_statement(word, next))
        }
    }

    /// Whether the keyword before `comma` ends a statement, as in `for skip, b, …`, and is not the
    /// first of several variables, as in `abort, x := 1, 2`.
    fn ends_statement(&self, word: &Token<'_>, comma: &Token<'_>) -> bool {
        let grammar = self.grammar();
        let is_keyword = grammar.is_follower(word.text)
            || grammar
                .start(Class::Statement)
                .on_token(word.text)
                .is_some();
        is_keyword && {
            let second = self.after(comma);
            !(self.is_name(&second) && [",", BECOMES].contains(&self.after(&second).text))
        }
    }

    /// Whether `token` can follow the variable at the start of a statement, as `:=` can.
    pub(super) fn assigns(&self, token: &Token<'_>) -> bool {
        let grammar = self.grammar();
        // A bracket after a keyword starts the keyword's operand, unless it is a `[` with no space
        // before it, which is an index.
        let is_spaced = || self.lexer.source[..token.span.start].ends_with(char::is_whitespace);
        if grammar.is_extended
            && (token.text == BRACKETS.0 || (token.text == INDEX.0 && is_spaced()))
        {
            return false;
        }
        grammar
            .start(Class::Statement)
            .on(Item::Var)
            .is_some_and(|edge| {
                let is_compound = COMPOUNDS.iter().any(|(symbol, _)| *symbol == token.text);
                let meant = if is_compound || self.written(token) == EQUALS {
                    BECOMES
                } else {
                    token.text
                };
                grammar.after(edge).on_token(meant).is_some()
            })
    }

    pub(super) fn starts_operand(&self, class: Class) -> bool {
        let root = self.grammar().start(class);
        self.group_opening(class).is_some()
            || root.on_token(self.token.text).is_some()
            || self.starts_with_data(root)
    }

    /// Whether the next token is a numeral, a string or a name that `node` accepts.
    pub(super) fn starts_with_data(&self, node: &AutomatonState) -> bool {
        let Token { kind, text, .. } = &self.token;
        let takes = |leaf| node.on(leaf).is_some();
        ((*kind == Kind::Numeral || *text == MINUS) && takes(Item::Int))
            || (*kind == Kind::Text && takes(Item::Text))
            || (takes(Item::Var) && self.is_name(&self.token))
    }

    /// If the current token opens a group, returns the token that closes it.
    pub(super) fn group_opening(&self, class: Class) -> Option<&'static str> {
        let (text, is_statement) = (self.token.text, class == Class::Statement);
        // If a rule starts with `begin`, that rule parses the group instead.
        let is_free =
            || self.grammar().start(class).on_token(text).is_none() && !self.is_assigned(0);
        match text {
            _ if text == BRACKETS.0 => Some(BRACKETS.1),
            _ if text == BRACES.0 && is_statement => Some(BRACES.1),
            _ if text == BLOCK.0 && is_statement && is_free() => Some(BLOCK.1),
            _ => None,
        }
    }

    pub(super) fn expected(&self, what: impl Display) -> ReadError {
        let what = what.to_string();
        match self.token.kind {
            Kind::Broken(Flaw::Name) => self.error("this quoted name is never closed"),
            Kind::Broken(Flaw::String) => self.error("this string is not closed on its line"),
            Kind::Broken(Flaw::Comment(close)) => self.error(never_closed(close)),
            Kind::Broken(Flaw::Body) => self
                .error("these braces hold statements, but others in this text can only be comments")
                .with_help(Some(
                    "group statements with `( )`, or write the comments with `//`".to_owned(),
                )),
            _ => ReadError::expected(self.lexer.source, self.token.span.clone(), &what)
                .with_help(remedy::for_token(self, &what)),
        }
    }

    pub(super) fn error(&self, message: impl Display) -> ReadError {
        ReadError::new(self.lexer.source, self.token.span.clone(), message)
    }

    pub(super) fn over(&self, limit: Limit) -> ReadError {
        ReadError::over(self.lexer.source, self.token.span.clone(), limit)
    }
}
