//! JSON. It is written by hand so that the library needs no serialiser.

use std::ops::Range;

use crate::render::model::graph::Graph;
use crate::render::model::legend::{Legend, Values, outcome};
use crate::render::model::trace::{Row, Trace};
use crate::render::model::tree::Tree;
use crate::runtime::Ending;

pub(super) fn tree(tree: &Tree) -> String {
    let number =
        |number: Option<usize>| number.map_or("null".to_owned(), |number| number.to_string());
    let nodes = tree.nodes.iter().map(|node| {
        object([
            (
                "judgement",
                string(node.in_full.as_ref().unwrap_or(&node.label.text)),
            ),
            (
                "rule",
                node.rule.as_deref().map_or("null".to_owned(), string),
            ),
            (
                "premises",
                array(node.premises.iter().map(usize::to_string)),
            ),
            ("before", number(node.states[0])),
            ("after", number(node.states[1])),
        ])
    });
    document(&tree.ending, &tree.legend, vec![("nodes", array(nodes))])
}

pub(super) fn trace(trace: &Trace) -> String {
    let steps = trace.rows[1..].iter().map(|row| {
        object([
            ("rule", string(&row.rules[0])),
            ("rules", array(row.rules.iter().map(|rule| string(rule)))),
            ("configuration", string(&row.configuration.text)),
            ("state", state(&trace.legend.states[row.state])),
            ("output", string(&row.output)),
        ])
    });
    let last = Values::from_iter(
        (trace.last.values()).map(|(var, value)| (var.to_string(), value.to_string())),
    );
    let output =
        String::from_iter(trace.rows.iter().map(|row| row.output.as_str())) + &trace.last_output;
    let start = string(&trace.rows[0].configuration.text);
    let fields = vec![
        ("start", start),
        ("steps", array(steps)),
        ("places", array(trace.rows.iter().map(places))),
        ("state", state(&last)),
        ("output", string(&output)),
    ];
    document(&trace.ending, &trace.legend, fields)
}

/// The byte ranges of a row's span in the source, and of the redex, code and stack in its text.
fn places(row: &Row) -> String {
    let range = |bytes: Option<Range<usize>>| match bytes {
        Some(bytes) if !bytes.is_empty() => format!("[{},{}]", bytes.start, bytes.end),
        _ => "null".to_owned(),
    };
    let machine = row.machine.as_ref();
    object([
        ("source", range(row.source.map(|span| span.bytes()))),
        ("redex", range(row.configuration.marked.clone())),
        ("code", range(machine.map(|parts| parts.code.clone()))),
        ("stack", range(machine.map(|parts| parts.stack.clone()))),
    ])
}

pub(super) fn graph(graph: &Graph) -> String {
    let nodes = graph.nodes.iter().map(|node| {
        object([
            ("configuration", string(&node.label)),
            ("kind", string(node.kind.name())),
        ])
    });
    let edges = graph.edges.iter().map(|edge| {
        object([
            ("from", edge.from.to_string()),
            ("to", edge.to.to_string()),
            ("rule", string(&edge.rule)),
        ])
    });
    let legend = array(graph.legend.iter().map(|line| string(line)));
    object([
        ("nodes", array(nodes)),
        ("edges", array(edges)),
        ("legend", legend),
        ("complete", graph.note.is_none().to_string()),
    ]) + "\n"
}

fn document(ending: &Ending, legend: &Legend, mut fields: Vec<(&str, String)>) -> String {
    fields.insert(0, ("outcome", string(outcome(ending).0)));
    fields.push(("states", array(legend.states.iter().map(state))));
    if let Ending::Stopped(stop) = ending {
        fields.push(("reason", string(&stop.to_string())));
    }
    object(fields) + "\n"
}

fn state(values: &Values) -> String {
    object(
        values
            .iter()
            .map(|(var, value)| (var.as_str(), string(value))),
    )
}

fn object<'k>(fields: impl IntoIterator<Item = (&'k str, String)>) -> String {
    let fields = fields
        .into_iter()
        .map(|(key, value)| format!("{}:{value}", string(key)));
    format!("{{{}}}", Vec::from_iter(fields).join(","))
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for letter in text.chars() {
        match letter {
            '"' | '\\' => quoted.extend(['\\', letter]),
            '\0'..='\x1f' => quoted += &format!("\\u{:04x}", u32::from(letter)),
            _ => quoted.push(letter),
        }
    }
    quoted + "\""
}
