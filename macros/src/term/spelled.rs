//! The spellings of the extended language that no `#[syntax]` declares. Some are rewritten to other
//! tokens. The rest have rules here, whose constructors are in the library's `syntax/spelled.rs`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::token::{Kind, Token};

/// The rules, in the format of a fragment's summary. The token ``
/// `var `` cannot be written: [`respell`] makes it from a `var` within braces.
pub(super) const RULES: &str = "\
routine Stm Prefix 0 Header Stm '; Stm
declare Stm Prefix 0 '`var ( Var ( '[ Aexp '] )? ( ':= Aexp )? ,, )* '; Stm
add_to Stm Default 0 Var '[ Aexp '] '+= Aexp
subtract_from Stm Default 0 Var '[ Aexp '] '-= Aexp
multiply_by Stm Default 0 Var '[ Aexp '] '*= Aexp";

/// The tokens that can follow a statement. Before one, `--` or `++` is an update and not two signs.
const AFTER_A_STATEMENT: [&str; 14] = [
    ";", ",", "[]", "do", "else", "while", "until", "end", "od", "fi", "catch", "handle", "or",
    "par",
];

/// A routine's header, such as `fun f(x, var y)`.
pub(super) struct Header {
    name: String,
    is_function: bool,
    /// Each parameter's name, the name of its `Passing` variant, and whether it has `[]`.
    parameters: Vec<(String, &'static str, bool)>,
}

impl Header {
    pub(super) fn expand(&self, krate: &TokenStream) -> TokenStream {
        let parameters = self.parameters.iter().map(|(name, passing, is_array)| {
            let (passing, array) = (
                Ident::new(passing, Span::call_site()),
                is_array.then(|| quote!(.array())),
            );
            quote!(#krate::kernel::Parameter::new(#name, #krate::kernel::Passing::#passing) #array)
        });
        let (name, kind) = (
            &self.name,
            if self.is_function {
                quote!(function)
            } else {
                quote!(procedure)
            },
        );
        quote!(#krate::kernel::Header::#kind(#name, [#(#parameters),*]))
    }

    /// Parses a header at the start of `tokens`, if there is one, and returns how many tokens it
    /// used.
    fn read(tokens: &[Token]) -> syn::Result<Option<(Self, usize)>> {
        let text = |at: usize| tokens.get(at).and_then(Token::text).unwrap_or_default();
        let is_name = |at: usize| tokens.get(at).is_some_and(Token::is_name);
        let is_function = ["fun", "function"].contains(&text(0));
        if !((is_function || ["proc", "procedure"].contains(&text(0)))
            && is_name(1)
            && text(2) == "(")
        {
            return Ok(None);
        }
        let (mut parameters, mut carried, mut at) = (Vec::new(), "Value", 3);
        while text(at) != ")" {
            let marked = match text(at) {
                "val" => Some("Value"),
                "var" | "ref" => Some("Reference"),
                "res" => Some("Result"),
                _ => None,
            };
            let marked = marked.filter(|_| is_name(at + 1));
            at += usize::from(marked.is_some());
            carried = marked
                .filter(|passing| *passing != "Reference")
                .unwrap_or(carried);
            if !is_name(at) {
                return Err(tokens[at].place.error("expected a parameter"));
            }
            let is_array = text(at + 1) == "[]";
            parameters.push((text(at).to_owned(), marked.unwrap_or(carried), is_array));
            at += 1 + usize::from(is_array);
            match text(at) {
                "," => at += 1,
                ")" => {}
                _ => return Err(tokens[at].place.error("expected `,` or `)`")),
            }
        }
        let (name, length) = (
            text(1).to_owned(),
            at + 1 + usize::from(text(at + 1) == "is"),
        );
        Ok(Some((
            Self {
                name,
                is_function,
                parameters,
            },
            length,
        )))
    }
}

/// Rewrites the extended language's spellings to the tokens that the rules expect.
pub(super) fn respell(written: Vec<Token>) -> syn::Result<Vec<Token>> {
    let (mut tokens, mut rest, mut braces) = (Vec::<Token>::new(), written.into_iter(), 0_usize);
    while let ahead @ [first, ..] = rest.as_slice() {
        let text = |at: usize| ahead.get(at).and_then(Token::text).unwrap_or_default();
        let (symbol, place) = (|text: &str| Kind::Symbol(text.to_owned()), first.place);
        let ends_statement = |token: &Token| {
            token.is_closing_bracket() || AFTER_A_STATEMENT.iter().any(|it| token.is(it))
        };
        let has_name = ahead.get(1).is_some_and(Token::is_name);
        braces = (braces + usize::from(first.is("{"))).saturating_sub(usize::from(first.is("}")));
        let (taken, meant) = match (Header::read(ahead)?, text(0)) {
            (Some((header, length)), _) => (length, vec![Kind::Header(header)]),
            (_, "var") if braces > 0 && has_name => (1, vec![symbol("`var")]),
            (_, "call") if has_name && text(2) == "(" => (1, Vec::new()),
            (_, "[]")
                if tokens
                    .last()
                    .is_some_and(|last| last.is(":=") || last.is("=")) =>
            {
                (1, vec![symbol("["), symbol("]")])
            }
            (_, sign @ ("+" | "-"))
                if text(1) == sign && ahead.get(2).is_none_or(ends_statement) =>
            {
                (
                    2,
                    vec![symbol(&format!("{sign}=")), Kind::Numeral("1".to_owned())],
                )
            }
            _ => {
                tokens.extend(rest.next());
                continue;
            }
        };
        rest.nth(taken - 1);
        tokens.extend(meant.into_iter().map(|kind| Token { kind, place }));
    }
    Ok(tokens)
}
