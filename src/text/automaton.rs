//! The subset construction, which merges rules that begin alike so that the reader never backtracks.

use std::collections::BTreeMap;

use super::grammar::Operand;
use super::table::Table;
use crate::syntax::Sort;
use crate::syntax::rule::{Item, Rule};

/// A state: so much of these rules has been read.
#[derive(Default)]
pub(super) struct Node {
    /// For tokens, variables, names, numerals and strings.
    pub(super) leaves: Vec<(Item, Edge)>,
    /// The leaves again, for looking them up.
    tokens: Table<Edge>,
    name: Option<Edge>,
    numeral: Option<Edge>,
    string: Option<Edge>,
    /// For a child of a built-in sort.
    pub(super) child: Option<(Operand, Edge)>,
    /// For an expression, where `child` is a statement. What follows it tells which is meant.
    pub(super) expression: Option<(Operand, Edge)>,
    /// For a child of each sort of a user's own. Its first token tells it from the others.
    pub(super) own_children: Vec<(Operand, Edge)>,
    /// The rules that end here. If there are several, their children's sorts differ.
    pub(super) complete: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) to: usize,
    /// The position of the repeated or optional part that this edge starts a round of.
    pub(super) again: Option<usize>,
    pub(super) is_optional: bool,
}

impl Node {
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

    /// Must be called whenever the leaves have changed.
    pub(super) fn index_leaves(&mut self) {
        let leaves = || self.leaves.iter().copied();
        let on =
            |wanted| leaves().find_map(|(leaf, edge)| look_alike(leaf, wanted).then_some(edge));
        (self.name, self.numeral, self.string) = (on(Item::Var), on(Item::Int), on(Item::Text));
        self.tokens = (leaves().filter_map(|(leaf, edge)| Some((leaf.token()?, edge)))).collect();
    }

    /// Whether every rule goes on with this token.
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

/// Text cannot tell a variable from another name, so rules may share a beginning up to either.
#[inline]
pub(super) fn look_alike(a: Item, b: Item) -> bool {
    a == b || matches!((a, b), (Item::Var | Item::Name, Item::Var | Item::Name))
}

/// The positions at which a rule can go on from `position`, past what takes no text, each with the
/// repetition that it enters. The rule's length stands for its end.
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
    /// Whether a node may take either an expression or a statement.
    pub(super) looks_ahead: bool,
    pub(super) nodes: Vec<Node>,
    /// The first two rules that cannot both be read, and why.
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

    /// The index of the node for these points.
    pub(super) fn node(&mut self, points: Vec<Point>) -> usize {
        if let Some(&index) = self.known.get(&points) {
            return index;
        }
        let index = self.nodes.len();
        self.nodes.push(Node::default());
        self.known.insert(points.clone(), index);

        let mut node = Node::default();
        // What can come next (`None` for a child of a built-in sort), and the points that take it.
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

    fn complete(&mut self, node: &mut Node, rule: usize) {
        // A language that wraps another may add a fragment that it has already. The first counts.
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
