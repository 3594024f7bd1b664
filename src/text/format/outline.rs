//! The formatter's first pass, which turns a term into a tree of words with widths and source
//! spans.

use std::borrow::Cow;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::scheme::{Fix, Signature};
use crate::syntax::rule::{Item, Rule};
use crate::syntax::view::{self, Opened, View};
use crate::text::blank::Remark;
use crate::text::grammar::{Grammar, operator};
use crate::text::notation::{Content, Part, Written, compose, declared_in};
use crate::text::spelling::{BRACKETS, SEPARATOR};

#[derive(Signature)]
pub(super) struct Phrase<K = ()> {
    pub(super) rule: &'static Rule,
    pub(super) parts: Vec<(Placing, Option<K>)>,
    /// Its span in the source.
    pub(super) span: Range<usize>,
    /// Its width on one line, or `None` if it must be broken.
    pub(super) width: Option<usize>,
}

/// How one part of a phrase is printed. `word` is empty if the part is a child.
#[derive(Clone)]
pub(super) struct Placing {
    pub(super) word: Cow<'static, str>,
    pub(super) position: u16,
    pub(super) is_bracketed: bool,
    pub(super) is_spaced: bool,
}

pub(super) type Outline = Fix<Phrase>;

/// A phrase this narrow is never broken, so it is kept as one word, which saves most of the memory.
const UNBROKEN: usize = 24;

pub(super) fn of(grammar: &Grammar, tree: &dyn View, remarks: &[Remark]) -> Outline {
    let is_declared = declared_in(grammar, tree);
    let written = view::fold(
        tree,
        |Opened {
             node,
             index,
             rule,
             fields,
         }| {
            let mut parts = Vec::new();
            let edges = compose(grammar, &is_declared, index, rule, fields, |part| {
                parts.push(place(part))
            });
            let mut phrase = Phrase {
                rule,
                parts,
                span: node.span().map_or(0..0, |span| span.bytes()),
                width: None,
            };
            if let Some((
                Placing {
                    is_bracketed: false,
                    ..
                },
                Some(first),
            )) = phrase.parts.first()
            {
                phrase.span.start = first.layer().span.start;
            }
            phrase.width = phrase.flat_width().filter(|_| !phrase.must_break(remarks));
            Written {
                text: Fix::wrap(phrase.compacted()),
                edges,
            }
        },
    );
    written.text
}

fn place(part: Part<Outline>) -> (Placing, Option<Outline>) {
    let Part {
        position,
        content,
        is_bracketed,
        is_spaced,
    } = part;
    let (word, child) = match content {
        Content::Word(word) => (word, None),
        Content::Child(child) => ("".into(), Some(child)),
    };
    (
        Placing {
            word,
            position: position as u16,
            is_bracketed,
            is_spaced,
        },
        child,
    )
}

impl Placing {
    pub(super) fn brackets(&self) -> (&'static str, &'static str) {
        if self.is_bracketed {
            BRACKETS
        } else {
            ("", "")
        }
    }

    /// The width on one line, including the child, its brackets and the space before it.
    pub(super) fn width(&self, child: Option<&Outline>) -> Option<usize> {
        let within = child.map_or(Some(self.word.width()), |child| child.layer().width)?;
        Some(within + usize::from(self.is_spaced) + 2 * usize::from(self.is_bracketed))
    }
}

impl Phrase<Outline> {
    /// Phrases of user-defined sorts are laid out as statements too.
    pub(super) fn is_statement(&self) -> bool {
        !self.rule.sort.is_expression()
    }

    /// The children that are statements.
    pub(super) fn bodies(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let children = self
            .parts
            .iter()
            .filter_map(|(_, child)| Some(child.as_ref()?.layer()));
        children.filter(|child| child.is_statement())
    }

    /// If the part is inside a repetition, returns whether it starts an iteration. An optional part
    /// just after a repetition is laid out as its last iteration, like a `default` after the cases.
    pub(super) fn round(&self, placing: &Placing) -> Option<bool> {
        let position = usize::from(placing.position);
        let has_rounds = |part: usize| {
            !self.rule.is_optional(part) || matches!(self.rule.items[part - 1], Item::End { .. })
        };
        self.rule
            .items
            .iter()
            .enumerate()
            .find_map(|(repeat, item)| match item {
                Item::Repeat { end }
                    if (repeat..*end).contains(&position) && has_rounds(repeat) =>
                {
                    Some(position == repeat + 1)
                }
                _ => None,
            })
    }

    fn flat_width(&self) -> Option<usize> {
        self.parts
            .iter()
            .map(|(placing, child)| placing.width(child.as_ref()))
            .sum()
    }

    /// Whether the phrase needs several lines. Sequences and declarations always do. So does a
    /// statement with a comment before its last body; the comment stays there, so formatting again
    /// gives the same answer.
    fn must_break(&self, remarks: &[Remark]) -> bool {
        let Some(last) = self.bodies().next_back() else {
            return false;
        };
        let next_remark =
            remarks.get(remarks.partition_point(|remark| remark.span.start < self.span.start));
        operator(self.rule).is_some_and(|(token, _)| token == SEPARATOR)
            || self
                .parts
                .iter()
                .any(|(placing, _)| self.round(placing).is_some())
            || next_remark.is_some_and(|remark| remark.span.start < last.span.start)
    }

    fn compacted(mut self) -> Self {
        let is_word =
            |child: &Outline| !child.layer().is_statement() && child.layer().parts.len() == 1;
        if self.width.is_some_and(|width| width <= UNBROKEN)
            && self.parts.len() > 1
            && self.parts.iter().flat_map(|(_, child)| child).all(is_word)
        {
            let mut word = String::new();
            for (placing, child) in &self.parts {
                let ((open, close), space) =
                    (placing.brackets(), if placing.is_spaced { " " } else { "" });
                let within = child
                    .as_ref()
                    .map_or(&placing.word, |child| &child.layer().parts[0].0.word);
                word.extend([space, open, within, close]);
            }
            self.parts = vec![(
                Placing {
                    word: word.into(),
                    position: 0,
                    is_bracketed: false,
                    is_spaced: false,
                },
                None,
            )];
        }
        self.parts.shrink_to_fit();
        self
    }
}
