//! What the parser makes: nodes that refer to earlier ones by number.

use proc_macro2::TokenStream;

use super::Place;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Aexp,
    Bexp,
    Stm,
}

impl Sort {
    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::Aexp => "an integer expression",
            Self::Bexp => "a boolean expression",
            Self::Stm => "a statement",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Id(pub(super) usize);

pub(super) enum Node {
    /// A fragment's typed constructor, such as `Logic::not`, and its fields.
    Construct(Sort, String, Place, Vec<Id>),
    Splice(Spliced, TokenStream, Place),
    Variable(String),
    Name(String),
    Text(String),
    /// In decimal.
    Integer(String),
    List(Vec<Id>),
    Pairs(Vec<(Id, Id)>),
    /// A second use of a variable.
    Copy(Id),
    /// Its name, its parameters and its body.
    Function([Id; 3]),
    Triple {
        is_total: bool,
        parts: [Id; 3],
        functions: Vec<Id>,
    },
}

/// What a Rust value stands for.
#[derive(Clone, Copy)]
pub(super) enum Spliced {
    Term(Sort),
    Variable,
    /// The statement that writes it, whatever its sort.
    Output {
        is_line: bool,
    },
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) nodes: Vec<Node>,
}

impl Model {
    pub(super) fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() - 1)
    }

    pub(super) fn node(
        &mut self,
        sort: Sort,
        constructor: &str,
        place: Place,
        fields: &[Id],
    ) -> Id {
        self.add(Node::Construct(
            sort,
            constructor.to_owned(),
            place,
            fields.to_vec(),
        ))
    }
}
