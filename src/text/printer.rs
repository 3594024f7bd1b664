//! Printing, as one algebra for every fragment. A child gets brackets just when the reader, going
//! by the same [`Grammar`], would otherwise take it differently.

use std::borrow::Cow;
use std::collections::LinkedList;
use std::fmt;

use super::grammar::{Class, Grammar, Level, Operand, operator};
use super::name;
use super::spelling::{BRACKETS, MINUS};
use crate::syntax::rule::{Field, Item, Rule, rule_of};
use crate::syntax::{Syntax, Term};

/// The clean spelling on one line, with the fewest brackets that read back as the same term.
impl<S, L: Syntax> fmt::Display for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = Grammar::of::<L>();
        let mut fields = Vec::new();
        let printed = self.cata(|layer| {
            let rule = rule_of::<L, _>(&layer);
            L::split(layer, &mut fields);
            print(grammar, rule, fields.drain(..))
        });
        f.pad(&String::from_iter(printed.pieces))
    }
}

/// The program text. [`Term::as_fix`] shows the constructors.
impl<S, L: Syntax> fmt::Debug for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A phrase's text, and how its two edges would behave beside other text.
struct Printed {
    /// Joins in O(1), so no level copies the text below it.
    pieces: LinkedList<Cow<'static, str>>,
    /// The loosest operator on the left edge: an operand above that level would stop short at it.
    loosest: Level,
    /// For each [`Class`], the level from which an operand on the right edge takes in operators.
    takes_from: [Level; 2],
    /// The tokens that a rule on the right edge would take as its own.
    takes: Vec<&'static str>,
}

impl Printed {
    fn closed(pieces: LinkedList<Cow<'static, str>>) -> Self {
        Self {
            pieces,
            loosest: Level::MAX,
            takes_from: [Level::MAX; 2],
            takes: Vec::new(),
        }
    }

    fn leaf(text: impl Into<Cow<'static, str>>) -> Self {
        Self::closed(LinkedList::from([text.into()]))
    }

    fn bracketed(mut self) -> Self {
        self.pieces.push_front(BRACKETS.0.into());
        self.pieces.push_back(BRACKETS.1.into());
        Self::closed(self.pieces)
    }

    fn first_piece(&self) -> &str {
        self.pieces.front().map_or("", |piece| piece)
    }

    fn would_take(&self, grammar: &Grammar, token: &str) -> bool {
        let as_operator = |class: Class| {
            let operator = grammar.infix(class, token);
            operator.is_some_and(|(level, _)| level >= self.takes_from[class as usize])
        };
        self.takes.contains(&token) || Class::BOTH.into_iter().any(as_operator)
    }
}

fn print(
    grammar: &Grammar,
    rule: &Rule,
    mut fields: impl Iterator<Item = Field<Printed>>,
) -> Printed {
    let mut whole = Printed::closed(LinkedList::new());
    for (position, item) in rule.items.iter().enumerate() {
        let operand = grammar.operand(rule, position);
        let mut part = match item {
            Item::Token(text) => Printed::leaf(*text),
            _ => match fields.next().expect("a layer's fields follow its rule") {
                Field::Var(var) => {
                    Printed::leaf(name::write(var.as_str(), &grammar.reserved).into_owned())
                }
                Field::Int(int) => Printed::leaf(int.to_string()),
                Field::Child(child) => child,
            },
        };
        if operand.is_some_and(|operand| needs_brackets(grammar, rule, position, operand, &part)) {
            part = part.bracketed();
        }
        if position > 0 && needs_space(grammar, rule, position, part.first_piece()) {
            whole.pieces.push_back(" ".into());
        }
        whole.pieces.append(&mut part.pieces);

        if let (0, Some((_, level))) = (position, operator(rule)) {
            whole.loosest = level.min(part.loosest);
        }
        (whole.takes, whole.takes_from) = (part.takes, part.takes_from);
        if let Some(operand) = operand {
            let from = &mut whole.takes_from[operand.class() as usize];
            *from = operand.level.min(*from);
        }
    }
    for token in grammar.extensions(rule) {
        if !whole.takes.contains(&token) {
            whole.takes.push(token);
        }
    }
    whole
}

fn needs_brackets(
    grammar: &Grammar,
    rule: &Rule,
    position: usize,
    operand: Operand,
    child: &Printed,
) -> bool {
    let takes_next = matches!(rule.items.get(position + 1), Some(Item::Token(next)) if child.would_take(grammar, next));
    let makes_numeral = position == 1
        && rule.items[0] == Item::Token(MINUS)
        && child
            .first_piece()
            .starts_with(|c: char| c.is_ascii_digit());
    child.loosest < operand.level || takes_next || makes_numeral
}

/// Whether a space goes before the item at `position`, whose text starts with `next`.
fn needs_space(grammar: &Grammar, rule: &Rule, position: usize, next: &str) -> bool {
    match (rule.items[position - 1], rule.items[position]) {
        (Item::Token(symbol), _) if position == 1 && name::word_length(symbol) == 0 => {
            let joined = format!("{symbol}{}", next.chars().next().unwrap_or(' '));
            // `--` is one token in too many languages to be read as two at a glance.
            joined == "--" || grammar.symbol_starts_with(&joined)
        }
        (Item::Token("(" | "["), _) | (_, Item::Token(";" | "," | ")" | "]" | "(" | "[")) => false,
        _ => true,
    }
}
