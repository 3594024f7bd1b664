//! Random grammars, and what they mean, by brute force from the definitions.

use std::collections::{BTreeMap, BTreeSet};

use catawhile::grammar::{Expr, Form, Grammar};
use catawhile::scheme::Fix;
use quickcheck::{Arbitrary, Gen};

use super::words;

pub(super) fn below(g: &mut Gen, bound: usize) -> usize {
    *g.choose(&Vec::from_iter(0..bound)).unwrap()
}

/// Up to `RULES` rules over `a` and `b`, with brackets and repetitions nested `DEPTH` deep.
#[derive(Debug, Clone)]
pub(super) struct Random<const RULES: usize, const DEPTH: usize>(pub(super) Grammar);

impl<const RULES: usize, const DEPTH: usize> Arbitrary for Random<RULES, DEPTH> {
    fn arbitrary(g: &mut Gen) -> Self {
        let names = &["S", "S'", "T", "U"][..=below(g, RULES)];
        let rules = names.iter().map(|&name| (name, choice(g, names, DEPTH)));
        Self(Grammar::new(rules).unwrap())
    }
}

fn choice(g: &mut Gen, names: &[&str], depth: usize) -> Expr {
    let count = *g.choose(&[0, 1, 1, 2, 2, 2, 2, 2, 3, 3]).unwrap();
    Expr::choice((0..count).map(|_| {
        let length = *g.choose(&[0, 1, 1, 2, 2, 3]).unwrap();
        Expr::sequence((0..length).map(|_| symbol(g, names, depth)))
    }))
}

fn symbol(g: &mut Gen, names: &[&str], depth: usize) -> Expr {
    match below(g, if depth == 0 { 12 } else { 16 }) {
        0..5 => Expr::terminal(g.choose(&["a", "a", "b", "b", "ab"]).unwrap()),
        5..12 => Expr::nonterminal(g.choose(names).unwrap()),
        12 => choice(g, names, depth - 1),
        13 => choice(g, names, depth - 1).optional(),
        14 => symbol(g, names, depth - 1).many(),
        _ => symbol(g, names, depth - 1).some(),
    }
}

/// Each nonterminal's strings up to a length: the least solution of the rules as equations.
pub(super) fn languages(grammar: &Grammar, longest: usize) -> BTreeMap<&str, BTreeSet<String>> {
    // A language is a mask over `words`, of which the first is the empty one.
    let words = words(longest);
    let mask = |text: &str| {
        words
            .iter()
            .position(|w| w == text)
            .map_or(0_u32, |i| 1 << i)
    };
    let mut splits = Vec::new();
    for word in &words {
        let cut = |at| (mask(&word[..at]), mask(&word[at..]), mask(word));
        splits.extend((0..=word.len()).map(cut));
    }
    let join = |left: u32, right: u32| {
        let mut joined = 0;
        for &(start, end, word) in &splits {
            if left & start != 0 && right & end != 0 {
                joined |= word;
            }
        }
        joined
    };
    let star = |round| (0..longest).fold(1, |all, _| all | join(all, round));
    let mut known = BTreeMap::from_iter(grammar.rules().map(|(name, _)| (name, 0)));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (name, body) in grammar.rules() {
            let strings = body.as_fix().cata(|form| match form {
                Form::Terminal(text) => mask(&text),
                Form::Nonterminal(name) => known[&*name],
                Form::Sequence(parts) => parts.into_iter().reduce(join).unwrap_or(1),
                Form::Choice(options) => options.iter().fold(0, |all, option| all | option),
                Form::Optional(inner) => inner | 1,
                Form::Many(round) => star(round),
                Form::Some(round) => join(round, star(round)),
            });
            changed |= known.insert(name, strings) != Some(strings);
        }
    }
    let spell = |strings: u32| {
        let members = words
            .iter()
            .enumerate()
            .filter(|(i, _)| strings >> i & 1 == 1);
        members.map(|(_, word)| word.clone()).collect()
    };
    known
        .into_iter()
        .map(|(name, all)| (name, spell(all)))
        .collect()
}

/// Whether a top-down parser could come back to a nonterminal without having read anything.
pub(super) fn has_left_recursion(grammar: &Grammar) -> bool {
    let vanishing = languages(grammar, 0);
    let leftmost = |body: &Expr| {
        let (_, names) = body.as_fix().cata(|form| match form {
            Form::Terminal(_) => (false, BTreeSet::new()),
            Form::Nonterminal(n) => (!vanishing[&*n].is_empty(), [n.to_string()].into()),
            Form::Sequence(parts) => (parts.into_iter()).fold((true, BTreeSet::new()), |a, b| {
                if a.0 { (b.0, &a.1 | &b.1) } else { a }
            }),
            Form::Choice(options) => (options.into_iter())
                .fold((false, BTreeSet::new()), |a, b| (a.0 || b.0, &a.1 | &b.1)),
            Form::Optional((_, names)) | Form::Many((_, names)) => (true, names),
            Form::Some(round) => round,
        });
        names
    };
    // Only a cycle survives taking away, again and again, the rules that start with no other.
    let mut left = BTreeMap::from_iter(grammar.rules().map(|(name, e)| (name, leftmost(e))));
    loop {
        let names: BTreeSet<_> = left.keys().copied().collect();
        left.retain(|_, firsts| firsts.iter().any(|first| names.contains(&**first)));
        if left.len() == names.len() {
            return !left.is_empty();
        }
    }
}

/// The printed cycle-free trees of a sentence, by trying every split; `None` if that is too long.
pub(super) fn trees(grammar: &Grammar, sentence: &str) -> Option<Vec<String>> {
    let mut search = Splitter {
        rules: grammar.rules().collect(),
        path: Vec::new(),
        fuel: 1000,
    };
    search.derive(Expr::nonterminal(grammar.start()).as_fix(), sentence)
}

struct Splitter<'a> {
    rules: BTreeMap<&'a str, &'a Expr>,
    /// Spans on a path are nested, so a length tells them apart.
    path: Vec<(String, usize)>,
    fuel: usize,
}

impl Splitter<'_> {
    fn derive(&mut self, expr: &Fix<Form>, text: &str) -> Option<Vec<String>> {
        self.fuel = self.fuel.checked_sub(1)?;
        let only = |wanted: &str| Vec::from_iter((wanted == text).then(|| text.to_owned()));
        Some(match expr.layer() {
            Form::Terminal(terminal) => only(terminal),
            Form::Nonterminal(name) => {
                let visit = (name.to_string(), text.len());
                if self.path.contains(&visit) {
                    return Some(vec![]);
                }
                self.path.push(visit);
                let inside = self.derive(self.rules[&**name].as_fix(), text)?;
                self.path.pop();
                inside.iter().map(|all| format!("{name}[{all}]")).collect()
            }
            Form::Sequence(parts) => match parts.split_first() {
                None => only(""),
                Some((first, rest)) => self.split(first, Form::Sequence(rest.to_vec()), text, 0)?,
            },
            Form::Choice(options) => {
                let each = options.iter().map(|option| self.derive(option, text));
                each.collect::<Option<Vec<_>>>()?.concat()
            }
            Form::Optional(inner) => [self.derive(inner, text)?, only("")].concat(),
            Form::Many(_) if text.is_empty() => only(""),
            Form::Many(round) => self.split(round, Form::Many(round.clone()), text, 1)?,
            Form::Some(round) => self.split(round, Form::Many(round.clone()), text, 0)?,
        })
    }

    fn split(
        &mut self,
        first: &Fix<Form>,
        rest: Form<Fix<Form>>,
        text: &str,
        least: usize,
    ) -> Option<Vec<String>> {
        let rest = Fix::wrap(rest);
        let mut all = Vec::new();
        for cut in least..=text.len() {
            for left in self.derive(first, &text[..cut])? {
                for right in self.derive(&rest, &text[cut..])? {
                    self.fuel = self.fuel.checked_sub(1)?;
                    all.push(format!("{left} {right}").trim().to_owned());
                }
            }
        }
        Some(all)
    }
}
