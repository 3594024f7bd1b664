//! Output as values.

use std::fmt;

use super::{Array, Int, Value};

/// A piece of a program's output, for [`Options::on_output`](crate::Options::on_output). It prints as
/// the text that the program would have written.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Written {
    /// The value of an arithmetic expression.
    Int(Int),
    /// The value of a condition.
    Bool(bool),
    /// A whole array.
    Array(Array),
    /// A string, or the line break after a value that is printed.
    Text(String),
}

impl Written {
    /// The value that prints exactly as `text`, if there is one.
    pub(super) fn parse(text: &str, limits: &super::Limits) -> Option<Self> {
        let value = (text.parse().map(Value::Bool)).or_else(|_| Value::parse_held(text, limits));
        Some(Self::of(value.ok()?)).filter(|written| written.to_string() == text)
    }

    /// Converts a value. `Unit` becomes the empty string.
    pub(super) fn of(value: Value) -> Self {
        match value {
            Value::Int(int) => Self::Int(int),
            Value::Bool(truth) => Self::Bool(truth),
            Value::Array(array) => Self::Array(array),
            Value::Unit => Self::Text(String::new()),
        }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => int.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Array(array) => array.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// Buffered output, which may be written later or discarded.
#[derive(Clone, Default)]
pub(crate) struct HeldOutput {
    pub(super) pieces: Vec<Written>,
    /// An estimate of the bytes in `pieces`.
    pub(crate) bytes: usize,
}

impl HeldOutput {
    pub(super) fn push(&mut self, piece: Written) {
        self.bytes += size_of::<Written>();
        if let Written::Text(text) = &piece {
            self.bytes += text.len();
        }
        self.pieces.push(piece);
    }

    /// Appends text, merging it with the last piece. Use this only if the sink takes text.
    pub(super) fn push_text(&mut self, more: String) {
        match self.pieces.last_mut() {
            Some(Written::Text(text)) => {
                self.bytes += more.len();
                *text += &more;
            }
            _ => self.push(Written::Text(more)),
        }
    }

    pub(crate) fn append(&mut self, mut later: Self) {
        self.bytes += later.bytes;
        self.pieces.append(&mut later.pieces);
    }
}
