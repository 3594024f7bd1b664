//! A language's rules, merged into the tables that the reader and the printer both follow.
//!
//! Each sort has its tables, but the two sorts of expression share theirs. They are told apart
//! afterwards, which lets `(` start either and makes a mix-up a sort error.

mod build;

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::automaton::{Edge, Node};
use super::name;
use super::spelling::{Comment, OPENERS};
use super::table::Table;
use crate::syntax::fragments::{Arrays, Calls, Functional, Quantified, Routines};
use crate::syntax::lookup::index_in;
use crate::syntax::rule::{Binding, Item, Rule};
use crate::syntax::{OwnSort, Sort, Syntax, While};

/// How tightly an operator binds. An operand at some level takes in the operators at or above it.
pub(super) type Level = u16;

pub(super) const ONE_STATEMENT: Level = 40;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Class {
    Expression,
    Statement,
    Own(&'static OwnSort),
}

impl Class {
    pub(super) fn of(sort: Sort) -> Self {
        match sort {
            Sort::Aexp | Sort::Bexp => Self::Expression,
            Sort::Stm => Self::Statement,
            Sort::Own(own) => Self::Own(own),
        }
    }
}

/// Something for each [`Class`].
#[derive(Default)]
struct ByClass<T> {
    built_in: [T; 2],
    own: Vec<(&'static OwnSort, T)>,
    /// For a sort that has no entry.
    absent: T,
}

impl<T: Default> ByClass<T> {
    #[inline]
    fn get(&self, class: Class) -> &T {
        match class {
            Class::Expression => &self.built_in[0],
            Class::Statement => &self.built_in[1],
            Class::Own(sort) => (self.own.iter().find(|(own, _)| *own == sort))
                .map_or(&self.absent, |(_, found)| found),
        }
    }

    fn get_mut(&mut self, class: Class) -> &mut T {
        match class {
            Class::Expression => &mut self.built_in[0],
            Class::Statement => &mut self.built_in[1],
            Class::Own(sort) => {
                let known = self.own.iter().position(|(own, _)| *own == sort);
                let index = known.unwrap_or_else(|| {
                    self.own.push((sort, T::default()));
                    self.own.len() - 1
                });
                &mut self.own[index].1
            }
        }
    }

    fn classes(&self) -> Vec<Class> {
        let own = self.own.iter().map(|(sort, _)| Class::Own(sort));
        [Class::Expression, Class::Statement]
            .into_iter()
            .chain(own)
            .collect()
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

/// The tables of one [`Class`]. By default they lead to node 0, from which nothing can be read.
#[derive(Default)]
struct Tables {
    /// The node of the rules that start an operand.
    start: usize,
    /// The node of those that continue one, before their first token.
    infix: usize,
    levels: Vec<(&'static str, Level)>,
    /// The same operators, each with its edge from `infix`.
    operators: Table<(Level, Option<Edge>)>,
}

impl Tables {
    fn operator(&self, token: &str) -> Option<(&'static str, Level)> {
        self.levels
            .iter()
            .copied()
            .find(|(operator, _)| name::is_same(operator, token))
    }
}

pub(super) struct Grammar {
    /// Each of the language's rules, with its children's sorts if it has no part that repeats.
    pub(super) rules: Vec<(&'static Rule, Option<Vec<Sort>>)>,
    nodes: Vec<Node>,
    tables: ByClass<Tables>,
    /// For each rule, the place for a child at each position that has one.
    pub(super) operands: Vec<Vec<Option<Operand>>>,
    /// For each rule, the tokens with which a longer one goes on where it ends, as `else` does.
    pub(super) extensions: Vec<Vec<&'static str>>,
    /// Each symbol as written and as meant, longest first.
    /// There is a list for each first byte.
    symbols: [Vec<(&'static str, &'static str)>; 256],
    /// Each word that is another way to write a token, and that token.
    word_synonyms: Table<&'static str>,
    /// The rules' own tokens.
    tokens: Table<()>,
    /// The keywords that can only go on with a statement, or end one.
    followers: Table<()>,
    /// Every keyword, the shared ones too.
    pub(super) words: Vec<&'static str>,
    pub(super) reserved: Vec<&'static str>,
    reserved_table: Table<()>,
    /// The kinds of comment whose openings the language has no use for.
    pub(super) comments: Vec<&'static Comment>,
    /// Why the language cannot be read, if its rules clash. It can still be printed.
    pub(super) clash: Option<String>,
    /// Whether the language has arrays or routines, and so has the spellings that go with them.
    pub(super) is_extended: bool,
    /// For such a language, that of its part that is `While`. It is tried first, so that every
    /// text of `While` has the meaning that it has there.
    pub(super) plain: Option<Box<Grammar>>,
}

impl Grammar {
    /// Built once a language. Rust has no generic statics, hence the map.
    pub(super) fn of<L: Syntax>() -> &'static Self {
        static BUILT: Mutex<BTreeMap<TypeId, &Grammar>> = Mutex::new(BTreeMap::new());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || {
            let rules = Vec::from_iter((0..L::RULES).map(L::rule));
            let has =
                |find: fn(&Rule) -> Option<usize>| rules.iter().any(|rule| find(rule).is_some());
            let is_extended =
                has(index_in::<Arrays>) || has(index_in::<Routines>) || has(index_in::<Calls>);
            let has_assertions = has(index_in::<Quantified>);
            let is_plain = |rule: &Rule| {
                let in_assertions = index_in::<Quantified>(rule).or(index_in::<Functional>(rule));
                index_in::<While>(rule)
                    .or(in_assertions.filter(|_| has_assertions))
                    .is_some()
            };
            &*Box::leak(Box::new(Self {
                plain: is_extended.then(|| Box::new(Self::new(&rules, is_plain, false))),
                ..Self::new(&rules, |_| true, is_extended)
            }))
        };
        built.entry(TypeId::of::<L>()).or_insert_with(build)
    }

    #[inline]
    pub(super) fn start(&self, class: Class) -> &Node {
        &self.nodes[self.tables.get(class).start]
    }

    #[inline]
    pub(super) fn after(&self, edge: Edge) -> &Node {
        &self.nodes[edge.to]
    }

    /// The level of the infix operator `token`, and its edge.
    #[inline]
    pub(super) fn infix(&self, class: Class, token: &str) -> Option<(Level, Edge)> {
        let (_, (level, edge)) = *self.tables.get(class).operators.get(token)?;
        Some((level, edge?))
    }

    /// `token`, if it is an infix operator.
    #[inline]
    pub(super) fn own_operator(&self, class: Class, token: &str) -> Option<&'static str> {
        Some(self.tables.get(class).operators.get(token)?.0)
    }

    /// The infix operators that an operand of this class takes in at this level.
    pub(super) fn operators_from(
        &self,
        class: Class,
        least: Level,
    ) -> impl Iterator<Item = &'static str> {
        let levels = self.tables.get(class).levels.iter();
        levels.filter_map(move |&(token, level)| (level >= least).then_some(token))
    }

    /// Whether a rule goes on from `node` with this token, or with a child of a user's sort that
    /// starts with it.
    #[inline]
    pub(super) fn awaits(&self, node: &Node, token: &str) -> bool {
        let starts =
            |(child, _): &(Operand, Edge)| self.start(child.class()).on_token(token).is_some();
        node.on_token(token).is_some() || node.own_children.iter().any(starts)
    }

    /// The longest symbol that `text` starts with, as written and as meant.
    pub(super) fn symbol_at(&self, text: &str) -> Option<(&'static str, &'static str)> {
        self.symbols[usize::from(*text.as_bytes().first()?)]
            .iter()
            .copied()
            .find(|(written, _)| name::starts(text, written))
    }

    /// What a word means, if that is not how it is written.
    pub(super) fn keyword(&self, written: &str, ignores_case: bool) -> Option<&'static str> {
        let folded = ignores_case
            .then(|| {
                self.words
                    .iter()
                    .copied()
                    .find(|word| word.eq_ignore_ascii_case(written))
            })
            .flatten();
        let synonym = self.word_synonyms.get(folded.unwrap_or(written));
        synonym.map(|(_, meant)| *meant).or(folded)
    }

    pub(super) fn has_word(&self, word: &str) -> bool {
        self.words.contains(&word)
    }

    pub(super) fn has_token(&self, token: &str) -> bool {
        self.tokens.has(token)
    }

    #[inline]
    pub(super) fn is_reserved(&self, word: &str) -> bool {
        self.reserved_table.has(word)
    }

    pub(super) fn is_closer(&self, word: &str) -> bool {
        OPENERS.iter().any(|opener| {
            opener
                .closers
                .iter()
                .any(|closer| name::is_same(closer, word))
        })
    }

    /// Whether it is a keyword that can only go on with a statement, or end one.
    pub(super) fn is_follower(&self, word: &str) -> bool {
        self.followers.has(word)
    }

    pub(super) fn symbol_starts_with(&self, prefix: &str) -> bool {
        self.symbols
            .iter()
            .flatten()
            .any(|(written, _)| written.starts_with(prefix))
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
