//! Prints an outline's statements and assertions as indented lines.

use std::collections::HashMap;

use super::abbreviations::Abbreviations;
use super::{Line, Part, is_printable, tidy};
use crate::logic::assertion::{Assertion, Names, Tree, rename_tree};
use crate::logic::encoding::{as_old, readable};
use crate::logic::surface::{decode, is_loose};
use crate::runtime::Var;
use crate::syntax::{Phrase, well_sorted};

/// An assertion that is wider than this is wrapped between its conjuncts.
const WIDTH: usize = 88;
const MAX_INDENT: usize = 40;

pub(super) struct Printer {
    pub(super) lines: Vec<Line>,
    pub(super) names: Names,
    /// The printed name of each variable that sugar generated.
    pub(super) words: HashMap<Var, Var>,
    /// The conjuncts of the assertion just printed, and the index of its first line. Printing a
    /// statement clears it.
    pub(super) last: Option<(Vec<Assertion>, usize)>,
    pub(super) abbreviations: Abbreviations,
}

impl Printer {
    pub(super) fn line(&mut self, depth: usize, text: String, is_assertion: bool) {
        let text = "  ".repeat(depth.min(MAX_INDENT)) + &text;
        self.lines.push(Line { text, is_assertion });
    }

    pub(super) fn term(&mut self, tree: &Tree) -> String {
        let Self { names, words, .. } = self;
        let renamed = rename_tree(tree, &mut |var| match var.as_str().contains('@')
            && as_old(&var).is_none()
        {
            true => words
                .entry(var.clone())
                .or_insert_with(|| names.fresh(&readable(&var)))
                .clone(),
            false => var,
        });
        let phrase: Phrase<_> = well_sorted(decode(&renamed, true));
        phrase.to_string()
    }

    pub(super) fn statement(&mut self, depth: usize, parts: Vec<Part>) {
        let text = String::from_iter(parts.into_iter().map(|part| match part {
            Part::Text(text) => text,
            Part::Term(tree) => self.term(&tree),
        }));
        if !text.is_empty() {
            self.line(depth, text, false);
            self.last = None;
        }
    }

    pub(super) fn claim(&mut self, depth: usize, b: &Assertion, is_needed: bool) {
        if (is_needed || is_printable(b)) && !self.has_just_printed(b) {
            self.last = Some((tidy(b), self.lines.len()));
            self.conjunction(depth, tidy(&self.abbreviations.apply(b)), ["{", "}"], true);
        }
    }

    fn has_just_printed(&self, b: &Assertion) -> bool {
        (self.last.as_ref()).is_some_and(|(parts, _)| *parts == tidy(b))
    }

    pub(super) fn postcondition(&mut self, post: &Assertion, brackets: [&str; 2]) {
        if let Some((_, first)) = self.last.as_ref().filter(|_| self.has_just_printed(post)) {
            self.lines.truncate(*first);
        }
        self.assertion(0, post, brackets);
    }

    /// Prints the triple's precondition or postcondition.
    pub(super) fn assertion(&mut self, depth: usize, b: &Assertion, brackets: [&str; 2]) {
        self.last = Some((tidy(b), self.lines.len()));
        self.conjunction(depth, tidy(b), brackets, true);
    }

    /// Prints the conjuncts between `open` and `close`, wrapping lines at `WIDTH`.
    pub(super) fn conjunction(
        &mut self,
        depth: usize,
        parts: Vec<Assertion>,
        [open, close]: [&str; 2],
        is_assertion: bool,
    ) {
        let mut texts = vec![open.to_owned()];
        for (index, part) in parts.iter().map(Assertion::as_fix).enumerate() {
            let text = match self.abbreviations.as_call(part) {
                Some(call) => self.term(call),
                None if is_loose(part) && parts.len() > 1 => format!("({})", self.term(part)),
                None => self.term(part),
            };
            let line = texts.last_mut().expect("there is a first line");
            match index {
                0 => *line += &text,
                _ if line.len() + text.len() + 2 * depth + 4 <= WIDTH => {
                    *line += &format!(" && {text}")
                }
                _ => texts.push(format!("  && {text}")),
            }
        }
        let end = if parts.is_empty() {
            format!("true{close}")
        } else {
            close.to_owned()
        };
        texts.last_mut().into_iter().for_each(|line| *line += &end);
        for text in texts {
            self.line(depth, text, is_assertion);
        }
    }
}
