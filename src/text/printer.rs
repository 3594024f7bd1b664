//! Printing, as one algebra for every fragment. A child gets brackets just when the reader, going
//! by the same [`Grammar`], would otherwise take it differently.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::LinkedList;
use std::fmt;
use std::ops::Range;

use super::grammar::{Class, Grammar, Level, Operand, operator};
use super::spelling::{BRACKETS, MINUS};
use super::{literal, name};
use crate::scheme::{Either, Fix, refold};
use crate::syntax::rule::{Field, Item, Rule};
use crate::syntax::{Syntax, Term};

/// The clean spelling on one line, with the fewest brackets that read back as the same term.
impl<S, L: Syntax> fmt::Display for Term<S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = Grammar::of::<L>();
        let mut fields = Vec::new();
        let printed = self.cata(|layer| {
            let index = L::rule_index(&layer);
            L::split(layer, &mut fields);
            print(grammar, index, L::rule(index), fields.drain(..))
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

/// The text of a term's first so many nodes, with `…` for the rest and for the ends of long names,
/// numerals and strings; and the bytes of the very node `marked`, if it is among them.
pub(crate) fn excerpt<L: Syntax>(
    tree: &Fix<L>,
    mut nodes: usize,
    marked: Option<&Fix<L>>,
) -> (String, Option<Range<usize>>) {
    const LONGEST_LEAF: usize = 200;
    let (grammar, mut fields) = (Grammar::of::<L>(), Vec::new());
    // Whether each node that is open is the marked one.
    let open = RefCell::new(Vec::new());
    let printed = refold::<L, _, _>(
        tree,
        |node| {
            let Some(fewer) = nodes.checked_sub(1) else {
                return Either::Left(Printed::leaf("…"));
            };
            nodes = fewer;
            open.borrow_mut()
                .push(marked.is_some_and(|marked| std::ptr::eq(marked.layer(), node.layer())));
            Either::Right(L::map_ref(node.layer(), |child| child))
        },
        |layer| {
            let index = L::rule_index(&layer);
            L::split(layer, &mut fields);
            let short = |text: &str| match text.char_indices().nth(LONGEST_LEAF) {
                Some((end, _)) => format!("{}…", &text[..end]),
                None => text.to_owned(),
            };
            let shortened = fields.drain(..).map(|field| match field {
                Field::Int(int) if int.bits() > 4096 => Field::Child(Printed::leaf("…")),
                Field::Var(var) => Field::Var(short(var.as_str()).into()),
                Field::Name(name) => Field::Name(short(name.as_str()).into()),
                Field::Text(text) => Field::Text(short(&text)),
                other => other,
            });
            let mut printed = print(grammar, index, L::rule(index), shortened);
            if open.borrow_mut().pop() == Some(true) {
                printed.marked = Some(0..printed.length);
            }
            printed
        },
    );
    (String::from_iter(printed.pieces), printed.marked)
}

/// A phrase's text, and how its two edges would behave beside other text.
struct Printed {
    /// Joins in O(1), so no level copies the text below it.
    pieces: LinkedList<Cow<'static, str>>,
    /// In bytes.
    length: usize,
    marked: Option<Range<usize>>,
    /// The loosest operator on the left edge: an operand above that level would stop short at it.
    loosest: Level,
    /// For each [`Class`], the level from which an operand on the right edge takes in operators.
    takes_from: [Level; 2],
    /// The tokens that a rule on the right edge would take as its own.
    takes: Vec<&'static str>,
}

impl Printed {
    fn empty() -> Self {
        Self {
            pieces: LinkedList::new(),
            length: 0,
            marked: None,
            loosest: Level::MAX,
            takes_from: [Level::MAX; 2],
            takes: Vec::new(),
        }
    }

    fn leaf(text: impl Into<Cow<'static, str>>) -> Self {
        let mut leaf = Self::empty();
        leaf.push(text.into());
        leaf
    }

    fn push(&mut self, piece: Cow<'static, str>) {
        self.length += piece.len();
        self.pieces.push_back(piece);
    }

    /// Takes the other's text, and leaves it its edges.
    fn append(&mut self, other: &mut Self) {
        if let Some(Range { start, end }) = other.marked {
            self.marked = Some(self.length + start..self.length + end);
        }
        self.length += other.length;
        self.pieces.append(&mut other.pieces);
    }

    fn bracketed(mut self) -> Self {
        let mut whole = Self::leaf(BRACKETS.0);
        whole.append(&mut self);
        whole.push(BRACKETS.1.into());
        whole
    }

    fn first_piece(&self) -> &str {
        self.pieces.front().map_or("", |piece| piece)
    }

    /// `prefix` is the token that starts the parent, if that comes just before, and `next` the token
    /// just after.
    fn needs_brackets(
        &self,
        grammar: &Grammar,
        operand: Operand,
        prefix: Option<&str>,
        next: Option<&str>,
    ) -> bool {
        let makes_numeral =
            prefix == Some(MINUS) && self.first_piece().starts_with(|c: char| c.is_ascii_digit());
        self.loosest < operand.level
            || makes_numeral
            || next.is_some_and(|next| self.would_take(grammar, next))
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
    index: usize,
    rule: &Rule,
    fields: impl Iterator<Item = Field<Printed>>,
) -> Printed {
    let mut whole = Printed::empty();
    let mut items = (rule.walk(fields))
        .filter(|&(position, _)| rule.items[position] != Item::Bind)
        .peekable();
    let mut previous = None;
    while let Some((position, field)) = items.next() {
        let (item, operand) = (
            rule.items[position].as_written(),
            grammar.operands[index][position],
        );
        let written = |text: &str| Printed::leaf(name::write(text, &grammar.reserved).into_owned());
        let mut part = match field {
            Some(Field::Child(child)) => child,
            Some(Field::Var(var)) => written(var.as_str()),
            Some(Field::Name(name)) => written(name.as_str()),
            Some(Field::Int(int)) => Printed::leaf(int.to_string()),
            Some(Field::Text(text)) => Printed::leaf(literal::write(&text)),
            Some(Field::Again(_)) | None => Printed::leaf(item.token().unwrap_or_default()),
        };
        let prefix = previous
            .filter(|_| position == 1)
            .as_ref()
            .and_then(Item::token);
        let next = items
            .peek()
            .and_then(|&(position, _)| rule.items[position].token());
        if operand.is_some_and(|operand| part.needs_brackets(grammar, operand, prefix, next)) {
            part = part.bracketed();
        }
        let is_spaced = match (prefix, previous.replace(item)) {
            (Some(symbol), _) if name::word_length(symbol) == 0 => {
                would_merge(grammar, symbol, part.first_piece())
            }
            (_, previous) => previous.is_some_and(|previous| is_spaced(previous, item)),
        };
        if is_spaced {
            whole.push(" ".into());
        }
        whole.append(&mut part);

        if let (0, Some((_, level))) = (position, operator(rule)) {
            whole.loosest = level.min(part.loosest);
        }
        (whole.takes, whole.takes_from) = (part.takes, part.takes_from);
        if let Some(operand) = operand {
            let from = &mut whole.takes_from[operand.class() as usize];
            *from = operand.level.min(*from);
        }
    }
    for token in &grammar.extensions[index] {
        if !whole.takes.contains(token) {
            whole.takes.push(token);
        }
    }
    whole
}

/// Whether a prefix symbol needs a space to keep it apart from the text after it.
fn would_merge(grammar: &Grammar, symbol: &str, next: &str) -> bool {
    let joined = format!("{symbol}{}", next.chars().next().unwrap_or(' '));
    // `--` is one token in too many languages to be read as two at a glance.
    joined == "--" || grammar.symbol_starts_with(&joined)
}

fn is_spaced(before: Item, after: Item) -> bool {
    !matches!(
        (before, after),
        (Item::Token("(" | "["), _)
            | (_, Item::Token(";" | "," | ")" | "]" | "(" | "["))
            | (Item::Name, Item::Token(":"))
    )
}
