//! How far a body reaches: one statement, up to a closing word, or to the end of its group.

use super::Reader;
use super::goal::{Body, Partial};
use crate::scheme::line_and_column;
use crate::text::automaton::AutomatonState;
use crate::text::grammar::{Class, ONE_STATEMENT, Operand};
use crate::text::layout::Indented;
use crate::text::spelling::{BLOCK, IS, OPENERS, SEPARATOR, TIMES};
use crate::text::{Bodies, ReadError};

impl Reader<'_> {
    /// Decides how far the body that starts here extends, and whether its rule needs a closing
    /// keyword.
    pub(super) fn open_body(&self, rule: &mut Partial, operand: &mut Operand) -> Body {
        let (token, keyword) = (&self.cursor.token, &self.cursor.previous);
        if operand.level != ONE_STATEMENT {
            return if operand.level == 0 {
                Body::Enclosed
            } else {
                Body::Open
            };
        }
        let word = match keyword.text {
            TIMES if self.grammar.is_extended => OPENERS[0].keyword,
            IS if !self.grammar.is_extended => "",
            other => other,
        };
        let opener = OPENERS.iter().position(|opener| opener.keyword == word);
        if let Some(index) = opener.filter(|&index| self.cursor.lexer.reading.closed[index]) {
            rule.closed_by = Some(index as u8);
        }
        if rule.closed_by.is_some() {
            operand.level = 0;
            return Body::Enclosed;
        }
        let is_assertion = (self.next_assertion())
            .is_some_and(|next| !next.may_assign || token.indent > Some(rule.indent));
        let is_bracketed = (self.cursor.group_opening(Class::Statement).is_some() && !is_assertion)
            || (token.text == BLOCK.0 && !self.cursor.is_assigned(0));
        let head_indent = if opener.is_some() {
            rule.indent
        } else {
            self.cursor.previous_indent
        };
        match (self.options.bodies, token.indent) {
            _ if is_bracketed => Body::Open,
            (Some(Bodies::Long), _) => {
                operand.level = 0;
                Body::Open
            }
            (Some(Bodies::Indented), Some(column)) if column > head_indent => {
                operand.level = 0;
                Body::Under(head_indent)
            }
            (None, Some(column)) if column > head_indent => Body::Indented(Indented {
                column,
                head_end: keyword.span.end,
            }),
            (None, None) => Body::Beside,
            _ => Body::Open,
        }
    }

    /// Consumes the rule's closing keyword, if it needs one and can end at `node`.
    pub(super) fn close_body(
        &mut self,
        rule: Partial,
        node: &AutomatonState,
    ) -> Result<(), ReadError> {
        match node.complete.is_empty() || rule.closed_by.is_none() {
            true => Ok(()),
            false => self.take_closer(rule),
        }
    }

    /// Whether the token at `distance` starts a line that is not indented enough to be in the
    /// current indented body.
    pub(super) fn is_past_margin(&self, distance: usize) -> bool {
        (self.goal.margin).is_some_and(|margin| {
            self.cursor
                .peek(distance)
                .indent
                .is_some_and(|column| column <= margin)
        })
    }

    /// Whether the rule can end at `node` and the next line is indented less, and so belongs to an
    /// outer rule.
    pub(super) fn is_outdented(&self, rule: Partial, node: &AutomatonState) -> bool {
        self.options.bodies == Some(Bodies::Indented)
            && rule.closed_by.is_none()
            && !node.complete.is_empty()
            && {
                let next = self
                    .cursor
                    .peek(usize::from(self.cursor.token.text == SEPARATOR));
                next.indent.is_some_and(|column| column < rule.indent)
            }
    }

    pub(super) fn take_closer(&mut self, rule: Partial) -> Result<(), ReadError> {
        let Some(index) = rule.closed_by else {
            return Ok(());
        };
        let (closers, token) = (OPENERS[usize::from(index)].closers, &self.cursor.token);
        if !closers.contains(&token.text) || self.cursor.is_assigned(0) {
            let (line, column) = line_and_column(self.cursor.lexer.source, rule.start);
            let what = format!(
                "`;`, or `{}` or `end` to close the statement at {line}:{column}",
                closers[0]
            );
            return Err(self.cursor.expected(what));
        }
        self.closers.first.get_or_insert(token.span.clone());
        self.closers.are_aligned &= self.cursor.indent == rule.indent;
        self.advance();
        let (token, heads) = (&self.cursor.token, OPENERS[usize::from(index)].heads);
        let is_named = self.cursor.previous.text == BLOCK.1
            && token.indent.is_none()
            && heads.contains(&token.text);
        if self.grammar.is_extended && is_named {
            self.advance();
        }
        Ok(())
    }
}
