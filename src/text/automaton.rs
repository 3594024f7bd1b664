//! The parser's automaton. It is built by the subset construction, which merges rules with a common
//! prefix so that the reader never backtracks.

use std::collections::BTreeMap;

use super::grammar::Operand;
use super::table::Table;
use crate::syntax::Sort;
use crate::syntax::rule::{Item, Rule};

/// A state of the automaton: the common prefix of some rules has been read.
#[derive(Default)]
pub(super) struct AutomatonState {
    /// The edges for terminals: tokens, variables, names, numerals and strings.
    pub(super) leaves: Vec<(Item, Edge)>,
    /// This field and the next three index `leaves` by kind, for fast lookup.
    tokens: Table<Edge>,
    name: Option<Edge>,
    numeral: Option<Edge>,
    string: Option<Edge>,
    /// The edge for a child of a built-in sort.
    pub(super) child: Option<(Operand, Edge)>,
    /// The edge for an expression, in a state where `child` is a statement. The reader chooses
    /// between them by the token after the expression.
    pub(super) expression: Option<(Operand, Edge)>,
    /// The edges for children of user-defined sorts. The reader chooses by the child's first token.
    pub(super) own_children: Vec<(Operand, Edge)>,
    /// The rules that end here. If there are several, their children's sorts differ.
    pub(super) complete: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: usize,
    /// If this edge starts an iteration of a repeated or optional part, that part's position in the
    /// rule.
    pub(super) again: Option<usize>,
    pub(super) is_optional: bool,
}

impl AutomatonState {
    #[inline]
    pub(super) fn on(&self, leaf: Item) -> Option<Edge> {
        match leaf {
            Item::Token(token) => self.on_token(token),
            Item::Var | Item::Name => self.name,
            Item::Int => self.numeral,
            Item::Text => self.string,
            _ => None,
        }
    }

    #[inline]
    pub(super) fn on_token(&self, text: &str) -> Option<Edge> {
        self.tokens.get(text).map(|(_, edge)| *edge)
    }

    #[inline]
    pub(super) fn takes_child(&self) -> bool {
        self.child.is_some() || self.expression.is_some() || !self.own_children.is_empty()
    }

    /// Rebuilds the lookup fields. It must be called after any change to `leaves`.
    pub(super) fn index_leaves(&mut self) {
        let leaves = || self.leaves.iter().copied();
        let on =
            |wanted| leaves().find_map(|(leaf, edge)| look_alike(leaf, wanted).then_some(edge));
        (self.name, self.numeral, self.string) = (on(Item::Var), on(Item::Int), on(Item::Text));
        self.tokens = (leaves().filter_map(|(leaf, edge)| Some((leaf.token()?, edge)))).collect();
    }

    /// Whether `token` is the only way to continue from this state.
    pub(super) fn only_takes(&self, token: &str) -> bool {
        self.child.is_none()
            && self.complete.is_empty()
            && self.leaves.len() == 1
            && self.on_token(token).is_some()
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = &'static str> {
        self.leaves.iter().filter_map(|(item, _)| item.token())
    }
}

/// Whether two items match the same text. A variable and any other name are written alike.
#[inline]
pub(super) fn look_alike(a: Item, b: Item) -> bool {
    a == b || matches!((a, b), (Item::Var | Item::Name, Item::Var | Item::Name))
}

/// The positions in `rule` that can follow `position` without consuming text (the ε-closure), each
/// with the repetition that it enters. The rule's length stands for its end.
pub(super) fn onward(rule: &Rule, position: usize) -> Vec<(usize, Option<usize>)> {
    match rule.items.get(position) {
        Some(Item::Bind | Item::EndOfOption) => onward(rule, position + 1),
        Some(Item::Separator(_)) => [vec![(position, None)], onward(rule, position + 2)].concat(),
        Some(&Item::End { repeat }) => onward(rule, repeat),
        Some(&Item::Repeat { end }) => {
            [vec![(position + 1, Some(position))], onward(rule, end + 1)].concat()
        }
        _ => vec![(position, None)],
    }
}

/// A rule's index, and a position in it.
type Point = (usize, usize);

pub(super) struct Automaton<'g> {
    rules: &'g [&'static Rule],
    operands: &'g [Vec<Option<Operand>>],
    known: BTreeMap<Vec<Point>, usize>,
    /// Whether a state may accept either an expression or a statement, which needs lookahead.
    pub(super) looks_ahead: bool,
    pub(super) nodes: Vec<AutomatonState>,
    /// A message about the first two rules found to conflict.
    pub(super) clash: Option<String>,
}

impl<'g> Automaton<'g> {
    pub(super) fn new(rules: &'g [&'static Rule], operands: &'g [Vec<Option<Operand>>]) -> Self {
        let (known, looks_ahead, nodes, clash) = Default::default();
        Self {
            rules,
            operands,
            known,
            looks_ahead,
            nodes,
            clash,
        }
    }

    pub(super) fn note_clash(&mut self, first: usize, second: usize, what: &str) {
        let [first, second] = [first, second].map(|rule| self.rules[rule].name);
        self.clash
            .get_or_insert_with(|| format!("`{first}` and `{second}` {what}"));
    }

    /// Returns the index of the state for this set of points, building it and its successors if it
    /// is new.
    pub(super) fn node(&mut self, points: Vec<Point>) -> usize {
        if let Some(&index) = self.known.get(&points) {
            return index;
        }
        let index = self.nodes.len();
        self.nodes.push(AutomatonState::default());
        self.known.insert(points.clone(), index);

        let mut node = AutomatonState::default();
        // Each item that can come next (`None` for a child of a built-in sort), with the points
        // that accept it.
        let mut moves: Vec<(Option<Item>, Vec<(Point, Option<usize>)>)> = Vec::new();
        for (rule, position) in points {
            for (position, again) in onward(self.rules[rule], position) {
                let Some(&item) = self.rules[rule].items.get(position) else {
                    self.complete(&mut node, rule);
                    continue;
                };
                let (leaf, taker) = (
                    item.child_sort()
                        .is_none_or(Sort::is_own)
                        .then_some(item.as_written()),
                    ((rule, position), again),
                );
                match moves.iter_mut().find(|(other, _)| {
                    other
                        .zip(leaf)
                        .map_or(*other == leaf, |(a, b)| look_alike(a, b))
                }) {
                    Some((_, takers)) => takers.push(taker),
                    None => moves.push((leaf, vec![taker])),
                }
            }
        }
        for (leaf, mut takers) in moves {
            let is_expression = |&((rule, position), _): &(Point, _)| {
                self.operands[rule][position].is_some_and(|operand| operand.sort.is_expression())
            };
            let (expressions, others): (Vec<_>, Vec<_>) =
                takers.iter().copied().partition(is_expression);
            if self.looks_ahead && !expressions.is_empty() && !others.is_empty() {
                let (operand, edge) = self.edge(&expressions);
                (node.expression, takers) = (operand.map(|operand| (operand, edge)), others);
            }
            match (self.edge(&takers), leaf) {
                ((Some(operand), edge), None) => node.child = Some((operand, edge)),
                ((Some(operand), edge), Some(_)) => node.own_children.push((operand, edge)),
                ((None, edge), _) => node.leaves.extend(leaf.map(|leaf| (leaf, edge))),
            }
        }
        node.index_leaves();
        self.nodes[index] = node;
        index
    }

    fn complete(&mut self, node: &mut AutomatonState, rule: usize) {
        // A language that extends another may list a fragment twice. Only the first copy of a rule
        // is kept.
        let is_same_rule = |&other: &usize| std::ptr::eq(self.rules[other], self.rules[rule]);
        if node
            .complete
            .iter()
            .any(|other| *other != rule && is_same_rule(other))
        {
            return;
        }
        let sorts = |rule: usize| self.rules[rule].items.iter().filter_map(Item::child_sort);
        if let Some(&other) = node
            .complete
            .iter()
            .find(|&&other| sorts(other).eq(sorts(rule)))
        {
            self.note_clash(other, rule, "claim the same syntax");
        }
        node.complete.push(rule);
    }

    fn edge(&mut self, takers: &[(Point, Option<usize>)]) -> (Option<Operand>, Edge) {
        let operands = self.operands;
        let manner = |&((rule, position), again): &(Point, Option<usize>)| {
            let operand = operands[rule][position];
            (
                operand.map(|operand| (operand.class(), operand.level)),
                again,
            )
        };
        let ((first, position), again) = takers[0];
        if let Some(((other, _), _)) = takers
            .iter()
            .find(|taker| manner(taker) != manner(&takers[0]))
        {
            self.note_clash(
                first,
                *other,
                "begin alike, but go on in ways that cannot be told apart",
            );
        }
        let to = self.node(
            takers
                .iter()
                .map(|&((rule, position), _)| (rule, position + 1))
                .collect(),
        );
        let is_optional = again.is_some_and(|part| self.rules[first].is_optional(part));
        (
            operands[first][position],
            Edge {
                to,
                again,
                is_optional,
            },
        )
    }
}
