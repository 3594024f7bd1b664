//! Derivation trees.

use std::fmt;
use std::sync::Arc;

use rpds::List;

use crate::runtime::{Failure, Limits, Name, RunError, State, Var};
use crate::scheme::{Fix, Signature};
use crate::syntax::{Stm, Syntax, While, well_sorted};

/// An entry in an attempt's log, from which its tree is built.
pub(super) enum Event<L: Signature> {
    Open(Subject<L>, State),
    Rule(&'static str),
    /// The final state, and the exception or jump that the statement ends with, if any.
    Conclude(State, Option<Failure>),
}

pub(crate) enum Subject<L: Signature> {
    Statement(Fix<L>),
    /// A block's variables from this index on.
    Variables(Arc<[(Var, Fix<L>)]>, usize),
}

/// A derivation tree, or as much of one as was built before the run failed or met a limit.
pub struct Derivation<L: Signature = While> {
    /// Each conclusion comes before its premises.
    nodes: Vec<DerivationNode<L>>,
    result: Result<State, RunError>,
    /// The run's limits, which also apply when the tree is rendered.
    pub(crate) limits: Limits,
}

struct DerivationNode<L: Signature> {
    subject: Subject<L>,
    before: State,
    rule: Option<&'static str>,
    premises: Vec<usize>,
    after: Option<(State, Option<Failure>)>,
}

impl<L: Signature> Derivation<L> {
    pub(super) fn new(
        events: &List<Event<L>>,
        result: Result<State, RunError>,
        limits: Limits,
    ) -> Self {
        let (mut nodes, mut open) = (Vec::<DerivationNode<L>>::new(), Vec::<usize>::new());
        for event in Vec::from_iter(events).into_iter().rev() {
            let next = nodes.len();
            match (event, open.last().map(|&index| &mut nodes[index])) {
                (Event::Open(subject, before), conclusion) => {
                    conclusion
                        .into_iter()
                        .for_each(|conclusion| conclusion.premises.push(next));
                    let subject = match subject {
                        Subject::Statement(statement) => Subject::Statement(statement.clone()),
                        Subject::Variables(variables, from) => {
                            Subject::Variables(variables.clone(), *from)
                        }
                    };
                    nodes.push(DerivationNode {
                        subject,
                        before: before.clone(),
                        rule: None,
                        premises: Vec::new(),
                        after: None,
                    });
                    open.push(next);
                }
                (Event::Rule(rule), Some(node)) => node.rule = Some(rule),
                (Event::Conclude(after, abrupt), Some(node)) => {
                    node.rule = node.rule.or(abrupt.as_ref().map(|abrupt| match abrupt {
                        Failure::Jump(_) => "jump",
                        Failure::Return(_) => "return",
                        _ => "raise",
                    }));
                    node.after = Some((after.clone(), abrupt.clone()));
                    open.pop();
                }
                (_, None) => unreachable!("an event belongs to an open judgement"),
            }
        }
        Self {
            nodes,
            result,
            limits,
        }
    }

    /// The final state, or why there is none.
    pub fn result(&self) -> Result<State, RunError> {
        self.result.clone()
    }

    /// Every judgement, each before its premises. The first is the root.
    pub fn judgements(&self) -> impl ExactSizeIterator<Item = Judgement<'_, L>> {
        (0..self.nodes.len()).map(|index| Judgement {
            derivation: self,
            index,
        })
    }
}

/// One node of a [`Derivation`]: `⟨S, s⟩ → s'`.
pub struct Judgement<'d, L: Signature = While> {
    derivation: &'d Derivation<L>,
    pub(crate) index: usize,
}

impl<'d, L: Signature> Judgement<'d, L> {
    /// The rule's name, unless none applies.
    pub fn rule(&self) -> Option<&'static str> {
        self.node().rule
    }

    /// The statement; `None` where the judgement is about a block's declarations.
    pub fn statement(&self) -> Option<Stm<L>> {
        match self.subject() {
            Subject::Statement(statement) => Some(well_sorted(statement.clone())),
            Subject::Variables(..) => None,
        }
    }

    /// The state before, as the statement sees it.
    pub fn before(&self) -> &'d State {
        &self.node().before
    }

    /// The state after, unless the tree breaks off first.
    pub fn after(&self) -> Option<&'d State> {
        self.node().after.as_ref().map(|(state, _)| state)
    }

    /// The exception that the statement ends with.
    pub fn raised(&self) -> Option<&'d Name> {
        match &self.node().after {
            Some((_, Some(Failure::Exception(name)))) => Some(name),
            _ => None,
        }
    }

    /// The label of the jump that the statement ends with. One that starts with `@` is internal to
    /// a construct.
    pub fn jumped(&self) -> Option<&'d Name> {
        match &self.node().after {
            Some((_, Some(Failure::Jump(label)))) => Some(label),
            _ => None,
        }
    }

    /// Whether the statement ends by a `return`.
    pub fn has_returned(&self) -> bool {
        matches!(self.node().after, Some((_, Some(Failure::Return(_)))))
    }

    /// The premises, from left to right.
    pub fn premises(&self) -> impl ExactSizeIterator<Item = Self> + use<'d, L> {
        let derivation = self.derivation;
        self.node()
            .premises
            .iter()
            .map(move |&index| Self { derivation, index })
    }

    pub(crate) fn subject(&self) -> &'d Subject<L> {
        &self.node().subject
    }

    fn node(&self) -> &'d DerivationNode<L> {
        &self.derivation.nodes[self.index]
    }
}

impl<L: Signature> Clone for Judgement<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Signature> Copy for Judgement<'_, L> {}

impl<L: Syntax> fmt::Debug for Judgement<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut judgement = f.debug_struct("Judgement");
        judgement
            .field("rule", &self.rule())
            .field("statement", &self.statement());
        judgement
            .field("before", self.before())
            .field("after", &self.after())
            .finish()
    }
}
