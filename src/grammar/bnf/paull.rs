//! Paull's removal of left recursion.
//!
//! The textbook algorithm assumes that there are no empty productions and no cycles. Here each
//! production is first split into ones that start with a non-nullable symbol. That exposes hidden
//! left recursion, and turns a cycle into an `A ::= A`, which is dropped.

use crate::runtime::sorting;
use std::collections::{HashMap, HashSet};

use super::plain::{PlainRule, Production};
use super::{GrammarError, Plain, SIZE_LIMIT, Symbol};

/// A rule with more productions than this is left-factored before it is substituted into others.
/// Smaller rules are left alone, so the result matches the textbook's.
const MOST_UNFACTORED: usize = 12;

/// Rewrites each group of mutually left-recursive rules.
pub(super) fn transform(mut plain: Plain, groups: &[Vec<usize>]) -> Result<Plain, GrammarError> {
    turn_rounds_right(&mut plain);
    let mut paull = Paull {
        nullable: plain.nullable(),
        plain,
        solid_twins: HashMap::new(),
        undefined_twins: Vec::new(),
        written: 0,
    };
    let groups = groups.iter().map(|group| paull.solidify(group));
    for group in groups.collect::<Result<Vec<_>, _>>()? {
        paull.remove_left_recursion(&group)?;
    }
    paull.define_twins()?;
    Ok(paull.plain)
}

fn turn_rounds_right(plain: &mut Plain) {
    for rule in 0..plain.rules.len() {
        let mut productions = std::mem::take(&mut plain.rules[rule].productions);
        let rounds = productions.iter_mut().filter(|p| plain.is_round(rule, p));
        rounds.for_each(|round| round.reverse());
        plain.rules[rule].productions = productions;
    }
}

/// The state of the transformation. A symbol is *solid* if it does not derive the empty string. A
/// nullable rule's *solid twin* is a new rule that derives its non-empty strings.
struct Paull {
    plain: Plain,
    nullable: Vec<bool>,
    solid_twins: HashMap<usize, usize>,
    undefined_twins: Vec<(usize, usize)>,
    written: usize,
}

impl Paull {
    /// Returns a solid rule for each rule of the group, with productions that start with solid
    /// symbols.
    fn solidify(&mut self, group: &[usize]) -> Result<Vec<usize>, GrammarError> {
        let mut solids = Vec::new();
        for &rule in group {
            let solid = self.solid(rule);
            if solid == rule {
                let productions = self.plain.rules[rule].productions.clone();
                let productions = self.with_solid_starts(&productions)?;
                self.rewrite(rule, productions);
            } else {
                self.define_twins()?;
                self.rewrite(rule, vec![vec![Symbol::Nonterminal(solid)], vec![]]);
            }
            solids.push(solid);
        }
        self.define_twins()?;
        Ok(solids)
    }

    fn remove_left_recursion(&mut self, group: &[usize]) -> Result<(), GrammarError> {
        let mut earlier = HashSet::new();
        for &rule in group {
            let productions = self.substitute(rule, &earlier)?;
            self.remove_direct(rule, productions)?;
            let is_copied = Some(&rule) != group.last();
            if is_copied && self.plain.rules[rule].productions.len() > MOST_UNFACTORED {
                self.factor(rule);
            }
            earlier.insert(rule);
        }
        Ok(())
    }

    /// The rule's productions, expanded until none starts with an earlier rule.
    fn substitute(
        &mut self,
        rule: usize,
        earlier: &HashSet<usize>,
    ) -> Result<Vec<Production>, GrammarError> {
        let mut pending = self.plain.rules[rule].productions.clone();
        pending.reverse();
        let mut seen = HashSet::new();
        let mut expanded = Vec::new();
        while let Some(production) = pending.pop() {
            if !seen.insert(production.clone()) {
                continue;
            }
            match production[0] {
                Symbol::Nonterminal(first) if earlier.contains(&first) => {
                    for start in self.plain.rules[first].productions.clone().iter().rev() {
                        pending.push(self.join(start, &production[1..])?);
                    }
                }
                _ => expanded.push(production),
            }
        }
        Ok(expanded)
    }

    /// Turns `A ::= A α | β` into `A ::= β A'` and `A' ::= α A' | ε`.
    fn remove_direct(&mut self, rule: usize, all: Vec<Production>) -> Result<(), GrammarError> {
        let is_recursive = |production: &Production| production[0] == Symbol::Nonterminal(rule);
        let (mut rounds, mut starts): (Vec<_>, Vec<_>) = all.into_iter().partition(is_recursive);
        for round in &mut rounds {
            round.remove(0);
        }
        let mut rounds = self.with_solid_starts(&rounds)?;
        if !rounds.is_empty() {
            let tail = self.add_rule(rule, true);
            for production in starts.iter_mut().chain(&mut rounds) {
                production.push(Symbol::Nonterminal(tail));
            }
            rounds.push(Vec::new());
            self.rewrite(tail, rounds);
        }
        self.rewrite(rule, starts);
        Ok(())
    }

    /// Turns `A ::= x α | x β` into `A ::= x A'` and `A' ::= α | β`.
    fn factor(&mut self, rule: usize) {
        let mut productions = std::mem::take(&mut self.plain.rules[rule].productions);
        sorting::sort_by_key(&mut productions, |production| production[0]);
        let factored = productions.chunk_by(|a, b| a[0] == b[0]).map(|alike| {
            if let [only] = alike {
                return only.clone();
            }
            let rests: Vec<_> = alike.iter().map(|whole| whole[1..].to_vec()).collect();
            let vanishes = |s: &Symbol| s.nonterminal().is_some_and(|n| self.nullable[n]);
            let nullable = rests.iter().any(|rest| rest.iter().all(vanishes));
            let tail = self.add_rule(rule, nullable);
            self.rewrite(tail, rests);
            vec![alike[0][0], Symbol::Nonterminal(tail)]
        });
        self.plain.rules[rule].productions = factored.collect();
    }

    /// Rewrites the productions so that each starts with a solid symbol. They derive the same
    /// strings, except the empty one.
    fn with_solid_starts(&mut self, all: &[Production]) -> Result<Vec<Production>, GrammarError> {
        let mut split = Vec::new();
        for production in all {
            for (index, &first) in production.iter().enumerate() {
                let solid = match first {
                    Symbol::Terminal(_) => first,
                    Symbol::Nonterminal(rule) => Symbol::Nonterminal(self.solid(rule)),
                };
                split.push(self.join(&[solid], &production[index + 1..])?);
                if solid == first {
                    break;
                }
            }
        }
        Ok(split)
    }

    /// The rule itself if it is solid, or else its twin.
    fn solid(&mut self, rule: usize) -> usize {
        if !self.nullable[rule] {
            return rule;
        }
        self.solid_twins.get(&rule).copied().unwrap_or_else(|| {
            let twin = self.add_rule(rule, false);
            self.solid_twins.insert(rule, twin);
            self.undefined_twins.push((rule, twin));
            twin
        })
    }

    fn define_twins(&mut self) -> Result<(), GrammarError> {
        while let Some((rule, twin)) = self.undefined_twins.pop() {
            let productions = self.plain.rules[rule].productions.clone();
            let mut productions = self.with_solid_starts(&productions)?;
            productions.retain(|production| production[..] != [Symbol::Nonterminal(twin)]);
            self.rewrite(twin, productions);
        }
        Ok(())
    }

    fn join(&mut self, start: &[Symbol], rest: &[Symbol]) -> Result<Production, GrammarError> {
        self.written += start.len() + rest.len();
        if self.written > SIZE_LIMIT {
            return Err(GrammarError::TooLarge);
        }
        Ok([start, rest].concat())
    }

    fn add_rule(&mut self, beside: usize, nullable: bool) -> usize {
        self.nullable.push(nullable);
        self.plain.rules.push(PlainRule {
            productions: Vec::new(),
            owner: self.plain.rules[beside].owner,
            source: None,
        });
        self.plain.rules.len() - 1
    }

    fn rewrite(&mut self, rule: usize, productions: Vec<Production>) {
        self.plain.rules[rule].productions = productions;
        self.plain.rules[rule].source = None;
    }
}
