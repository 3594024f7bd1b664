//! Spellings that do not map one token to another, such as `elif`, `+=` or an omitted `;`.

use std::ops::Range;

use super::goal::{Partial, Purpose};
use super::{Reader, Step};
use crate::syntax::rule::Item;
use crate::text::ReadError;
use crate::text::automaton::AutomatonState;
use crate::text::grammar::{Class, Operand};
use crate::text::lexer::Kind;
use crate::text::spelling::{
    BECOMES, BRACES, BRACKETS, COMPOUNDS, ELSE_IF, EQUALS, OPENERS, SEPARATOR,
};

impl Reader<'_> {
    /// Tries to continue from `node` with an alternative spelling of what it accepts.
    pub(super) fn take_idiom(
        &mut self,
        rule: &mut Partial,
        node: &'static AutomatonState,
    ) -> Result<Option<&'static AutomatonState>, ReadError> {
        let (text, (else_if, otherwise, conditional)) = (self.cursor.token.text, ELSE_IF);
        let goes_on_with =
            |word: &str| node.on_token(if word == else_if { otherwise } else { word });

        let edge = if text == SEPARATOR
            && self.closes(1)
            && goes_on_with(self.cursor.peek(1).text).is_some()
        {
            // Skip the `;` of `; else`.
            self.advance();
            return Ok(Some(node));
        } else if text == else_if
            && !self.cursor.is_assigned(0)
            && let Some(edge) = goes_on_with(text)
        {
            (self.cursor.token.text, rule.closed_by) = (conditional, None);
            edge
        } else if self.cursor.written(&self.cursor.token) == EQUALS
            && let Some(edge) = node.on_token(BECOMES)
        {
            self.note_assignment(Some(self.cursor.token.span.clone()))?;
            self.advance();
            edge
        } else if text == BRACES.0
            && let Some(edge) = OPENERS[..2]
                .iter()
                .find_map(|opener| node.on_token(opener.keyword))
        {
            edge
        } else if self.may_omit_separator()
            && node.complete.is_empty()
            && let Some(edge) = node.on_token(SEPARATOR)
        {
            edge
        } else if text == BRACKETS.0
            && let Some((edge, field)) = self
                .data(node, 1)
                .filter(|_| self.cursor.peek(2).text == BRACKETS.1)
            && (node.child.is_none() || self.cursor.peek(1).kind == Kind::Text)
        {
            // `read(x)` and `write('text')`
            let next = self.take(edge);
            self.fields.push(field);
            (0..3).for_each(|_| self.advance());
            return Ok(Some(next));
        } else if self.grammar.is_extended {
            return Ok(self.take_extended_idiom(*rule, node));
        } else {
            return Ok(None);
        };
        Ok(Some(self.take(edge)))
    }

    /// Records an assignment; `plain` is the span of its `=`, if it uses one. A text may not mix
    /// `=` and `:=`.
    pub(super) fn note_assignment(&mut self, plain: Option<Range<usize>>) -> Result<(), ReadError> {
        self.has_becomes |= plain.is_none();
        self.plain_assignment = self.plain_assignment.take().or(plain);
        match self.plain_assignment.clone().filter(|_| self.has_becomes) {
            Some(span) => Err(ReadError::expected(self.cursor.lexer.source, span, "`:=`")
                .with_help(Some(
                    "this program assigns with `:=`, so `=` only compares: write `:=`".to_owned(),
                ))),
            None => Ok(()),
        }
    }

    /// At the `+=` of `x += a`, continues as if the text were `x := x + (a)`.
    pub(super) fn compound_assignment(
        &mut self,
        rule: Partial,
        node: &AutomatonState,
    ) -> Result<Option<Step>, ReadError> {
        let compound = COMPOUNDS
            .into_iter()
            .find(|(symbol, _)| *symbol == self.cursor.token.text);
        let Some((_, operator)) = compound else {
            return Ok(None);
        };
        let (grammar, operator) = (self.grammar, self.by_convention(operator)?);
        let parts = || {
            let target = self
                .fields
                .last()
                .filter(|_| self.cursor.previous.span.start == rule.start)?;
            let (becomes, (_, infix)) = (
                node.on_token(BECOMES)?,
                grammar.infix(Class::Expression, operator)?,
            );
            let variable = grammar.start(Class::Expression).on(Item::Var)?;
            Some((
                target.clone(),
                grammar.after(becomes).child?,
                variable,
                grammar.after(infix).child?,
            ))
        };
        let Some((target, (value, after_value), variable, (right, after_right))) = parts() else {
            return Ok(None);
        };
        self.enter_child(rule, value, after_value)?;
        let left = self.partial(rule.start, false);
        self.fields.push(target);
        if let Step::Have(tree, found) = self.complete(left, grammar.after(variable))? {
            let rule = self.partial(rule.start, true);
            self.push_child(tree, found);
            let next = self.take(after_right);
            self.descend(
                Operand { level: 0, ..right },
                Purpose::Child {
                    rule,
                    next,
                    body: None,
                },
                false,
            )?;
        }
        self.advance();
        Ok(Some(Step::Begin))
    }
}
