//! The feature `serde`. These forms are stored by users, so they may never change.

use std::collections::BTreeMap;
use std::fmt;

use ::serde::de::{Error, SeqAccess, Visitor};
use ::serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use crate::machine::am;
use crate::runtime::{Array, Held, Int, Limits, Name, State, Value, Var};
use crate::syntax::fragments::{Block, Routines};
use crate::syntax::lookup::index_in;
use crate::syntax::rule::Rule;
use crate::syntax::view::{self, View};
use crate::syntax::{Sorted, Syntax, Term};
use crate::text::{ReadError, ReadOptions, is_extended};

/// No limits, so that anything serialised can be deserialised. This is safe because the text is
/// already in memory, and the parser does not recurse.
fn unlimited() -> Limits {
    Limits::new()
        .max_bits(u64::MAX)
        .max_nesting(usize::MAX)
        .max_memory(usize::MAX)
        .max_source_bytes(usize::MAX)
}

/// A string: the text that it prints as.
///
/// In a language with arrays or routines, a few terms that only Rust code can build print as text
/// that reads as something else. One has both the construct `max` and a routine of that name.
/// Serialising such a term is an error.
impl<S: Sorted, L: Syntax> Serialize for Term<S, L> {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        let text = self.to_string();
        if is_extended::<L>() {
            let again = read_printed::<S, L>(&text).map_err(|error| unreadable(&error))?;
            if !constructs(again.as_fix()).eq(constructs(self.as_fix())) {
                return Err(unreadable(&"it would be read as another term"));
            }
        }
        out.serialize_str(&text)
    }
}

/// The term may be the body of a routine, so a `return` outside any routine stays a `return`, where
/// `parse` reads it as `print` and `halt`.
impl<'de, S: Sorted, L: Syntax> Deserialize<'de> for Term<S, L> {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        read_printed(&String::deserialize(input)?).map_err(Error::custom)
    }
}

fn read_printed<S: Sorted, L: Syntax>(text: &str) -> Result<Term<S, L>, ReadError> {
    Term::parse_with(text, ReadOptions::from(unlimited()).keeping_returns())
}

fn unreadable<E: ser::Error>(reason: &dyn fmt::Display) -> E {
    E::custom(format!(
        "this term has no text that can be read back: {reason}"
    ))
}

/// Identifies the construct of each node, in order. It leaves out the nodes that only declare, since
/// the reader may regroup declarations without changing their meaning.
fn constructs(tree: &dyn View) -> impl Iterator<Item = *const Rule> {
    let is_declaration = |rule| {
        index_in::<Block>(rule)
            .or(index_in::<Routines>(rule))
            .is_some()
    };
    let rules = view::subtrees(tree).map(View::rule);
    rules
        .filter(move |rule| !is_declaration(rule))
        .map(std::ptr::from_ref)
}

/// A string: the text that it prints as.
impl Serialize for am::Code {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        out.collect_str(self)
    }
}

/// Code that applies an operator of your own cannot be deserialised, since text cannot name a Rust
/// function: read it with [`am::Code::parse_for`].
impl<'de> Deserialize<'de> for am::Code {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        let text = String::deserialize(input)?;
        Self::parse_for::<crate::Extended>(&text, &unlimited()).map_err(Error::custom)
    }
}

macro_rules! as_names {
    ($($ty:ty),*) => {$(
        /// A string, with no backticks around it.
        impl Serialize for $ty {
            fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
                out.serialize_str(self.as_str())
            }
        }

        impl<'de> Deserialize<'de> for $ty {
            fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
                String::deserialize(input).map(Self::from)
            }
        }
    )*};
}

as_names!(Var, Name);

/// A string of decimal digits, since few formats have arbitrary-precision numbers.
impl Serialize for Int {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        out.collect_str(self)
    }
}

/// A human-readable format may also give a number instead of a string.
impl<'de> Deserialize<'de> for Int {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        match input.is_human_readable() {
            true => input.deserialize_any(Numeral),
            false => input.deserialize_str(Numeral),
        }
    }
}

struct Numeral;

impl Visitor<'_> for Numeral {
    type Value = Int;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer, in a string if it is large")
    }

    fn visit_i64<E>(self, n: i64) -> Result<Int, E> {
        Ok(n.into())
    }

    fn visit_u64<E>(self, n: u64) -> Result<Int, E> {
        Ok(n.into())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Int, E> {
        Int::parse_with(text, &unlimited()).map_err(E::custom)
    }
}

/// A list of integers. In a format that is not human-readable it is a string, since such a format
/// cannot tell a list from an integer in a state.
impl Serialize for Array {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        match out.is_human_readable() {
            true => out.collect_seq(self.iter()),
            false => out.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Array {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        match Held::deserialize(input)? {
            Held(Value::Array(array)) => Ok(array),
            _ => Err(Error::custom("expected an array, found an integer")),
        }
    }
}

impl Serialize for Held {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        match &self.0 {
            Value::Array(array) => array.serialize(out),
            int => out.collect_str(int),
        }
    }
}

impl<'de> Deserialize<'de> for Held {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        match input.is_human_readable() {
            true => input.deserialize_any(IntOrArray).map(Self),
            false => input.deserialize_str(IntOrArray).map(Self),
        }
    }
}

struct IntOrArray;

impl<'de> Visitor<'de> for IntOrArray {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer, in a string if it is large, or a list of them")
    }

    fn visit_i64<E>(self, n: i64) -> Result<Value, E> {
        Ok(Value::Int(n.into()))
    }

    fn visit_u64<E>(self, n: u64) -> Result<Value, E> {
        Ok(Value::Int(n.into()))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Value, E> {
        Value::parse_held(text, &unlimited()).map_err(E::custom)
    }

    fn visit_seq<List: SeqAccess<'de>>(self, mut list: List) -> Result<Value, List::Error> {
        let cells = std::iter::from_fn(|| list.next_element::<Int>().transpose());
        cells.collect::<Result<_, _>>().map(Value::Array)
    }
}

/// A map from the listed variables to their integers and arrays.
impl Serialize for State {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        // Some formats must know the length first.
        out.collect_map(Vec::from_iter(
            self.values().map(|(var, value)| (var, Held(value))),
        ))
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        let mut state = Self::new();
        for (var, Held(value)) in BTreeMap::<Var, Held>::deserialize(input)? {
            state.assign(var, value);
        }
        Ok(state)
    }
}
