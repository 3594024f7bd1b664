//! The parser's output: a list of nodes that refer to earlier ones by index.

use proc_macro2::TokenStream;

use super::Place;
use super::rule::{Item, NotationRule};
use super::spelled::Header;

#[derive(Clone, Copy)]
pub(super) struct Id(pub(super) usize);

pub(super) enum TermNode<'a> {
    /// A fragment's typed constructor, and its fields.
    Construct(&'a NotationRule<'a>, Place, Vec<Id>),
    Splice(Spliced<'a>, &'a TokenStream, Place),
    Variable(&'a str),
    Name(&'a str),
    Text(&'a str),
    Header(&'a Header),
    /// A numeral, in decimal.
    Integer(String),
    List(Vec<Id>),
    Tuple(Vec<Id>),
    Optional(Option<Id>),
    /// A second use of a variable, as in the expansion of `x += a`.
    Copy(Id),
    /// A function declared in a triple: its name, its parameters and its body.
    Function([Id; 3]),
    Triple {
        is_total: bool,
        parts: [Id; 3],
        functions: Vec<Id>,
    },
}

impl TermNode<'_> {
    pub(super) fn is_term(&self) -> bool {
        match self {
            Self::Splice(Spliced::Field(item), ..) => item.child_sort().is_some(),
            Self::Construct(..) | Self::Splice(Spliced::Output { .. }, ..) => true,
            _ => false,
        }
    }
}

/// What a Rust value stands for.
#[derive(Clone, Copy)]
pub(super) enum Spliced<'a> {
    /// The field for this item of a rule.
    Field(Item<'a>),
    /// The operand of `write` or `print`, whose Rust type selects the statement.
    Output { is_line: bool },
}

#[derive(Default)]
pub(super) struct Model<'a> {
    pub(super) nodes: Vec<TermNode<'a>>,
}

impl<'a> Model<'a> {
    pub(super) fn add(&mut self, node: TermNode<'a>) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() - 1)
    }
}
