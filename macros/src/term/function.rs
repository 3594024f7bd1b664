//! `shallow!`: the signatures of functions whose bodies are While.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser as _};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Token, Type, Visibility};

use super::grammar::Grammar;
use super::parser::Parser;
use super::rule::Sort;
use super::shallow::Shallow;
use super::token;

struct Function {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    inputs: Vec<Typed>,
    outputs: Vec<Typed>,
    body: TokenStream,
}

/// `x: u32`
struct Typed(Ident, Type);

/// Expands `[$crate] { functions }`, and the answer that has the built-in notation.
pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let functions = |input: ParseStream<'_>| {
        let (krate, mut expansion) = (crate::crate_path(input)?, TokenStream::new());
        let functions;
        syn::braced!(functions in input);
        let answers = super::answers(input)?;
        let grammar = Grammar::new(&answers);
        while !functions.is_empty() {
            expansion.extend(functions.parse::<Function>()?.expand(&krate, &grammar));
        }
        Ok(expansion)
    };
    functions.parse2(input)
}

impl Function {
    fn expand(&self, krate: &TokenStream, grammar: &Grammar<'_>) -> TokenStream {
        let Self {
            attributes,
            visibility,
            name,
            ..
        } = self;
        let (options, with) = (
            Ident::new("options", Span::mixed_site()),
            format_ident!("{name}_with"),
        );
        let (inputs, types): (Vec<_>, Vec<_>) =
            self.inputs.iter().map(|Typed(x, ty)| (x, ty)).unzip();
        let outputs = self.outputs.iter().map(|Typed(_, ty)| ty);
        let result = quote!(::core::result::Result<(#(#outputs),*), #krate::RunError>);
        // After a mistake the functions still exist, so that their callers have no errors too.
        let body = self
            .body(krate, grammar, &options)
            .unwrap_or_else(syn::Error::into_compile_error);
        let conditions = attributes
            .iter()
            .filter(|attribute| !attribute.path().is_ident("doc"));
        let doc = format!("[`{}`] under other options.", name.unraw());
        quote! {
            #(#attributes)*
            #[allow(dead_code, unused_parens)]
            #visibility fn #name(#(#inputs: #types),*) -> #result {
                #with(#(#inputs,)* #krate::Options::new())
            }

            #[doc = #doc]
            #(#conditions)*
            #[allow(unused, clippy::all)]
            #visibility fn #with<'io>(#(#inputs: #types,)* #options: impl ::core::convert::Into<#krate::Options<'io>>) -> #result {
                #body
            }
        }
    }

    fn body(
        &self,
        krate: &TokenStream,
        grammar: &Grammar<'_>,
        options: &Ident,
    ) -> syn::Result<TokenStream> {
        let tokens = token::lex(self.body.clone(), grammar)?;
        let mut parser = Parser::new(grammar, &tokens);
        let root = parser.whole(Sort::Stm)?;

        let mut shallow = Shallow::new(krate, &parser.model);
        let inputs = Vec::from_iter(
            self.inputs
                .iter()
                .map(|Typed(x, _)| (shallow.global(&x.unraw().to_string()), x)),
        );
        let run = shallow.run(root)?;
        let position = |Typed(x, _): &Typed| {
            let found = shallow.globals.iter().position(|name| x.unraw() == name);
            found.ok_or_else(|| {
                syn::Error::new(x.span(), format!("the function has no variable `{x}`"))
            })
        };
        let outputs = self
            .outputs
            .iter()
            .map(position)
            .collect::<syn::Result<Vec<_>>>()?;

        let (globals, count) = (&shallow.globals, shallow.variables());
        let (private, variables) = (
            quote!(#krate::__private::shallow),
            Ident::new("variables", Span::mixed_site()),
        );
        let given = inputs
            .iter()
            .map(|(number, x)| quote!(#variables[#number] = ::core::convert::Into::into(#x);));
        Ok(quote! {
            struct __Body;
            impl #private::Body<#count> for __Body {
                const GLOBALS: &'static [&'static str] = &[#(#globals),*];
                #run
            }
            let mut #variables = [#krate::Int::ZERO; #count];
            #(#given)*
            let #variables = #private::run::<__Body, #count>(#variables, #options.into())?;
            ::core::result::Result::Ok((#(#private::output::<__Body, #count, _>(&#variables, #outputs)?),*))
        })
    }
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![fn]>()?;
        let (name, inputs) = (input.parse()?, variables(input)?);
        let outputs = match input.parse::<Option<Token![->]>>()? {
            Some(_) if !input.peek(syn::token::Paren) => {
                return Err(
                    input.error("name the variables that are the result, as in `-> (x: u64)`")
                );
            }
            Some(_) => variables(input)?,
            None => Vec::new(),
        };
        let body;
        syn::braced!(body in input);
        Ok(Self {
            attributes,
            visibility,
            name,
            inputs,
            outputs,
            body: body.parse()?,
        })
    }
}

fn variables(input: ParseStream<'_>) -> syn::Result<Vec<Typed>> {
    let list;
    syn::parenthesized!(list in input);
    Ok(Punctuated::<Typed, Token![,]>::parse_terminated(&list)?
        .into_iter()
        .collect())
}

impl Parse for Typed {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (name, _) = (input.parse()?, input.parse::<Token![:]>()?);
        Ok(Self(name, input.parse()?))
    }
}
