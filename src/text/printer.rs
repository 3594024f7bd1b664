//! Printing on one line, as one algebra for every fragment.

use std::collections::VecDeque;
use std::fmt;
use std::mem;
use std::ops::Range;

use super::grammar::Grammar;
use super::notation::{Content, Edges, Written, compose, declared_in};
use super::spelling::BRACKETS;
use crate::runtime::Name;
use crate::scheme::Fix;
use crate::syntax::rule::{Field, Rule};
use crate::syntax::view::{self, Opened, View};
use crate::syntax::{Syntax, Term};

/// Prints the term on one line in the canonical spelling, with the fewest brackets that parse back
/// to the same term.
impl<S, L: Syntax> fmt::Display for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&one_line(Grammar::of::<L>(), self.as_fix()))
    }
}

fn one_line(grammar: &Grammar, tree: &dyn View) -> String {
    let is_declared = declared_in(grammar, tree);
    let printed = view::fold(tree, |layer| {
        print(grammar, &is_declared, layer.index, layer.rule, layer.fields)
    });
    printed.text.into_string()
}

/// The program text. [`Term::as_fix`] shows the constructors.
impl<S, L: Syntax> fmt::Debug for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Prints the first `nodes` nodes of a term, with `…` for the rest and for long names, numerals and
/// strings. Also returns the byte range of `marked`, which is compared by address, if it was
/// printed.
pub(crate) fn excerpt<L: Syntax>(
    tree: &Fix<L>,
    nodes: usize,
    marked: Option<&Fix<L>>,
) -> (String, Option<Range<usize>>) {
    shortened(Grammar::of::<L>(), tree, nodes, marked.map(View::address))
}

fn shortened(
    grammar: &Grammar,
    tree: &dyn View,
    mut nodes: usize,
    marked: Option<*const ()>,
) -> (String, Option<Range<usize>>) {
    const LONGEST_LEAF: usize = 200;
    let printed = view::fold_pruned(
        tree,
        |_| match nodes.checked_sub(1) {
            Some(fewer) => {
                nodes = fewer;
                None
            }
            None => Some(ellipsis()),
        },
        |Opened {
             node,
             index,
             rule,
             fields,
         }| {
            let short = |text: &str| match text.char_indices().nth(LONGEST_LEAF) {
                Some((end, _)) => format!("{}…", &text[..end]),
                None => text.to_owned(),
            };
            let shortened = fields.map(|field| match field {
                Field::Int(int) if int.bits() > 4096 => Field::Child(ellipsis()),
                Field::Var(var) => Field::Var(short(var.as_str()).into()),
                Field::Name(name) => Field::Name(short(name.as_str()).into()),
                Field::Text(text) => Field::Text(short(&text)),
                other => other,
            });
            let mut printed = print(grammar, &|_| true, index, rule, shortened);
            if marked == Some(node.address()) {
                printed.text.marked = Some(0..printed.text.bytes.len());
            }
            printed
        },
    );
    let marked = printed.text.marked.clone();
    (printed.text.into_string(), marked)
}

#[derive(Default)]
struct Line {
    bytes: VecDeque<u8>,
    marked: Option<Range<usize>>,
}

impl Line {
    fn push(&mut self, piece: &str) {
        self.bytes.extend(piece.as_bytes());
    }

    /// Moves the shorter text into the longer, so that a deep term does not copy its text at each
    /// level.
    fn append(&mut self, mut other: Self) {
        let length = self.bytes.len();
        if let Some(Range { start, end }) = other.marked {
            self.marked = Some(length + start..length + end);
        }
        if length < other.bytes.len() {
            mem::swap(&mut self.bytes, &mut other.bytes);
            for &byte in other.bytes.iter().rev() {
                self.bytes.push_front(byte);
            }
        } else {
            self.bytes.append(&mut other.bytes);
        }
    }

    fn into_string(self) -> String {
        String::from_utf8(self.bytes.into()).expect("whole strings were joined")
    }
}

fn ellipsis() -> Written<Line> {
    let mut text = Line::default();
    text.push("…");
    Written {
        text,
        edges: Edges::of("…"),
    }
}

fn print(
    grammar: &Grammar,
    is_declared: &dyn Fn(&Name) -> bool,
    index: usize,
    rule: &Rule,
    fields: impl Iterator<Item = Field<Written<Line>>>,
) -> Written<Line> {
    let mut text = Line::default();
    let edges = compose(grammar, is_declared, index, rule, fields, |part| {
        if part.is_spaced {
            text.push(" ");
        }
        match part.content {
            Content::Word(word) => text.push(&word),
            Content::Child(child) if part.is_bracketed => {
                text.push(BRACKETS.0);
                text.append(child);
                text.push(BRACKETS.1);
            }
            Content::Child(child) => text.append(child),
        }
    });
    Written { text, edges }
}
