//! `function f(x) = a; {P} S {Q}`, or `[P] S [Q]`.

use proc_macro2::Delimiter;
use quote::{format_ident, quote};
use syn::Ident;

use super::Parser;
use super::builder::Sort::{Aexp, Bexp};
use super::cursor::Cursor;
use super::token::{Group, Kind, Token};

impl Parser {
    pub(super) fn triple(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Ident> {
        let mut functions = Vec::new();
        while cursor.eat("function").is_some() {
            functions.push(self.function(cursor)?);
        }
        let start = cursor.expected("a precondition, in `{ }` or `[ ]`");
        let Some((first, rest)) = cursor.take_rest().split_first() else {
            return Err(start);
        };
        let (constructor, pre) = match &first.kind {
            Kind::Group(pre) if pre.delimiter == Delimiter::Brace => {
                (format_ident!("partial"), pre)
            }
            Kind::Group(pre) if pre.delimiter == Delimiter::Bracket => {
                (format_ident!("total"), pre)
            }
            _ => return Err(start),
        };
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
        let (post, krate) = (self.condition(post)?, self.builder.krate.clone());
        Ok(self.builder.bind(quote!(_), quote!(#krate::logic::Triple::#constructor(#pre, &#program, #post)#(.with_function(#functions))*)))
    }

    fn function(&mut self, cursor: &mut Cursor<'_>) -> syn::Result<Ident> {
        let name = self.name(cursor)?;
        let parameters = match cursor.peek().map(|token| &token.kind) {
            Some(Kind::Group(group)) if group.delimiter == Delimiter::Parenthesis => {
                self.list(group, Self::variable)?
            }
            _ => return Err(cursor.expected("the parameters, in `( )`")),
        };
        cursor.advance();
        cursor.require("=")?;
        let (body, krate) = (self.operand(cursor, Aexp)?, self.builder.krate.clone());
        cursor.eat(";");
        Ok(self.builder.bind(
            quote!(_),
            quote!(#krate::logic::Function::new(#name, #parameters, #body)),
        ))
    }

    fn condition(&mut self, group: &Group) -> syn::Result<Ident> {
        let mut inside = Cursor::inside(group);
        let condition = self.operand(&mut inside, Bexp)?;
        inside.finish("an operator")?;
        Ok(condition)
    }
}
