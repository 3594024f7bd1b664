//! Regroups Rust's tokens as While's.

use proc_macro2::{Delimiter, Literal, Punct, Spacing, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::Lit;
use syn::ext::IdentExt;

use super::Place;

pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) place: Place,
}

pub(super) enum Kind {
    Word(String),
    Symbol(String),
    /// In decimal, however it was written.
    Numeral(String),
    Text(String),
    /// The Rust expression after a `#`.
    Splice(TokenStream),
    Group(Group),
}

pub(super) struct Group {
    pub(super) delimiter: Delimiter,
    pub(super) tokens: Vec<Token>,
    pub(super) close: Place,
}

const RESERVED: [&str; 11] = [
    "skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or",
];

const PAIRS: [&str; 12] = [
    ":=", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=",
];

impl Token {
    /// The text of a word or a symbol.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(text) | Kind::Symbol(text) => Some(text),
            _ => None,
        }
    }

    /// The text of a word that can name a variable.
    pub(super) fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(word) if !RESERVED.contains(&word.as_str()) => Some(word),
            _ => None,
        }
    }

    pub(super) fn is_group(&self, delimiter: Delimiter) -> bool {
        matches!(&self.kind, Kind::Group(group) if group.delimiter == delimiter)
    }

    pub(super) fn describe(&self) -> String {
        match &self.kind {
            Kind::Word(text) | Kind::Symbol(text) | Kind::Numeral(text) => format!("`{text}`"),
            Kind::Text(_) => "a string".to_owned(),
            Kind::Splice(_) => "a splice".to_owned(),
            Kind::Group(group) => match group.delimiter {
                Delimiter::Brace => "`{`".to_owned(),
                Delimiter::Bracket => "`[`; While has no arrays".to_owned(),
                Delimiter::Parenthesis | Delimiter::None => "`(`".to_owned(),
            },
        }
    }
}

pub(super) fn lex(stream: TokenStream) -> syn::Result<Vec<Token>> {
    let mut trees = stream.into_iter().peekable();
    let mut tokens = Vec::new();
    while let Some(tree) = trees.next() {
        let mut place = Place::at(tree.span());
        let kind = match tree {
            TokenTree::Ident(word) => Kind::Word(word.unraw().to_string()),
            TokenTree::Literal(literal) => literal_kind(literal)?,
            TokenTree::Group(group) => Kind::Group(Group {
                delimiter: group.delimiter(),
                tokens: lex(group.stream())?,
                close: Place::at(group.span_close()),
            }),
            TokenTree::Punct(hash) if hash.as_char() == '#' => {
                let Some(spliced) = trees.next_if(can_be_spliced) else {
                    return Err(place.error("a splice is `#name` or `#(expression)`"));
                };
                place.last = spliced.span();
                Kind::Splice(bracketed(spliced))
            }
            TokenTree::Punct(first) => {
                let mut symbol = first.to_string();
                if let Some(second) = trees.next_if(|next| forms_pair(&first, next)) {
                    symbol += &second.to_string();
                    place.last = second.span();
                }
                let is_arrow = |next: &TokenTree| symbol == "==" && next.to_string() == ">";
                if let Some(head) = trees.next_if(is_arrow) {
                    (symbol, place.last) = ("==>".to_owned(), head.span());
                }
                Kind::Symbol(symbol)
            }
        };
        tokens.push(Token { kind, place });
    }
    Ok(tokens)
}

pub(super) fn has_symbol(tokens: &[Token], symbol: &str) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Group(group) => has_symbol(&group.tokens, symbol),
        _ => token.text() == Some(symbol),
    })
}

fn can_be_spliced(tree: &TokenTree) -> bool {
    match tree {
        TokenTree::Ident(_) => true,
        TokenTree::Group(group) => {
            matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
        }
        _ => false,
    }
}

/// rustc ignores the invisible group around another macro's `$expr`, so it gets real brackets.
fn bracketed(spliced: TokenTree) -> TokenStream {
    match spliced {
        TokenTree::Group(group) => {
            let inside = group.stream();
            quote_spanned!(group.span()=> (#inside))
        }
        name => name.into(),
    }
}

fn forms_pair(first: &Punct, next: &TokenTree) -> bool {
    let TokenTree::Punct(second) = next else {
        return false;
    };
    // `:=` is no token of Rust's, so the body of a `macro_rules!` passes it on in two.
    let touch = first.spacing() == Spacing::Joint || first.as_char() == ':';
    touch && PAIRS.contains(&format!("{first}{second}").as_str())
}

fn literal_kind(literal: Literal) -> syn::Result<Kind> {
    let place = Place::at(literal.span());
    match Lit::new(literal) {
        Lit::Str(text) => Ok(Kind::Text(text.value())),
        Lit::Int(int) if int.suffix().is_empty() => {
            Ok(Kind::Numeral(int.base10_digits().to_owned()))
        }
        Lit::Int(int) => Err(place.error(format!(
            "While's integers are unbounded, so a numeral takes no suffix: remove `{}`",
            int.suffix()
        ))),
        Lit::Float(_) => Err(place.error("While's numbers are integers, and this is not one")),
        _ => Err(place.error("While's literals are integers, and strings in double quotes")),
    }
}
