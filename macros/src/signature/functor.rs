//! The impls that every signature gets.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use super::model::{Field, Model, Shape};

pub(super) fn expand(model: &Model<'_>) -> TokenStream {
    let Model {
        krate,
        constructors,
        ..
    } = model;
    let scheme = quote!(#krate::scheme);
    let result = quote!(::core::result::Result);
    let signature = model.layer(quote!(()));
    let layer = model.layer(quote!(__K));
    let bounded = model.bounded_params();

    let wildcards = constructors
        .iter()
        .map(|constructor| constructor.wildcard());
    let names = constructors
        .iter()
        .map(|constructor| constructor.name.to_string());
    let by_value = arms(model, Access::Value);
    let by_reference = arms(model, Access::Reference);
    let inline = match is_large(model) {
        true => quote!(#[inline(never)]),
        false => quote!(#[inline]),
    };

    quote! {
        #[automatically_derived]
        #[allow(unused_mut, unused_variables)]
        impl<#bounded> #scheme::Signature for #signature {
            type Layer<__K> = #layer;

            fn name<__K>(layer: &Self::Layer<__K>) -> &'static str {
                match *layer { #(#wildcards => #names,)* }
            }

            #inline
            fn try_map<__A, __B, __E>(
                layer: Self::Layer<__A>,
                mut f: impl ::core::ops::FnMut(__A) -> #result<__B, __E>,
            ) -> #result<Self::Layer<__B>, __E> {
                #result::Ok(match layer { #by_value })
            }

            #inline
            fn try_map_ref<'a, __A: 'a, __B, __E>(
                layer: &'a Self::Layer<__A>,
                mut f: impl ::core::ops::FnMut(&'a __A) -> #result<__B, __E>,
            ) -> #result<Self::Layer<__B>, __E> {
                #result::Ok(match layer { #by_reference })
            }
        }

        #[automatically_derived]
        impl<#bounded __K> #scheme::Layer<__K> for #layer {
            type Signature = #signature;
        }

        #[automatically_derived]
        impl<#bounded __Alg, __K, __Out> #scheme::Junction<__Alg, __K, __Out> for #signature
        where
            __Alg: #scheme::Algebra<Self, __K, __Out>,
        {
            #[inline]
            fn dispatch(algebra: &mut __Alg, layer: Self::Layer<__K>) -> __Out {
                algebra.apply(layer)
            }
        }
    }
}

/// The most fields, over all its constructors, that a signature with inlined maps may have.
const MAX_INLINED_FIELDS: usize = 8;

/// Whether the signature's maps are too large to inline. Inlined code is optimised again at each level
/// of a fold, which slows the build, and a call costs little beside a map over a list.
fn is_large(model: &Model<'_>) -> bool {
    let fields = || model.constructors.iter().flat_map(|it| &it.fields);
    fields().count() > MAX_INLINED_FIELDS || fields().any(|it| matches!(it.shape, Shape::Vec(_)))
}

#[derive(Clone, Copy)]
enum Access {
    Value,
    Reference,
}

fn arms(model: &Model<'_>, access: Access) -> TokenStream {
    let arms = model.constructors.iter().map(|constructor| {
        let pattern = constructor.pattern();
        let fields = constructor.fields.iter();
        let rebuilt = constructor.with(fields.map(|field| {
            mapped(
                model,
                field,
                &field.shape,
                field.binding.to_token_stream(),
                access,
            )
        }));
        quote!(#pattern => #rebuilt,)
    });
    arms.collect()
}

/// An expression that applies `f` to the children in `value`, which is a part of `field`.
fn mapped(
    model: &Model<'_>,
    field: &Field<'_>,
    shape: &Shape,
    value: TokenStream,
    access: Access,
) -> TokenStream {
    let part = |shape, value| mapped(model, field, shape, value, access);
    let krate = &model.krate;
    match (shape, access) {
        (Shape::Data, Access::Value) => value,
        (Shape::Data, Access::Reference) => {
            quote_spanned!(field.ty.span()=> ::core::clone::Clone::clone(#value))
        }
        // `?` would mean the same, but gives the compiler much more code to simplify.
        (Shape::Child, _) => quote!(match f(#value) {
            ::core::result::Result::Ok(child) => child,
            ::core::result::Result::Err(error) => return ::core::result::Result::Err(error),
        }),
        (Shape::Layer(signature), Access::Value) => {
            quote!(<#signature as #krate::scheme::Signature>::try_map(#value, &mut f)?)
        }
        (Shape::Layer(signature), Access::Reference) => {
            quote!(<#signature as #krate::scheme::Signature>::try_map_ref(#value, &mut f)?)
        }
        (Shape::Box(inner), _) => {
            let content = match access {
                Access::Value => part(inner, quote!(*#value)),
                Access::Reference => part(inner, quote!(&**#value)),
            };
            quote!(::std::boxed::Box::new(#content))
        }
        (Shape::Tuple(shapes), _) => {
            let names: Vec<_> = (0..shapes.len())
                .map(|i| format_ident!("part{i}"))
                .collect();
            let parts = (shapes.iter().zip(&names)).map(|(shape, name)| part(shape, quote!(#name)));
            quote!({
                let (#(#names,)*) = #value;
                (#(#parts,)*)
            })
        }
        (Shape::Option(inner), _) => {
            let item = part(inner, quote!(item));
            quote!(match #value {
                ::core::option::Option::Some(item) => ::core::option::Option::Some(#item),
                ::core::option::Option::None => ::core::option::Option::None,
            })
        }
        (Shape::Vec(inner), _) => {
            let item = part(inner, quote!(item));
            quote!({
                let items = #value;
                let mut mapped = ::std::vec::Vec::with_capacity(items.len());
                for item in items {
                    mapped.push(#item);
                }
                mapped
            })
        }
    }
}
