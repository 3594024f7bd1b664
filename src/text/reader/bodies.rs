//! How far a body reaches: one statement, up to a closing word, or to the end of its group.

use super::Reader;
use super::goal::{Body, Partial};
use crate::scheme::line_and_column;
use crate::syntax::Syntax;
use crate::text::automaton::Node;
use crate::text::grammar::{Class, ONE_STATEMENT, Operand};
use crate::text::layout::Indented;
use crate::text::spelling::{BLOCK, OPENERS};
use crate::text::{Bodies, ReadError};

impl<L: Syntax> Reader<'_, L> {
    /// Settles what the body that starts here takes in, and whether its rule needs a closer.
    pub(super) fn open_body(&self, rule: &mut Partial, operand: &mut Operand) -> Body {
        let (token, keyword) = (&self.cursor.token, &self.cursor.previous);
        if operand.level != ONE_STATEMENT {
            return if operand.level == 0 {
                Body::Enclosed
            } else {
                Body::Open
            };
        }
        let opener = OPENERS
            .iter()
            .position(|opener| opener.keyword == keyword.text);
        if let Some(index) = opener.filter(|&index| self.cursor.lexer.reading.closed[index]) {
            rule.closed_by = Some(index as u8);
        }
        if rule.closed_by.is_some() {
            operand.level = 0;
            return Body::Enclosed;
        }
        let is_bracketed = self.cursor.group_opening(Class::Statement).is_some()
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
            (None, Some(column)) if column > head_indent => Body::Indented(Indented {
                column,
                head_end: keyword.span.end,
            }),
            (None, None) => Body::Beside,
            _ => Body::Open,
        }
    }

    /// Takes the word that must close the rule, if one must.
    pub(super) fn close_body(&mut self, rule: Partial, node: &Node) -> Result<(), ReadError> {
        let Some(index) = rule.closed_by.filter(|_| !node.complete.is_empty()) else {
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
        Ok(())
    }
}
