//! The dotted productions of a grammar, called slots, and which are viable before a given token.

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::grammar::bnf::{Plain, Symbol};
use crate::grammar::graph::{cycles, explore};

/// A production with a dot in it. The next slot in the list has the dot one symbol further.
pub(super) struct Slot {
    pub(super) rule: usize,
    pub(super) next: Option<Symbol>,
    /// Whether the next symbol is a further iteration of a repetition, and so must consume input.
    pub(super) must_move: bool,
}

pub(super) struct Slots {
    pub(super) terminals: Vec<Arc<str>>,
    /// The names of the user's rules, which come before the helpers.
    pub(super) names: Vec<Arc<str>>,
    /// Whether each rule can derive itself alone.
    pub(super) cyclic: Vec<bool>,
    pub(super) slots: Vec<Slot>,
    /// The first slot of each production, by rule.
    pub(super) starts: Vec<Vec<usize>>,
    /// Whether the sentence can end at each slot.
    pub(super) at_end: Vec<bool>,
    /// The slots before each terminal.
    expecting: Vec<Vec<usize>>,
    /// The edges that propagate FIRST sets, from a slot or rule to those that can begin with the
    /// same terminal. Rules are numbered after slots.
    begins: Vec<Vec<usize>>,
    /// The edges that propagate FOLLOW sets, from a slot or a rule's end to those that can reach it
    /// without consuming input.
    precedes: Vec<Vec<usize>>,
}

impl Slots {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let plain = Plain::new(grammar);
        let mut slots = Vec::new();
        let mut starts = vec![Vec::new(); plain.rules.len()];
        for (rule, production) in plain.productions() {
            starts[rule].push(slots.len());
            slots.extend((0..=production.len()).map(|dot| Slot {
                rule,
                next: production.get(dot).copied(),
                must_move: dot == 1 && plain.is_round(rule, production),
            }));
        }

        let nullable = plain.nullable();
        let vertex = |rule| slots.len() + rule;
        let mut expecting = vec![Vec::new(); plain.terminals.len()];
        let mut begins = vec![Vec::new(); vertex(starts.len())];
        let mut precedes = begins.clone();
        for (index, slot) in slots.iter().enumerate() {
            match slot.next {
                None => precedes[vertex(slot.rule)].push(index),
                Some(Symbol::Terminal(terminal)) => expecting[terminal].push(index),
                Some(Symbol::Nonterminal(rule)) => {
                    begins[vertex(rule)].push(index);
                    precedes[index + 1].push(vertex(rule));
                    if nullable[rule] {
                        begins[index + 1].push(index);
                        precedes[index + 1].push(index);
                    }
                }
            }
        }
        for (rule, starts) in starts.iter().enumerate() {
            starts.iter().for_each(|&s| begins[s].push(vertex(rule)));
        }
        Self {
            cyclic: cyclic_rules(&plain, &nullable),
            terminals: plain.terminals,
            names: plain.names,
            at_end: reached(&precedes, [vertex(0)]),
            slots,
            starts,
            expecting,
            begins,
            precedes,
        }
    }

    /// The slots at which one of these terminals can come next, by FIRST and FOLLOW. Adding only
    /// such slots to the chart makes right recursion take linear time.
    pub(super) fn live_before(&self, terminals: &[usize]) -> Vec<bool> {
        let direct = terminals.iter().flat_map(|&t| &self.expecting[t]).copied();
        let first = explore(&self.begins, direct, &mut vec![false; self.begins.len()]);
        let first = first.into_iter().filter(|&slot| slot < self.slots.len());
        reached(&self.precedes, first)
    }
}

fn reached(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut marked = vec![false; edges.len()];
    explore(edges, roots, &mut marked);
    marked
}

fn cyclic_rules(plain: &Plain, nullable: &[bool]) -> Vec<bool> {
    let reads = |symbol: &&Symbol| !symbol.nonterminal().is_some_and(|rule| nullable[rule]);
    let mut can_be = vec![Vec::new(); plain.rules.len()];
    for (rule, production) in plain.productions() {
        let mut reading = production.iter().filter(reads);
        match (reading.next(), reading.next()) {
            (None, _) => can_be[rule].extend(production.iter().filter_map(|s| s.nonterminal())),
            (Some(only), None) => can_be[rule].extend(only.nonterminal()),
            _ => {}
        }
    }
    let mut cyclic = vec![false; plain.rules.len()];
    for rule in cycles(&can_be).concat() {
        cyclic[rule] = true;
    }
    cyclic
}
