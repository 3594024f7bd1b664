//! Converts rewritten productions back to a grammar, keeping the user's rules where they are
//! unchanged.

use std::collections::{HashMap, HashSet};

use super::plain::{Production, nonterminals};
use super::{Expr, Grammar, GrammarError, Plain, Symbol};
use crate::grammar::graph::explore;

/// The most characters of a rule's name that are copied into the names of new rules.
const LONGEST_STEM: usize = 40;

pub(super) fn restore(mut plain: Plain) -> Result<Grammar, GrammarError> {
    drop_barren_productions(&mut plain);
    let names = name_rules(&plain);

    let terminals: Vec<_> = plain.terminals.iter().map(|t| Expr::terminal(t)).collect();
    let mut mentions: Vec<_> = plain.rules.iter().map(|r| r.source.clone()).collect();
    for (rule, name) in &names {
        mentions[*rule] = Some(Expr::nonterminal(name));
    }
    let symbol = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(index) => terminals[index].clone(),
        Symbol::Nonterminal(rule) => mentions[rule].clone().expect("a rule in use has a name"),
    };
    let sequence = |production: &Production| Expr::sequence(production.iter().map(symbol));
    Grammar::new(names.into_iter().map(|(rule, name)| {
        let rule = &plain.rules[rule];
        let rewritten = || Expr::choice(rule.productions.iter().map(sequence));
        (name, rule.source.clone().unwrap_or_else(rewritten))
    }))
}

/// Drops the productions that derive no string.
fn drop_barren_productions(plain: &mut Plain) {
    let fertile = plain.deriving(|_| true);
    for rule in &mut plain.rules {
        let is_fertile = |production: &Production| nonterminals(production).all(|n| fertile[n]);
        rule.productions.retain(is_fertile);
    }
}

/// The rules to write out: each of the user's, followed by the new ones in use that came from it.
fn name_rules(plain: &Plain) -> Vec<(usize, String)> {
    let mut uses = vec![Vec::new(); plain.rules.len()];
    for (rule, production) in plain.productions() {
        if plain.rules[rule].source.is_none() {
            uses[rule].extend(nonterminals(production));
        }
    }
    let mut rules = explore(&uses, 0..plain.names.len(), &mut vec![false; uses.len()]);
    rules.retain(|&rule| rule < plain.names.len() || plain.rules[rule].source.is_none());
    rules.sort_unstable_by_key(|&rule| (plain.rules[rule].owner, rule));

    let mut taken: HashSet<String> = plain.names.iter().map(|name| name.to_string()).collect();
    let mut counts = HashMap::new();
    let mut fresh = |rule: usize| {
        let owner = &plain.names[plain.rules[rule].owner];
        let stem: String = owner.chars().take(LONGEST_STEM).collect();
        let count = counts.entry(stem.clone()).or_insert(0);
        loop {
            *count += 1;
            let name = match *count {
                1 => format!("{stem}'"),
                count => format!("{stem}'{count}"),
            };
            if taken.insert(name.clone()) {
                return name;
            }
        }
    };
    let named = |rule: usize| match plain.names.get(rule) {
        Some(name) => (rule, name.to_string()),
        None => (rule, fresh(rule)),
    };
    rules.into_iter().map(named).collect()
}
