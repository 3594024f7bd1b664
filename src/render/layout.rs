//! Where things go, in the columns and lines of a fixed-width font.

use super::graph::Graph;
use super::label::{Label, width};
use super::parts::{Branch, GAP};

/// Something drawn at a column, on a line that counts from the bottom.
pub(super) struct Piece<'a> {
    pub(super) column: usize,
    pub(super) line: usize,
    pub(super) what: What<'a>,
}

pub(super) enum What<'a> {
    Label(&'a Label),
    /// A bar of this length, and its rule.
    Bar(usize, Option<&'a str>),
}

pub(super) struct Proof<'a> {
    pub(super) pieces: Vec<Piece<'a>>,
    pub(super) columns: usize,
    /// The columns of the conclusion.
    start: usize,
    end: usize,
}

impl<'a> Proof<'a> {
    /// Premises side by side, a bar as long as their conclusions or its own, and that centred below.
    pub(super) fn of(branch: &'a Branch) -> Self {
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

    pub(super) fn lines(&self) -> usize {
        self.pieces
            .iter()
            .map(|piece| piece.line + 1)
            .max()
            .unwrap_or(0)
    }
}

/// A graph in layers by distance from the start, each centred.
pub(super) struct Layers {
    /// The middle column of each node, and its layer.
    pub(super) places: Vec<(usize, usize)>,
    pub(super) columns: usize,
    pub(super) layers: usize,
}

impl Layers {
    pub(super) fn of(graph: &Graph) -> Self {
        const MARGIN: usize = 6;
        let mut depths = vec![usize::MAX; graph.nodes.len()];
        depths.iter_mut().take(1).for_each(|start| *start = 0);
        for edge in &graph.edges {
            depths[edge.to] = depths[edge.to].min(depths[edge.from] + 1);
        }
        let mut widths = vec![0; depths.iter().max().map_or(0, |deepest| deepest + 1)];
        let mut places = Vec::from_iter(graph.nodes.iter().zip(depths).map(|(node, layer)| {
            let room = width(&node.label) + MARGIN;
            widths[layer] += room;
            (widths[layer] - room / 2, layer)
        }));
        let columns = widths.iter().copied().max().unwrap_or(0);
        places
            .iter_mut()
            .for_each(|(column, layer)| *column += (columns - widths[*layer]) / 2);
        Self {
            places,
            columns,
            layers: widths.len(),
        }
    }
}
