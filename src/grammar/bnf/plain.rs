//! A grammar as numbered productions, with a helper nonterminal for each bracket and repetition.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Expr, Form, Grammar};
use crate::grammar::graph::consequences;
use crate::scheme::Fix;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

impl Symbol {
    pub(crate) fn nonterminal(self) -> Option<usize> {
        match self {
            Self::Terminal(_) => None,
            Self::Nonterminal(index) => Some(index),
        }
    }
}

pub(crate) type Production = Vec<Symbol>;

pub(crate) struct PlainRule {
    pub(crate) productions: Vec<Production>,
    /// The index of the user's rule that this one is, or was made from.
    pub(super) owner: usize,
    /// The same rule as the user wrote it, unless it is new or has been rewritten.
    pub(super) source: Option<Expr>,
}

pub(crate) struct Plain {
    pub(crate) terminals: Vec<Arc<str>>,
    /// The names of the user's rules, which come first in `rules`.
    pub(crate) names: Vec<Arc<str>>,
    pub(crate) rules: Vec<PlainRule>,
}

impl Plain {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let own = |(owner, (_, body)): (usize, (_, &Expr))| PlainRule {
            productions: Vec::new(),
            owner,
            source: Some(body.clone()),
        };
        let mut plain = Self {
            terminals: Vec::new(),
            names: grammar.rules().map(|(name, _)| name.into()).collect(),
            rules: grammar.rules().enumerate().map(own).collect(),
        };
        let numbered = plain.names.iter().cloned().zip(0..);
        let mut lowering = Lowering {
            nonterminals: numbered.collect(),
            terminals: HashMap::new(),
            plain: &mut plain,
        };
        // Lowering a rule appends its helpers to the list, and this loop then lowers them too.
        let mut next = 0;
        while let Some(rule) = lowering.plain.rules.get(next) {
            let source = rule.source.clone().expect("no rule is rewritten yet");
            lowering.plain.rules[next].productions = lowering.productions(next, &source.0);
            next += 1;
        }
        plain
    }

    /// Whether the production is the `H ::= H x` by which a helper for `x*` or `x+` repeats.
    pub(crate) fn is_round(&self, rule: usize, production: &[Symbol]) -> bool {
        rule >= self.names.len() && production.first() == Some(&Symbol::Nonterminal(rule))
    }

    /// Which rules derive the empty string.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.deriving(|production| production.iter().all(|s| s.nonterminal().is_some()))
    }

    /// Which rules derive some string by the allowed productions alone.
    pub(super) fn deriving(&self, allowed: impl Fn(&Production) -> bool) -> Vec<bool> {
        let clauses = self.productions().filter(|(_, body)| allowed(body));
        let clauses = clauses.map(|(rule, body)| (rule, nonterminals(body)));
        consequences(self.rules.len(), clauses)
    }

    pub(crate) fn productions(&self) -> impl Iterator<Item = (usize, &Production)> {
        let rules = self.rules.iter().enumerate();
        rules.flat_map(|(index, rule)| rule.productions.iter().map(move |body| (index, body)))
    }
}

pub(super) fn nonterminals(production: &[Symbol]) -> impl Iterator<Item = usize> {
    production.iter().filter_map(|symbol| symbol.nonterminal())
}

struct Lowering<'a> {
    plain: &'a mut Plain,
    nonterminals: HashMap<Arc<str>, usize>,
    terminals: HashMap<Arc<str>, usize>,
}

impl Lowering<'_> {
    fn productions(&mut self, rule: usize, expr: &Fix<Form>) -> Vec<Production> {
        let is_helper = rule >= self.plain.names.len();
        let itself = Symbol::Nonterminal(rule);
        match expr.layer() {
            Form::Choice(options) => options.iter().map(|e| self.sequence(rule, e)).collect(),
            Form::Optional(inner) => vec![self.sequence(rule, inner), vec![]],
            // Repetition is left-recursive, since that is cheapest for an Earley parser.
            Form::Many(inner) if is_helper => vec![vec![itself, self.symbol(rule, inner)], vec![]],
            Form::Some(inner) if is_helper => {
                let round = self.symbol(rule, inner);
                vec![vec![itself, round], vec![round]]
            }
            _ => vec![self.sequence(rule, expr)],
        }
    }

    fn sequence(&mut self, rule: usize, expr: &Fix<Form>) -> Production {
        match expr.layer() {
            Form::Sequence(parts) => parts.iter().map(|part| self.symbol(rule, part)).collect(),
            _ => vec![self.symbol(rule, expr)],
        }
    }

    fn symbol(&mut self, rule: usize, expr: &Fix<Form>) -> Symbol {
        let Plain {
            terminals, rules, ..
        } = self.plain;
        match expr.layer() {
            Form::Nonterminal(name) => Symbol::Nonterminal(self.nonterminals[name]),
            Form::Terminal(text) => {
                Symbol::Terminal(*self.terminals.entry(text.clone()).or_insert_with(|| {
                    terminals.push(text.clone());
                    terminals.len() - 1
                }))
            }
            _ => {
                rules.push(PlainRule {
                    productions: Vec::new(),
                    owner: rules[rule].owner,
                    source: Some(Expr(expr.clone())),
                });
                Symbol::Nonterminal(rules.len() - 1)
            }
        }
    }
}
