//! The expansion: one `let` a node, so that a long program is not a deep Rust expression.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;

use super::Place;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Aexp,
    Bexp,
    Stm,
}

impl Sort {
    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::Aexp => "an integer expression",
            Self::Bexp => "a boolean expression",
            Self::Stm => "a statement",
        }
    }

    fn type_name(self) -> &'static str {
        match self {
            Self::Aexp => "Aexp",
            Self::Bexp => "Bexp",
            Self::Stm => "Stm",
        }
    }
}

pub(super) struct Builder {
    pub(super) krate: TokenStream,
    language: TokenStream,
    bindings: Vec<TokenStream>,
}

impl Builder {
    pub(super) fn new(krate: TokenStream, language: TokenStream) -> Self {
        Self {
            krate,
            language,
            bindings: Vec::new(),
        }
    }

    /// Calls a fragment's typed constructor, such as `Logic::not`. If the language lacks the
    /// fragment, the error is at `place`.
    pub(super) fn node(
        &mut self,
        sort: Sort,
        constructor: &str,
        place: Place,
        fields: &[&Ident],
    ) -> Ident {
        let span = place.first;
        let krate = self.crate_at(span);
        let path = constructor.split("::").map(|part| Ident::new(part, span));
        let call = quote_spanned!(span=> #krate::fragments #(::#path)*(#(#fields),*));
        self.bind_term(sort, call)
    }

    pub(super) fn splice(&mut self, sort: Sort, value: &TokenStream, place: Place) -> Ident {
        let (splice, language) = (format_ident!("Splice{}", sort.type_name()), &self.language);
        let call = self.splice_call(quote!(#splice::<#language>), value, place);
        self.bind_term(sort, call)
    }

    pub(super) fn spliced_variable(&mut self, value: &TokenStream, place: Place) -> Ident {
        let call = self.splice_call(quote!(SpliceVar), value, place);
        self.bind(quote!(_), call)
    }

    pub(super) fn variable(&mut self, name: &str) -> Ident {
        let krate = &self.krate;
        self.bind(quote!(_), quote!(#krate::Var::new(#name)))
    }

    pub(super) fn name(&mut self, name: &str) -> Ident {
        let krate = &self.krate;
        self.bind(quote!(_), quote!(#krate::Name::new(#name)))
    }

    pub(super) fn text(&mut self, text: &str) -> Ident {
        self.bind(quote!(_), quote!(::std::string::String::from(#text)))
    }

    pub(super) fn pairs(&mut self, pairs: &[(Ident, Ident)]) -> Ident {
        let pairs = pairs.iter().map(|(name, term)| quote!((#name, #term)));
        self.bind(quote!(_), quote!(::std::vec![#(#pairs),*]))
    }

    pub(super) fn spliced_output(
        &mut self,
        value: &TokenStream,
        place: Place,
        line: bool,
    ) -> Ident {
        let language = &self.language;
        let call = self.splice_call(
            quote!(SpliceOutput::<#language>),
            &quote!(#value, #line),
            place,
        );
        self.bind_term(Sort::Stm, call)
    }

    pub(super) fn integer(&mut self, decimal: &str) -> Ident {
        let krate = &self.krate;
        let value = match decimal.parse::<i64>() {
            Ok(word) => quote!(<#krate::Int as ::core::convert::From<i64>>::from(#word)),
            Err(_) => quote!(#krate::__private::numeral(#decimal)),
        };
        self.bind(quote!(_), value)
    }

    pub(super) fn copy(&mut self, original: &Ident) -> Ident {
        self.bind(quote!(_), quote!(::core::clone::Clone::clone(&#original)))
    }

    pub(super) fn finish(self, result: &Ident) -> TokenStream {
        let bindings = self.bindings;
        quote!({ #(#bindings)* #result })
    }

    fn splice_call(&self, splice: TokenStream, value: &TokenStream, place: Place) -> TokenStream {
        let span = place.last;
        let krate = self.crate_at(span);

        quote_spanned!(span=> #krate::__private::#splice::splice(&#value))
    }

    fn bind_term(&mut self, sort: Sort, value: TokenStream) -> Ident {
        let Self {
            krate, language, ..
        } = self;
        let ty = Ident::new(sort.type_name(), Span::call_site());
        let ty = quote!(#krate::#ty<#language>);
        self.bind(ty, value)
    }

    pub(super) fn bind(&mut self, ty: TokenStream, value: TokenStream) -> Ident {
        let name = format_ident!("node{}", self.bindings.len(), span = Span::mixed_site());
        self.bindings.push(quote!(let #name: #ty = #value;));
        name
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
