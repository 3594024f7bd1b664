//! A language's rules, merged into the tables that the reader and the printer both follow.
//!
//! Rules that begin alike share a path in a trie, so the reader never backtracks. Statements have
//! their tries and expressions theirs; the two sorts of expression are told apart afterwards, which
//! lets `(` start either and makes a mix-up a sort error.

use std::any::TypeId;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::name;
use super::spelling::{ALIASES, BRACES, BRACKETS, MINUS, RESERVED};
use crate::syntax::rule::{Binding, Item, Rule};
use crate::syntax::{Sort, Syntax};

/// How tightly an operator binds. An operand at some level takes in the operators at or above it.
pub(super) type Level = u16;

const ONE_STATEMENT: Level = 40;
const TIGHTEST_PREFIX: Level = 110;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Class {
    Expression,
    Statement,
}

impl Class {
    pub(super) const BOTH: [Self; 2] = [Self::Expression, Self::Statement];

    pub(super) fn of(sort: Sort) -> Self {
        match sort {
            Sort::Stm => Self::Statement,
            _ => Self::Expression,
        }
    }
}

/// A place for a child.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) sort: Sort,
    pub(super) level: Level,
}

impl Operand {
    pub(super) fn class(self) -> Class {
        Class::of(self.sort)
    }
}

/// A point in the trie: so much of these rules has been read.
#[derive(Default)]
pub(super) struct Node {
    pub(super) tokens: Vec<(&'static str, Node)>,
    pub(super) var: Option<Box<Node>>,
    pub(super) int: Option<Box<Node>>,
    pub(super) child: Option<Box<(Operand, Node)>>,
    /// The rules that end here. If there are several, their children's sorts differ.
    pub(super) complete: Vec<usize>,
}

impl Node {
    pub(super) fn after(&self, text: &str) -> Option<&Self> {
        let edge = self.tokens.iter().find(|(token, _)| *token == text);
        edge.map(|(_, next)| next)
    }

    fn after_mut(&mut self, text: &'static str) -> &mut Self {
        let found = self.tokens.iter().position(|(token, _)| *token == text);
        let index = found.unwrap_or_else(|| {
            self.tokens.push((text, Self::default()));
            self.tokens.len() - 1
        });
        &mut self.tokens[index].1
    }
}

/// The tables of one [`Class`].
#[derive(Default)]
struct Tables {
    /// The rules that start an operand.
    start: Node,
    /// The rules that continue one, from their first token.
    infix: Node,
    levels: BTreeMap<&'static str, Level>,
}

#[derive(Default)]
pub(super) struct Grammar {
    rules: Vec<&'static Rule>,
    tables: [Tables; 2],
    /// Each symbol as written and as meant, longest first.
    symbols: Vec<(&'static str, &'static str)>,
    pub(super) reserved: Vec<&'static str>,
    /// Why the language cannot be read, if its rules clash. It can still be printed.
    pub(super) clash: Option<String>,
}

impl Grammar {
    /// Built once a language. Rust has no generic statics, hence the map.
    pub(super) fn of<L: Syntax>() -> &'static Self {
        static BUILT: Mutex<BTreeMap<TypeId, &Grammar>> = Mutex::new(BTreeMap::new());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || &*Box::leak(Box::new(Self::new((0..L::RULES).map(L::rule).collect())));
        built.entry(TypeId::of::<L>()).or_insert_with(build)
    }

    pub(super) fn start(&self, class: Class) -> &Node {
        &self.tables[class as usize].start
    }

    /// The level of the infix operator `token`, and the trie after it.
    pub(super) fn infix(&self, class: Class, token: &str) -> Option<(Level, &Node)> {
        let tables = &self.tables[class as usize];
        Some((*tables.levels.get(token)?, tables.infix.after(token)?))
    }

    /// The longest symbol that `text` starts with, as written and as meant.
    pub(super) fn symbol_at(&self, text: &str) -> Option<(&'static str, &'static str)> {
        self.symbols
            .iter()
            .copied()
            .find(|(written, _)| text.starts_with(written))
    }

    pub(super) fn symbol_starts_with(&self, prefix: &str) -> bool {
        self.symbols
            .iter()
            .any(|(written, _)| written.starts_with(prefix))
    }

    /// The place for a child that is the rule's item at `position`, if that is one.
    pub(super) fn operand(&self, rule: &Rule, position: usize) -> Option<Operand> {
        let item = rule.items[position];
        let sort = item.child_sort()?;
        let class = Class::of(sort);
        let level = match (rule.items.get(position + 1), rule.binding) {
            _ if item == Item::Body => ONE_STATEMENT,
            // The token that ends the operand must not be taken for an operator within it.
            (Some(Item::Token(next)), _) if position > 0 => self.tables[class as usize]
                .levels
                .get(next)
                .map_or(0, |level| level + 1),
            (Some(_), _) => 0,
            (None, Binding::Left(level)) => Level::from(level) + 1,
            (None, Binding::Right(level) | Binding::Prefix(level)) => level.into(),
            (None, Binding::Default) if class == Class::Statement => ONE_STATEMENT,
            (None, Binding::Default) if rule.sort == Sort::Stm => 0,
            (None, Binding::Default) => TIGHTEST_PREFIX,
        };
        Some(Operand { sort, level })
    }

    /// The tokens with which a longer rule goes on where this one ends, as `else` does.
    pub(super) fn extensions(&self, rule: &Rule) -> impl Iterator<Item = &'static str> {
        let tables = &self.tables[Class::of(rule.sort) as usize];
        let (root, items) = match operator(rule) {
            Some(_) => (&tables.infix, &rule.items[1..]),
            None => (&tables.start, rule.items),
        };
        let end = items.iter().try_fold(root, |node, item| match item {
            Item::Token(text) => node.after(text),
            Item::Var => node.var.as_deref(),
            Item::Int => node.int.as_deref(),
            Item::Child(_) | Item::Body => node.child.as_deref().map(|(_, next)| next),
        });
        end.into_iter()
            .flat_map(|node| &node.tokens)
            .map(|(token, _)| *token)
    }

    fn new(rules: Vec<&'static Rule>) -> Self {
        let mut grammar = Self {
            rules,
            ..Self::default()
        };
        for rule in &grammar.rules {
            if let Some((token, level)) = operator(rule) {
                grammar.tables[Class::of(rule.sort) as usize]
                    .levels
                    .insert(token, level);
            }
        }
        for index in 0..grammar.rules.len() {
            if let Err(clash) = grammar.insert(index) {
                grammar.clash.get_or_insert(clash);
            }
        }
        grammar.collect_vocabulary();
        grammar
    }

    fn insert(&mut self, index: usize) -> Result<(), String> {
        let rule = self.rules[index];
        let operands: Vec<_> = (0..rule.items.len())
            .map(|at| self.operand(rule, at))
            .collect();
        let Self { rules, tables, .. } = self;
        let tables = &mut tables[Class::of(rule.sort) as usize];
        // The other rule that has the most in common with this one's beginning.
        let clash = |what: &str| {
            let shared = |other: &&&Rule| {
                other
                    .items
                    .iter()
                    .zip(rule.items)
                    .take_while(|(a, b)| a == b)
                    .count()
            };
            let others = rules.iter().filter(|other| !std::ptr::eq(**other, rule));
            let other = others.max_by_key(shared).map_or("", |other| other.name);
            format!("`{other}` and `{}` {what}", rule.name)
        };

        let (mut node, first) = match operator(rule) {
            Some((token, level)) if tables.levels[token] != level => {
                return Err(clash(&format!("give `{token}` different precedences")));
            }
            Some(_) => (&mut tables.infix, 1),
            None => (&mut tables.start, 0),
        };
        for (item, operand) in rule.items.iter().zip(operands).skip(first) {
            node = match (item, operand) {
                (_, Some(operand)) => {
                    let (shared, next) = &mut **node
                        .child
                        .get_or_insert_with(|| Box::new((operand, Node::default())));
                    if (shared.class(), shared.level) != (operand.class(), operand.level) {
                        return Err(clash(
                            "begin alike, but then take different kinds of operand",
                        ));
                    }
                    next
                }
                (Item::Token(text), _) => node.after_mut(text),
                (Item::Var, _) => node.var.get_or_insert_default(),
                _ => node.int.get_or_insert_default(),
            };
        }
        if node
            .complete
            .iter()
            .any(|&other| rules[other].child_sorts().eq(rule.child_sorts()))
        {
            return Err(clash("claim the same syntax"));
        }
        node.complete.push(index);
        Ok(())
    }

    fn collect_vocabulary(&mut self) {
        let is_word = |token: &&str| name::word_length(token) > 0;
        let items = self.rules.iter().flat_map(|rule| rule.items);
        let tokens = items.filter_map(|item| match item {
            Item::Token(text) => Some(*text),
            _ => None,
        });
        let shared = [BRACKETS.0, BRACKETS.1, BRACES.0, BRACES.1, MINUS];
        let symbols = tokens.filter(|token| !is_word(token)).chain(shared);
        self.symbols = symbols
            .map(|symbol| (symbol, symbol))
            .chain(ALIASES)
            .collect();
        // The sort is stable, so a fragment's own symbol comes before an alias spelt the same.
        self.symbols
            .sort_by_key(|(written, _)| Reverse(written.len()));

        let starters = self
            .start(Class::Expression)
            .tokens
            .iter()
            .map(|(token, _)| *token);
        self.reserved = starters.filter(is_word).chain(RESERVED).collect();
    }
}

/// The first token of an infix rule, and its level.
pub(super) fn operator(rule: &Rule) -> Option<(&'static str, Level)> {
    match (rule.items, rule.binding) {
        ([_, Item::Token(token), ..], Binding::Left(level) | Binding::Right(level)) => {
            Some((token, level.into()))
        }
        _ => None,
    }
}
