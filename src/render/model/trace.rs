//! Sequences of configurations, ready to be drawn.

use std::ops::Range;

use super::heading::Heading;
use super::label::{Label, memory};
use super::legend::{Legend, outcome, shown_value};
use super::origins::Origins;
use super::tree::{NODES_SHOWN, TreeNode};
use crate::runtime::{Ending, State};
use crate::scheme::{Fix, Span};
use crate::semantics::small_step::{Configuration, Judgement, Steps, Transition};
use crate::syntax::Syntax;

/// A derivation sequence, or a machine's computation sequence.
///
/// Every step is kept in memory, so set a step limit if the run may not terminate.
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
    pub(in crate::render) heading: Heading,
    /// The first row is the initial configuration, which no step leads to.
    pub(in crate::render) rows: Vec<Row>,
    pub(in crate::render) arrow: &'static str,
    pub(in crate::render) legend: Legend,
    /// Whether the configurations name their states. Those of AM1 and AM2 show a memory instead.
    pub(in crate::render) names_states: bool,
    /// The states inside blocks, which occur only in the proofs of steps. They are named `t0`,
    /// `t1`, ….
    pub(in crate::render) inner: Legend,
    pub(in crate::render) ending: Ending,
    /// The last state reached. If an atomic step stopped partway, this is the state within it.
    pub(in crate::render) last: State,
    /// The output of an atomic step that stopped partway.
    pub(in crate::render) last_output: String,
}

/// A configuration, and the step that led to it.
#[derive(Debug, Clone, Default)]
pub(in crate::render) struct Row {
    /// Its marked part is what the next step reduces.
    pub(in crate::render) configuration: Label,
    /// The span of the marked part in the program's text.
    pub(in crate::render) source: Option<Span>,
    /// Present only in the traces of AM, AM1 and AM2.
    pub(in crate::render) machine: Option<Box<MachineParts>>,
    pub(in crate::render) state: usize,
    /// The names of the step's rules, from the conclusion to the axiom.
    pub(in crate::render) rules: Vec<String>,
    pub(in crate::render) proof: Vec<TreeNode>,
    pub(in crate::render) output: String,
}

/// The byte ranges of the code and the stack within the text of a machine's configuration.
#[derive(Debug, Clone)]
pub(in crate::render) struct MachineParts {
    pub(in crate::render) code: Range<usize>,
    /// The stack's values are separated by `:`, with the top first.
    pub(in crate::render) stack: Range<usize>,
}

impl Row {
    /// A row with the step's rules, proof and output. The caller fills in the configuration.
    fn of<L: Syntax>(step: &Transition<L>, name: &mut Namer<'_>) -> Self {
        let proof = proof(step, name);
        let rule = |node: &TreeNode| node.rule.as_ref().unwrap_or(&node.label.text).clone();
        Self {
            rules: proof.iter().map(rule).collect(),
            proof,
            output: step.output().to_owned(),
            ..Self::default()
        }
    }

    pub(in crate::render) fn memory(&self, legend: &Legend) -> usize {
        let proof: usize = self.proof.iter().map(TreeNode::memory).sum();
        memory(self.configuration.text.len() + self.output.len())
            + legend.memory(self.state)
            + proof
    }
}

/// The most nodes of a term that a row shows. It is large so that a trace can be parsed again.
const NODES_IN_A_ROW: usize = 2000;
/// A term over `NODES_IN_A_ROW` is truncated and cannot be parsed again anyway, so its row shows
/// only this many nodes.
const NODES_IN_A_CUT_ROW: usize = 120;
const JUDGEMENTS_SHOWN: usize = 16;

impl Trace {
    /// Runs the remaining steps of a derivation sequence, and records them.
    pub fn steps<L: Syntax>(mut steps: Steps<'_, L>) -> Self {
        let (mut legend, mut inner) = (Legend::default(), Legend::default());
        let heading = Heading::of("Derivation sequence", steps.configuration().term.as_ref());
        let mut origins = Origins::new(steps.configuration().term.as_ref());
        let (mut rows, mut row) = (Vec::new(), Row::default());
        loop {
            let (reached, next) = (steps.configuration().clone(), steps.next());
            // The redex is found by its address, so the term must be the next step's own copy.
            let here = next.as_ref().map_or(&reached, |next| &next.proof()[0].from);
            let nodes = match &here.term {
                Some(term) if !has_at_most(term, NODES_IN_A_ROW) => NODES_IN_A_CUT_ROW,
                _ => NODES_IN_A_ROW,
            };
            let redex = next.as_ref().map(|next| &next.redex);
            row.source = next.as_ref().and_then(|next| origins.follow(next));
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
            heading,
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

    /// Sets the source text and the file name that the HTML page shows.
    #[cfg(feature = "cli")]
    pub(crate) fn with_source(mut self, file: Option<&str>, source: &str) -> Self {
        self.heading.quote(file, source);
        self
    }

    pub(in crate::render) fn note(&self) -> Option<String> {
        outcome(&self.ending).1
    }

    pub(in crate::render) fn legend_lines(&self) -> impl Iterator<Item = String> {
        self.legend.lines().take_while(|_| self.names_states)
    }
}

pub(in crate::render) fn label<L: Syntax>(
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
        node.push_children(&mut pending);
    }
    pending.is_empty()
}

/// Gives a state its name.
type Namer<'a> = dyn FnMut(&State) -> String + 'a;

/// The proof of a step as a tree. A long one keeps only its conclusion and its innermost
/// judgements.
fn proof<L: Syntax>(transition: &Transition<L>, name: &mut Namer<'_>) -> Vec<TreeNode> {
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
            TreeNode {
                label: "…".into(),
                ..TreeNode::default()
            },
        );
    }
    (1..nodes.len()).for_each(|premise| nodes[premise - 1].premises.push(premise));
    nodes
}

fn node<L: Syntax>(
    judgement: &Judgement<L>,
    redex: Option<&Fix<L>>,
    name: &mut Namer<'_>,
) -> TreeNode {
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
    TreeNode {
        label: from.between("", &format!(" ⇒ {}", to.text)),
        rule: Some(judgement.rule.to_owned()),
        ..TreeNode::default()
    }
}
