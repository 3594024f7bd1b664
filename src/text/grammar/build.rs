//! Building a language's tables from its rules.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{ByClass, Class, Grammar, Level, ONE_STATEMENT, Operand, Tables, operator};
use crate::runtime::sorting;
use crate::syntax::fragments::Quantified;
use crate::syntax::lookup::index_in;
use crate::syntax::rule::{Binding, Item, Rule};
use crate::text::automaton::{Automaton, AutomatonState, look_alike, onward};
use crate::text::name;
use crate::text::spelling::{
    self, ALIASES, BRACES, BRACKETS, COMMENTS, COMPOUNDS, Comment, ELSE_IF, EXTENDED_SYNONYMS,
    LOCAL, MINUS, NO_CELLS, OPENERS, PROCEDURES, RESERVED, SYNONYMS,
};

const TIGHTEST_PREFIX: Level = 110;

impl Grammar {
    /// Builds the tables for the rules that `wanted` accepts. Rules keep their indices in `rules`.
    pub(super) fn new(
        rules: &[&'static Rule],
        wanted: &dyn Fn(&Rule) -> bool,
        is_extended: bool,
    ) -> Self {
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
            // Routines have too many spellings for a rule, so `reader/extended/routines.rs` parses
            // them.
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
        let first_tokens = |node: &AutomatonState| {
            let children = node.own_children.iter().map(|(child, _)| start_of(*child));
            Vec::from_iter(
                node.tokens()
                    .chain(children.flat_map(AutomatonState::tokens)),
            )
        };

        let mut extensions = vec![Vec::new(); rules.len()];
        for node in &nodes {
            for &index in &node.complete {
                extensions[index].extend(first_tokens(node));
            }
        }
        // In the extended language, words such as `len` are keywords only before `(`, so they are
        // not reserved.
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
        let mut by_first_byte = [const { Vec::new() }; 256];
        for (written, meant) in symbols {
            by_first_byte[usize::from(written.as_bytes()[0])].push((written, meant));
        }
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
            extensions,
            reserved,
            symbols: by_first_byte,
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
            has_assertions: rules
                .iter()
                .any(|rule| index_in::<Quantified>(rule).is_some()),
            plain: None,
        }
    }
}

/// Gives each of the [`ALIASES`] the edges of its token.
fn add_aliases(nodes: &mut [AutomatonState], expressions: &mut Tables) {
    for (alias, token) in ALIASES {
        for node in nodes
            .iter_mut()
            .filter(|node| node.on_token(alias).is_none())
        {
            if let Some(edge) = node.on_token(token) {
                node.leaves.push((Item::Token(alias), edge));
                node.index_leaves();
            }
        }
        let level = expressions
            .operator(token)
            .filter(|_| expressions.operator(alias).is_none());
        expressions
            .levels
            .extend(level.map(|(_, level)| (alias, level)));
    }
}

/// Describes the conflict, if two children that `node` accepts can start with the same token.
fn rival_children<'n>(
    node: &AutomatonState,
    start_of: impl Fn(Operand) -> &'n AutomatonState,
) -> Option<String> {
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

/// The sort and precedence required of the item at `position`, if it is a child.
fn operand(tables: &ByClass<Tables>, rule: &Rule, position: usize) -> Option<Operand> {
    let item = rule.items[position];
    let sort = item.child_sort()?;
    let class = Class::of(sort);
    let level_before = |(next, _): (usize, _)| match (rule.items.get(next), rule.binding) {
        _ if item == Item::Body => ONE_STATEMENT,
        // If the token after the operand is also an operator, the operand must bind more tightly
        // than it.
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
    // In a language that uses `[`, `[]` is an empty list and not a synonym of `or`.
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
    sorting::sort_by_key(&mut all, |(written, _)| Reverse(written.len()));
    all
}

fn is_word(token: &&str) -> bool {
    name::word_length(token) > 0
}
