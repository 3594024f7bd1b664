//! Telling assertions from groups of statements. If `=` can assign, `{x = 1}` could be either, and
//! reading it as a group may need a warning.

use super::Reader;
use super::goal::{Body, Purpose};
use crate::syntax::Sort;
use crate::syntax::any_tree::AnyTree;
use crate::syntax::fragments::Compare;
use crate::text::ReadError;
use crate::text::doubt::Doubt;
use crate::text::grammar::{Class, ONE_STATEMENT};
use crate::text::lexer::Lexer;
use crate::text::readings::Extent;
use crate::text::spelling::{ASSERTION_BRACKETS, BRACES, SEPARATOR};

/// An assertion in brackets.
pub(super) struct Bracketed {
    /// Where the assertion starts. `end` is where the closing bracket ends.
    pub(super) content: usize,
    pub(super) end: usize,
    /// Whether it is marked as the invariant of the next loop, as in `{inv: x > 0}`.
    pub(super) is_invariant: bool,
    /// Whether it is one comparison in single braces, and so could also be an assignment with `=`.
    pub(super) may_assign: bool,
}

impl Reader<'_> {
    /// Warns if the group in braces just read, which starts at `start`, could be an assertion.
    pub(super) fn check_braces(&mut self, start: usize) {
        if self.plain_assignment.is_none() || self.doubts.is_none() {
            return;
        }
        // `else {x = 1} y = 2` parses as a body and the next statement, but in a proof the braces
        // may well be an assertion.
        let runs_on = self.cursor.token.indent.is_none()
            && self.lacks_separator()
            && self.next_assertion().is_none();
        let is_sure = match self.extent.has_conditions {
            true => !runs_on,
            false => self.is_whole_operand(),
        };
        if !is_sure
            && let (Some(assertion), Some(doubts)) = (self.assertion_at(start), &mut self.doubts)
        {
            doubts.note(start..assertion.end, Doubt::Assertion);
        }
    }

    /// If a proof outline failed to parse inside braces, tries their content as an assertion, and
    /// returns that error if it comes later in the text.
    pub(super) fn failed_assertion(&self, error: &ReadError) -> Option<ReadError> {
        let goals = self.goal.all().iter();
        let innermost = goals.rev().find_map(|goal| match goal.purpose {
            Purpose::Group { start, close } if close == BRACES.1 => Some(start + BRACES.0.len()),
            _ => None,
        });
        let start = innermost.filter(|_| self.is_in_outline())?;
        let other = self.expression_at(start, Sort::Bexp).err()?;
        (other.bytes().start > error.bytes().start).then_some(other)
    }

    /// Whether the group just read is a whole body, or a whole operand of an operator such as `or`.
    /// A statement is required there, so the group cannot be an assertion.
    pub(super) fn is_whole_operand(&self) -> bool {
        let operator = self.statement_operator();
        let is_whole = match self.goal.purpose {
            Purpose::Child {
                body: Some(Body::Enclosed),
                ..
            } => self.closes(0),
            Purpose::Child {
                body: Some(_),
                rule,
                ..
            } => match self.goal.operand.level {
                ONE_STATEMENT => !self.has_statement_deeper_than(rule.indent),
                _ => !self.lacks_separator(),
            },
            Purpose::Child { .. } => {
                let sequence = self.grammar.infix(Class::Statement, SEPARATOR);
                sequence.is_none_or(|(level, _)| level < self.goal.operand.level)
                    && !self.lacks_separator()
            }
            _ => false,
        };
        is_whole || operator.is_some_and(|operator| operator != SEPARATOR)
    }

    /// Whether the next statement starts a line that is indented by more than `indent`.
    fn has_statement_deeper_than(&self, indent: usize) -> bool {
        let distance = usize::from(self.cursor.token.text == SEPARATOR);
        self.cursor.peek(distance).indent > Some(indent) && !self.closes(distance)
    }

    /// The assertion in brackets that starts at `start`, if one does.
    pub(super) fn assertion_at(&self, start: usize) -> Option<Bracketed> {
        let source = self.cursor.lexer.source;
        ASSERTION_BRACKETS.into_iter().find_map(|(open, close)| {
            let within = source[start..].strip_prefix(open)?;
            let marked = (within.trim_start().strip_prefix("inv"))
                .and_then(|rest| rest.trim_start().strip_prefix(':'));
            let content = source.len() - marked.unwrap_or(within).len();
            let (assertion, end) = self.probe(content, Sort::Bexp)?;
            let closer = self.cursor.token_at(end).span.start;
            source[closer..].starts_with(close).then(|| Bracketed {
                content,
                end: closer + close.len(),
                is_invariant: marked.is_some(),
                may_assign: open == BRACES.0 && assertion.is_of::<Compare>(),
            })
        })
    }

    /// Tries to parse an expression at `start` without consuming it, and returns it with its end
    /// offset. The spans inside the tree are not valid for the source.
    pub(super) fn probe(&self, start: usize, sort: Sort) -> Option<(AnyTree, usize)> {
        // Building an error counts the lines before it, so cut off the earlier text to keep
        // failures cheap.
        let source = self.cursor.lexer.source;
        let cut = source[..start].char_indices().next_back()?.0;
        let lexer = Lexer {
            source: &source[cut..],
            ..self.cursor.lexer
        };
        let extent = Extent {
            start: start - cut,
            is_prefix: true,
            keeps_remarks: false,
            ..self.extent
        };
        let mut reader = Reader::new(lexer, self.builder, self.options, extent);
        reader.doubts = None;
        let read = reader.read(sort).ok()?;
        Some((read.tree, cut + read.end))
    }
}
