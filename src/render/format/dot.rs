//! The DOT language of Graphviz.

use super::escape::printable;
use crate::render::model::graph::{Graph, Kind};
use crate::render::model::tree::Tree;

pub(super) fn tree(tree: &Tree) -> String {
    let mut body = String::from("  rankdir=BT; ordering=out; edge [dir=back];\n");
    for (index, node) in tree.nodes.iter().enumerate() {
        let rule = node
            .rule
            .as_deref()
            .map_or(String::new(), |rule| format!("[{}]\\n", escape(rule)));
        body += &format!(
            "  n{index} [label=\"{rule}{}\"];\n",
            escape(&node.label.text)
        );
        body.extend(
            node.premises
                .iter()
                .map(|premise| format!("  n{index} -> n{premise};\n")),
        );
    }
    document(&body, tree.note().into_iter().chain(tree.legend.lines()))
}

pub(super) fn graph(graph: &Graph) -> String {
    let nodes = graph.nodes.iter().enumerate().map(|(index, node)| {
        let look = match node.kind {
            Kind::Plain => "",
            Kind::Final => ", peripheries=2",
            Kind::Stuck => ", color=red",
            Kind::Cut => ", style=\"rounded,dashed\"",
        };
        format!("  n{index} [label=\"{}\"{look}];\n", escape(&node.label))
    });
    let edges = graph.edges.iter().map(|edge| {
        format!(
            "  n{} -> n{} [label=\"{}\"];\n",
            edge.from,
            edge.to,
            escape(&edge.rule)
        )
    });
    document(
        &String::from_iter(nodes.chain(edges)),
        graph.note.iter().chain(&graph.legend).cloned(),
    )
}

fn document(body: &str, footer: impl Iterator<Item = String>) -> String {
    // Graphviz limits the length of a quoted string, but joins any number of them with `+`.
    let footer = String::from_iter(footer.map(|line| format!("\n    + \"{}\\l\"", escape(&line))));
    format!(
        "digraph {{\n  fontname=monospace; node [fontname=monospace, shape=box, style=rounded]; \
         edge [fontname=monospace];\n{body}  labeljust=l; label=\"\\l\"{footer};\n}}\n"
    )
}

fn escape(text: &str) -> String {
    const LONGEST_STRING: usize = 1000;
    let mut escaped = String::new();
    for (count, letter) in (1..).zip(text.chars().map(printable)) {
        match letter {
            '"' | '\\' => escaped.extend(['\\', letter]),
            '&' => escaped += "&amp;",
            _ => escaped.push(letter),
        }
        if count % LONGEST_STRING == 0 {
            escaped += "\" + \"";
        }
    }
    escaped
}
