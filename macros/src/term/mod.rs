//! `stm!`, `aexp!`, `bexp!`, `triple!` and `shallow!`: While's syntax in Rust's tokens.

mod cursor;
mod deep;
mod expression;
mod extension;
pub(crate) mod function;
mod model;
mod shallow;
mod statement;
mod token;
mod triple;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::parse::{ParseStream, Parser as _};
use syn::{Ident, Token, Type};

use cursor::Cursor;
use deep::Deep;
use model::{Model, Sort};

/// Expands `[$crate] Sort`, an optional `in Language;`, and the While text.
pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let header = |input: ParseStream<'_>| {
        let krate = crate::crate_path(input)?;
        let sort: Ident = input.parse()?;
        let language = language(input)?.unwrap_or_else(|| quote!(#krate::While));
        Ok((Deep { krate, language }, sort, input.parse()?))
    };
    let (deep, sort, text) = header.parse2(input)?;

    let tokens = token::lex(text)?;
    let mut parser = Parser::new(&tokens);
    let mut cursor = Cursor::new(&tokens, None);
    let term = match sort.to_string().as_str() {
        "Aexp" => parser.operand(&mut cursor, Sort::Aexp)?,
        "Bexp" => parser.operand(&mut cursor, Sort::Bexp)?,
        "Triple" => parser.triple(&mut cursor)?,
        _ => parser.sequence(&mut cursor, &[])?,
    };
    cursor.finish("an operator")?;
    Ok(deep.expand(&parser.model, term))
}

struct Parser {
    model: Model,
    /// Whether the text has a `:=`, after which `=` only compares.
    textbook: bool,
}

impl Parser {
    fn new(tokens: &[token::Token]) -> Self {
        Self {
            model: Model::default(),
            textbook: token::has_symbol(tokens, ":="),
        }
    }
}

fn language(input: ParseStream<'_>) -> syn::Result<Option<TokenStream>> {
    // `in` is also a good name for a While variable, but no name can follow a variable.
    let starts_type = input.peek2(Ident)
        || input.peek2(Token![_])
        || input.peek2(Token![::])
        || input.peek2(Token![crate])
        || input.peek2(Token![self])
        || input.peek2(Token![Self])
        || input.peek2(Token![super])
        || input.peek2(syn::token::Group);
    if !(input.peek(Token![in]) && starts_type) {
        return Ok(None);
    }
    input.parse::<Token![in]>()?;
    let language: Type = input.parse()?;
    input.parse::<Token![;]>()?;
    Ok(Some(quote!(#language)))
}

/// A run of the user's tokens. Stable Rust cannot join spans, so this keeps both ends.
#[derive(Clone, Copy)]
struct Place {
    first: Span,
    last: Span,
}

impl Place {
    fn at(span: Span) -> Self {
        Self {
            first: span,
            last: span,
        }
    }

    fn to(self, end: Self) -> Self {
        Self {
            first: self.first,
            last: end.last,
        }
    }

    fn error(self, message: impl std::fmt::Display) -> syn::Error {
        let (first, last) = (Ident::new("a", self.first), Ident::new("z", self.last));
        syn::Error::new_spanned(quote!(#first #last), message)
    }
}
