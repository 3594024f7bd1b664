//! The layout of an inference tree.

use super::parts::{Branch, GAP};
use crate::render::model::label::{Label, width};

/// A label or a bar, and its position. Lines are counted from the bottom.
pub(in crate::render) struct Piece<'a> {
    pub(in crate::render) column: usize,
    pub(in crate::render) line: usize,
    pub(in crate::render) what: What<'a>,
}

pub(in crate::render) enum What<'a> {
    Label(&'a Label),
    /// A bar of this length, and its rule.
    Bar(usize, Option<&'a str>),
}

pub(in crate::render) struct Proof<'a> {
    pub(in crate::render) pieces: Vec<Piece<'a>>,
    pub(in crate::render) columns: usize,
    /// The conclusion occupies the columns `start..end`.
    start: usize,
    end: usize,
}

impl<'a> Proof<'a> {
    /// Puts the premises side by side, a bar under them, and the conclusion centred under the bar.
    /// The bar spans the premises' conclusions or its own, whichever is wider.
    pub(in crate::render) fn of(branch: &'a Branch) -> Self {
        let own = width(&branch.label.text);
        let (mut pieces, mut columns, mut span) = (Vec::new(), 0, None);
        for premise in branch.premises.iter().map(Self::of) {
            let left = if span.is_none() { 0 } else { columns + GAP };
            span = Some((
                span.map_or(premise.start, |(start, _)| start),
                left + premise.end,
            ));
            columns = left + premise.columns;
            pieces.extend(premise.pieces.into_iter().map(|piece| Piece {
                column: piece.column + left,
                line: piece.line + 2,
                ..piece
            }));
        }
        let (first, last) = span.unwrap_or((0, own));
        let length = own.max(last - first);
        let shift = ((length - (last - first)) / 2).saturating_sub(first);
        pieces.iter_mut().for_each(|piece| piece.column += shift);
        let bar = first + shift - (length - (last - first)) / 2;

        let (start, rule) = (bar + (length - own) / 2, branch.rule.as_deref());
        pieces.push(Piece {
            column: start,
            line: 0,
            what: What::Label(&branch.label),
        });
        if rule.is_some() || span.is_some() {
            pieces.push(Piece {
                column: bar,
                line: 1,
                what: What::Bar(length, rule),
            });
        }
        let columns = (columns + shift).max(bar + length + rule.map_or(0, |rule| width(rule) + 3));
        Self {
            pieces,
            columns,
            start,
            end: start + own,
        }
    }

    pub(in crate::render) fn lines(&self) -> usize {
        self.pieces
            .iter()
            .map(|piece| piece.line + 1)
            .max()
            .unwrap_or(0)
    }
}
