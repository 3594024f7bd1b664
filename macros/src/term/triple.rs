//! `function f(x) = a; {P} S {Q}`, or `[P] S [Q]`.

use proc_macro2::Delimiter;

use super::Parser;
use super::cursor::Cursor;
use super::model::Sort::{Aexp, Bexp};
use super::model::{Id, Node};
use super::token::{Group, Kind, Token};

impl Parser {
    pub(super) fn triple(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        let mut functions = Vec::new();
        while cursor.eat("function").is_some() {
            functions.push(self.function(cursor)?);
        }
        let start = cursor.expected("a precondition, in `{ }` or `[ ]`");
        let Some((first, rest)) = cursor.take_rest().split_first() else {
            return Err(start);
        };
        let pre = match &first.kind {
            Kind::Group(pre) if matches!(pre.delimiter, Delimiter::Brace | Delimiter::Bracket) => {
                pre
            }
            _ => return Err(start),
        };
        let is_total = pre.delimiter == Delimiter::Bracket;
        let (program, post) =
            match rest.split_last() {
                Some((
                    Token {
                        kind: Kind::Group(post),
                        ..
                    },
                    program,
                )) if post.delimiter == pre.delimiter => (program, post),
                _ => return Err(rest.last().unwrap_or(first).place.error(
                    "expected a postcondition after this, in the same brackets as the precondition",
                )),
            };
        let pre = self.condition(pre)?;
        let program = self.sequence(&mut Cursor::new(program, None), &[])?;
        let parts = [pre, program, self.condition(post)?];
        Ok(self.model.add(Node::Triple {
            is_total,
            parts,
            functions,
        }))
    }

    fn function(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Id> {
        let name = self.name(cursor)?;
        let parameters = match cursor.peek().map(|token| &token.kind) {
            Some(Kind::Group(group)) if group.delimiter == Delimiter::Parenthesis => {
                self.list(group, Self::variable)?
            }
            _ => return Err(cursor.expected("the parameters, in `( )`")),
        };
        cursor.advance();
        cursor.require("=")?;
        let body = self.operand(cursor, Aexp)?;
        cursor.eat(";");
        Ok(self.model.add(Node::Function([name, parameters, body])))
    }

    fn condition(&mut self, group: &Group) -> syn::Result<Id> {
        let mut inside = Cursor::inside(group);
        let condition = self.operand(&mut inside, Bexp)?;
        inside.finish("an operator")?;
        Ok(condition)
    }
}
