//! The one kind of tree that is drawn.

use super::label::{Label, width};
use super::legend::{Legend, outcome};
use super::{Format, dot, html, json, latex, svg, terminal};
use crate::runtime::{Ending, Limits, Meter, Var};
use crate::scheme::Fix;
use crate::semantics::natural::{Derivation, Subject};
use crate::syntax::{Syntax, Term};
use crate::text::name;

/// A tree of judgements, with its root at the bottom. See the [module](super) for an example.
///
/// One that is too wide or too tall for a page is drawn in parts, named `T1`, `T2`, ….
#[derive(Debug, Clone)]
pub struct Tree {
    /// Each conclusion comes before its premises.
    pub(super) nodes: Vec<Node>,
    pub(super) legend: Legend,
    pub(super) ending: Ending,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Node {
    pub(super) label: Label,
    /// Without one, a node that has no premises has no bar.
    pub(super) rule: Option<String>,
    pub(super) premises: Vec<usize>,
    /// The numbers of the states before and after.
    pub(super) states: [Option<usize>; 2],
}

/// One node of a tree that is being [unfolded](Tree::unfold).
#[derive(Debug, Clone)]
pub struct Rung<Seed> {
    /// What stands under the bar.
    pub judgement: String,
    /// What stands beside it.
    pub rule: Option<String>,
    /// What grows above it, from left to right.
    pub premises: Vec<Seed>,
}

/// The text of a term as a judgement shows it, with `…` for the ends of a large one.
pub fn excerpt<L: Syntax>(term: &Fix<L>) -> String {
    Label::term(term, NODES_SHOWN, None).text
}

/// How much of a term a judgement shows.
pub(super) const NODES_SHOWN: usize = 60;

impl Tree {
    /// A derivation of the natural semantics. Where it breaks off, `?` stands for the final state.
    pub fn derivation<L: Syntax>(derivation: &Derivation<L>) -> Self {
        let mut legend = Legend::default();
        // Named in the order of the run, which is that of the states before, and then the last.
        let before = Vec::from_iter(
            derivation
                .judgements()
                .map(|judgement| legend.number(judgement.before())),
        );
        let nodes = derivation
            .judgements()
            .zip(before)
            .map(|(judgement, before)| {
                let after = judgement.after().map(|state| legend.number(state));
                let result = match (after, judgement.raised()) {
                    (Some(after), Some(exception)) => format!("raise {exception}, s{after}"),
                    (Some(after), None) => format!("s{after}"),
                    (None, _) => "?".to_owned(),
                };
                let subject = match judgement.subject() {
                    Subject::Statement(statement) => Label::term(statement, NODES_SHOWN, None),
                    Subject::Variables(variables, from) => declarations(&variables[*from..]),
                };
                Node {
                    label: subject.between("⟨", &format!(", s{before}⟩ → {result}")),
                    rule: judgement.rule().map(str::to_owned),
                    premises: judgement.premises().map(|premise| premise.index).collect(),
                    states: [Some(before), after],
                }
            });
        let nodes = nodes.collect();
        let ending = derivation.result().map_or_else(
            |error| Ending::Stopped(error.stop().clone()),
            |_| Ending::Finished,
        );
        Self {
            nodes,
            legend,
            ending,
        }
    }

    /// A term's syntax tree: each phrase under its parts, beside the name of its constructor. Each
    /// phrase counts as a step toward the limit on those.
    pub fn syntax<S, L: Syntax>(term: &Term<S, L>, limits: &Limits) -> Self {
        Self::unfold(term.as_fix(), limits, |phrase| Rung {
            judgement: excerpt(phrase),
            rule: Some(L::name(phrase.layer()).to_owned()),
            premises: L::children(L::map_ref(phrase.layer(), |child| child)),
        })
    }

    /// An inference tree of Hoare logic.
    #[cfg(feature = "logic")]
    pub fn proof(proof: &crate::logic::Proof, limits: &Limits) -> Self {
        Self::unfold(proof.clone(), limits, |proof| {
            let (triple, [open, close]) = (proof.conclusion(), proof.conclusion().brackets());
            let [pre, program, post] = [
                triple.pre().as_fix(),
                triple.program().as_fix(),
                triple.post().as_fix(),
            ]
            .map(excerpt);
            Rung {
                judgement: format!("{open}{pre}{close} {program} {open}{post}{close}"),
                rule: Some(proof.rule().name().to_owned()),
                premises: proof.premises(),
            }
        })
    }

    /// A tree of your own, grown from its root. Each node counts as a step toward the limit on
    /// those. The text may be anything: every format escapes it.
    pub fn unfold<Seed>(
        root: Seed,
        limits: &Limits,
        mut grow: impl FnMut(Seed) -> Rung<Seed>,
    ) -> Self {
        let (mut meter, mut ending) = (Meter::new(limits.clone()), Ending::Finished);
        let (mut nodes, mut pending) = (Vec::<Node>::new(), vec![(root, None::<usize>)]);
        while let Some((seed, parent)) = pending.pop() {
            if let Err(limit) = meter.step() {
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
            nodes.push(Node {
                label: judgement.into(),
                rule,
                ..Node::default()
            });
        }
        Self {
            nodes,
            legend: Legend::default(),
            ending,
        }
    }

    /// Whether the tree is whole, and why not.
    pub fn ending(&self) -> &Ending {
        &self.ending
    }

    /// The tree as a document.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::tree(self),
            Format::Json => json::tree(self),
            Format::Latex => latex::tree(self),
            Format::LatexBody => latex::body(&latex::tree(self)),
            Format::Svg => svg::tree(self),
            Format::Dot => dot::tree(self),
            Format::Html => html::tree(self),
        }
    }

    pub(super) fn note(&self) -> Option<String> {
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

/// A piece of a tree that fits on a page.
pub(super) struct Part {
    /// `T1` and so on; the first part, with the root, has none.
    pub(super) name: Option<String>,
    pub(super) root: Branch,
}

/// A node of a [`Part`]. Parts are low, so these can be walked by recursion.
pub(super) struct Branch {
    pub(super) label: Label,
    pub(super) rule: Option<String>,
    pub(super) premises: Vec<Branch>,
    /// Its index in the tree; `None` for the name of another part.
    pub(super) index: Option<usize>,
}

pub(super) const GAP: usize = 3;
const MAX_HEIGHT: usize = 16;

/// Cuts a tree into parts of about so many columns, by taking the widest premises out.
pub(super) fn parts(nodes: &[Node], columns: usize) -> Vec<Part> {
    const NAME: (usize, usize) = (5, 1);
    // The width and height of what stays above each node.
    let (mut sizes, mut is_apart) = (vec![(0, 0); nodes.len()], vec![false; nodes.len()]);
    for (index, node) in nodes.iter().enumerate().rev() {
        let (own, rule) = (
            width(&node.label.text),
            node.rule.as_deref().map_or(0, |rule| width(rule) + 3),
        );
        let mut across = node
            .premises
            .iter()
            .map(|&premise| sizes[premise].0 + GAP)
            .sum::<usize>();
        let mut widest_first = node.premises.clone();
        widest_first.sort_by_key(|&premise| std::cmp::Reverse(sizes[premise].0));
        for premise in widest_first {
            let is_too_wide =
                across > columns.max(own) && node.premises.len() > 1 && sizes[premise].0 > NAME.0;
            if is_too_wide || sizes[premise].1 == MAX_HEIGHT {
                across = across + NAME.0 - sizes[premise].0;
                (sizes[premise], is_apart[premise]) = (NAME, true);
            }
        }
        let height = node
            .premises
            .iter()
            .map(|&premise| sizes[premise].1)
            .max()
            .unwrap_or(0);
        sizes[index] = (across.saturating_sub(GAP).max(own + rule), height + 1);
    }
    let roots = Vec::from_iter((0..nodes.len()).filter(|&index| index == 0 || is_apart[index]));
    let part = |(number, &root): (usize, &usize)| Part {
        name: (number > 0).then(|| format!("T{number}")),
        root: branch(nodes, &roots, root),
    };
    roots.iter().enumerate().map(part).collect()
}

fn branch(nodes: &[Node], roots: &[usize], index: usize) -> Branch {
    let Node {
        label,
        rule,
        premises,
        ..
    } = &nodes[index];
    let premise = |premise: &usize| match roots.binary_search(premise) {
        Ok(number) => Branch {
            label: format!("T{number}").into(),
            rule: None,
            premises: Vec::new(),
            index: None,
        },
        Err(_) => branch(nodes, roots, *premise),
    };
    Branch {
        label: label.clone(),
        rule: rule.clone(),
        premises: premises.iter().map(premise).collect(),
        index: Some(index),
    }
}
