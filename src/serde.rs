//! The feature `serde`. These forms are stored by users, so they may never change.

use std::collections::BTreeMap;
use std::fmt;

use ::serde::de::{Error, Visitor};
use ::serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::machine::am;
use crate::runtime::{Int, Limits, Name, State, Var};
use crate::syntax::{Sorted, Syntax, Term};

/// Whatever could be written can be read. The text is in memory by then, and reading takes no stack.
fn unlimited() -> Limits {
    Limits::new()
        .max_bits(u64::MAX)
        .max_nesting(usize::MAX)
        .max_memory(usize::MAX)
        .max_source_bytes(usize::MAX)
}

macro_rules! as_text {
    ($($(#[$doc:meta])* [$($parameters:tt)*] $ty:ty, |$text:ident| $read:expr;)*) => {$(
        $(#[$doc])*
        impl<$($parameters)*> Serialize for $ty {
            fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
                out.collect_str(self)
            }
        }

        impl<'de, $($parameters)*> Deserialize<'de> for $ty {
            fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
                let $text = String::deserialize(input)?;
                $read.map_err(Error::custom)
            }
        }
    )*};
}

as_text! {
    /// A string: the text that it prints as.
    [S: Sorted, L: Syntax] Term<S, L>, |text| Self::parse_with(&text, unlimited());
    /// A string: the text that it prints as.
    [] am::Code, |text| Self::parse_with(&text, &unlimited());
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

/// A string of decimal digits, as few formats have numbers of any size.
impl Serialize for Int {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        out.collect_str(self)
    }
}

/// Formats that people write may have a number too.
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

/// A map from the listed variables to their values, as in the command line's JSON.
impl Serialize for State {
    fn serialize<Out: Serializer>(&self, out: Out) -> Result<Out::Ok, Out::Error> {
        out.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for State {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        BTreeMap::<Var, Int>::deserialize(input).map(Self::from_iter)
    }
}
