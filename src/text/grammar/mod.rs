//! A language's rules, merged into the tables that the reader and the printer both follow.
//!
//! Each sort has its own tables, except that integer and boolean expressions share theirs, and
//! sorts are checked after parsing. So `(` can start either, and confusing the two gives a sort
//! error.

mod build;

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::automaton::{AutomatonState, Edge};
use super::name;
use super::spelling::{Comment, OPENERS};
use super::table::Table;
use crate::syntax::fragments::{Arrays, Calls, Functional, Quantified, Routines};
use crate::syntax::lookup::index_in;
use crate::syntax::rule::{Binding, Item, Rule};
use crate::syntax::{OwnSort, Sort, Syntax, While};

/// A precedence; higher binds more tightly. An operand at some level absorbs the operators at or
/// above that level.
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

/// A map from [`Class`] to `T`.
#[derive(Default)]
struct ByClass<T> {
    built_in: [T; 2],
    own: Vec<(&'static OwnSort, T)>,
    /// The default value, returned for a sort that has no entry.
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

/// The sort and the minimum precedence that a rule requires of a child.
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
    /// The start state of the rules that begin an operand.
    start: usize,
    /// The start state of the infix rules, after the left operand and before the operator.
    infix: usize,
    levels: Vec<(&'static str, Level)>,
    /// The operators of `levels` indexed for lookup, each with its edge from `infix`.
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
    nodes: Vec<AutomatonState>,
    tables: ByClass<Tables>,
    /// For each rule and position, the operand there, if the item is a child.
    pub(super) operands: Vec<Vec<Option<Operand>>>,
    /// For each rule, the tokens with which a longer rule continues where it ends, as `else` does.
    pub(super) extensions: Vec<Vec<&'static str>>,
    /// Each symbol as written and as meant, longest first.
    /// There is a list for each first byte.
    symbols: [Vec<(&'static str, &'static str)>; 256],
    /// Each word that is another way to write a token, and that token.
    word_synonyms: Table<&'static str>,
    /// The rules' own tokens.
    tokens: Table<()>,
    /// The keywords that can continue or end a statement, but never start one.
    followers: Table<()>,
    /// Every keyword, including those that all languages share.
    pub(super) words: Vec<&'static str>,
    pub(super) reserved: Vec<&'static str>,
    reserved_table: Table<()>,
    /// The kinds of comment whose opening marks do not conflict with the language's tokens.
    pub(super) comments: Vec<&'static Comment>,
    /// Why the language cannot be read, if its rules clash. It can still be printed.
    pub(super) clash: Option<String>,
    /// Whether the language has arrays or routines, and so has the spellings that go with them.
    pub(super) is_extended: bool,
    /// Whether the language has quantifiers, and so is one of assertions.
    pub(super) has_assertions: bool,
    /// For an extended language, the grammar of its `While` subset. It is tried first, so that
    /// every `While` text keeps its meaning.
    pub(super) plain: Option<Box<Grammar>>,
}

impl Grammar {
    /// The grammar of `L`, built once and cached. The cache is a map because Rust has no generic
    /// statics.
    pub(super) fn of<L: Syntax>() -> &'static Self {
        Self::cached(TypeId::of::<L>(), || (0..L::RULES).map(L::rule).collect())
    }

    /// This is not generic, so that the code that builds a grammar is compiled only once.
    fn cached(language: TypeId, rules: fn() -> Vec<&'static Rule>) -> &'static Self {
        static BUILT: Mutex<BTreeMap<TypeId, &Grammar>> = Mutex::new(BTreeMap::new());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || {
            let rules = rules();
            let has =
                |find: fn(&Rule) -> Option<usize>| rules.iter().any(|rule| find(rule).is_some());
            let is_extended =
                has(index_in::<Arrays>) || has(index_in::<Routines>) || has(index_in::<Calls>);
            let mut whole = Self::new(&rules, &|_| true, is_extended);
            let has_assertions = whole.has_assertions;
            let is_plain = |rule: &Rule| {
                let in_assertions = index_in::<Quantified>(rule).or(index_in::<Functional>(rule));
                index_in::<While>(rule)
                    .or(in_assertions.filter(|_| has_assertions))
                    .is_some()
            };
            // A word that starts one of a user's expressions must not be read as a variable.
            whole.plain = is_extended.then(|| {
                Box::new(Self {
                    reserved_table: whole.reserved.iter().map(|&word| (word, ())).collect(),
                    ..Self::new(&rules, &is_plain, false)
                })
            });
            &*Box::leak(Box::new(whole))
        };
        built.entry(language).or_insert_with(build)
    }

    #[inline]
    pub(super) fn start(&self, class: Class) -> &AutomatonState {
        &self.nodes[self.tables.get(class).start]
    }

    #[inline]
    pub(super) fn after(&self, edge: Edge) -> &AutomatonState {
        &self.nodes[edge.to]
    }

    /// The level of the infix operator `token`, and its edge.
    #[inline]
    pub(super) fn infix(&self, class: Class, token: &str) -> Option<(Level, Edge)> {
        let (_, (level, edge)) = *self.tables.get(class).operators.get(token)?;
        Some((level, edge?))
    }

    /// The grammar's `'static` copy of `token`, if it is an infix operator.
    #[inline]
    pub(super) fn own_operator(&self, class: Class, token: &str) -> Option<&'static str> {
        Some(self.tables.get(class).operators.get(token)?.0)
    }

    /// The infix operators of `class` whose precedence is at least `least`.
    pub(super) fn operators_from(
        &self,
        class: Class,
        least: Level,
    ) -> impl Iterator<Item = &'static str> {
        let levels = self.tables.get(class).levels.iter();
        levels.filter_map(move |&(token, level)| (level >= least).then_some(token))
    }

    /// Whether `node` accepts `token`, directly or as the start of a child of a user-defined sort.
    #[inline]
    pub(super) fn awaits(&self, node: &AutomatonState, token: &str) -> bool {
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

    /// The keyword that `written` stands for, if it is a synonym or matches when case is ignored.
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

    /// Whether `word` is a keyword that can continue or end a statement, but never start one.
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
