//! `stm!`, `aexp!`, `bexp!`, `triple!` and `shallow!`: a language's syntax in Rust's tokens.
//!
//! [`survey`] fetches the language's notation, and [`grammar`] builds a table from it. [`parser`]
//! follows that table, [`draft`] resolves the sorts of splices, and [`deep`] or [`shallow`]
//! generates Rust.

mod cursor;
mod deep;
mod draft;
pub(crate) mod function;
mod grammar;
mod lookahead;
mod model;
mod moves;
mod parser;
mod rule;
mod shallow;
mod spelled;
pub(crate) mod survey;
mod token;
mod triple;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;
use syn::parse::{ParseStream, Parser as _};

use crate::summand::{Summand, Summary};
use deep::Deep;
use grammar::Grammar;
use parser::Parser;
use rule::Sort;

/// Expands `[$crate] Sort language { text }`, followed by the summaries that [`survey`] requested.
pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let parts = |input: ParseStream<'_>| {
        let krate = crate::crate_path(input)?;
        let (sort, language): (Ident, _) = (input.parse()?, input.parse()?);
        let text: proc_macro2::Group = input.parse()?;
        Ok((Deep { krate, language }, sort, text, answers(input)?))
    };
    let (deep, sort, text, answers) = parts.parse2(input)?;

    let (sort, grammar) = (sort.to_string(), Grammar::new(&answers));
    let tokens = token::lex(text.stream(), &grammar)?;
    let mut parser = Parser::new(&grammar, &tokens);
    let term = match sort.as_str() {
        "Triple" => parser.triple()?,
        sort => parser.whole(Sort::named(sort))?,
    };
    Ok(deep.expand(&parser.model, term))
}

/// Parses the summaries that the hidden macros appended, as a list of fragments for each language.
fn answers(input: ParseStream<'_>) -> syn::Result<Vec<Vec<Summary>>> {
    let mut languages = Vec::new();
    while !input.is_empty() {
        // Skip a fragment's summary, which appears if a type parameter happens to have a fragment's
        // name.
        if let Summand::Language(fragments) = input.parse()? {
            languages.push(fragments);
        }
    }
    Ok(languages)
}

/// The span of a range of the user's tokens. Stable Rust cannot join spans, so this keeps both
/// ends.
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
