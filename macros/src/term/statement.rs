//! Statements, in the textbook's spelling and in Rust's.

use proc_macro2::Delimiter;
use syn::Ident;

use super::builder::Sort::{Aexp, Bexp, Stm};
use super::cursor::Cursor;
use super::expression::compound;
use super::token::{Kind, Token};
use super::{Parser, Place};

impl Parser {
    /// All that is left of the cursor. Nothing at all is `skip`.
    pub(super) fn sequence(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Ident> {
        let mut statements = Vec::new();
        while cursor.peek().is_some() {
            let statement = self.statement(cursor)?;
            statements.push((statement, cursor.place()));
            let after_brace = cursor
                .previous()
                .is_some_and(|last| last.is_group(Delimiter::Brace));
            if cursor.eat(";").is_none() && !after_brace {
                cursor.finish("`;`")?;
            }
        }
        let Some((last, _)) = statements.pop() else {
            return Ok(self.builder.node(Stm, "Skip::term", cursor.place(), &[]));
        };
        Ok(statements.iter().rfold(last, |rest, (first, place)| {
            self.builder.node(Stm, "Seq::term", *place, &[first, &rest])
        }))
    }

    fn statement(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Ident> {
        let Some(token) = cursor.peek() else {
            return Err(cursor.expected(Stm.describe()));
        };
        let place = token.place;
        let assigns = cursor
            .peek_second()
            .and_then(Token::text)
            .is_some_and(is_assignment);
        if cursor.eat("skip").is_some() {
            return Ok(self.builder.node(Stm, "Skip::term", place, &[]));
        }
        if cursor.eat("if").is_some() {
            return self.conditional(cursor, place);
        }
        if cursor.eat("while").is_some() {
            let condition = self.operand(cursor, Bexp)?;
            let body = self.body(cursor, "do")?;
            return Ok(self
                .builder
                .node(Stm, "WhileDo::term", place, &[&condition, &body]));
        }
        match &token.kind {
            Kind::Word(name) if token.name().is_some() => {
                let variable = self.builder.variable(name);
                cursor.advance();
                self.assignment(cursor, &variable)
            }
            Kind::Splice(value) if assigns => {
                let variable = self.builder.spliced_variable(value, place);
                cursor.advance();
                self.assignment(cursor, &variable)
            }
            Kind::Splice(value) => {
                cursor.advance();
                Ok(self.builder.splice(Stm, value, place))
            }
            Kind::Group(group) if group.delimiter != Delimiter::Bracket => {
                cursor.advance();
                self.sequence(&mut Cursor::inside(group))
            }
            _ => Err(cursor.expected(Stm.describe())),
        }
    }

    fn conditional(&mut self, cursor: &mut Cursor<'_>, place: Place) -> syn::Result<Ident> {
        let condition = self.operand(cursor, Bexp)?;
        let yes = self.body(cursor, "then")?;
        if cursor.eat("else").is_none() {
            return Ok(self
                .builder
                .node(Stm, "IfThen::term", place, &[&condition, &yes]));
        }
        let no = self.statement(cursor)?;
        Ok(self
            .builder
            .node(Stm, "If::term", place, &[&condition, &yes, &no]))
    }

    /// One statement after `keyword`, which may be left out before a brace.
    fn body(&mut self, cursor: &mut Cursor<'_>, keyword: &str) -> syn::Result<Ident> {
        let braced = cursor
            .peek()
            .is_some_and(|next| next.is_group(Delimiter::Brace));
        if !braced && cursor.eat(keyword).is_none() {
            return Err(cursor.expected(&format!("`{keyword}` or `{{`")));
        }
        self.statement(cursor)
    }

    fn assignment(&mut self, cursor: &mut Cursor<'_>, variable: &Ident) -> syn::Result<Ident> {
        let place = cursor.place();
        let symbol = cursor.peek().and_then(Token::text);
        let Some(symbol) = symbol.filter(|symbol| is_assignment(symbol)) else {
            return Err(cursor.expected("`:=`"));
        };
        if symbol == "=" && self.textbook {
            return Err(
                place.error("this program assigns with `:=`, so `=` only compares: write `:=`")
            );
        }
        cursor.advance();
        let mut value = self.operand(cursor, Aexp)?;
        if let Some(operator) = compound(symbol) {
            let name = self.builder.copy(variable);
            let old = self.builder.node(Aexp, "Variable::term", place, &[&name]);
            value = self.builder.node(Aexp, operator, place, &[&old, &value]);
        }
        Ok(self
            .builder
            .node(Stm, "Assign::term", place, &[variable, &value]))
    }
}

fn is_assignment(symbol: &str) -> bool {
    matches!(symbol, ":=" | "=") || compound(symbol).is_some()
}
