//! The kernel's routines.

use crate::runtime::{Header, Name};
use crate::scheme::{Fix, Has, Signature};
use crate::syntax::rule::{Binding, Field, Fields, Item, Rule};
use crate::syntax::{Sort, Stm, Syntax, well_sorted};

/// `fun f(x) is S1; proc p(var y) is S2; S`. It is not in `While`.
///
/// The routines are in scope for `body` and for each other. They share their names with the
/// procedures of a [`Block`](super::Block), which are routines with no parameters. [`Calls`] calls
/// one as a statement, and [`Functional`](super::Functional) within an expression.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Routines<K = ()> {
    /// Each header with its body. If a name repeats, the last one wins.
    pub routines: Vec<(Header, K)>,
    /// The statement in which the routines are in scope.
    pub body: K,
}

/// The statements that enter and leave a routine. It is not in `While`.
#[derive(Signature, Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calls<K = ()> {
    /// `p(a1, …, an)`, which drops any value. The arguments are evaluated from left to right.
    #[syntax(Stm = Name "(" (Aexp)","* ")")]
    Invoke(Name, Vec<K>),
    /// `return a` or `return`, which no `try` catches.
    #[syntax(Stm = "return" (Aexp)?)]
    Return(Option<K>),
}

impl Routines {
    /// The declarations as a term of any language that has this fragment.
    pub fn term<L: Has<Self>>(routines: Vec<(Header, Stm<L>)>, body: Stm<L>) -> Stm<L> {
        let untyped = |(header, body): (Header, Stm<L>)| (header, body.into_fix());
        well_sorted(Fix::wrap(L::inject(Routines {
            routines: routines.into_iter().map(untyped).collect(),
            body: body.into_fix(),
        })))
    }
}

/// Written by hand, because `#[syntax]` has no item for a header and cannot start a notation with a
/// repetition.
impl Syntax for Routines {
    const RULES: usize = 1;

    fn rule(_: usize) -> &'static Rule {
        static RULE: Rule = Rule {
            name: "Routines",
            sort: Sort::Stm,
            items: &[
                Item::Repeat { end: 5 },
                Item::Header,
                Item::Token("is"),
                Item::Child(Sort::Stm),
                Item::Token(";"),
                Item::End { repeat: 0 },
                Item::Child(Sort::Stm),
            ],
            // This is the precedence of `;`, so the body extends over a whole sequence.
            binding: Binding::Prefix(10),
        };
        &RULE
    }

    fn rule_index<K>(_: &Routines<K>) -> usize {
        0
    }

    fn split<K>(layer: Routines<K>, fields: &mut Vec<Field<K>>) -> usize {
        for (header, body) in layer.routines {
            let header = Field::Header(Box::new(header));
            fields.extend([Field::Again(0), header, Field::Child(body)]);
        }
        fields.push(Field::Child(layer.body));
        0
    }

    fn assemble<K>(_: usize, fields: &mut Fields<'_, K>) -> Routines<K> {
        let mut routines = Vec::new();
        while fields.again(0) {
            routines.push((fields.data(), fields.child()));
        }
        let body = fields.child();
        Routines { routines, body }
    }
}
