//! What `#[syntax]` declares, as data. The reader, the printer, the sort check and the generators
//! all work from it, and so know no construct by name.

use std::borrow::Borrow;

use super::Sort;
use crate::runtime::{Header, Int, Name, Var};
use crate::scheme::{CNil, Coproduct, Language, Signature};

/// A fragment, or a language of fragments, whose constructors declare their sorts and notation.
///
/// It is implemented by putting `#[syntax(…)]` on each constructor of a derived
/// [`Signature`](macro@crate::scheme::Signature). That one line gives a reader, a printer, sort
/// checking, free variables, substitution, a typed constructor and a notation in [`stm!`](crate::stm).
///
/// ```
/// use catawhile::prelude::*;
///
/// #[derive(Signature, PartialEq)]
/// #[syntax(Aexp = Aexp "max" Aexp, left = 85)]
/// struct Max<K = ()>(K, K);
///
/// language! { Mine = While + Max }
///
/// let larger: Aexp<Mine> = "(x + 1) max (y max 2)".parse()?;
/// assert_eq!(larger.to_string(), "x + 1 max (y max 2)");
///
/// let inner = aexp!(in Mine; y max 2);
/// assert_eq!(larger, Max::term(aexp!(in Mine; x + 1), inner));
/// # Ok::<(), catawhile::ReadError>(())
/// ```
///
/// The attribute is `Sort = items`, where the items that are not tokens are the fields, in order.
///
/// | Item | Is |
/// |---|---|
/// | `"while"`, `"<="` | a keyword or a symbol |
/// | `Aexp`, `Bexp` | a child of that sort |
/// | `Stm` | a child statement: a whole sequence between tokens, one statement at the end |
/// | `Body` | a child that is one statement, wherever it stands |
/// | any other name or path | a child of a sort that [`sort!`](crate::sort) declared |
/// | `Var`, `Name`, `Int` | a field of type [`Var`], [`Name`] or [`Int`] |
/// | `Text` | a quoted string, as a `String` |
/// | `( … )*` | any number of times: a `Vec` of the field within, or of a tuple of them |
/// | `( … )","*` | the same, with that token between rounds, and optionally after the last |
/// | `( … )?` | at most once: an `Option` of the field within, or of a tuple of them |
/// | `bind` | the last `Var` is bound from here on, and so not free |
///
/// Repeated and optional parts may hold others, after a first token or field.
///
/// A notation that starts with an operand adds `left = level` or `right = level`. One that starts
/// with a token and ends with an operand may add `prefix = level`, the loosest level that the
/// operand takes in. While's levels are:
///
/// | `;` | `or` | `par` | a statement | `\|\|` | `&&` | `!` | comparisons | `+ -` | `* / %` | unary `-` |
/// |---|---|---|---|---|---|---|---|---|---|---|
/// | 10 | 20 | 30 | 40 | 50 | 60 | 70 | 80 | 90 | 100 | 110 |
///
/// A negative numeral is one token, so `-2` binds more tightly than any level.
///
/// Notations may share a beginning, and the longest match wins: that is why an `else` goes with
/// the nearest `if`. A keyword stays free as a variable's name unless an expression starts with it.
///
/// A language in which two notations cannot be told apart can be built and printed, but reading it
/// is an error that names both.
///
/// The typed constructor of a struct is `term`. That of a variant is its name in snake case, with
/// `_` after a Rust keyword.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no declared syntax",
    note = "put `#[syntax(…)]` on each constructor of each fragment"
)]
pub trait Syntax: Signature + 'static {
    /// How many constructors there are. Each has one rule.
    #[doc(hidden)]
    const RULES: usize;

    #[doc(hidden)]
    fn rule(index: usize) -> &'static Rule;

    #[doc(hidden)]
    fn rule_index<K>(layer: &Self::Layer<K>) -> usize;

    /// Pushes the layer's fields in order, and gives the index of its rule.
    #[doc(hidden)]
    fn split<K>(layer: Self::Layer<K>, fields: &mut Vec<Field<K>>) -> usize;

    /// The inverse of `split`. It panics if the fields are not those of the rule.
    #[doc(hidden)]
    fn assemble<K>(index: usize, fields: &mut Fields<'_, K>) -> Self::Layer<K>;
}

pub(crate) fn rule_of<L: Syntax, K>(layer: &L::Layer<K>) -> &'static Rule {
    L::rule(L::rule_index(layer))
}

/// One constructor's `#[syntax]`.
#[derive(Debug)]
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub struct Rule {
    pub name: &'static str,
    pub sort: Sort,
    pub items: &'static [Item],
    pub binding: Binding,
}

/// Around a single statement with no declarations, these words act as brackets.
pub(crate) const GROUPING_WORDS: (&str, &str) = ("begin", "end");

impl Rule {
    /// Whether a layer with these fields would be written as a mere group, and so read as its child.
    pub(crate) fn only_groups<K>(&self, fields: &[Field<K>]) -> bool {
        let is_enclosed = matches!(self.items, [Item::Token(first), .., Item::Token(last)] if (*first, *last) == GROUPING_WORDS);
        matches!(fields, [Field::Child(_)])
            && (self.declares_routines() || (is_enclosed && self.walk::<K, _>(fields).count() == 3))
    }

    /// Whether it is the rule of [`Routines`](super::fragments::Routines).
    pub(crate) fn declares_routines(&self) -> bool {
        matches!(self.items, [_, Item::Header, ..])
    }

    /// Walks the notation for a layer with these fields, unrolling repetitions. It yields the
    /// position of each item, and the item's field if it has one.
    pub(crate) fn walk<K, F: Borrow<Field<K>>>(
        &self,
        fields: impl IntoIterator<Item = F>,
    ) -> impl Iterator<Item = (usize, Option<F>)> {
        let (mut fields, mut next) = (fields.into_iter().peekable(), 0);
        std::iter::from_fn(move || {
            loop {
                let position = next;
                next += 1;
                match *self.items.get(position)? {
                    Item::Repeat { end } => {
                        if fields
                            .next_if(|field| field.borrow().repeats(position))
                            .is_none()
                        {
                            next = end + 1;
                        }
                    }
                    Item::Separator(_) => {
                        let goes_on = |field: &F| matches!(self.items[next], Item::End { repeat } if field.borrow().repeats(repeat));
                        if fields.peek().is_some_and(goes_on) {
                            return Some((position, None));
                        }
                    }
                    Item::End { repeat } => next = repeat,
                    Item::EndOfOption => {}
                    Item::Token(_) | Item::Bind => return Some((position, None)),
                    _ => return Some((position, Some(fields.next().expect(MISMATCH)))),
                }
            }
        })
    }

    /// The sorts that the children among these fields must have.
    pub(crate) fn child_sorts<K>(&self, fields: &[Field<K>]) -> impl Iterator<Item = Sort> {
        let positions = self.walk::<K, _>(fields);
        positions.filter_map(|(position, _)| self.items[position].child_sort())
    }

    /// Whether the part that opens at `position` is optional, and not repeated.
    pub(crate) fn is_optional(&self, position: usize) -> bool {
        matches!(self.items[position], Item::Repeat { end } if self.items[end] == Item::EndOfOption)
    }

    /// Whether the `Var` at `position` is one that a later `bind` binds.
    pub(crate) fn binds(&self, position: usize) -> bool {
        let mut later = self.items[position + 1..].iter();
        later.find(|item| matches!(item, Item::Var | Item::Bind)) == Some(&Item::Bind)
    }
}

/// One item of a notation; [`Syntax`] has the table.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub enum Item {
    Token(&'static str),
    Child(Sort),
    Body,
    Var,
    Name,
    Int,
    Text,
    /// A routine's name and parameters, which are bound in the next child.
    Header,
    Bind,
    /// Opens a repetition or an optional part, and has the position of its end.
    Repeat {
        end: usize,
    },
    /// A token between two repetitions. The next item is always `End`.
    Separator(&'static str),
    End {
        repeat: usize,
    },
    /// Ends an optional part.
    EndOfOption,
}

impl Item {
    pub(crate) fn token(&self) -> Option<&'static str> {
        match self {
            Self::Token(text) | Self::Separator(text) => Some(text),
            _ => None,
        }
    }

    /// The item as the reader sees it, with a separator turned into a plain token.
    pub(crate) fn as_written(self) -> Self {
        self.token().map_or(self, Self::Token)
    }

    pub(crate) fn child_sort(&self) -> Option<Sort> {
        match self {
            Self::Child(sort) => Some(*sort),
            Self::Body => Some(Sort::Stm),
            _ => None,
        }
    }
}

/// A notation's precedence; [`Syntax`] has the levels.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub enum Binding {
    Default,
    Left(u8),
    Right(u8),
    Prefix(u8),
}

/// The value of an [`Item`] that is not a token.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "hidden, and named for what they are")]
pub enum Field<K> {
    Child(K),
    Var(Var),
    Name(Name),
    Int(Int),
    Text(String),
    Header(Box<Header>),
    /// Marks one more occurrence of the repeated part that starts at this position.
    Again(usize),
}

impl<K> Field<K> {
    /// The same field for another type of children, or else the child that it is.
    #[inline]
    pub(crate) fn without_child<J>(self) -> Result<Field<J>, K> {
        Ok(match self {
            Self::Child(child) => return Err(child),
            Self::Var(var) => Field::Var(var),
            Self::Name(name) => Field::Name(name),
            Self::Int(int) => Field::Int(int),
            Self::Text(text) => Field::Text(text),
            Self::Header(header) => Field::Header(header),
            Self::Again(position) => Field::Again(position),
        })
    }

    fn repeats(&self, position: usize) -> bool {
        matches!(self, Self::Again(repeat) if *repeat == position)
    }
}

/// The fields of one layer, taken in order.
pub struct Fields<'a, K>(pub(crate) std::vec::Drain<'a, Field<K>>);

const MISMATCH: &str = "a layer's fields follow its rule";

impl<K> Fields<'_, K> {
    /// The next field, which is a child.
    pub fn child(&mut self) -> K {
        match self.0.next() {
            Some(Field::Child(child)) => child,
            _ => unreachable!("{MISMATCH}"),
        }
    }

    /// Whether the repeated part at `position` occurs once more. If so, this consumes the marker.
    pub fn again(&mut self, position: usize) -> bool {
        let next = self.0.as_slice().first();
        next.is_some_and(|field| field.repeats(position)) && self.0.next().is_some()
    }

    /// The next field, which is a `T`.
    pub fn data<T: Data>(&mut self) -> T {
        self.0.next().and_then(T::from_field).expect(MISMATCH)
    }
}

/// The type of a field that is not a child.
pub trait Data: Sized {
    /// The field's content, if it has this type.
    fn from_field<K>(field: Field<K>) -> Option<Self>;
}

macro_rules! data {
    ($($variant:ident $ty:ident,)*) => {$(
        impl Data for $ty {
            fn from_field<K>(field: Field<K>) -> Option<Self> {
                match field {
                    Field::$variant(data) => Some(data),
                    _ => None,
                }
            }
        }
    )*};
}

data!(Var Var, Int Int, Text String,);

impl Data for Header {
    fn from_field<K>(field: Field<K>) -> Option<Self> {
        match field {
            Field::Header(header) => Some(*header),
            _ => None,
        }
    }
}

impl Data for Name {
    fn from_field<K>(field: Field<K>) -> Option<Self> {
        match field {
            Field::Name(name) => Some(name),
            // The reader cannot tell a name from a variable until it knows which rule it has read.
            Field::Var(var) => Some(var.as_str().into()),
            _ => None,
        }
    }
}

impl<L: Language<Sum: Syntax> + 'static> Syntax for L {
    const RULES: usize = L::Sum::RULES;

    fn rule(index: usize) -> &'static Rule {
        L::Sum::rule(index)
    }

    fn rule_index<K>(layer: &Self::Layer<K>) -> usize {
        L::Sum::rule_index(layer)
    }

    fn split<K>(layer: Self::Layer<K>, fields: &mut Vec<Field<K>>) -> usize {
        L::Sum::split(layer, fields)
    }

    fn assemble<K>(index: usize, fields: &mut Fields<'_, K>) -> Self::Layer<K> {
        L::Sum::assemble(index, fields)
    }
}

impl<H: Syntax, T: Syntax> Syntax for Coproduct<H, T> {
    const RULES: usize = H::RULES + T::RULES;

    #[inline]
    fn rule(index: usize) -> &'static Rule {
        match index.checked_sub(H::RULES) {
            None => H::rule(index),
            Some(index) => T::rule(index),
        }
    }

    fn rule_index<K>(layer: &Self::Layer<K>) -> usize {
        match layer {
            Coproduct::Inl(head) => H::rule_index(head),
            Coproduct::Inr(tail) => H::RULES + T::rule_index(tail),
        }
    }

    fn split<K>(layer: Self::Layer<K>, fields: &mut Vec<Field<K>>) -> usize {
        match layer {
            Coproduct::Inl(head) => H::split(head, fields),
            Coproduct::Inr(tail) => H::RULES + T::split(tail, fields),
        }
    }

    fn assemble<K>(index: usize, fields: &mut Fields<'_, K>) -> Self::Layer<K> {
        match index.checked_sub(H::RULES) {
            None => Coproduct::Inl(H::assemble(index, fields)),
            Some(index) => Coproduct::Inr(T::assemble(index, fields)),
        }
    }
}

impl Syntax for CNil {
    const RULES: usize = 0;

    fn rule(_: usize) -> &'static Rule {
        unreachable!("no such rule")
    }

    fn rule_index<K>(layer: &CNil) -> usize {
        match *layer {}
    }

    fn split<K>(layer: CNil, _: &mut Vec<Field<K>>) -> usize {
        match layer {}
    }

    fn assemble<K>(_: usize, _: &mut Fields<'_, K>) -> CNil {
        unreachable!("no such rule")
    }
}
