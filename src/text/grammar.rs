//! A language's rules, merged into the tables that the reader and the printer both follow.
//!
//! Each sort has its tables, but the two sorts of expression share theirs. They are told apart
//! afterwards, which lets `(` start either and makes a mix-up a sort error.

use std::any::TypeId;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use super::automaton::{Automaton, Edge, Node, look_alike, onward};
use super::name;
use super::spelling::{
    self, ALIASES, BRACES, BRACKETS, COMMENTS, COMPOUNDS, Comment, ELSE_IF, EXTENDED_SYNONYMS,
    LOCAL, MINUS, NO_CELLS, OPENERS, PROCEDURES, RESERVED, SYNONYMS,
};
use super::table::Table;
use crate::syntax::fragments::{Arrays, Calls, Functional, Quantified, Routines};
use crate::syntax::lookup::index_in;
use crate::syntax::rule::{Binding, Item, Rule};
use crate::syntax::{OwnSort, Sort, Syntax, While};

/// How tightly an operator binds. An operand at some level takes in the operators at or above it.
pub(super) type Level = u16;

pub(super) const ONE_STATEMENT: Level = 40;
const TIGHTEST_PREFIX: Level = 110;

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

    /// The tables for those of the rules that are `wanted`, which keep their indices.
    fn new(rules: &[&'static Rule], wanted: impl Fn(&Rule) -> bool, is_extended: bool) -> Self {
        let mut tables = ByClass::<Tables>::default();
        for rule in rules.iter().filter(|rule| wanted(rule)) {
            tables
                .get_mut(Class::of(rule.sort))
                .levels
                .extend(operator(rule));
        }
        let operands_of = |rule: &&Rule| {
            Vec::from_iter((0..rule.items.len()).map(|position| operand(&tables, rule, position)))
        };
        let operands = Vec::from_iter(rules.iter().map(operands_of));

        let mut automaton = Automaton::new(rules, &operands);
        automaton.looks_ahead = is_extended;
        automaton.node(Vec::new());
        for class in tables.classes() {
            let tables = tables.get_mut(class);
            // Routines have too many spellings for a rule, and are read by hand.
            let is_read = |rule: &Rule| wanted(rule) && !rule.declares_routines();
            let own = (0..rules.len())
                .filter(|&index| Class::of(rules[index].sort) == class && is_read(rules[index]));
            let (infix, start): (Vec<_>, Vec<_>) =
                own.partition(|&index| operator(rules[index]).is_some());
            for (&first, &second) in infix
                .iter()
                .flat_map(|first| infix.iter().map(move |second| (first, second)))
            {
                if let (Some((token, level)), Some(other)) =
                    (operator(rules[first]), operator(rules[second]))
                    && token == other.0
                    && level != other.1
                {
                    automaton.note_clash(
                        first,
                        second,
                        &format!("give `{token}` different precedences"),
                    );
                }
            }
            tables.start = automaton.node(start.into_iter().map(|index| (index, 0)).collect());
            tables.infix = automaton.node(infix.into_iter().map(|index| (index, 1)).collect());
        }
        let Automaton {
            mut nodes, clash, ..
        } = automaton;
        if is_extended {
            add_aliases(&mut nodes, tables.get_mut(Class::Expression));
        }
        for class in tables.classes() {
            let tables = tables.get_mut(class);
            let with_edge = |&(token, level)| (token, (level, nodes[tables.infix].on_token(token)));
            tables.operators = tables.levels.iter().map(with_edge).collect();
        }
        let start_of = |child: Operand| &nodes[tables.get(child.class()).start];
        let clash = clash.or_else(|| nodes.iter().find_map(|node| rival_children(node, start_of)));
        let first_tokens = |node: &Node| {
            let children = node.own_children.iter().map(|(child, _)| start_of(*child));
            Vec::from_iter(node.tokens().chain(children.flat_map(Node::tokens)))
        };

        let ends_of = |index| {
            nodes
                .iter()
                .filter(move |node| node.complete.contains(&index))
        };
        // In the extended language, `len` and its like are keywords only before a bracket.
        let starters = nodes[tables.get(Class::Expression).start].leaves.iter();
        let starters =
            starters.filter(|(_, edge)| !(is_extended && nodes[edge.to].only_takes(BRACKETS.0)));
        let starters = starters.filter_map(|(leaf, _)| leaf.token());
        let tokens = Vec::from_iter(
            rules
                .iter()
                .filter(|rule| wanted(rule))
                .flat_map(|rule| rule.items)
                .filter_map(Item::token)
                .collect::<BTreeSet<_>>(),
        );
        let (word_synonyms, symbols) = spellings(&tokens, is_extended)
            .into_iter()
            .partition::<Vec<_>, _>(|(written, _)| is_word(written));
        let is_free = |comment: &&Comment| {
            comment.only_starts_a_line
                || !tokens.iter().any(|token| token.starts_with(comment.open))
        };
        let closers = OPENERS
            .iter()
            .flat_map(|opener| opener.closers.iter().copied());
        let followers = (closers.chain([ELSE_IF.0]))
            .chain(tokens.iter().copied().filter(is_word))
            .filter(|word| {
                nodes[tables.get(Class::Statement).start]
                    .on_token(word)
                    .is_none()
            })
            .filter(|word| !(is_extended && (*word == LOCAL || PROCEDURES.contains(word))));
        let reserved = Vec::from_iter(starters.filter(is_word).chain(RESERVED));
        let fixed_sorts = |rule: &Rule| {
            let repeats = |item: &Item| matches!(item, Item::Repeat { .. });
            (!rule.items.iter().any(repeats))
                .then(|| rule.items.iter().filter_map(Item::child_sort).collect())
        };
        Self {
            rules: rules
                .iter()
                .map(|&rule| (rule, fixed_sorts(rule)))
                .collect(),
            followers: followers.map(|word| (word, ())).collect(),
            reserved_table: reserved.iter().map(|&word| (word, ())).collect(),
            extensions: (0..rules.len())
                .map(|index| ends_of(index).flat_map(first_tokens).collect())
                .collect(),
            reserved,
            symbols: std::array::from_fn(|byte| {
                symbols
                    .iter()
                    .copied()
                    .filter(|(written, _)| usize::from(written.as_bytes()[0]) == byte)
                    .collect()
            }),
            word_synonyms: word_synonyms.into_iter().collect(),
            words: tokens
                .iter()
                .copied()
                .filter(is_word)
                .chain(spelling::words())
                .chain(spelling::extended_words().filter(|_| is_extended))
                .collect(),
            comments: COMMENTS.iter().filter(is_free).collect(),
            tokens: tokens.iter().map(|&token| (token, ())).collect(),
            nodes,
            tables,
            operands,
            clash,
            is_extended,
            plain: None,
        }
    }
}

/// Gives each of the [`ALIASES`] the edges of its token.
fn add_aliases(nodes: &mut [Node], expressions: &mut Tables) {
    for (alias, token) in ALIASES {
        for node in nodes
            .iter_mut()
            .filter(|node| node.on_token(alias).is_none())
        {
            node.leaves
                .extend(node.on_token(token).map(|edge| (Item::Token(alias), edge)));
            node.index_leaves();
        }
        let level = expressions
            .operator(token)
            .filter(|_| expressions.operator(alias).is_none());
        expressions
            .levels
            .extend(level.map(|(_, level)| (alias, level)));
    }
}

/// Why the children that can come at `node` cannot be told apart by their first tokens, if so.
fn rival_children<'n>(node: &Node, start_of: impl Fn(Operand) -> &'n Node) -> Option<String> {
    let begin_alike = |first: Operand, second: Operand| {
        let leaves = |child| start_of(child).leaves.iter().map(|(leaf, _)| *leaf);
        leaves(first).any(|leaf| leaves(second).any(|other| look_alike(leaf, other)))
    };
    node.own_children
        .iter()
        .enumerate()
        .find_map(|(index, &(first, _))| {
            let mut later = node.own_children[index + 1..].iter().chain(&node.child);
            let (second, _) = later.find(|(second, _)| begin_alike(first, *second))?;
            let (first, second) = (first.sort, second.sort);
            Some(format!(
                "{first} and {second} can stand in the same place, and can begin alike"
            ))
        })
}

/// The place for a child that is the rule's item at `position`, if that is one.
fn operand(tables: &ByClass<Tables>, rule: &Rule, position: usize) -> Option<Operand> {
    let item = rule.items[position];
    let sort = item.child_sort()?;
    let class = Class::of(sort);
    let level_before = |(next, _): (usize, _)| match (rule.items.get(next), rule.binding) {
        _ if item == Item::Body => ONE_STATEMENT,
        // The token that ends the operand must not be taken for an operator within it.
        (Some(Item::Token(next) | Item::Separator(next)), _) if position > 0 => tables
            .get(class)
            .operator(next)
            .map_or(0, |(_, level)| level + 1),
        (Some(_), _) => 0,
        (None, Binding::Left(level)) => Level::from(level) + 1,
        (None, Binding::Right(level) | Binding::Prefix(level)) => level.into(),
        (None, Binding::Default) if class == Class::Statement => ONE_STATEMENT,
        (None, Binding::Default) if !rule.sort.is_expression() => 0,
        (None, Binding::Default) => TIGHTEST_PREFIX,
    };
    let level = onward(rule, position + 1)
        .into_iter()
        .map(level_before)
        .max()?;
    Some(Operand { sort, level })
}

/// Each symbol and each synonym, as written and as meant, longest first.
fn spellings(own: &[&'static str], is_extended: bool) -> Vec<(&'static str, &'static str)> {
    let shared = [BRACKETS.0, BRACKETS.1, BRACES.0, BRACES.1, MINUS];
    let symbols = (own.iter().copied().filter(|token| !is_word(token)))
        .chain(shared)
        .chain([NO_CELLS, ",", ":"].into_iter().filter(|_| is_extended))
        .chain(COMPOUNDS.map(|(symbol, _)| symbol));
    let synonyms = (SYNONYMS
        .iter()
        .chain(EXTENDED_SYNONYMS.iter().filter(|_| is_extended)))
    .flat_map(|row| {
        let meant = row
            .iter()
            .find(|token| own.contains(token))
            .unwrap_or(&row[0]);
        row.iter().map(|written| (*written, *meant))
    });
    // In a language that has lists, `[]` is an empty one.
    let is_free = |(written, meant): &(&str, &str)| {
        let is_list = written.starts_with('[') && own.contains(&"[");
        let is_itself = is_word(written) && written == meant;
        !(own.contains(written) || is_list || is_itself)
    };
    let mut all = Vec::from_iter(
        symbols
            .map(|symbol| (symbol, symbol))
            .chain(synonyms.filter(is_free)),
    );
    all.sort_by_key(|(written, _)| Reverse(written.len()));
    all
}

fn is_word(token: &&str) -> bool {
    name::word_length(token) > 0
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
