//! `effect! { enum Name<T> { Operation(argument: T) -> Answer, … } }`.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Generics, Ident, Token, Type, Visibility, parse_quote};

use crate::naming::function_name;

pub(crate) struct Declaration {
    krate: TokenStream,
    attrs: Vec<Attribute>,
    vis: Visibility,
    name: Ident,
    generics: Generics,
    operations: Punctuated<Operation, Token![,]>,
}

struct Operation {
    attrs: Vec<Attribute>,
    name: Ident,
    arguments: Vec<(Ident, Type)>,
    /// `None` if it never returns.
    answer: Option<Type>,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let krate = crate::crate_path(input)?;
        let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![enum]>()?;
        let (name, generics) = (input.parse()?, input.parse()?);
        let body;
        syn::braced!(body in input);
        let operations = Punctuated::parse_terminated(&body)?;
        Ok(Self {
            krate,
            attrs,
            vis,
            name,
            generics,
            operations,
        })
    }
}

impl Parse for Operation {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attrs, name) = (input.call(Attribute::parse_outer)?, input.parse()?);
        let mut arguments = Vec::new();
        if input.peek(syn::token::Paren) {
            let inside;
            syn::parenthesized!(inside in input);
            arguments.extend(inside.parse_terminated(argument, Token![,])?);
        }
        let answer = match input.parse::<Option<Token![->]>>()? {
            Some(_) => Some(input.parse()?).filter(|ty| !matches!(ty, Type::Never(_))),
            None => Some(parse_quote!(())),
        };
        Ok(Self {
            attrs,
            name,
            arguments,
            answer,
        })
    }
}

fn argument(input: ParseStream<'_>) -> syn::Result<(Ident, Type)> {
    if !input.peek2(Token![:]) || input.peek2(Token![::]) {
        return Err(input.error("an operation's argument is `name: Type`"));
    }
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    Ok((name, input.parse()?))
}

impl Declaration {
    pub(crate) fn expand(&self) -> TokenStream {
        let Self {
            krate,
            attrs,
            vis,
            name,
            generics,
            operations,
        } = self;
        let mut bounded = generics.clone();
        for param in bounded.type_params_mut() {
            param.bounds.push(parse_quote!(::core::clone::Clone));
            param.bounds.push(parse_quote!('static));
        }
        let (params, arguments, _) = bounded.split_for_impl();

        let variants = operations.iter().map(|operation| operation.variant(krate));
        let constructors = operations
            .iter()
            .map(|operation| operation.constructor(krate, vis));
        let answers = operations
            .iter()
            .filter_map(|operation| operation.answer.as_ref());
        let mut seen = HashSet::new();
        let distinct = Vec::from_iter(answers.filter(|ty| seen.insert(quote!(#ty).to_string())));
        let answer = distinct.into_iter().rfold(
            quote!(#krate::scheme::CNil),
            |others, ty| quote!(#krate::__private::OneOf<#ty, #others>),
        );
        quote! {
            #(#attrs)*
            #[derive(::core::clone::Clone)]
            #vis enum #name #generics { #(#variants),* }

            impl #params #krate::effect::Effect for #name #arguments {
                type Answer = #answer;
            }

            #[allow(dead_code)]
            impl #params #name #arguments { #(#constructors)* }
        }
    }
}

impl Operation {
    fn variant(&self, krate: &TokenStream) -> TokenStream {
        let Self {
            attrs,
            name,
            arguments,
            answer,
        } = self;
        let resume = answer.iter().map(|ty| quote!(#krate::effect::Resume<#ty>));
        let fields = fields(arguments.iter().map(|(_, ty)| quote!(#ty)).chain(resume));
        quote!(#(#attrs)* #name #fields)
    }

    fn constructor(&self, krate: &TokenStream, vis: &Visibility) -> TokenStream {
        let Self {
            attrs,
            name,
            arguments,
            answer,
        } = self;
        let function = function_name(name);
        let docs = attrs.iter().filter(|attr| attr.path().is_ident("doc"));
        let params = arguments.iter().map(|(name, ty)| quote!(#name: #ty));
        let resume = answer.iter().map(|_| quote!(#krate::__private::resume()));
        let fields = fields(
            arguments
                .iter()
                .map(|(name, _)| quote!(#name))
                .chain(resume),
        );
        let (any, answer) = match answer {
            Some(ty) => (None, quote!(#ty)),
            None => (Some(quote!(AnyAnswer)), quote!(AnyAnswer)),
        };
        quote! {
            #(#docs)*
            #[inline]
            #vis fn #function<AnyRow: #krate::effect::Member<Self, AnyIndex>, AnyIndex, #any>(
                #(#params),*
            ) -> #krate::effect::Free<AnyRow, #answer> {
                #krate::__private::perform::<Self, _, _, _>(Self::#name #fields)
            }
        }
    }
}

/// The fields in brackets, or nothing if there are none.
fn fields(fields: impl Iterator<Item = TokenStream>) -> Option<TokenStream> {
    let fields = Vec::from_iter(fields);
    (!fields.is_empty()).then(|| quote!((#(#fields),*)))
}
