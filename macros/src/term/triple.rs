//! Parses a Hoare triple: `function f(x) = a; {P} S {Q}`, or `[P] S [Q]`.

use super::cursor::Cursor;
use super::draft::leaf;
use super::model::{Id, Spliced, TermNode};
use super::moves::is_data;
use super::parser::Parser;
use super::rule::{Item, Sort};
use super::token::Token;

impl<'a> Parser<'a> {
    pub(super) fn triple(&mut self) -> syn::Result<Id> {
        let mut functions = Vec::new();
        while self.cursor.eat("function") {
            functions.push(self.function()?);
        }
        let brackets @ (open, _) = match self.cursor.text(0) {
            Some("{") => ("{", "}"),
            Some("[") => ("[", "]"),
            _ => return Err(self.cursor.expected("a precondition, in `{ }` or `[ ]`")),
        };
        let (all, pre) = (self.cursor.rest(), self.condition(brackets)?);
        let rest = self.cursor.rest();
        let Some(start_of_post) = start_of_last_group(rest, brackets) else {
            return Err(rest.last().unwrap_or(&all[0]).place.error(
                "expected a postcondition after this, in the same brackets as the precondition",
            ));
        };
        // The postcondition is cut off first, as a brace could also start a statement.
        let (program, post) = rest.split_at(start_of_post);
        self.cursor = Cursor::new(self.grammar, program);
        let program = self.whole(Sort::Stm)?;
        self.cursor = Cursor::new(self.grammar, post);
        let parts = [pre, program, self.condition(brackets)?];
        Ok(self.model.add(TermNode::Triple {
            is_total: open == "[",
            parts,
            functions,
        }))
    }

    fn function(&mut self) -> syn::Result<Id> {
        let name = self.word(Item::Name, "a name")?;
        self.cursor.require("(", "the parameters, in `( )`")?;
        let mut parameters = Vec::new();
        while !self.cursor.eat(")") {
            parameters.push(self.word(Item::Var, "a variable")?);
            if !self.cursor.is_at_end() {
                self.cursor.require(",", "`,` or `)`")?;
            }
        }
        let parameters = self.model.add(TermNode::List(parameters));
        self.cursor.require("=", "`=`")?;
        let body = self.phrase(Sort::Aexp)?;
        self.cursor.eat(";");
        Ok(self.model.add(TermNode::Function([name, parameters, body])))
    }

    fn word(&mut self, item: Item<'a>, what: &str) -> syn::Result<Id> {
        let token = self.cursor.peek(0).filter(|token| is_data(token, item));
        let token = token.ok_or_else(|| self.cursor.expected(what))?;
        self.cursor.advance();
        Ok(self.model.add(leaf(token, Spliced::Field(item))))
    }

    fn condition(&mut self, (_, close): (&str, &str)) -> syn::Result<Id> {
        self.cursor.advance();
        let condition = self.phrase(Sort::Bexp)?;
        self.cursor.require(close, "an operator")?;
        Ok(condition)
    }
}

/// Where the group that ends the tokens starts, if it is in these brackets.
fn start_of_last_group(tokens: &[Token], (open, close): (&str, &str)) -> Option<usize> {
    tokens.last().filter(|last| last.is(close))?;
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        depth += i32::from(token.is(close)) - i32::from(token.is(open));
        depth == 0
    })
}
