//! Error messages for constructs of other languages that this one lacks, such as pointers.

use crate::text::ReadError;
use crate::text::grammar::Class;
use crate::text::lexer::Kind;
use crate::text::reader::Reader;
use crate::text::spelling::{BECOMES, EMPTY, INDEX, SEPARATOR};

impl Reader<'_> {
    /// The error that names the construct, if the parse failed at one.
    pub(in crate::text::reader) fn outside(&self) -> Option<ReadError> {
        let cursor = &self.cursor;
        let (previous, token, next) = (&cursor.previous, &cursor.token, cursor.peek(1));
        let is_in_expression = self.goal.operand.class() == Class::Expression;
        let starts_statement = !is_in_expression
            && (token.indent.is_some()
                || previous.text == SEPARATOR
                || cursor.grammar().has_word(previous.text));
        let is_weight = next.kind == Kind::Numeral || cursor.peek(2).text == INDEX.1;
        let what = match token.text {
            _ if token.kind == Kind::Text && is_in_expression => {
                "strings as values: a string can only be written"
            }
            "[" if next.text == EMPTY || cursor.peek(2).text == BECOMES => "labels",
            "[" if previous.text == INDEX.1 => "nested arrays: a cell holds an integer",
            "[" if is_in_expression && [INDEX.0, ",", BECOMES].contains(&previous.text) => {
                "nested arrays: a cell holds an integer"
            }
            "[" if is_weight && !(is_in_expression || starts_statement) => "probabilistic choice",
            ":" if !is_in_expression
                && cursor.is_name(previous)
                && !cursor.grammar().has_word(previous.text)
                && cursor.after(token).span.start > token.span.end =>
            {
                "labels"
            }
            _ if token.kind == Kind::Numeral && starts_statement && next.text == ":" => "labels",
            _ if ["*", "&"].contains(&cursor.written(token))
                && cursor.is_name(next)
                && next.span.start == token.span.end
                && (starts_statement || [BECOMES, "=", "(", ","].contains(&previous.text)) =>
            {
                "pointers"
            }
            _ => return None,
        };
        Some(cursor.error(format!("this language has no {what}")))
    }
}
