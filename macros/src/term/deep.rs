//! The expansion that builds a term: one `let` a node, so that a long program is not a deep Rust
//! expression.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Ident;

use super::model::{Id, Model, Node, Sort, Spliced};

pub(super) struct Deep {
    pub(super) krate: TokenStream,
    pub(super) language: TokenStream,
}

impl ToTokens for Id {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        format_ident!("node{}", self.0, span = Span::mixed_site()).to_tokens(tokens);
    }
}

impl Deep {
    pub(super) fn expand(&self, model: &Model, root: Id) -> TokenStream {
        let Self { krate, language } = self;
        let bindings = model.nodes.iter().enumerate().map(|(number, node)| {
            let sort = match node {
                Node::Construct(sort, ..) | Node::Splice(Spliced::Term(sort), ..) => Some(*sort),
                Node::Splice(Spliced::Output { .. }, ..) => Some(Sort::Stm),
                _ => None,
            };
            let ty = sort
                .map(type_name)
                .map_or(quote!(_), |sort| quote!(#krate::#sort<#language>));
            let (name, value) = (Id(number), self.value(node));
            quote!(let #name: #ty = #value;)
        });
        quote!({ #(#bindings)* #root })
    }

    fn value(&self, node: &Node) -> TokenStream {
        let Self { krate, language } = self;
        match node {
            // If the language lacks the fragment, the error is at `place`.
            Node::Construct(_, constructor, place, fields) => {
                let (span, krate) = (place.first, self.crate_at(place.first));
                let path = constructor.split("::").map(|part| Ident::new(part, span));
                quote_spanned!(span=> #krate::fragments #(::#path)*(#(#fields),*))
            }
            Node::Splice(spliced, value, place) => {
                let (splice, arguments) = match spliced {
                    Spliced::Term(sort) => {
                        let splice = format_ident!("Splice{}", type_name(*sort));
                        (quote!(#splice::<#language>), value.clone())
                    }
                    Spliced::Variable => (quote!(SpliceVar), value.clone()),
                    Spliced::Output { is_line } => {
                        (quote!(SpliceOutput::<#language>), quote!(#value, #is_line))
                    }
                };
                let krate = self.crate_at(place.last);
                quote_spanned!(place.last=> #krate::__private::#splice::splice(&#arguments))
            }
            Node::Variable(name) => quote!(#krate::Var::new(#name)),
            Node::Name(name) => quote!(#krate::Name::new(#name)),
            Node::Text(text) => quote!(::std::string::String::from(#text)),
            Node::Integer(decimal) => match decimal.parse::<i64>() {
                Ok(word) => quote!(<#krate::Int as ::core::convert::From<i64>>::from(#word)),
                Err(_) => quote!(#krate::__private::numeral(#decimal)),
            },
            Node::List(items) => quote!(::std::vec![#(#items),*]),
            Node::Pairs(pairs) => {
                let pairs = pairs.iter().map(|(name, term)| quote!((#name, #term)));
                quote!(::std::vec![#(#pairs),*])
            }
            Node::Copy(original) => quote!(::core::clone::Clone::clone(&#original)),
            Node::Function([name, parameters, body]) => {
                quote!(#krate::logic::Function::new(#name, #parameters, #body))
            }
            Node::Triple {
                is_total,
                parts: [pre, program, post],
                functions,
            } => {
                let constructor = if *is_total {
                    quote!(total)
                } else {
                    quote!(partial)
                };
                quote!(#krate::logic::Triple::#constructor(#pre, &#program, #post)#(.with_function(#functions))*)
            }
        }
    }

    /// `$crate`, still resolving as it did, but shown at `span` in errors.
    fn crate_at(&self, span: Span) -> TokenStream {
        let moved = self.krate.clone().into_iter().map(|mut token| {
            token.set_span(token.span().located_at(span));
            token
        });
        moved.collect()
    }
}

fn type_name(sort: Sort) -> Ident {
    let name = match sort {
        Sort::Aexp => "Aexp",
        Sort::Bexp => "Bexp",
        Sort::Stm => "Stm",
    };
    Ident::new(name, Span::call_site())
}
