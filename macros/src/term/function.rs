//! `shallow!`: the signatures of functions whose bodies are While.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser as _};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Token, Type, Visibility};

use super::deep::Deep;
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

/// A parameter or a result, such as `x: u32`.
struct Typed(Ident, Type);

impl Typed {
    fn name(&self) -> String {
        self.0.unraw().to_string()
    }

    /// Whether its type is a slice or a `Vec`.
    fn is_array(&self) -> bool {
        match ungrouped(&self.1) {
            Type::Reference(to) => matches!(ungrouped(&to.elem), Type::Slice(_)),
            Type::Path(path) => path
                .path
                .segments
                .last()
                .is_some_and(|last| last.ident == "Vec"),
            _ => false,
        }
    }

    fn is_mutable(&self) -> bool {
        self.is_array()
            && matches!(ungrouped(&self.1), Type::Reference(to) if to.mutability.is_some())
    }
}

/// The type without the invisible brackets around another macro's `$ty`.
fn ungrouped(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungrouped(&group.elem),
        other => other,
    }
}

/// Expands `[$crate] { functions }`, followed by the summaries of the extended and the built-in
/// notation.
pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let functions = |input: ParseStream<'_>| {
        let (krate, mut expansion) = (crate::crate_path(input)?, TokenStream::new());
        let functions;
        syn::braced!(functions in input);
        let answers = super::answers(input)?;
        let grammars = [Grammar::new(&answers[1..]), Grammar::new(&answers)];
        while !functions.is_empty() {
            expansion.extend(functions.parse::<Function>()?.expand(&krate, &grammars));
        }
        Ok(expansion)
    };
    functions.parse2(input)
}

impl Function {
    fn expand(&self, krate: &TokenStream, grammars: &[Grammar<'_>; 2]) -> TokenStream {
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
        // Declare the functions despite an error in the body, so that their callers do not cause
        // more errors.
        let body = self
            .body(krate, grammars, &options)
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

    /// Generates the function's body. It is parsed as plain `While` first, so that it keeps the
    /// meaning that it has there.
    fn body(
        &self,
        krate: &TokenStream,
        [plain, extended]: &[Grammar<'_>; 2],
        options: &Ident,
    ) -> syn::Result<TokenStream> {
        let is_plain = token::lex(self.body.clone(), plain)
            .is_ok_and(|tokens| Parser::new(plain, &tokens).whole(Sort::Stm).is_ok());
        let grammar = if is_plain { plain } else { extended };
        let tokens = token::lex(self.body.clone(), grammar)?;
        let mut parser = Parser::new(grammar, &tokens);
        let root = parser.whole(Sort::Stm)?;

        let mut shallow = Shallow::new(krate, &parser.model);
        for array in self
            .inputs
            .iter()
            .chain(&self.outputs)
            .filter(|it| it.is_array())
        {
            shallow.array_number(&array.name());
        }
        shallow.find_arrays()?;
        let (private, variables) = (
            quote!(#krate::__private::shallow),
            Ident::new("variables", Span::mixed_site()),
        );
        let given = self
            .inputs
            .iter()
            .map(|input @ Typed(x, _)| match input.is_array() {
                true => {
                    let number = shallow.array_number(&input.name());
                    quote!(#variables.1[#number] = #private::cells(&#x[..]);)
                }
                false => {
                    let number = shallow.global(&input.name());
                    quote!(#variables.0[#number] = ::core::convert::Into::into(#x);)
                }
            });
        let given = Vec::from_iter(given);
        let (native, run) = if shallow.needs_machine() {
            shallow.check_for_machine()?;
            let is_named = |output: &&Typed| {
                !output.is_array() && tokens.iter().any(|token| token.is(&output.name()))
            };
            self.outputs
                .iter()
                .filter(is_named)
                .for_each(|output| _ = shallow.global(&output.name()));
            let language = Ident::new("language", Span::mixed_site());
            let term = Deep {
                krate: krate.clone(),
                language: language.clone(),
            }
            .expand(&parser.model, root);
            let lower = quote!(|| { let #language = ::core::marker::PhantomData::<#krate::Extended>; #private::lower(&#term) });
            let program =
                quote!(static PROGRAM: #private::Lowered = ::std::sync::LazyLock::new(#lower););
            (
                None,
                quote!({ #program #private::run_lowered(__Body, &PROGRAM, #variables, #options.into()) }),
            )
        } else {
            (Some(shallow.run(root)?), TokenStream::new())
        };

        let (globals, arrays) = (&shallow.globals, &shallow.arrays);
        let (count, length) = (shallow.variables(), arrays.len());
        let sizes = quote!(__Body, #count, #length);
        let result = |typed: &Typed| {
            let Typed(x, _) = typed;
            if let Some(number) = arrays.iter().position(|name| x.unraw() == name) {
                return match typed.is_array() {
                    true => Ok(quote!(#private::array::<#sizes, _>(&#variables, #number))),
                    false => Err(syn::Error::new(
                        x.span(),
                        format!("`{x}` is an array, so its type is a slice or a `Vec`"),
                    )),
                };
            }
            let number = globals.iter().position(|name| x.unraw() == name);
            let number = number.ok_or_else(|| {
                syn::Error::new(x.span(), format!("the function has no variable `{x}`"))
            })?;
            Ok(quote!(#private::output::<#sizes, _>(&#variables, #number)))
        };
        let outputs = self
            .outputs
            .iter()
            .map(result)
            .collect::<syn::Result<Vec<_>>>()?;
        self.inputs
            .iter()
            .try_for_each(|input| result(input).map(drop))?;
        // Each slice is converted before any is changed, so that an error leaves them all as they were.
        let slices = Vec::from_iter(self.inputs.iter().filter(|input| input.is_mutable()));
        let changed = slices.iter().map(|slice @ Typed(x, _)| {
            let number = arrays.iter().position(|name| *name == slice.name());
            quote!(#private::replacement::<#sizes, _>(&#variables, #number, &*#x)?)
        });
        let written = slices.iter().enumerate().map(|(index, Typed(x, _))| {
            let index = syn::Index::from(index + 1);
            quote!(#x.clone_from_slice(&#variables.#index);)
        });
        let (native, run) = match native {
            Some(native) => (
                quote!(impl #private::Body<#count, #length> for __Body { #native }),
                quote!(#private::run::<#sizes>(#variables, #options.into())),
            ),
            None => (TokenStream::new(), run),
        };
        Ok(quote! {
            struct __Body;
            impl #private::Names for __Body {
                const GLOBALS: &'static [&'static str] = &[#(#globals),*];
                const ARRAYS: &'static [&'static str] = &[#(#arrays),*];
            }
            #native
            let mut #variables = ([#krate::Int::ZERO; #count], [const { ::std::vec::Vec::new() }; #length]);
            #(#given)*
            let #variables = #run?;
            let #variables = ((#(#outputs?),*), #(#changed,)*);
            #(#written)*
            ::core::result::Result::Ok(#variables.0)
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
