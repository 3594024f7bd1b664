//! Where printed text needs brackets and spaces. A child gets brackets exactly when the reader,
//! following the same [`Grammar`], would otherwise parse it differently.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::HashSet;
use std::fmt;

use super::grammar::{Class, Grammar, Level, Operand, operator};
use super::spelling::{
    BECOMES, BRACKETS, FUNCTIONS, MINUS, NO_CELLS, PASSING, POWER, PROCEDURES, RESERVED,
};
use super::{literal, name};
use crate::runtime::Name;
use crate::runtime::{Header, Passing};
use crate::syntax::Sort;
use crate::syntax::fragments::Routines;
use crate::syntax::rule::{Field, Item, Rule};
use crate::syntax::view::{self, View};

/// A printed phrase, with a summary of its two ends.
pub(super) struct Written<T> {
    pub(super) text: T,
    pub(super) edges: Edges,
}

const BUILT_IN: [Class; 2] = [Class::Expression, Class::Statement];

pub(super) struct Edges {
    first_letter: char,
    /// The keyword or symbol that the phrase starts with, if any.
    first_token: Option<&'static str>,
    /// The lowest precedence of an operator on the left spine. The phrase needs brackets as an
    /// operand that requires a higher precedence.
    loosest: Level,
    /// For each of [`BUILT_IN`], the lowest precedence of a following operator that the phrase's
    /// last operand would absorb.
    takes_from: [Level; 2],
    /// Other following tokens that the phrase would absorb: those that extend a rule at its right
    /// end, such as `else`, and operators of user-defined sorts.
    takes: Vec<&'static str>,
}

/// One item of a notation, as it is to be written.
pub(super) struct Part<T> {
    /// The position of its item in the rule.
    pub(super) position: usize,
    pub(super) content: Content<T>,
    pub(super) is_bracketed: bool,
    /// Whether a space comes before it.
    pub(super) is_spaced: bool,
}

pub(super) enum Content<T> {
    Word(Cow<'static, str>),
    Child(T),
}

impl Edges {
    pub(super) fn of(text: &str) -> Self {
        Self {
            first_letter: text.chars().next().unwrap_or(' '),
            first_token: None,
            loosest: Level::MAX,
            takes_from: [Level::MAX; 2],
            takes: Vec::new(),
        }
    }

    /// Whether the phrase needs brackets as `operand`. `prefix` is the parent's first token, if it
    /// comes directly before the phrase, and `next` is the token directly after.
    fn need_brackets(
        &self,
        grammar: &Grammar,
        operand: Operand,
        prefix: Option<&str>,
        next: Option<&str>,
    ) -> bool {
        let makes_numeral = prefix == Some(MINUS) && self.first_letter.is_ascii_digit();
        self.loosest < operand.level
            || makes_numeral
            || next.is_some_and(|next| self.would_take(grammar, next))
    }

    fn would_take(&self, grammar: &Grammar, token: &str) -> bool {
        let as_operator = |(class, from): (Class, Level)| {
            let operator = grammar.infix(class, token);
            operator.is_some_and(|(level, _)| level >= from)
        };
        self.takes.contains(&token) || BUILT_IN.into_iter().zip(self.takes_from).any(as_operator)
    }

    /// Records that the phrase ends with `operand`.
    fn end_with(&mut self, grammar: &Grammar, operand: Operand) {
        match BUILT_IN.iter().position(|class| *class == operand.class()) {
            Some(index) => self.takes_from[index] = operand.level.min(self.takes_from[index]),
            None => self.take(grammar.operators_from(operand.class(), operand.level)),
        }
    }

    fn take(&mut self, tokens: impl IntoIterator<Item = &'static str>) {
        for token in tokens {
            if !self.takes.contains(&token) {
                self.takes.push(token);
            }
        }
    }
}

/// Returns a test for whether `term` declares a routine with a given name. The term is searched on
/// the first call.
pub(super) fn declared_in<'t>(grammar: &'t Grammar, term: &'t dyn View) -> impl Fn(&Name) -> bool {
    let names = LazyCell::new(move || {
        view::layers::<Routines>(term)
            .flat_map(|it| it.routines)
            .map(|(header, _)| header.name().clone())
            .collect::<HashSet<_>>()
    });
    // The functions of an assertion are declared in its triple.
    move |name| grammar.has_assertions || names.contains(name)
}

/// Prints one layer, whose rule is at `index`, by passing each part to `write`. Returns the edges
/// of the whole phrase.
pub(super) fn compose<T>(
    grammar: &Grammar,
    is_declared: &dyn Fn(&Name) -> bool,
    index: usize,
    rule: &Rule,
    fields: impl Iterator<Item = Field<Written<T>>>,
    mut write: impl FnMut(Part<T>),
) -> Edges {
    let mut whole = Edges::of("");
    let mut items = rule
        .walk(fields)
        .filter(|&(position, _)| rule.items[position] != Item::Bind)
        .peekable();
    let mut previous = None;
    while let Some((position, field)) = items.next() {
        let (item, operand) = (
            rule.items[position].as_written(),
            grammar.operands[index][position],
        );
        let word = |text: Cow<'static, str>| (Edges::of(&text), Content::Word(text));
        let written = |text: &str| word(name::write(text, &grammar.reserved).into_owned().into());
        let (mut edges, content) = match field {
            Some(Field::Child(Written { text, edges })) => (edges, Content::Child(text)),
            Some(Field::Var(var)) => written(var.as_str()),
            // A keyword before `(` parses as a call only if the text declares that routine, so
            // otherwise the name is quoted.
            Some(Field::Name(name))
                if position == 0
                    && grammar.is_extended
                    && grammar.has_word(name.as_str())
                    && !is_declared(&name) =>
            {
                word(
                    name::write(name.as_str(), &[name.as_str()])
                        .into_owned()
                        .into(),
                )
            }
            Some(Field::Name(name)) => written(name.as_str()),
            Some(Field::Header(header)) => word(header.to_string().into()),
            Some(Field::Int(int)) => {
                let (mut edges, content) = word(int.to_string().into());
                // `-2 ** n` parses as `-(2 ** n)`, so a negative base needs brackets.
                edges.take((int < 0 && grammar.is_extended).then_some(POWER));
                (edges, content)
            }
            Some(Field::Text(text)) => word(literal::write(&text).into()),
            Some(Field::Again(_)) | None => word(item.token().unwrap_or_default().into()),
        };
        let prefix = previous
            .filter(|_| position == 1 && rule.items[0].token().is_some())
            .as_ref()
            .and_then(Item::token);
        let next_item = items.peek().map(|&(position, _)| rule.items[position]);
        let next = match (next_item, items.peek()) {
            (Some(Item::Child(Sort::Own(_))), Some((_, Some(Field::Child(child))))) => {
                child.edges.first_token
            }
            _ => next_item.as_ref().and_then(Item::token),
        };
        let is_bracketed =
            operand.is_some_and(|operand| edges.need_brackets(grammar, operand, prefix, next));
        if is_bracketed {
            edges = Edges::of(BRACKETS.0);
        }
        if previous.is_none() {
            whole.first_letter = edges.first_letter;
            whole.first_token = item.token().or(edges.first_token);
        }
        let is_spaced = match (prefix, previous.replace(item)) {
            (Some(symbol), _) if name::word_length(symbol) == 0 => {
                would_merge(grammar, symbol, edges.first_letter)
            }
            _ if is_postfix(rule, position) => false,
            (_, Some(Item::Token(BECOMES | "for"))) if grammar.is_extended => true,
            (_, Some(Item::Child(Sort::Aexp)))
                if item == Item::Token(":") && grammar.is_extended =>
            {
                next_item == Some(Item::Child(Sort::Aexp))
            }
            _ if item == Item::Token(":")
                && next_item.and_then(|next| next.child_sort()) == Some(Sort::Stm) =>
            {
                false
            }
            (_, previous) => previous.is_some_and(|previous| is_spaced(previous, item)),
        };
        write(Part {
            position,
            content,
            is_bracketed,
            is_spaced,
        });

        if let (0, Some((_, level))) = (position, operator(rule)) {
            whole.loosest = level.min(edges.loosest);
        }
        (whole.takes, whole.takes_from) = (edges.takes, edges.takes_from);
        if let Some(operand) = operand {
            whole.end_with(grammar, operand);
        }
    }
    // Force brackets inside a sequence, where two groups of routines would be parsed as one.
    if rule.declares_routines() {
        whole.loosest = 1;
    }
    whole.take(grammar.extensions[index].iter().copied());
    whole
}

/// Prints the header as in `fun f(x, var y, res z)`.
impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keyword = if self.is_function() {
            FUNCTIONS[0]
        } else {
            PROCEDURES[0]
        };
        write!(
            f,
            "{keyword} {}(",
            name::write(self.name().as_str(), &RESERVED)
        )?;
        // The passing mode that an unmarked parameter would inherit from those before it.
        let mut carried = Passing::Value;
        for (position, parameter) in self.parameters().iter().enumerate() {
            f.write_str(if position == 0 { "" } else { ", " })?;
            let mark = PASSING
                .into_iter()
                .find(|(_, passing)| *passing == parameter.passing);
            if let Some((mark, passing)) = mark.filter(|(_, passing)| *passing != carried) {
                write!(f, "{mark} ")?;
                carried = if passing == Passing::Reference {
                    carried
                } else {
                    passing
                };
            }
            let brackets = if parameter.is_array { NO_CELLS } else { "" };
            write!(
                f,
                "{}{brackets}",
                name::write(parameter.name.as_str(), &RESERVED)
            )?;
        }
        f.write_str(BRACKETS.1)
    }
}

/// Whether a prefix symbol needs a space to keep it apart from the text after it.
fn would_merge(grammar: &Grammar, symbol: &str, next: char) -> bool {
    let joined = format!("{symbol}{next}");
    // Readers would take `--` for one token, as it is in many languages.
    joined == "--" || grammar.symbol_starts_with(&joined)
}

/// Whether the item at `position` is a symbol that ends a rule just after its variable, as in `x++`.
fn is_postfix(rule: &Rule, position: usize) -> bool {
    matches!(rule.items, [Item::Var | Item::Name, Item::Token(symbol)] if position == 1 && name::word_length(symbol) == 0)
}

fn is_spaced(before: Item, after: Item) -> bool {
    !matches!(
        (before, after),
        (Item::Token("(" | "["), _)
            | (_, Item::Token(";" | "," | ")" | "]" | "(" | "["))
            | (Item::Name, Item::Token(":"))
            | (Item::Var, Item::Token("."))
    )
}
