//! Recognising infix operators, including alternative spellings and an omitted `;`.

use super::Reader;
use super::goal::Found;
use crate::syntax::Sort;
use crate::text::automaton::Edge;
use crate::text::grammar::Class;
use crate::text::lexer::{After, Kind};
use crate::text::spelling::{
    ALIASES, BRACES, BRACKETS, CHOICE, DISJUNCTION, EQUALS, HASH, MINUS, NATURAL, NO_CELLS,
    SEPARATOR, TRUNCATING, UNEQUAL,
};
use crate::text::{ReadError, Rounding};

impl Reader<'_> {
    /// Consumes the operator after `found`, if its precedence is high enough for the current goal.
    pub(super) fn take_operator(&mut self, found: &Found) -> Result<Option<Edge>, ReadError> {
        let operand = self.goal.operand;
        let token = match operand.class() {
            Class::Statement => self.statement_operator(),
            Class::Expression => {
                let written = self.expression_operator(found)?;
                Some(self.by_convention(written)?)
            }
            own => self.grammar.own_operator(own, self.cursor.token.text),
        };
        let infix = token.and_then(|token| self.grammar.infix(operand.class(), token));
        let Some((_, edge)) = infix.filter(|(level, _)| *level >= operand.level) else {
            return Ok(None);
        };
        if token != Some(SEPARATOR) || self.cursor.token.text == SEPARATOR {
            self.advance();
        }
        Ok((token != Some(SEPARATOR) || !self.closes(0)).then_some(edge))
    }

    /// The operator that `operator` stands for under the options `naturals` and `division`.
    #[inline]
    pub(super) fn by_convention(&self, operator: &'static str) -> Result<&'static str, ReadError> {
        match self.options.naturals || self.options.rounding != Rounding::Floor {
            true => self.by_other_convention(operator),
            false => Ok(operator),
        }
    }

    fn by_other_convention(&self, operator: &'static str) -> Result<&'static str, ReadError> {
        let alias = ALIASES.into_iter().find(|(alias, _)| *alias == operator);
        let operator = alias.map_or(operator, |(_, token)| token);
        let natural = NATURAL.into_iter().filter(|_| self.options.naturals);
        let truncating = TRUNCATING
            .into_iter()
            .filter(|_| self.options.rounding == Rounding::Truncate);
        match natural
            .chain(truncating)
            .find(|(usual, _)| *usual == operator)
        {
            Some((_, meant)) if self.grammar.has_token(meant) => Ok(meant),
            Some((_, meant)) => Err(self.cursor.error(format!(
                "this language has no `{meant}` to read `{operator}` as"
            ))),
            None => Ok(operator),
        }
    }

    pub(super) fn statement_operator(&self) -> Option<&'static str> {
        let text = match self.cursor.token.text {
            NO_CELLS if self.grammar.is_extended && !self.closes(0) => CHOICE,
            other => other,
        };
        if self.is_past_margin(usize::from(text == SEPARATOR)) {
            return None;
        }
        let own = self.grammar.own_operator(Class::Statement, text);
        own.filter(|_| !self.cursor.is_assigned(0))
            .or_else(|| self.lacks_separator().then_some(SEPARATOR))
    }

    fn expression_operator(&mut self, found: &Found) -> Result<&'static str, ReadError> {
        let own = |token| self.grammar.own_operator(Class::Expression, token);
        let is_hash = self.cursor.token.text == HASH && !self.grammar.has_token(HASH);
        if is_hash && found.sort == Sort::Aexp && own(UNEQUAL).is_some() {
            return Ok(UNEQUAL);
        }
        if is_hash {
            self.cursor.read_token(After::Anything);
        }
        let token = &self.cursor.token;
        let is_or = token.kind == Kind::Word && token.text == CHOICE;
        match own(token.text) {
            // Words such as `mod` are not reserved, so one may be the variable that starts the next
            // statement.
            Some(_) if self.grammar.is_extended && self.cursor.is_assigned(0) => Ok(""),
            None if is_or && self.or_is_logical(found)? => Ok(DISJUNCTION),
            other => Ok(other.unwrap_or_default()),
        }
    }

    /// Whether this `or` is a disjunction within the expression, rather than a choice between
    /// statements.
    fn or_is_logical(&self, found: &Found) -> Result<bool, ReadError> {
        let binds = self
            .grammar
            .infix(Class::Expression, DISJUNCTION)
            .is_some_and(|(level, _)| level >= self.goal.operand.level);
        if !binds || !self.goal.may_end_statement || found.sort != Sort::Bexp {
            return Ok(binds && !self.goal.may_end_statement);
        }
        let mut first = self.cursor.peek(1).clone();
        while first.text == BRACKETS.0 {
            first = self.cursor.after(&first);
        }
        let second = self.cursor.after(&first);
        let is_name = self.cursor.is_name(&first);
        if is_name && self.cursor.written(&second) == EQUALS {
            let help = "write `||` for a condition, or put brackets around the statement before it";
            return match self.plain_assignment {
                Some(_) => Err(self
                    .cursor
                    .error("this `or` could join two conditions or two statements")
                    .with_help(Some(help.to_owned()))),
                None => Ok(true),
            };
        }
        let is_operand = is_name
            && second.text != MINUS
            && self.grammar.infix(Class::Expression, second.text).is_some();
        let is_keyword = self
            .grammar
            .start(Class::Statement)
            .on_token(first.text)
            .is_some()
            && !is_operand;
        Ok(!(is_keyword || first.text == BRACES.0 || (is_name && self.cursor.assigns(&second))))
    }

    /// Whether a statement starts here with its separator legitimately left out.
    pub(super) fn lacks_separator(&self) -> bool {
        let starts = || self.cursor.starts_operand(Class::Statement) && !self.closes(0);
        (self.may_omit_separator() && starts()) || self.next_assertion().is_some()
    }

    pub(super) fn may_omit_separator(&self) -> bool {
        self.cursor.token.indent.is_some() || self.cursor.previous.text == BRACES.1
    }

    /// Whether the token at this distance ends a sequence.
    pub(super) fn closes(&self, distance: usize) -> bool {
        let token = self.cursor.peek(distance);
        let is_awaited = self
            .goal
            .closer
            .is_some_and(|next| self.grammar.awaits(next, token.text))
            && !(self.grammar.is_extended && self.starts_while_loop(distance));
        token.kind == Kind::End
            || [BRACKETS.1, BRACES.1].contains(&token.text)
            || ((is_awaited || self.grammar.is_follower(token.text))
                && !self.cursor.is_assigned(distance))
    }
}
