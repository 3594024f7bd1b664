//! Sequences of configurations, ready to be drawn.

use super::label::Label;
use super::legend::{Legend, outcome, shown};
use super::tree::{NODES_SHOWN, Node};
use super::{Format, Graph, dot, html, json, latex, svg, terminal};
use crate::runtime::{Ending, State, Value};
use crate::scheme::Fix;
use crate::semantics::small_step::{Configuration, Judgement, Steps, Transition};
use crate::syntax::Syntax;

/// A derivation sequence, or a machine's computation sequence.
///
/// It is all kept, so give a run that may not end a limit on steps.
///
/// ```
/// use catawhile::prelude::*;
/// use catawhile::render::{Format, Trace};
///
/// let steps = stm! { x := 1; skip }.structural()?.steps(&State::new(), Options::new());
/// let expected = "  ⟨x := 1; skip, s0⟩
/// ⇒ ⟨skip, s1⟩          [comp-2] [ass]
/// ⇒ s1                  [skip]
///
/// where
///   s0 = [x ↦ 0]
///   s1 = [x ↦ 1]
/// ";
/// assert_eq!(Trace::steps(steps).render(Format::Text), expected);
/// # Ok::<(), catawhile::Unsupported>(())
/// ```
#[derive(Debug, Clone)]
pub struct Trace {
    /// The first has no step.
    pub(super) rows: Vec<Row>,
    pub(super) arrow: &'static str,
    pub(super) legend: Legend,
    /// How many of the legend's states the configurations name.
    pub(super) named: usize,
    pub(super) ending: Ending,
    /// The state at the end, and any output, of an atomic step that broke off too.
    pub(super) last: State,
    pub(super) last_output: String,
}

/// A configuration, and the step that led to it.
#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    /// With the part marked that the next step reduces.
    pub(super) configuration: Label,
    pub(super) state: usize,
    /// From the conclusion to the axiom.
    pub(super) rules: Vec<String>,
    pub(super) proof: Vec<Node>,
    pub(super) output: String,
}

/// A configuration shows much more than a judgement, so that a trace can be read back.
const NODES_IN_A_ROW: usize = 2000;
const JUDGEMENTS_SHOWN: usize = 16;

impl Trace {
    /// The rest of a derivation sequence.
    pub fn steps<L: Syntax>(mut steps: Steps<'_, L>) -> Self {
        let mut legend = Legend::default();
        let first = steps.configuration().clone();
        let transitions = Vec::from_iter(&mut steps);
        let reached = [&first]
            .into_iter()
            .chain(transitions.iter().map(Transition::to));
        // The sequence's own states are named first; a proof within a block has others.
        let mut rows = Vec::from_iter(reached.enumerate().map(|(index, configuration)| {
            let next = transitions.get(index);
            let configuration = next.map_or(configuration, |next| &next.proof()[0].from);
            Row {
                state: legend.number(configuration.state()),
                configuration: label(
                    configuration,
                    NODES_IN_A_ROW,
                    next.map(|next| &next.redex),
                    &mut legend,
                ),
                ..Row::default()
            }
        }));
        let named = legend.states.len();
        for (row, transition) in rows[1..].iter_mut().zip(&transitions) {
            row.proof = proof(transition, &mut legend);
            row.rules = row
                .proof
                .iter()
                .map(|node| node.rule.clone().unwrap_or_else(|| node.label.text.clone()))
                .collect();
            row.output = transition.output().to_owned();
        }
        let ending = steps.ending().cloned().unwrap_or(Ending::Finished);
        let (last, last_output) = steps
            .partial
            .take()
            .unwrap_or_else(|| (steps.configuration().state().clone(), String::new()));
        Self {
            rows,
            arrow: "⇒",
            legend,
            named,
            ending,
            last,
            last_output,
        }
    }

    /// How the sequence ends.
    pub fn ending(&self) -> &Ending {
        &self.ending
    }

    /// The trace as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::trace(self),
            Format::Json => json::trace(self),
            Format::Latex => latex::trace(self),
            Format::LatexBody => latex::body(&latex::trace(self)),
            Format::Svg => svg::trace(self),
            Format::Dot => dot::graph(&Graph::path(self)),
            Format::Html => html::trace(self),
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        outcome(&self.ending).1
    }

    pub(super) fn legend_lines(&self) -> impl Iterator<Item = String> {
        self.legend.lines().take(self.named)
    }
}

pub(super) fn label<L: Syntax>(
    configuration: &Configuration<L>,
    nodes: usize,
    redex: Option<&Fix<L>>,
    legend: &mut Legend,
) -> Label {
    let state = legend.number(configuration.state());
    match (&configuration.term, configuration.value()) {
        (Some(term), _) => Label::term(term, nodes, redex).between("⟨", &format!(", s{state}⟩")),
        (None, Some(value)) => shown_value(value).into(),
        (None, None) => format!("s{state}").into(),
    }
}

/// The conclusion and the innermost judgements, as a tree.
fn proof<L: Syntax>(transition: &Transition<L>, legend: &mut Legend) -> Vec<Node> {
    let all = transition.proof();
    let shown = all[..1].iter().chain(
        all[1..]
            .iter()
            .skip(all.len().saturating_sub(JUDGEMENTS_SHOWN)),
    );
    let mut nodes =
        Vec::from_iter(shown.map(|judgement| node(judgement, Some(&transition.redex), legend)));
    if nodes.len() < all.len() {
        nodes.insert(
            1,
            Node {
                label: "…".into(),
                ..Node::default()
            },
        );
    }
    (1..nodes.len()).for_each(|premise| nodes[premise - 1].premises.push(premise));
    nodes
}

fn node<L: Syntax>(judgement: &Judgement<L>, redex: Option<&Fix<L>>, legend: &mut Legend) -> Node {
    let (from, to) = (
        label(&judgement.from, NODES_SHOWN, redex, legend),
        label(&judgement.to, NODES_SHOWN, None, legend),
    );
    Node {
        label: from.between("", &format!(" ⇒ {}", to.text)),
        rule: Some(judgement.rule.to_owned()),
        ..Node::default()
    }
}

pub(super) fn shown_value(value: &Value) -> String {
    match value {
        Value::Int(int) => shown(int),
        other => other.to_string(),
    }
}
