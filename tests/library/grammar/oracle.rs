//! Random grammars, and what they mean, by brute force from the definitions.

use std::collections::{BTreeMap, BTreeSet};

use catawhile::grammar::{Expr, Form, Grammar};
use catawhile::scheme::Fix;
use quickcheck::{Arbitrary, Gen};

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

type Language = BTreeSet<String>;

/// Each nonterminal's strings up to a length: the least solution of the rules as equations.
pub(super) fn languages(grammar: &Grammar, longest: usize) -> BTreeMap<&str, Language> {
    let empty = || Language::from([String::new()]);
    let join = |left: &Language, right: &Language| -> Language {
        let pairs = left.iter().flat_map(|l| right.iter().map(move |r| (l, r)));
        let short = pairs.filter(|(l, r)| l.len() + r.len() <= longest);
        short.map(|(l, r)| l.clone() + r).collect()
    };
    let star = |round: &Language| (0..longest).fold(empty(), |all, _| &all | &join(&all, round));
    let mut known = BTreeMap::from_iter(grammar.rules().map(|(name, _)| (name, Language::new())));
    loop {
        let before = known.clone();
        for (name, body) in grammar.rules() {
            let strings = body.as_fix().cata(|form| match form {
                Form::Terminal(text) => join(&empty(), &[text.to_string()].into()),
                Form::Nonterminal(name) => known[&*name].clone(),
                Form::Sequence(parts) => parts.iter().fold(empty(), |all, part| join(&all, part)),
                Form::Choice(options) => options.into_iter().flatten().collect(),
                Form::Optional(inner) => &inner | &empty(),
                Form::Many(round) => star(&round),
                Form::Some(round) => join(&round, &star(&round)),
            });
            known.insert(name, strings);
        }
        if known == before {
            return known;
        }
    }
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
    let mut reach = BTreeMap::from_iter(grammar.rules().map(|(name, e)| (name, leftmost(e))));
    for (via, _) in grammar.rules() {
        let further = reach[via].clone();
        for names in reach.values_mut().filter(|names| names.contains(via)) {
            names.extend(further.clone());
        }
    }
    reach.iter().any(|(name, names)| names.contains(*name))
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
