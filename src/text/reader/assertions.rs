//! Assertions among statements. Where `=` assigns, `{x = 1}` is also a group, and must not pass
//! for one unnoticed.

use std::ops::Range;

use super::Reader;
use super::goal::{Body, Purpose};
use crate::syntax::{Sort, Syntax};
use crate::text::ReadError;
use crate::text::doubt::Doubt;
use crate::text::grammar::{Class, ONE_STATEMENT};
use crate::text::lexer::{After, Lexer};
use crate::text::readings::Extent;
use crate::text::spelling::{ASSERTION_BRACKETS, BRACES, SEPARATOR};

pub(crate) const STRAY_ASSERTION: &str =
    "an assertion cannot stand among the statements: a triple has one before them and one after";

impl<L: Syntax> Reader<'_, L> {
    /// After the group in braces that starts at `start`. If it could be an assertion, a triple is
    /// refused and any other text gets a warning.
    pub(super) fn check_braces(&mut self, start: usize) -> Result<(), ReadError> {
        let is_triple = self.extent.has_conditions;
        if self.plain_assignment.is_none() || !(is_triple || self.doubts.is_some()) {
            return Ok(());
        }
        // `else {x = 1} y = 2` is a body and the next statement, but in a proof it may well not be.
        let is_whole = self.is_whole_operand();
        let runs_on = self.cursor.token.indent.is_none() && self.lacks_separator();
        if is_whole && !(is_triple && runs_on) {
            return Ok(());
        }
        match (self.assertion_at(start), &mut self.doubts) {
            (Some(bytes), _) if is_triple && !is_whole => return Err(self.refusal(bytes)),
            (Some(bytes), Some(doubts)) => doubts.note(bytes, Doubt::Assertion),
            _ => {}
        }
        Ok(())
    }

    /// The error for a triple whose reading has failed at an assertion, or within one.
    pub(super) fn failed_assertion(&self) -> Option<ReadError> {
        let mut goals = self.goal.all().iter();
        if !self.extent.has_conditions || goals.next()?.operand.sort != Sort::Stm {
            return None;
        }
        let innermost = goals.rev().find_map(|goal| match goal.purpose {
            Purpose::Group { start, close } if close == BRACES.1 => Some(start),
            _ => None,
        });
        let mut starts = [self.cursor.token.span.start].into_iter().chain(innermost);
        starts
            .find_map(|start| self.assertion_at(start))
            .map(|bytes| self.refusal(bytes))
    }

    /// Whether the group just read is all of a body, or all of one side of an operator such as
    /// `or`. A statement is needed there, so it is no assertion.
    fn is_whole_operand(&self) -> bool {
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

    /// The place of the condition in brackets that starts at `start`, if one does.
    fn assertion_at(&self, start: usize) -> Option<Range<usize>> {
        // An error counts the lines before it, so the text is cut to keep that cost local.
        let source = &self.cursor.lexer.source[start..];
        let lexer = Lexer {
            source,
            ..self.cursor.lexer
        };
        let mut brackets = ASSERTION_BRACKETS.into_iter();
        let (open, close) = brackets.find(|(open, _)| source.starts_with(open))?;
        let extent = Extent {
            start: open.len(),
            is_prefix: true,
            ..Extent::default()
        };
        let mut reader = Reader::<L>::new(lexer, self.options, extent);
        reader.doubts = None;
        let next = lexer.token(reader.read(Sort::Bexp).ok()?.end, After::Anything, drop);
        (next.text == close).then(|| start..start + next.span.end)
    }

    fn refusal(&self, bytes: Range<usize>) -> ReadError {
        let help = "write `assert` and the condition to have it proved here; \
                    to assign, drop the braces or put `;` before `}`";
        ReadError::new(self.cursor.lexer.source, bytes, STRAY_ASSERTION)
            .with_help(Some(help.to_owned()))
    }
}
