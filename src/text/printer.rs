//! Printing on one line, as one algebra for every fragment.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::mem;
use std::ops::Range;

use super::grammar::Grammar;
use super::notation::{Content, Edges, Written, compose, declared_in};
use super::spelling::BRACKETS;
use crate::runtime::Name;
use crate::scheme::{Either, Fix, refold};
use crate::syntax::rule::{Field, Rule};
use crate::syntax::{Syntax, Term};

/// Prints the term on one line in the canonical spelling, with the fewest brackets that parse back
/// to the same term.
impl<S, L: Syntax> fmt::Display for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&one_line(self.as_fix()))
    }
}

/// This takes the tree and not the term, so that all the sorts share the compiled fold.
fn one_line<L: Syntax>(tree: &Fix<L>) -> String {
    let grammar = Grammar::of::<L>();
    let (mut fields, is_declared) = (Vec::new(), declared_in(tree));
    let printed = tree.cata(|layer| {
        let index = L::split(layer, &mut fields);
        print(
            grammar,
            &is_declared,
            index,
            L::rule(index),
            fields.drain(..),
        )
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
    mut nodes: usize,
    marked: Option<&Fix<L>>,
) -> (String, Option<Range<usize>>) {
    const LONGEST_LEAF: usize = 200;
    let (grammar, mut fields) = (Grammar::of::<L>(), Vec::new());
    // A stack that says, for each node being visited, whether it is the marked one.
    let open = RefCell::new(Vec::new());
    let printed = refold::<L, _, _>(
        tree,
        |node| {
            let Some(fewer) = nodes.checked_sub(1) else {
                return Either::Left(ellipsis());
            };
            nodes = fewer;
            open.borrow_mut()
                .push(marked.is_some_and(|marked| std::ptr::eq(marked.layer(), node.layer())));
            Either::Right(node.borrowed_layer())
        },
        |layer| {
            let index = L::split(layer, &mut fields);
            let short = |text: &str| match text.char_indices().nth(LONGEST_LEAF) {
                Some((end, _)) => format!("{}…", &text[..end]),
                None => text.to_owned(),
            };
            let shortened = fields.drain(..).map(|field| match field {
                Field::Int(int) if int.bits() > 4096 => Field::Child(ellipsis()),
                Field::Var(var) => Field::Var(short(var.as_str()).into()),
                Field::Name(name) => Field::Name(short(name.as_str()).into()),
                Field::Text(text) => Field::Text(short(&text)),
                other => other,
            });
            let mut printed = print(grammar, &|_| true, index, L::rule(index), shortened);
            if open.borrow_mut().pop() == Some(true) {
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
