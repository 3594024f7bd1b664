//! One constructor's `#[syntax]`, parsed from the summary in its fragment's hidden macro.
//!
//! The summary has a line of words for each rule, such as `Add::term Aexp Left 90 Aexp '+ Aexp`.
//! `signature/summary.rs` writes it.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort<'a> {
    Aexp,
    Bexp,
    Stm,
    /// A sort that `sort!` declared under this name.
    Own(&'a str),
}

impl<'a> Sort<'a> {
    pub(super) fn named(word: &'a str) -> Self {
        match word {
            "Aexp" => Self::Aexp,
            "Bexp" => Self::Bexp,
            "Stm" => Self::Stm,
            own => Self::Own(own.trim_start_matches(':')),
        }
    }

    pub(super) fn is_expression(self) -> bool {
        matches!(self, Self::Aexp | Self::Bexp)
    }

    /// Whether the two are parsed by the same rules. Both sorts of expression are, so that
    /// confusing them gives a sort error rather than an unexpected token.
    pub(super) fn is_read_as(self, other: Self) -> bool {
        self == other || (self.is_expression() && other.is_expression())
    }
}

impl fmt::Display for Sort<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Aexp => f.write_str("an integer expression"),
            Self::Bexp => f.write_str("a boolean expression"),
            Self::Stm => f.write_str("a statement"),
            Self::Own(name) => write!(f, "a phrase of the sort `{name}`"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item<'a> {
    Token(&'a str),
    Child(Sort<'a>),
    Body,
    Var,
    Name,
    Int,
    Text,
    Header,
    /// Opens a repeated or optional part, and has the position of its end.
    Part {
        end: usize,
    },
    /// A token between two iterations. The next item is the end of the repetition.
    Separator(&'a str),
    EndOfRepetition {
        part: usize,
    },
    EndOfOption,
}

impl<'a> Item<'a> {
    pub(super) fn token(self) -> Option<&'a str> {
        match self {
            Self::Token(text) | Self::Separator(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn child_sort(self) -> Option<Sort<'a>> {
        match self {
            Self::Child(sort) => Some(sort),
            Self::Body => Some(Sort::Stm),
            _ => None,
        }
    }
}

/// A precedence; higher binds more tightly. An operand at some level absorbs the operators at or
/// above that level.
pub(super) type Level = u16;

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Default,
    Left(Level),
    Right(Level),
    Prefix(Level),
}

/// Where a rule comes from, which says how the expansion can name its constructor.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// A user's fragment, by its position in the language and the constructor's in the fragment.
    Declared {
        fragment: usize,
        constructor: usize,
    },
    BuiltIn,
    /// A built-in fragment that the language lacks. It is parsed anyway, so that the compiler's
    /// error names the missing fragment.
    Lacking,
    /// One of the [spellings](super::spelled), whose constructor is a hidden function.
    Spelled,
}

pub(super) struct NotationRule<'a> {
    /// The typed constructor, such as `Logic::not`.
    pub(super) constructor: &'a str,
    pub(super) origin: Origin,
    pub(super) sort: Sort<'a>,
    pub(super) binding: Binding,
    pub(super) items: Vec<Item<'a>>,
    /// The first token of an infix rule, and its level.
    pub(super) operator: Option<(&'a str, Level)>,
}

/// An item that can come next in a rule.
#[derive(Clone, Copy)]
pub(super) struct Onward<'a> {
    pub(super) position: usize,
    /// `None` at the end of the rule.
    pub(super) item: Option<Item<'a>>,
    /// If this starts an iteration of a repeated or optional part, that part's position.
    pub(super) enters: Option<usize>,
}

impl<'a> NotationRule<'a> {
    pub(super) fn read(line: &'a str, origin: Origin) -> Option<Self> {
        let mut words = line.split(' ');
        let (constructor, sort) = (words.next()?, Sort::named(words.next()?));
        let binding = match (words.next()?, words.next()?.parse().ok()?) {
            ("Left", level) => Binding::Left(level),
            ("Right", level) => Binding::Right(level),
            ("Prefix", level) => Binding::Prefix(level),
            _ => Binding::Default,
        };
        let (mut items, mut open) = (Vec::new(), Vec::new());
        for word in words {
            let position = items.len();
            let item = match word {
                _ if word.starts_with('\'') => Item::Token(&word[1..]),
                _ if word.starts_with(',') => Item::Separator(&word[1..]),
                "Body" => Item::Body,
                "Var" => Item::Var,
                "Name" => Item::Name,
                "Int" => Item::Int,
                "Text" => Item::Text,
                "Header" => Item::Header,
                "(" => {
                    open.push(position);
                    Item::Part { end: position }
                }
                ")*" | ")?" => {
                    let part = open.pop()?;
                    items[part] = Item::Part { end: position };
                    match word {
                        ")*" => Item::EndOfRepetition { part },
                        _ => Item::EndOfOption,
                    }
                }
                sort => Item::Child(Sort::named(sort)),
            };
            items.push(item);
        }
        let operator = match (&items[..], binding) {
            ([_, Item::Token(token), ..], Binding::Left(level) | Binding::Right(level)) => {
                Some((*token, level))
            }
            _ => None,
        };
        Some(Self {
            constructor,
            origin,
            sort,
            binding,
            items,
            operator,
        })
    }

    /// The items that can come next from `position`, skipping those that consume no text.
    pub(super) fn onward(&self, mut position: usize) -> Vec<Onward<'a>> {
        let at = |position: usize, enters| Onward {
            position,
            item: self.items.get(position).copied(),
            enters,
        };
        let mut ways = Vec::new();
        loop {
            position = match self.items.get(position) {
                Some(&Item::Part { end }) => {
                    ways.push(at(position + 1, Some(position)));
                    end + 1
                }
                Some(Item::Separator(_)) => {
                    ways.push(at(position, None));
                    position + 2
                }
                Some(&Item::EndOfRepetition { part }) => part,
                Some(Item::EndOfOption) => position + 1,
                _ => {
                    ways.push(at(position, None));
                    return ways;
                }
            }
        }
    }
}
