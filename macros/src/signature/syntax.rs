//! The extra items for a signature with `#[syntax]`: its rules, and its typed constructors.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use syn::{Data, Error, Ident};

use super::holes;
use super::model::{Constructor, Field, Model};
use super::notation::{Binding, Notation};
use crate::naming::function_name;

pub(super) fn expand(model: &Model<'_>, notations: &[Notation]) -> TokenStream {
    let Model {
        krate,
        constructors,
        ..
    } = model;
    let private = quote!(#krate::__private);
    let signature = model.layer(quote!(()));
    let each = || constructors.iter().zip(notations);

    let count = constructors.len();
    let indices: Vec<_> = (0..count).collect();
    let patterns = constructors.iter().map(Constructor::pattern);
    let wildcards = constructors.iter().map(Constructor::wildcard);
    let rules = each().map(|(constructor, notation)| rule(model, constructor, notation));
    let splits = each().map(|(constructor, notation)| split(&private, constructor, notation));
    let assemblies = each().map(|(constructor, notation)| assemble(constructor, notation));
    let typed = each().map(|(constructor, notation)| typed(model, constructor, notation));
    let functions = constructors
        .iter()
        .map(|constructor| function(model, constructor));
    let function_types = notations.iter().map(|notation| {
        let fields = holes::of(&notation.items).map(|hole| hole.typed(krate));
        let term = notation.sort.term(krate);
        quote!(fn(#(#fields),*) -> #term)
    });

    quote! {
        #[automatically_derived]
        #[allow(unused_variables)]
        impl #krate::Syntax for #signature {
            const RULES: usize = #count;

            fn rule(index: usize) -> &'static #private::Rule {
                static RULES: [#private::Rule; #count] = [#(#rules),*];
                &RULES[index]
            }

            fn rule_index<__K>(layer: &Self::Layer<__K>) -> usize {
                match *layer { #(#wildcards => #indices,)* }
            }

            // Inlined, these two would be optimised again at each level of a language's sum.
            #[inline(never)]
            fn split<__K>(
                layer: Self::Layer<__K>,
                fields: &mut ::std::vec::Vec<#private::Field<__K>>,
            ) -> usize {
                match layer { #(#patterns => { #splits #indices })* }
            }

            #[inline(never)]
            fn assemble<__K>(index: usize, fields: &mut #private::Fields<'_, __K>) -> Self::Layer<__K> {
                match index {
                    #(#indices => #assemblies,)*
                    _ => ::core::unreachable!("no such rule"),
                }
            }
        }

        #[allow(dead_code)]
        impl #signature { #(#typed)* }

        #[automatically_derived]
        impl<L: #krate::scheme::Has<Self>> #private::Constructors<L> for #signature {
            type All = (#(#function_types,)*);
            const ALL: Self::All = (#(Self::#functions,)*);
        }
    }
}

/// The notation of every constructor, or `None` if the type has none at all.
pub(super) fn notations(model: &Model<'_>) -> syn::Result<Option<Vec<Notation>>> {
    let name = &model.input.ident;
    let is_enum = matches!(model.input.data, Data::Enum(_));
    let mut outer = model.input.attrs.iter();
    if let Some(attr) = outer.find(|attr| is_enum && attr.path().is_ident("syntax")) {
        let message = format!("`#[syntax]` goes on each variant of `{name}`");
        return Err(Error::new_spanned(attr, message));
    }
    let found = (model.constructors.iter().map(Notation::of)).collect::<syn::Result<Vec<_>>>()?;
    if found.iter().all(Option::is_none) {
        return Ok(None);
    }
    if let Some(param) = model.params.first() {
        let message = format!("`{name}` has `#[syntax]`, so its one parameter is for its children");
        return Err(Error::new(param.ident.span(), message));
    }
    let required = |(notation, constructor): (Option<_>, &Constructor<'_>)| {
        let variant = constructor.name;
        let message =
            format!("`{name}::{variant}` needs `#[syntax]`, as the other variants have it");
        notation.ok_or_else(|| Error::new(variant.span(), message))
    };
    let all = found.into_iter().zip(&model.constructors).map(required);
    all.collect::<syn::Result<_>>().map(Some)
}

fn rule(model: &Model<'_>, constructor: &Constructor<'_>, notation: &Notation) -> TokenStream {
    let Model { input, krate, .. } = model;
    let private = quote!(#krate::__private);
    let items = holes::flat_items(krate, &notation.items, 0);
    let binding = match &notation.binding {
        Some(Binding { kind, level }) => quote!(#private::Binding::#kind(#level)),
        None => quote!(#private::Binding::Default),
    };
    let sort = notation.sort.value(krate);
    let name = match input.data {
        Data::Struct(_) => input.ident.to_string(),
        _ => format!("{}::{}", input.ident, constructor.name),
    };
    quote! {
        #private::Rule {
            name: #name,
            sort: #sort,
            items: &[#(#items),*],
            binding: #binding,
        }
    }
}

fn split(private: &TokenStream, constructor: &Constructor<'_>, notation: &Notation) -> TokenStream {
    let fields = holes::of(&notation.items).zip(&constructor.fields);
    let pushes = fields.map(|(hole, field)| hole.split(private, &field.binding));
    quote!(#(#pushes)*)
}

fn assemble(constructor: &Constructor<'_>, notation: &Notation) -> TokenStream {
    constructor.with(holes::of(&notation.items).map(|hole| hole.assemble()))
}

/// The name of the constructor's [`typed`] function.
pub(super) fn function(model: &Model<'_>, constructor: &Constructor<'_>) -> Ident {
    match model.input.data {
        Data::Struct(_) => format_ident!("term"),
        _ => function_name(constructor.name),
    }
}

/// A function that builds the construct from terms of the right sorts, in any language.
fn typed(model: &Model<'_>, constructor: &Constructor<'_>, notation: &Notation) -> TokenStream {
    let Model { input, krate, .. } = model;
    let function = function(model, constructor);
    let (params, values): (Vec<_>, Vec<_>) = (holes::of(&notation.items).zip(&constructor.fields))
        .map(|(hole, Field { binding, .. })| {
            let ty = hole.typed(krate);
            (quote!(#binding: #ty), hole.untyped(binding))
        })
        .unzip();
    let (vis, term, layer) = (
        &input.vis,
        notation.sort.term(krate),
        constructor.with(values),
    );
    let doc = format!(
        "`{}` as a term of any language that has this fragment.",
        constructor.name
    );
    quote! {
        #[doc = #doc]
        #vis fn #function<L: #krate::scheme::Has<Self>>(#(#params),*) -> #term {
            #krate::__private::well_sorted(#krate::scheme::Fix::wrap(L::inject(#layer)))
        }
    }
}
