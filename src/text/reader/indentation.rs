//! Errors and warnings for indentation that contradicts the parse.

use super::Reader;
use super::goal::{Body, Found, Partial, Purpose};
use crate::text::ReadError;
use crate::text::automaton::AutomatonState;
use crate::text::blank::{column, is_break};
use crate::text::doubt::Doubt;
use crate::text::grammar::Class;
use crate::text::layout::ambiguity;
use crate::text::spelling::{ELSE_IF, SEPARATOR};

/// How far to look back for the start of a body's line, in bytes. Many bodies can end at one
/// place, so with no bound reading would be quadratic.
const WIDEST_HEAD: usize = 256;
/// How many enclosing bodies to search for the `if` that an `else` is aligned with. This too keeps
/// reading linear.
const DEEPEST_ELSE: usize = 32;

impl Reader<'_> {
    /// After a body, records an error or a warning if the next statement is laid out as part of it.
    pub(super) fn check_layout(&mut self, rule: Partial, body: Body, found: &Found) {
        let indented = match body {
            Body::Indented(indented) => Some(indented),
            Body::Beside if self.doubts.is_some() => None,
            _ => return,
        };
        let (source, token) = (self.cursor.lexer.source, &self.cursor.token);
        let distance = usize::from(token.text == SEPARATOR);
        let next = self.cursor.peek(distance);
        let is_operator = || {
            self.grammar.infix(Class::Statement, next.text).is_some()
                && !self.cursor.is_assigned(distance)
        };
        let doubt = match (indented, next.indent) {
            (Some(indented), Some(column)) if column == indented.column && !is_operator() => {
                if self.ambiguity.is_none() && !self.closes(distance) {
                    let head = rule.start..indented.head_end;
                    let (body, next) = (found.span.clone(), next.span.clone());
                    self.ambiguity = Some(ambiguity(source, head, body, next));
                }
                return;
            }
            (Some(_), None) if token.indent.is_none() => Doubt::OnTheLineOfABody,
            (Some(indented), Some(column)) if column >= indented.column => Doubt::UnderABody,
            (None, Some(column))
                if column > rule.indent && column_at(source, found.span.start) == Some(column) =>
            {
                Doubt::UnderABody
            }
            _ => return,
        };
        let bytes = next.span.clone();
        if (is_operator() || !self.closes(distance))
            && let Some(doubts) = &mut self.doubts
        {
            doubts.note(bytes, doubt);
        }
    }

    /// If `rule` is about to take an `else`, records which `if` the `else` is aligned with.
    pub(super) fn doubt_else(&mut self, rule: Partial, node: &AutomatonState) {
        let ((else_if, otherwise, _), token) = (ELSE_IF, &self.cursor.token);
        let Some(doubts) = &mut self.doubts else {
            return;
        };
        if (token.text != otherwise && token.text != else_if)
            || node.on_token(otherwise).is_none()
            || self.cursor.is_assigned(0)
        {
            return;
        }
        let goals = self.goal.all().iter().rev();
        let mut around = goals
            .take(DEEPEST_ELSE)
            .map_while(|goal| match goal.purpose {
                Purpose::Child { rule, next, body } => {
                    (!matches!(body?, Body::Enclosed)).then_some((rule, next))
                }
                _ => None,
            });
        let outer = token.indent.and_then(|column| {
            around
                .find(|(outer, next)| outer.indent == column && next.on_token(otherwise).is_some())
        });
        // If the two `if`s are on separate lines with equal indentation, the `else` is aligned with
        // both.
        let source = self.cursor.lexer.source;
        let under = outer.map(|(outer, _)| outer.start).filter(|&outer| {
            token.indent != Some(rule.indent) || source[outer..rule.start].rfind(is_break).is_none()
        });
        doubts.note_else(rule.start, token.span.clone(), under);
    }

    /// Replaces the error for a stray `else` with the earlier layout error, which explains it
    /// better.
    pub(super) fn explain(&mut self, error: ReadError) -> ReadError {
        let is_stray = self.cursor.token.text == ELSE_IF.1;
        self.ambiguity.take().filter(|_| is_stray).unwrap_or(error)
    }
}

/// The column of `offset`, or `None` if it is `WIDEST_HEAD` bytes or more into its line.
fn column_at(source: &str, offset: usize) -> Option<usize> {
    let before = source.as_bytes()[..offset].iter().rev().take(WIDEST_HEAD);
    let length = before.take_while(|&&byte| !is_break(byte.into())).count();
    (length < WIDEST_HEAD).then(|| column(&source[offset - length..offset]))
}
