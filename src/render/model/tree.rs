//! Trees of judgements: derivations, proofs, and syntax and typing trees.

use super::heading::Heading;
use super::label::{Label, memory};
use super::legend::{Legend, outcome};
use crate::runtime::{Ending, Limits, Meter, Var};
use crate::scheme::Fix;
use crate::semantics::natural::{Derivation, Subject};
use crate::syntax::{Syntax, Term};
use crate::text::name;

/// A tree of judgements, with its root at the bottom. The [module](crate::render) has an example.
///
/// One that is too wide or too tall for a page is drawn in parts, named `T1`, `T2`, ….
#[derive(Debug, Clone)]
pub struct Tree {
    pub(in crate::render) heading: Heading,
    /// Each conclusion comes before its premises.
    pub(in crate::render) nodes: Vec<TreeNode>,
    pub(in crate::render) legend: Legend,
    pub(in crate::render) ending: Ending,
    /// The lines of a proof outline, each flagged if it is an assertion. They precede the tree in
    /// HTML and LaTeX.
    pub(in crate::render) outline: Vec<(String, bool)>,
}

#[derive(Debug, Clone, Default)]
pub(in crate::render) struct TreeNode {
    pub(in crate::render) label: Label,
    /// In a Hoare proof, the judgement with its assertions written out instead of named.
    pub(in crate::render) in_full: Option<String>,
    /// A node that has neither a rule nor premises is drawn without a bar.
    pub(in crate::render) rule: Option<String>,
    pub(in crate::render) premises: Vec<usize>,
    /// The numbers of the states before and after.
    pub(in crate::render) states: [Option<usize>; 2],
}

impl TreeNode {
    pub(in crate::render) fn memory(&self) -> usize {
        memory(self.label.text.len())
    }
}

/// One node of a tree that is being [unfolded](Tree::unfold).
#[derive(Debug, Clone)]
pub struct Rung<Seed> {
    judgement: String,
    rule: Option<String>,
    premises: Vec<Seed>,
}

impl<Seed> Rung<Seed> {
    /// A node with this judgement under its bar, and the seeds of its premises from left to right.
    pub fn new(judgement: impl Into<String>, premises: impl IntoIterator<Item = Seed>) -> Self {
        Self {
            judgement: judgement.into(),
            rule: None,
            premises: Vec::from_iter(premises),
        }
    }

    /// Sets the rule name that is shown beside the bar.
    #[must_use]
    pub fn rule(self, name: impl Into<String>) -> Self {
        let rule = Some(name.into());
        Self { rule, ..self }
    }
}

/// The text of a term as a judgement shows it. Parts of a large term are replaced by `…`.
pub fn excerpt<L: Syntax>(term: &Fix<L>) -> String {
    Label::term(term, NODES_SHOWN, None).text
}

/// The most nodes of a term that a judgement shows.
pub(in crate::render) const NODES_SHOWN: usize = 60;

impl Tree {
    /// A derivation of the natural semantics. Where it breaks off, `?` stands for the final state.
    pub fn derivation<L: Syntax>(derivation: &Derivation<L>) -> Self {
        let mut ending = derivation.result().map_or_else(
            |error| Ending::Stopped(error.stop().clone()),
            |_| Ending::Finished,
        );
        let (meter, mut legend) = (Meter::new(derivation.limits.clone()), Legend::default());
        let (mut opened, mut kept) = (Vec::new(), 0);
        // States are numbered in the order of the run. So this pass numbers the state before each
        // judgement, and the states after them are numbered in a second pass.
        for judgement in derivation.judgements() {
            if let Err(limit) = meter.admit_memory(kept) {
                ending = Ending::Stopped(limit.into());
                break;
            }
            let subject = match judgement.subject() {
                Subject::Statement(statement) => Label::term(statement, NODES_SHOWN, None),
                Subject::Variables(variables, from) => declarations(&variables[*from..]),
            };
            let before = legend.number(judgement.before());
            kept += memory(subject.text.len()) + 2 * legend.memory(before);
            opened.push((judgement, subject, before));
        }
        let root = opened.first().and_then(|(root, ..)| match root.subject() {
            Subject::Statement(statement) => Some(statement),
            Subject::Variables(..) => None,
        });
        let (heading, shown) = (Heading::of("Derivation tree", root), opened.len());
        let nodes = opened.into_iter().map(|(judgement, subject, before)| {
            let after = judgement.after().map(|state| legend.number(state));
            let result = match (after, judgement.raised(), judgement.jumped()) {
                (Some(after), Some(exception), _) => format!("raise {exception}, s{after}"),
                (Some(after), _, Some(label)) => format!("jump {label}, s{after}"),
                (Some(after), ..) if judgement.has_returned() => format!("return, s{after}"),
                (Some(after), ..) => format!("s{after}"),
                (None, ..) => "?".to_owned(),
            };
            let premises = judgement.premises().map(|premise| premise.index);
            TreeNode {
                label: subject.between("⟨", &format!(", s{before}⟩ → {result}")),
                in_full: None,
                rule: judgement.rule().map(str::to_owned),
                premises: premises.filter(|&index| index < shown).collect(),
                states: [Some(before), after],
            }
        });
        let nodes = nodes.collect();
        Self {
            heading,
            nodes,
            legend,
            ending,
            outline: Vec::new(),
        }
    }

    /// A term's syntax tree: each phrase under its parts, beside the name of its constructor. Each
    /// phrase counts as one step toward the limit on steps.
    pub fn syntax<S, L: Syntax>(term: &Term<S, L>, limits: &Limits) -> Self {
        let tree = Self::unfold(term.as_fix(), limits, |phrase| {
            let parts = phrase.children();
            Rung::new(excerpt(phrase), parts).rule(L::name(phrase.layer()))
        });
        let heading = Heading::of("Syntax tree", Some(term.as_fix()));
        Self { heading, ..tree }
    }

    /// An inference tree of Hoare logic, with its long assertions named `A1`, `A2`, … in the
    /// legend. In HTML and LaTeX it follows the proof's [outline](crate::logic::Proof::outline).
    #[cfg(feature = "logic")]
    pub fn proof(proof: &crate::logic::Proof, limits: &Limits) -> Self {
        use crate::logic::{unannotated, written};
        /// An assertion of more bytes than this is given a name.
        const LONGEST: usize = 30;
        /// The most nodes of an assertion that the legend shows.
        const NODES_IN_LEGEND: usize = 400;
        let (mut legend, mut in_full) = (Legend::default(), Vec::new());
        let mut tree = Self::unfold(proof.clone(), limits, |proof| {
            let (triple, [open, close]) = (proof.conclusion(), proof.conclusion().brackets());
            let judgement = |program: &Term<_, _>, [pre, post]: [String; 2]| {
                let program = excerpt(program.as_fix());
                format!("{open}{pre}{close} {program} {open}{post}{close}")
            };
            let conditions = [triple.pre(), triple.post()].map(written);
            let whole = conditions.each_ref().map(|b| excerpt(b.as_fix()));
            in_full.push(judgement(&written(triple.program()), whole));
            let shown =
                conditions.map(
                    |b| match Label::term(b.as_fix(), NODES_IN_LEGEND, None).text {
                        text if text.len() > LONGEST => legend.name(text),
                        text => text,
                    },
                );
            Rung::new(
                judgement(&unannotated(triple.program()), shown),
                proof.premises(),
            )
            .rule(proof.rule().name())
        });
        for (node, text) in tree.nodes.iter_mut().zip(in_full) {
            node.in_full = Some(text);
        }
        if tree.ending == Ending::Finished {
            let lines = proof.outline_lines().into_iter();
            tree.outline = lines.map(|line| (line.text, line.is_assertion)).collect();
        }
        let program = unannotated(proof.conclusion().program());
        let heading = Heading::of("Proof", Some(program.as_fix()));
        Self {
            heading,
            legend,
            ..tree
        }
    }

    /// A tree of your own, grown from its root. Each node counts as one step toward the limit on
    /// steps. The text may be anything: every format escapes it.
    pub fn unfold<Seed>(
        root: Seed,
        limits: &Limits,
        mut grow: impl FnMut(Seed) -> Rung<Seed>,
    ) -> Self {
        let (mut meter, mut ending) = (Meter::new(limits.clone()), Ending::Finished);
        let (mut nodes, mut pending) = (Vec::<TreeNode>::new(), vec![(root, None::<usize>)]);
        let mut kept = 0;
        while let Some((seed, parent)) = pending.pop() {
            if let Err(limit) = meter.step().and(meter.admit_memory(kept)) {
                ending = Ending::Stopped(limit.into());
                break;
            }
            let (
                index,
                Rung {
                    judgement,
                    rule,
                    premises,
                },
            ) = (nodes.len(), grow(seed));
            if let Some(parent) = parent {
                nodes[parent].premises.push(index);
            }
            pending.extend(premises.into_iter().rev().map(|seed| (seed, Some(index))));
            kept += memory(judgement.len());
            nodes.push(TreeNode {
                label: judgement.into(),
                rule,
                ..TreeNode::default()
            });
        }
        Self {
            heading: Heading::new("Tree"),
            nodes,
            legend: Legend::default(),
            ending,
            outline: Vec::new(),
        }
    }

    /// Whether the tree is whole, or why it was cut short.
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
}

fn declarations<L: Syntax>(variables: &[(Var, Fix<L>)]) -> Label {
    const SHOWN: usize = 4;
    let each = variables.iter().take(SHOWN).map(|(var, a)| {
        format!(
            "var {} := {}",
            name::write(var.as_str(), &[]),
            Label::term(a, NODES_SHOWN, None).text
        )
    });
    let all = Vec::from_iter(each.chain((variables.len() > SHOWN).then(|| "…".to_owned())));
    Label::from(if all.is_empty() {
        "ε".to_owned()
    } else {
        all.join("; ")
    })
}
