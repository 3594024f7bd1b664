//! `language! { Name = A + B }`.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Ident, Path, PathArguments, Token, Visibility, parse_quote};

use crate::summand::Summand;

struct Declaration {
    krate: TokenStream,
    attrs: Vec<Attribute>,
    vis: Visibility,
    name: Ident,
    summands: Punctuated<Path, Token![+]>,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let krate = crate::crate_path(input)?;
        let attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let summands = Punctuated::parse_separated_nonempty(input)?;
        input.parse::<Option<Token![;]>>()?;
        Ok(Self {
            krate,
            attrs,
            vis,
            name,
            summands,
        })
    }
}

/// Passes the declaration through each summand's macro, and on to [`declare`].
pub(crate) fn survey(input: TokenStream) -> syn::Result<TokenStream> {
    let Declaration {
        krate, summands, ..
    } = syn::parse2(input.clone())?;
    let mut macros = summands.into_iter().map(|mut path| {
        for segment in &mut path.segments {
            segment.arguments = PathArguments::None;
        }
        path
    });
    let first = macros.next();
    Ok(quote! {
        #first! { #([#macros])* [#krate::__private::declare_language] { #input } }
    })
}

pub(crate) fn declare(input: TokenStream) -> syn::Result<TokenStream> {
    let definition = input.to_string();
    let parse = |input: ParseStream<'_>| {
        let declaration;
        syn::braced!(declaration in input);
        let declaration: Declaration = declaration.parse()?;
        let mut fragments = Vec::new();
        for path in &declaration.summands {
            fragments.extend(fragments_of(&declaration, path, input.parse()?));
        }
        Ok((declaration, fragments))
    };
    let (declaration, fragments) = parse.parse2(input)?;
    Ok(expand(&declaration, &fragments, &definition))
}

/// A fragment's type, and the summand to blame for it.
struct Fragment {
    ty: TokenStream,
    /// The type as `Member` hands it on, to an `__Asker`.
    handed_on: TokenStream,
    span: Span,
}

fn fragments_of(declaration: &Declaration, path: &Path, summand: Summand) -> Vec<Fragment> {
    let Declaration { krate, name, .. } = declaration;
    let types = |asker: TokenStream| match summand {
        Summand::Leaf => vec![quote!(#path)],
        Summand::Branch => {
            let mut path = path.clone();
            if let Some(last) = path.segments.last_mut() {
                match &mut last.arguments {
                    PathArguments::AngleBracketed(given) => given.args.push(parse_quote!(())),
                    none => *none = PathArguments::AngleBracketed(parse_quote!(<()>)),
                }
            }
            vec![quote!(#path)]
        }
        Summand::Language(size) => (0..size)
            .map(|index| quote!(<#path as #krate::__private::Member<#index, #asker>>::Fragment))
            .collect(),
    };
    let span = path.span();
    let both = types(quote!(#name)).into_iter().zip(types(quote!(__Asker)));
    both.map(|(ty, handed_on)| Fragment {
        ty,
        handed_on,
        span,
    })
    .collect()
}

fn expand(declaration: &Declaration, fragments: &[Fragment], definition: &str) -> TokenStream {
    let Declaration {
        krate,
        attrs,
        vis,
        name,
        ..
    } = declaration;
    let scheme = quote!(#krate::scheme);
    let types: Vec<_> = fragments.iter().map(|fragment| &fragment.ty).collect();
    let sum = types.iter().rfold(
        quote!(#scheme::CNil),
        |tail, head| quote!(#scheme::Coproduct<#head, #tail>),
    );
    // Each is both the pattern and the expression for `layer` at that place in the sum.
    let places: Vec<_> =
        std::iter::successors(Some(quote!(#scheme::Coproduct::Inl(layer))), |at| {
            Some(quote!(#scheme::Coproduct::Inr(#at)))
        })
        .take(fragments.len())
        .collect();

    let members = fragments.iter().zip(&places).enumerate();
    let members = members.map(|(index, (fragment, place))| {
        let Fragment {
            ty,
            handed_on,
            span,
        } = fragment;
        let part = quote!(<#ty as #scheme::Signature>::Layer<__K>);
        let whole = quote!(<Self as #scheme::Signature>::Layer<__K>);
        let header = quote_spanned!(*span=> impl #scheme::Has<#ty> for #name);
        quote! {
            impl<__Asker> #krate::__private::Member<#index, __Asker> for #name {
                type Fragment = #handed_on;
            }
            #[allow(unreachable_patterns)]
            #header {
                #[inline]
                fn inject<__K>(layer: #part) -> #whole {
                    #place
                }
                #[inline]
                fn project<__K>(layer: #whole) -> ::core::result::Result<#part, #whole> {
                    match layer {
                        #place => ::core::result::Result::Ok(layer),
                        other => ::core::result::Result::Err(other),
                    }
                }
                #[inline]
                fn project_ref<__K>(layer: &#whole) -> ::core::option::Option<&#part> {
                    match layer {
                        #place => ::core::option::Option::Some(layer),
                        _ => ::core::option::Option::None,
                    }
                }
            }
        }
    });

    let text = name.to_string();
    let answerer = Summand::Language(fragments.len()).answerer(vis, name, definition);
    quote! {
        #(#attrs)*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #vis enum #name {}

        impl #scheme::Language for #name {
            type Sum = #sum;
            const NAME: &'static str = #text;
        }

        // One flat bound a fragment, so that the error for a missing algebra names the fragment.
        impl<__Alg, __K, __Out> #scheme::Junction<__Alg, __K, __Out> for #name
        where
            #(__Alg: #scheme::Algebra<#types, __K, __Out>,)*
        {
            #[inline]
            fn dispatch(algebra: &mut __Alg, layer: Self::Layer<__K>) -> __Out {
                match layer {
                    #(#places => #scheme::Algebra::<#types, __K, __Out>::apply(algebra, layer),)*
                }
            }
        }

        #(#members)*
        #answerer
    }
}
