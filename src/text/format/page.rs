//! The formatter's output buffer, which puts the source's comments back between the lines.

use unicode_width::UnicodeWidthStr;

use crate::text::blank::{Remark, is_break};
use crate::text::spelling::{BLOCK_COMMENT, LINE_COMMENT};

const INDENT: &str = "  ";
/// Deeper lines are indented no further, or the output could be quadratic in the input.
const DEEPEST: usize = 32;

pub(super) struct Page<'s> {
    source: &'s str,
    remarks: &'s [Remark],
    width: usize,
    text: String,
    column: usize,
}

/// What a new line starts with. Each offset is the source position of that text or of what follows
/// it, and decides which comments are written first.
#[derive(Clone, Copy)]
pub(super) enum Before {
    /// The first statement of a body.
    First(usize),
    /// A later statement, which may have a blank line before it.
    Statement(usize),
    /// A word that ends a body. Comments before it belong to that body.
    Closer(usize),
    /// A bracket that ends a body, when the next word starts a new line. Comments after the bracket
    /// are left for that line.
    Bracket(usize),
    /// The continuation of an expression.
    Continuation,
}

impl<'s> Page<'s> {
    pub(super) fn new(source: &'s str, remarks: &'s [Remark], width: usize) -> Self {
        Self {
            source,
            remarks,
            width,
            text: String::new(),
            column: 0,
        }
    }

    pub(super) fn fits(&self, width: Option<usize>) -> bool {
        width.is_some_and(|width| self.column + width <= self.width)
    }

    pub(super) fn write(&mut self, word: &str) {
        self.text += word;
        self.column += word.width();
    }

    pub(super) fn new_line(&mut self, depth: usize, before: Before) {
        match before {
            Before::Continuation => self.start_line(depth, false),
            Before::Closer(next) | Before::Bracket(next) => {
                let (source, takes_all) = (self.source, matches!(before, Before::Closer(_)));
                let is_within =
                    |remark: &Remark| takes_all || source[remark.before..].starts_with([')', '}']);
                self.write_remarks(depth + 1, true, |remark| {
                    remark.before < next && is_within(remark)
                });
                self.start_line(depth, false);
            }
            Before::First(start) | Before::Statement(start) => {
                let is_later = matches!(before, Before::Statement(_));
                let may_space =
                    self.write_remarks(depth, is_later, |remark| remark.span.start < start);
                self.start_line(depth, may_space && self.follows_blank_line(start));
            }
        }
    }

    pub(super) fn finish(mut self) -> String {
        self.write_remarks(0, true, |_| true);
        self.text + "\n"
    }

    /// Writes the pending comments that `is_due` accepts, and returns whether a blank line may
    /// follow. Only the first comment can stay at the end of the current line.
    fn write_remarks(
        &mut self,
        depth: usize,
        mut may_space: bool,
        is_due: impl Fn(&Remark) -> bool,
    ) -> bool {
        let mut may_trail = !self.text.is_empty();
        while let Some((remark, rest)) = self
            .remarks
            .split_first()
            .filter(|(remark, _)| is_due(remark))
        {
            self.remarks = rest;
            for (index, line) in self.lines_of(remark).iter().enumerate() {
                if std::mem::take(&mut may_trail) && !remark.has_own_line {
                    self.write(" ");
                } else {
                    self.start_line(
                        depth,
                        may_space && index == 0 && self.follows_blank_line(remark.span.start),
                    );
                    may_space = true;
                }
                self.write(line);
            }
        }
        may_space
    }

    /// `//` and `/* */` stay as they are, and every other kind becomes `//`.
    fn lines_of(&self, remark: &Remark) -> Vec<String> {
        let written = &self.source[remark.span.clone()];
        if written.starts_with(LINE_COMMENT.open) || written.starts_with(BLOCK_COMMENT.open) {
            return vec![written.trim_end().replace("\r\n", "\n").replace('\r', "\n")];
        }
        let content = self.source[remark.content.clone()]
            .trim()
            .replace("\r\n", "\n");
        let marked = |line: &str| {
            format!("{} {}", LINE_COMMENT.open, line.trim())
                .trim_end()
                .to_owned()
        };
        content.split(is_break).map(marked).collect()
    }

    fn start_line(&mut self, depth: usize, is_spaced: bool) {
        if !self.text.is_empty() {
            self.text += if is_spaced { "\n\n" } else { "\n" };
        }
        self.column = 0;
        self.write(&INDENT.repeat(depth.min(DEEPEST)));
    }

    /// Whether a blank line precedes `offset` in the source. Opening brackets are skipped, since a
    /// statement's span starts inside them.
    fn follows_blank_line(&self, offset: usize) -> bool {
        let before = &self.source[..offset];
        let gap = &before[before
            .trim_end_matches(|c: char| c.is_whitespace() || c == '(')
            .len()..];
        let gap = gap.replace("\r\n", "\n");
        let mut lines = gap.split(is_break);
        // The first and last pieces belong to lines that have text on them.
        let _ = (lines.next(), lines.next_back());
        lines.any(|line| line.trim().is_empty())
    }
}
