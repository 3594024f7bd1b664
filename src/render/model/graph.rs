//! Graphs of configurations.

use std::collections::HashMap;

use super::heading::Heading;
use super::legend::Legend;
use super::trace::{Trace, label};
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
    pub(in crate::render) heading: Heading,
    /// The nodes are in breadth-first order from the start.
    pub(in crate::render) nodes: Vec<GraphNode>,
    pub(in crate::render) edges: Vec<Edge>,
    pub(in crate::render) legend: Vec<String>,
    pub(in crate::render) note: Option<String>,
}

#[derive(Debug, Clone)]
pub(in crate::render) struct GraphNode {
    pub(in crate::render) label: String,
    pub(in crate::render) kind: Kind,
    /// For a final state, the choices that lead to it.
    pub(in crate::render) schedule: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::render) enum Kind {
    Plain,
    Final,
    Stuck,
    /// Some of its successors are not shown.
    Cut,
}

#[derive(Debug, Clone)]
pub(in crate::render) struct Edge {
    pub(in crate::render) from: usize,
    pub(in crate::render) to: usize,
    pub(in crate::render) rule: String,
}

impl Kind {
    pub(in crate::render) fn name(self) -> &'static str {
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
    /// The configurations nearest to the start. At most `most` are drawn.
    pub fn states<L: Syntax>(explored: &StateGraph<'_, L>, most: usize) -> Self {
        let (mut order, mut places) = (vec![0], HashMap::from([(0, 0)]));
        let (mut nodes, mut edges, mut legend) = (Vec::new(), Vec::new(), Legend::default());
        let schedules = HashMap::<_, _>::from_iter(explored.summary().finals());
        let start = explored.configuration(0).and_then(|start| start.term);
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
            let schedule = (kind == Kind::Final).then(|| schedules.get(configuration.state()));
            nodes.push(GraphNode {
                schedule: schedule.flatten().map(ToString::to_string),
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
            heading: Heading::of("State graph", start.as_ref()),
            nodes,
            edges,
            legend: legend.lines().collect(),
            note,
        }
    }

    /// Sets the source text and the file name that the HTML page shows.
    #[cfg(feature = "cli")]
    pub(crate) fn with_source(mut self, file: Option<&str>, source: &str) -> Self {
        self.heading.quote(file, source);
        self
    }

    /// A trace as a graph, in which each configuration leads to the next.
    pub(in crate::render) fn path(trace: &Trace) -> Self {
        let nodes = trace.rows.iter().map(|row| GraphNode {
            label: row.configuration.text.clone(),
            kind: Kind::Plain,
            schedule: None,
        });
        let edges = trace.rows[1..].iter().enumerate().map(|(from, row)| Edge {
            from,
            to: from + 1,
            rule: row.rules.join(", "),
        });
        Self {
            heading: trace.heading.clone(),
            nodes: nodes.collect(),
            edges: edges.collect(),
            legend: trace.legend_lines().collect(),
            note: trace.note(),
        }
    }
}
