//! SVG, on the grid of a fixed-width font. Each text has an explicit `textLength`, so the layout is
//! the same whichever monospace font the viewer has.
//!
//! The colours are attributes, which every viewer reads. The classes let a page override them.

use super::escape::markup;
use crate::render::layout::layers::Layers;
use crate::render::layout::parts::parts;
use crate::render::layout::proof::{Piece, Proof, What};
use crate::render::layout::sequence::trace_lines;
use crate::render::model::graph::{Graph, Kind};
use crate::render::model::label::width;
use crate::render::model::trace::Trace;
use crate::render::model::tree::Tree;

const COLUMN: usize = 8;
const LINE: usize = 18;
const MARGIN: usize = 16;
const COLUMNS: usize = 150;

pub(super) fn tree(tree: &Tree) -> String {
    let mut canvas = Canvas::default();
    for part in parts(&tree.nodes, COLUMNS) {
        canvas.lines(
            part.name
                .iter()
                .flat_map(|name| [String::new(), format!("{name}:")]),
        );
        let proof = Proof::of(&part.root);
        // A bar needs less room than a line of text.
        let pitch = LINE * 3 / 4;
        canvas.bottom += proof.lines() * pitch + LINE / 2;
        for Piece { column, line, what } in &proof.pieces {
            let (x, y) = (column * COLUMN, canvas.bottom - LINE / 2 - line * pitch);
            match what {
                What::Label(label) => canvas.text(x, y, &label.text, INK),
                What::Bar(length, rule) => {
                    canvas.body += &format!(
                        "<path class=\"bar\" d=\"M{x} {}h{}\" stroke=\"black\"/>\n",
                        y - 4,
                        length * COLUMN
                    );
                    rule.iter().for_each(|rule| {
                        canvas.text(x + (length + 1) * COLUMN, y, &format!("[{rule}]"), RULE)
                    });
                }
            }
        }
    }
    canvas.finish(tree.note(), tree.legend.lines())
}

pub(super) fn trace(trace: &Trace) -> String {
    let mut canvas = Canvas::default();
    canvas.lines(trace_lines(trace));
    canvas.finish(trace.note(), trace.legend_lines())
}

pub(super) fn graph(graph: &Graph) -> String {
    const LAYER: usize = 4 * LINE;
    const HALF: usize = 13;
    let Layers {
        places,
        columns,
        layers,
    } = Layers::of(graph);
    let centre = |node: usize| (places[node].0 * COLUMN, places[node].1 * LAYER + HALF);
    let half_width = |node: usize| (width(&graph.nodes[node].label) + 2) * COLUMN / 2;
    let mut canvas = Canvas {
        body: ARROW.to_owned(),
        right: columns * COLUMN,
        bottom: (layers * LAYER).saturating_sub(2 * LINE),
    };
    for edge in &graph.edges {
        let ((x1, y1), (x2, y2)) = (centre(edge.from), centre(edge.to));
        let (path, x, y) = if y2 > y1 {
            (
                format!("M{x1} {}L{x2} {}", y1 + HALF, y2 - HALF),
                (x1 + x2) / 2 + 6,
                (y1 + y2) / 2 + 4,
            )
        } else {
            // An edge that does not lead down goes round the right side of the layers that it spans.
            let (from, to) = (x1 + half_width(edge.from), x2 + half_width(edge.to));
            let between = (0..places.len()).filter(|&node| (y2..=y1).contains(&centre(node).1));
            let side = between
                .map(|node| centre(node).0 + half_width(node))
                .max()
                .unwrap_or(from)
                + 3 * COLUMN;
            (
                format!("M{from} {0}H{side}V{1}H{to}", y1 + 4, y2 - 4),
                side + 4,
                (y1 + y2) / 2 + 4,
            )
        };
        canvas.body += &format!(
            "<path class=\"edge\" d=\"{path}\" fill=\"none\" stroke=\"#666\" marker-end=\"url(#arrow)\"/>\n"
        );
        canvas.text(x, y, &edge.rule, RULE);
    }
    for (index, node) in graph.nodes.iter().enumerate() {
        let ((x, y), half) = (centre(index), half_width(index));
        let look = match node.kind {
            Kind::Plain => "fill=\"white\"",
            Kind::Final => "fill=\"#dff3df\" stroke-width=\"2\"",
            Kind::Stuck => "fill=\"#fbdddd\"",
            Kind::Cut => "fill=\"white\" stroke-dasharray=\"4\"",
        };
        let schedule = (node.schedule.as_ref()).map_or(String::new(), |choices| {
            format!(" data-schedule=\"{choices}\"")
        });
        canvas.body += &format!("<g class=\"node {}\"{schedule}>\n", node.kind.name());
        canvas.body += &format!(
            "<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" rx=\"6\" stroke=\"black\" {look}/>\n",
            x - half,
            y - HALF,
            2 * half,
            2 * HALF
        );
        canvas.text(x - half + COLUMN, y + 4, &node.label, INK);
        canvas.body += "</g>\n";
    }
    canvas.finish(graph.note.clone(), graph.legend.iter().cloned())
}

const INK: &str = "fill=\"black\"";
const RULE: &str = "class=\"rule\" fill=\"#1a56a8\"";
const ARROW: &str = "<marker id=\"arrow\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"8\" \
                     markerHeight=\"8\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#666\"/></marker>\n";

#[derive(Default)]
struct Canvas {
    body: String,
    right: usize,
    bottom: usize,
}

impl Canvas {
    fn text(&mut self, x: usize, y: usize, text: &str, look: &str) {
        let length = width(text) * COLUMN;
        self.right = self.right.max(x + length);
        self.body += &format!(
            "<text x=\"{x}\" y=\"{y}\" textLength=\"{length}\" {look} xml:space=\"preserve\">{}</text>\n",
            markup(text)
        );
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = String>) {
        for line in lines {
            self.bottom += LINE;
            self.text(0, self.bottom - LINE / 4, &line, INK);
        }
    }

    fn finish(mut self, note: Option<String>, legend: impl Iterator<Item = String>) -> String {
        self.lines([String::new()].into_iter().chain(note).chain(legend));
        let (width, height) = (self.right + 2 * MARGIN, self.bottom + 2 * MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"picture\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"monospace\" font-size=\"13\">\n\
             <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\">\n{}</g>\n</svg>\n",
            self.body
        )
    }
}
