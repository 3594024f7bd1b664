//! What an operational semantics must know of a program before it runs it.

use std::collections::{BTreeSet, HashMap};

use super::Outlook;
use super::loop_labels::Labelling;
use super::world::address;
use crate::runtime::{HALT, Var};
use crate::scheme::{Fix, Signature};
use crate::syntax::Syntax;
use crate::syntax::fragments::{BREAK, CONTINUE};
use crate::syntax::rule::{Field, rule_of};

/// Facts about a term, including everything that its sugar unfolds to.
pub(in crate::semantics) struct Survey<L: Signature> {
    pub(in crate::semantics) variables: BTreeSet<Var>,
    /// The first construct that has no rule.
    pub(in crate::semantics) refused: Option<&'static str>,
    pub(in crate::semantics) labelling: Option<Labelling<L>>,
    /// The outermost expressions.
    pub(in crate::semantics) expressions: Vec<Fix<L>>,
    /// Whether an expression holds a statement, or calls one.
    pub(in crate::semantics) has_statement_in_expression: bool,
    /// The bodies of the routines.
    pub(in crate::semantics) bodies: Vec<Fix<L>>,
    pub(in crate::semantics) halts: bool,
}

/// A pending task of a [`Survey`]. The flag says whether the term is inside an expression.
enum Visit<L: Signature> {
    Enter(Fix<L>, bool),
    Leave(Fix<L>, bool),
}

impl<L: Syntax> Survey<L> {
    pub(in crate::semantics) fn of(tree: &Fix<L>, outlook: &dyn Fn(&Fix<L>) -> Outlook<L>) -> Self {
        let mut found = Self {
            variables: BTreeSet::new(),
            refused: None,
            labelling: None,
            expressions: Vec::new(),
            has_statement_in_expression: false,
            bodies: Vec::new(),
            halts: false,
        };
        // The children of sugar reappear in its expansion, and are surveyed only once. The map
        // keeps them alive so that their addresses are not reused.
        let mut surveyed = HashMap::new();
        let mut pending = vec![Visit::Enter(tree.clone(), false)];
        let (mut children, mut fields) = (Vec::new(), Vec::new());
        while let Some(visit) = pending.pop() {
            let (term, is_within) = match visit {
                Visit::Enter(term, is_within) => {
                    let is_inside = found.enter(&term, is_within);
                    if !surveyed.contains_key(&address(&term)) {
                        children.extend(term.children().into_iter().cloned());
                        pending.push(Visit::Leave(term, is_inside));
                        let children = children.drain(..).rev();
                        pending.extend(children.map(|child| Visit::Enter(child, is_inside)));
                    }
                    continue;
                }
                Visit::Leave(term, is_within) => (term, is_within),
            };
            L::split(term.shape(), &mut fields);
            (found.variables).extend(fields.drain(..).filter_map(|field| match field {
                Field::Var(var) => Some(var),
                _ => None,
            }));
            match outlook(&term) {
                Outlook::Refused(construct) => found.refused = found.refused.or(Some(construct)),
                Outlook::Jumps(label, labelling) if [BREAK, CONTINUE].contains(&label.as_str()) => {
                    found.labelling = Some(labelling);
                }
                Outlook::Jumps(label, _) => found.halts |= label.as_str() == HALT,
                Outlook::Declares(bodies) => found.bodies.extend(bodies),
                Outlook::Applies => found.has_statement_in_expression = true,
                Outlook::Unfolds(plain) => {
                    for child in term.children() {
                        surveyed.insert(address(child), child.clone());
                    }
                    pending.push(Visit::Enter(plain, is_within));
                }
                Outlook::Plain => {}
            }
        }
        found
    }

    /// Records an outermost expression, or a statement inside an expression. Returns whether the
    /// term's children are inside an expression.
    fn enter(&mut self, term: &Fix<L>, is_within: bool) -> bool {
        let is_expression = rule_of::<L, _>(term.layer())
            .sort
            .stands_for()
            .is_expression();
        self.has_statement_in_expression |= is_within && !is_expression;
        (self.expressions).extend((is_expression && !is_within).then(|| term.clone()));
        is_expression || is_within
    }
}
