//! The one kind of graph that is drawn.

use std::collections::HashMap;

use super::legend::Legend;
use super::trace::label;
use super::{Format, Trace, dot, html, json, latex, svg, terminal};
use crate::semantics::small_step::StateGraph;
use crate::syntax::Syntax;

/// Configurations, and the steps between them.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::render::{Format, Graph};
///
/// let explored = stm! { x := 1 or x := 2 }.structural()?.explore(&State::new(), Options::new())?;
/// assert!(Graph::states(&explored, 100).render(Format::Dot).contains("n0 -> n2 [label=\"or-2\"]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Graph {
    /// Breadth first from the start.
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) legend: Vec<String>,
    pub(super) note: Option<String>,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub(super) label: String,
    pub(super) kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Plain,
    Final,
    Stuck,
    /// Some of its successors are not shown.
    Cut,
}

#[derive(Debug, Clone)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) rule: String,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Final => "final",
            Self::Stuck => "stuck",
            Self::Cut => "cut",
        }
    }
}

const NODES_OF_A_TERM: usize = 24;

impl Graph {
    /// The configurations nearest to the start, at `most` so many.
    pub fn states<L: Syntax>(explored: &StateGraph<'_, L>, most: usize) -> Self {
        let (mut order, mut places) = (vec![0], HashMap::from([(0, 0)]));
        let (mut nodes, mut edges, mut legend) = (Vec::new(), Vec::new(), Legend::default());
        while let Some(&number) = order.get(nodes.len())
            && let Some(configuration) = explored.configuration(number)
        {
            let (from, successors) = (nodes.len(), explored.successors(number));
            let mut kind = match (&configuration.term, explored.failure(number)) {
                (None, _) => Kind::Final,
                (_, Some(_)) => Kind::Stuck,
                _ if successors.is_empty() && explored.summary().limit().is_some() => Kind::Cut,
                _ => Kind::Plain,
            };
            for (successor, rule) in successors {
                if !places.contains_key(&successor) && order.len() >= most {
                    kind = Kind::Cut;
                    continue;
                }
                let to = *places.entry(successor).or_insert_with(|| {
                    order.push(successor);
                    order.len() - 1
                });
                edges.push(Edge {
                    from,
                    to,
                    rule: rule.to_owned(),
                });
            }
            edges.extend(explored.can_hang(number).then(|| Edge {
                from,
                to: from,
                rule: "never ends".to_owned(),
            }));
            let mark = match kind {
                Kind::Stuck => " stuck",
                Kind::Cut => " ⇒ …",
                _ => "",
            };
            let state = format!("s{}", legend.number(configuration.state()));
            nodes.push(Node {
                label: label(&configuration, NODES_OF_A_TERM, None, &state).text + mark,
                kind,
            });
        }
        let is_cut = nodes.iter().any(|node| node.kind == Kind::Cut);
        let note = match explored.summary().limit() {
            Some(limit) => Some(format!("cut short: {limit}")),
            None => is_cut.then(|| {
                format!(
                    "cut short: only the first {} configurations are shown",
                    nodes.len()
                )
            }),
        };
        Self {
            nodes,
            edges,
            legend: legend.lines().collect(),
            note,
        }
    }

    /// The graph as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::graph(self),
            Format::Json => json::graph(self),
            Format::Latex => latex::graph(self),
            Format::LatexBody => latex::body(&latex::graph(self)),
            Format::Svg => svg::graph(self),
            Format::Dot => dot::graph(self),
            Format::Html => html::graph(self),
        }
    }

    pub(super) fn path(trace: &Trace) -> Self {
        let nodes = trace.rows.iter().map(|row| Node {
            label: row.configuration.text.clone(),
            kind: Kind::Plain,
        });
        let edges = trace.rows[1..].iter().enumerate().map(|(from, row)| Edge {
            from,
            to: from + 1,
            rule: row.rules.join(", "),
        });
        Self {
            nodes: nodes.collect(),
            edges: edges.collect(),
            legend: trace.legend_lines().collect(),
            note: trace.note(),
        }
    }
}
