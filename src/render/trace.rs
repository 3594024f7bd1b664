//! Sequences of configurations, ready to be drawn.

use super::label::{Label, memory};
use super::legend::{Legend, outcome, shown_value};
use super::tree::{NODES_SHOWN, Node};
use super::{Format, Graph, dot, html, json, latex, svg, terminal};
use crate::runtime::{Ending, State};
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
    /// Whether the configurations name their states, as those with a memory do not.
    pub(super) names_states: bool,
    /// The states that only proofs have, within blocks: `t0`, `t1`, ….
    pub(super) inner: Legend,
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

impl Row {
    /// The step, without the configuration that it leads to.
    fn of<L: Syntax>(step: &Transition<L>, name: &mut Namer<'_>) -> Self {
        let proof = proof(step, name);
        let rule = |node: &Node| node.rule.as_ref().unwrap_or(&node.label.text).clone();
        Self {
            rules: proof.iter().map(rule).collect(),
            proof,
            output: step.output().to_owned(),
            ..Self::default()
        }
    }

    pub(super) fn memory(&self, legend: &Legend) -> usize {
        let proof: usize = self.proof.iter().map(Node::memory).sum();
        memory(self.configuration.text.len() + self.output.len())
            + legend.memory(self.state)
            + proof
    }
}

/// A configuration shows much more than a judgement, so that a trace can be read back.
const NODES_IN_A_ROW: usize = 2000;
/// One that is too large for that cannot be, and so shows only how it starts.
const NODES_IN_A_CUT_ROW: usize = 120;
const JUDGEMENTS_SHOWN: usize = 16;

impl Trace {
    /// The rest of a derivation sequence.
    pub fn steps<L: Syntax>(mut steps: Steps<'_, L>) -> Self {
        let (mut legend, mut inner) = (Legend::default(), Legend::default());
        let (mut rows, mut row) = (Vec::new(), Row::default());
        loop {
            let (reached, next) = (steps.configuration().clone(), steps.next());
            // The next step has the same configuration, in which its redex can be found.
            let here = next.as_ref().map_or(&reached, |next| &next.proof()[0].from);
            let nodes = match &here.term {
                Some(term) if !has_at_most(term, NODES_IN_A_ROW) => NODES_IN_A_CUT_ROW,
                _ => NODES_IN_A_ROW,
            };
            let redex = next.as_ref().map(|next| &next.redex);
            row.state = legend.number(here.state());
            row.configuration = label(here, nodes, redex, &format!("s{}", row.state));
            steps.keep(row.memory(&legend));
            rows.push(row);

            let Some(next) = next else { break };
            legend.number(next.to().state());
            let known = inner.states.len();
            row = Row::of(&next, &mut |state| match legend.find(state) {
                Some(number) => format!("s{number}"),
                None => format!("t{}", inner.number(state)),
            });
            steps.keep(
                (known..inner.states.len())
                    .map(|new| inner.memory(new))
                    .sum(),
            );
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
            names_states: true,
            inner,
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
        self.legend.lines().take_while(|_| self.names_states)
    }
}

pub(super) fn label<L: Syntax>(
    configuration: &Configuration<L>,
    nodes: usize,
    redex: Option<&Fix<L>>,
    state: &str,
) -> Label {
    match (&configuration.term, configuration.value()) {
        (Some(term), _) => Label::term(term, nodes, redex).between("⟨", &format!(", {state}⟩")),
        (None, Some(value)) => shown_value(value).into(),
        (None, None) => state.into(),
    }
}

fn has_at_most<L: Syntax>(term: &Fix<L>, nodes: usize) -> bool {
    let mut pending = vec![term];
    for _ in 0..nodes {
        let Some(node) = pending.pop() else { break };
        L::map_ref(node.layer(), |child| pending.push(child));
    }
    pending.is_empty()
}

/// Gives a state its name.
type Namer<'a> = dyn FnMut(&State) -> String + 'a;

/// The conclusion and the innermost judgements, as a tree.
fn proof<L: Syntax>(transition: &Transition<L>, name: &mut Namer<'_>) -> Vec<Node> {
    let all = transition.proof();
    let shown = all[..1].iter().chain(
        all[1..]
            .iter()
            .skip(all.len().saturating_sub(JUDGEMENTS_SHOWN)),
    );
    let mut nodes =
        Vec::from_iter(shown.map(|judgement| node(judgement, Some(&transition.redex), name)));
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

fn node<L: Syntax>(judgement: &Judgement<L>, redex: Option<&Fix<L>>, name: &mut Namer<'_>) -> Node {
    let (from, to) = (
        label(
            &judgement.from,
            NODES_SHOWN,
            redex,
            &name(judgement.from.state()),
        ),
        label(
            &judgement.to,
            NODES_SHOWN,
            None,
            &name(judgement.to.state()),
        ),
    );
    Node {
        label: from.between("", &format!(" ⇒ {}", to.text)),
        rule: Some(judgement.rule.to_owned()),
        ..Node::default()
    }
}
