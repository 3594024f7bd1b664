//! The lexer, which regroups Rust's tokens into the language's. It flattens groups into bracket
//! tokens, since rules may contain brackets.

use proc_macro2::{Delimiter, Literal, Spacing, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::Lit;
use syn::ext::IdentExt;

use super::Place;
use super::grammar::Grammar;
use super::spelled::{Header, respell};

pub(super) struct Token {
    pub(super) kind: Kind,
    /// The token's span. For an opening bracket it covers the whole group.
    pub(super) place: Place,
}

pub(super) enum Kind {
    Word(String),
    Symbol(String),
    /// A numeral in decimal, however it was written.
    Numeral(String),
    Text(String),
    /// The Rust expression after a `#`.
    Splice(TokenStream),
    /// All of a routine's header, in the extended language.
    Header(Header),
}

/// Words that never name a variable.
const RESERVED: [&str; 11] = [
    "skip", "if", "then", "else", "while", "do", "true", "false", "not", "and", "or",
];

/// The tokens for the invisible group around another macro's `$expr`. No rule can contain them.
pub(super) const INVISIBLE: (&str, &str) = ("`(", "`)");

impl Token {
    /// The text of a word or a symbol.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Word(text) | Kind::Symbol(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn is(&self, text: &str) -> bool {
        self.text() == Some(text)
    }

    /// Whether it is a word that can name a variable.
    pub(super) fn is_name(&self) -> bool {
        matches!(&self.kind, Kind::Word(word) if !RESERVED.contains(&word.as_str()))
    }

    pub(super) fn is_splice(&self) -> bool {
        matches!(self.kind, Kind::Splice(_))
    }

    pub(super) fn is_closing_bracket(&self) -> bool {
        self.text()
            .is_some_and(|text| [")", "]", "}", INVISIBLE.1].contains(&text))
    }

    pub(super) fn describe(&self) -> String {
        match &self.kind {
            Kind::Word(text) | Kind::Symbol(text) | Kind::Numeral(text) => {
                format!("`{}`", text.trim_start_matches('`'))
            }
            Kind::Text(_) => "a string".to_owned(),
            Kind::Splice(_) => "a splice".to_owned(),
            Kind::Header(_) => "a routine".to_owned(),
        }
    }
}

pub(super) fn lex(stream: TokenStream, grammar: &Grammar<'_>) -> syn::Result<Vec<Token>> {
    let (mut lexer, mut trees) = (Lexer::new(grammar), stream.into_iter());
    // For each group that is open, its closing bracket and what follows that.
    let mut outer = Vec::new();
    loop {
        let Some(tree) = trees.next() else {
            let Some((close, span, rest)) = outer.pop() else {
                lexer.end_run();
                return if grammar.is_extended {
                    respell(lexer.tokens)
                } else {
                    Ok(lexer.tokens)
                };
            };
            lexer.punctuation(close, span, span, Spacing::Alone);
            trees = rest;
            continue;
        };
        let mut place = Place::at(tree.span());
        let kind = match tree {
            TokenTree::Ident(word) => Kind::Word(word.unraw().to_string()),
            TokenTree::Literal(literal) => literal_kind(literal)?,
            TokenTree::Punct(hash) if hash.as_char() == '#' => {
                let Some(spliced) = trees.next().filter(can_be_spliced) else {
                    return Err(place.error("a splice is `#name` or `#(expression)`"));
                };
                place.last = spliced.span();
                Kind::Splice(bracketed(spliced))
            }
            TokenTree::Punct(mark) => {
                lexer.punctuation(&mark.to_string(), mark.span(), mark.span(), mark.spacing());
                continue;
            }
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::None => INVISIBLE,
                };
                lexer.punctuation(open, group.span_open(), group.span(), Spacing::Alone);
                let rest = std::mem::replace(&mut trees, group.stream().into_iter());
                outer.push((close, group.span_close(), rest));
                continue;
            }
        };
        lexer.end_run();
        lexer.tokens.push(Token { kind, place });
    }
}

struct Lexer<'a> {
    symbols: Vec<&'a str>,
    tokens: Vec<Token>,
    /// The punctuation since the last token of another kind.
    run: Vec<Mark>,
}

/// One character of punctuation.
struct Mark {
    text: String,
    span: Span,
    /// The span that an error about it points at.
    shown: Span,
    spacing: Spacing,
}

impl<'a> Lexer<'a> {
    fn new(grammar: &Grammar<'a>) -> Self {
        Self {
            symbols: grammar.long_symbols(),
            tokens: Vec::new(),
            run: Vec::new(),
        }
    }

    fn punctuation(&mut self, text: &str, span: Span, shown: Span, spacing: Spacing) {
        self.run.push(Mark {
            text: text.to_owned(),
            span,
            shown,
            spacing,
        });
    }

    /// Splits the pending punctuation into the longest symbols that the grammar has.
    fn end_run(&mut self) {
        let mut rest = &self.run[..];
        while let [first, ..] = rest {
            let fitting = self
                .symbols
                .iter()
                .filter(|symbol| starts_with(rest, symbol));
            let (text, length) = match fitting.max_by_key(|symbol| symbol.len()) {
                Some(symbol) => (*symbol, symbol.len()),
                None => (first.text.as_str(), 1),
            };
            self.tokens.push(Token {
                kind: Kind::Symbol(text.to_owned()),
                place: Place::at(first.shown).to(Place::at(rest[length - 1].shown)),
            });
            rest = &rest[length..];
        }
        self.run.clear();
    }
}

fn starts_with(run: &[Mark], symbol: &str) -> bool {
    let Some(marks) = run.get(..symbol.len()) else {
        return false;
    };
    // These two are not Rust tokens, so a macro that generates them may put spaces inside.
    let may_be_spaced = matches!(symbol, ":=" | "==>");
    marks
        .iter()
        .zip(symbol.bytes())
        .all(|(mark, byte)| mark.text.as_bytes() == [byte])
        && (may_be_spaced || marks.windows(2).all(|pair| touch(&pair[0], &pair[1])))
}

/// Whether two marks are adjacent. A `macro_rules!` body loses `Spacing::Joint`, so this also
/// compares source positions.
fn touch(first: &Mark, second: &Mark) -> bool {
    let (end, start) = (first.span.unwrap().end(), second.span.unwrap().start());
    first.spacing == Spacing::Joint || (end.line(), end.column()) == (start.line(), start.column())
}

pub(super) fn can_be_spliced(tree: &TokenTree) -> bool {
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
