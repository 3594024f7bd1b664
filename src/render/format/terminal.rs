//! Plain text.

use super::escape::printable;
use crate::render::layout::parts::parts;
use crate::render::layout::proof::{Piece, Proof, What};
use crate::render::layout::sequence::trace_lines;
use crate::render::model::graph::Graph;
use crate::render::model::label::width;
use crate::render::model::trace::Trace;
use crate::render::model::tree::Tree;
use crate::runtime::sorting;

const COLUMNS: usize = 100;

pub(super) fn tree(tree: &Tree) -> String {
    let mut lines = Vec::new();
    for part in parts(&tree.nodes, COLUMNS) {
        lines.extend(
            part.name
                .iter()
                .flat_map(|name| [String::new(), format!("{name}:")]),
        );
        let mut proof = Proof::of(&part.root);
        // Each line's width is cached, so that it is not measured again for each piece.
        let mut drawn = vec![(String::new(), 0); proof.lines()];
        sorting::sort_by_key(&mut proof.pieces, |piece| piece.column);
        for Piece { column, line, what } in proof.pieces {
            let (text, columns) = &mut drawn[line];
            let piece = " ".repeat(column.saturating_sub(*columns))
                + &match what {
                    What::Label(label) => label.text.clone(),
                    What::Bar(length, None) => "─".repeat(length),
                    What::Bar(length, Some(rule)) => format!("{} [{rule}]", "─".repeat(length)),
                };
            *columns += width(&piece);
            *text += &piece;
        }
        lines.extend(drawn.into_iter().rev().map(|(text, _)| text));
    }
    document(lines, tree.note(), tree.legend.lines())
}

pub(super) fn trace(trace: &Trace) -> String {
    document(trace_lines(trace), trace.note(), trace.legend_lines())
}

pub(super) fn graph(graph: &Graph) -> String {
    let mut edges = graph.edges.iter().peekable();
    let mut lines = Vec::new();
    for (number, node) in graph.nodes.iter().enumerate() {
        lines.push(format!("{number}: {}", node.label));
        while let Some(edge) = edges.next_if(|edge| edge.from == number) {
            lines.push(format!("   ⇒ {} [{}]", edge.to, edge.rule));
        }
    }
    document(lines, graph.note.clone(), graph.legend.iter().cloned())
}

fn document(
    mut lines: Vec<String>,
    note: Option<String>,
    legend: impl Iterator<Item = String>,
) -> String {
    lines.extend(note.map(|note| format!("// {note}")));
    let mut legend = legend.peekable();
    if legend.peek().is_some() {
        lines.extend([String::new(), "where".to_owned()]);
        lines.extend(legend.map(|line| format!("  {line}")));
    }
    lines
        .iter()
        .flat_map(|line| line.chars().map(printable).chain(['\n']))
        .collect()
}
