//! The statements beyond the core. Their keywords are not reserved, so `read := 1` assigns.

use super::cursor::Cursor;
use super::model::Sort::{Aexp, Bexp, Stm};
use super::model::{Id, Node};
use super::token::{Kind, Token};
use super::{Parser, Place};

const KEYWORDS: [&str; 15] = [
    "repeat", "for", "abort", "assert", "protect", "begin", "call", "raise", "try", "read",
    "write", "writeln", "print", "assume", "havoc",
];

/// In place of a constructor, for a `begin … end` that only groups.
const GROUP: &str = "";

impl Parser {
    /// Such a statement, if one comes next.
    pub(super) fn extension(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Option<Id>> {
        let Some(keyword) = cursor.keyword().filter(|word| KEYWORDS.contains(word)) else {
            return Ok(None);
        };
        let place = cursor.require(keyword)?;
        let (constructor, fields) = match keyword {
            "repeat" => (
                "Loops::repeat",
                vec![self.until(cursor, "until")?, self.operand(cursor, Bexp)?],
            ),
            "for" => {
                let (variable, first) = self.initialised(cursor)?;
                cursor.require("to")?;
                let last = self.operand(cursor, Aexp)?;
                (
                    "Loops::for_",
                    vec![variable, first, last, self.body(cursor, "do")?],
                )
            }
            "abort" => ("Abort::abort", Vec::new()),
            "assert" => match (self.operand(cursor, Bexp)?, cursor.eat("before")) {
                (condition, Some(_)) => (
                    "Abort::assert_before",
                    vec![condition, self.statement(cursor)?],
                ),
                (condition, None) => ("Abort::assert", vec![condition]),
            },
            "protect" => ("Parallel::protect", vec![self.until(cursor, "end")?]),
            "begin" => match self.block(cursor)? {
                (GROUP, mut body) => return Ok(body.pop()),
                other => other,
            },
            "call" => ("Call::term", vec![self.name(cursor)?]),
            "raise" => ("Exceptions::raise", vec![self.name(cursor)?]),
            "try" => (
                "Exceptions::try_",
                vec![self.until(cursor, "catch")?, self.statement(cursor)?],
            ),
            "read" => ("Read::term", vec![self.variable(cursor)?]),
            "assume" => ("Specification::assume", vec![self.operand(cursor, Bexp)?]),
            "havoc" => ("Specification::havoc", vec![self.variable(cursor)?]),
            "writeln" => ("Write::line", Vec::new()),
            _ => return self.write(cursor, place, keyword == "print").map(Some),
        };
        Ok(Some(self.model.node(Stm, constructor, place, &fields)))
    }

    /// What follows `begin`: a block, or a statement with a handler.
    fn block(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<(&'static str, Vec<Id>)> {
        let (mut variables, mut procedures) = (Vec::new(), Vec::new());
        while cursor.keyword() == Some("var") {
            cursor.advance();
            variables.push(self.initialised(cursor)?);
            cursor.require(";")?;
        }
        while cursor.keyword() == Some("proc") {
            cursor.advance();
            let name = self.name(cursor)?;
            cursor.require("is")?;
            procedures.push((name, self.choice(cursor)?));
            cursor.require(";")?;
        }
        let declares = !variables.is_empty() || !procedures.is_empty();
        let body = self.sequence(
            cursor,
            if declares {
                &["end"]
            } else {
                &["end", "handle"]
            },
        )?;
        if cursor.eat("handle").is_some() {
            let exception = self.name(cursor)?;
            cursor.require(":")?;
            return Ok((
                "Exceptions::handle",
                vec![body, exception, self.until(cursor, "end")?],
            ));
        }
        cursor.require("end")?;
        if !declares {
            return Ok((GROUP, vec![body]));
        }
        Ok((
            "Block::term",
            vec![
                self.model.add(Node::Pairs(variables)),
                self.model.add(Node::Pairs(procedures)),
                body,
            ],
        ))
    }

    fn write(&mut self, cursor: &mut Cursor<'_>, keyword: Place, line: bool) -> syn::Result<Id> {
        let Some(Token {
            kind: Kind::Text(text),
            ..
        }) = cursor.peek()
        else {
            return self.output(cursor, keyword, line);
        };
        cursor.advance();
        let text = self.model.add(Node::Text(text.clone()));
        let constructor = if line {
            "Write::text_line"
        } else {
            "Write::text"
        };
        Ok(self.model.node(Stm, constructor, keyword, &[text]))
    }

    /// `x := a`
    fn initialised(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<(Id, Id)> {
        let variable = self.variable(cursor)?;
        self.becomes(cursor)?;
        Ok((variable, self.operand(cursor, Aexp)?))
    }

    /// A sequence, and the keyword that ends it.
    fn until(&mut self, cursor: &mut Cursor<'_>, end: &str) -> syn::Result<Id> {
        let body = self.sequence(cursor, &[end])?;
        cursor.require(end)?;
        Ok(body)
    }

    pub(super) fn name(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        let name = cursor
            .peek()
            .and_then(Token::name)
            .ok_or_else(|| cursor.expected("a name"))?;
        cursor.advance();
        Ok(self.model.add(Node::Name(name.to_owned())))
    }
}
