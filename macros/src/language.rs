//! `language! { Name = A + B - C }`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Ident, Path, PathArguments, Token, Visibility, parse_quote};

use crate::summand::{self, Summand, Summary};

struct Declaration {
    krate: TokenStream,
    attrs: Vec<Attribute>,
    vis: Visibility,
    name: Ident,
    summands: Vec<(Sign, Path)>,
}

enum Sign {
    Plus,
    Minus,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let krate = crate::crate_path(input)?;
        let attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let mut summands = vec![(Sign::Plus, input.parse()?)];
        loop {
            if input.parse::<Option<Token![+]>>()?.is_some() {
                summands.push((Sign::Plus, input.parse()?));
            } else if input.parse::<Option<Token![-]>>()?.is_some() {
                summands.push((Sign::Minus, input.parse()?));
            } else {
                break;
            }
        }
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

/// Expands to a chain of calls, in which each summand's hidden macro appends its summary and the
/// last calls [`declare`].
pub(crate) fn survey(input: TokenStream) -> syn::Result<TokenStream> {
    let Declaration {
        krate, summands, ..
    } = syn::parse2(input.clone())?;
    let mut macros = summands.into_iter().map(|(_, mut path)| {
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
        let (mut fragments, mut expansion) = (Vec::new(), TokenStream::new());
        for (sign, path) in &declaration.summands {
            let named = fragments_of(&declaration, path, input.parse()?);
            match sign {
                Sign::Plus => add(&mut fragments, named),
                // Declare the language despite the error, so that its uses do not cause more
                // errors.
                Sign::Minus => expansion.extend(
                    (remove(&mut fragments, &named, path).err())
                        .map(|error| error.to_compile_error()),
                ),
            }
        }
        expansion.extend(expand(&declaration, &fragments, &definition));
        Ok(expansion)
    };
    parse.parse2(input)
}

fn add(fragments: &mut Vec<Fragment>, more: Vec<Fragment>) {
    for fragment in more {
        if !fragment.is_among(fragments) {
            fragments.push(fragment);
        }
    }
}

fn remove(fragments: &mut Vec<Fragment>, unwanted: &[Fragment], path: &Path) -> syn::Result<()> {
    let absent = unwanted
        .iter()
        .find(|fragment| !fragment.is_among(fragments));
    fragments.retain(|fragment| !fragment.is_among(unwanted));
    absent.map_or(Ok(()), |Fragment { summary, .. }| {
        let name = &summary.name;
        let message = format!(
            "the fragment `{name}` cannot be taken out: what comes before the `-` does not have it"
        );
        Err(syn::Error::new_spanned(path, message))
    })
}

/// A fragment's type, with the span of the summand that errors about it point at.
struct Fragment {
    ty: TokenStream,
    /// The same type for use in this language's `Member` impl, where `__Asker` names the language
    /// that asks.
    handed_on: TokenStream,
    summary: Summary,
    span: Span,
}

impl Fragment {
    fn is_among(&self, others: &[Self]) -> bool {
        (others.iter()).any(|other| other.summary.identity == self.summary.identity)
    }
}

fn fragments_of(declaration: &Declaration, path: &Path, summand: Summand) -> Vec<Fragment> {
    let Declaration { krate, name, .. } = declaration;
    let span = path.span();
    let (mut summary, ty) = match summand {
        Summand::Leaf(summary) => (summary, path.clone()),
        Summand::Branch(summary) => (summary, with_no_children(path.clone())),
        Summand::Language(summaries) => {
            let member = |index: usize, asker| quote!(<#path as #krate::__private::Member<#index, #asker>>::Fragment);
            let fragment = |(index, summary)| Fragment {
                ty: member(index, quote!(#name)),
                handed_on: member(index, quote!(__Asker)),
                summary,
                span,
            };
            return summaries.into_iter().enumerate().map(fragment).collect();
        }
    };
    // `List<i32>` and `List<bool>` are two fragments with one declaration.
    if let Some(PathArguments::AngleBracketed(given)) =
        path.segments.last().map(|last| &last.arguments)
    {
        let arguments = given.args.iter().map(|argument| {
            argument
                .to_token_stream()
                .to_string()
                .replace(char::is_whitespace, "")
        });
        summary.identity = arguments.fold(summary.identity, |so_far, next| {
            summand::hash((so_far, next))
        });
    }
    vec![Fragment {
        ty: quote!(#ty),
        handed_on: quote!(#ty),
        summary,
        span,
    }]
}

/// The fragment's signature, which has `()` for its children.
fn with_no_children(mut path: Path) -> Path {
    if let Some(last) = path.segments.last_mut() {
        match &mut last.arguments {
            PathArguments::AngleBracketed(given) => given.args.push(parse_quote!(())),
            none => *none = PathArguments::AngleBracketed(parse_quote!(<()>)),
        }
    }
    path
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
    // For each fragment, the nested `Inr(…Inl(layer))` that selects it, as both a pattern and an
    // expression.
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
            ..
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

    let maps = (types.len() > MAX_NESTED_FRAGMENTS).then(|| flat_maps(&scheme, &types, &places));
    let text = name.to_string();
    let summaries = fragments.iter().map(|fragment| fragment.summary.clone());
    let answerer = Summand::Language(summaries.collect()).answerer(
        vis,
        name,
        summand::identity(name, definition),
    );
    quote! {
        #(#attrs)*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #vis enum #name {}

        impl #scheme::Language for #name {
            type Sum = #sum;
            const NAME: &'static str = #text;
            #maps
        }

        // Each fragment has its own bound, so that the error for a missing algebra names the
        // fragment.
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

/// The most fragments of a language that keeps the coproduct's own, nested maps. So short a chain
/// compiles quickly, and its folds run up to a third faster than with one jump table.
const MAX_NESTED_FRAGMENTS: usize = 12;

/// The maps over a language's layers, each written as one `match`.
fn flat_maps(scheme: &TokenStream, types: &[impl ToTokens], places: &[TokenStream]) -> TokenStream {
    let layer = quote!(<Self::Sum as #scheme::Signature>::Layer);
    let result = quote!(::core::result::Result);
    let mapped = |method: TokenStream| {
        quote! {
            #(#places => match <#types as #scheme::Signature>::#method(layer, f) {
                #result::Ok(layer) => #result::Ok(<Self as #scheme::Has<#types>>::inject::<__B>(layer)),
                #result::Err(error) => #result::Err(error),
            },)*
        }
    };
    let (by_value, by_reference) = (mapped(quote!(try_map)), mapped(quote!(try_map_ref)));
    let nothing = types.iter().fold(
        quote!(nothing),
        |inner, _| quote!(#scheme::Coproduct::Inr(#inner)),
    );
    quote! {
        #[inline]
        fn try_map_sum<__A, __B, __E>(
            layer: #layer<__A>,
            f: impl ::core::ops::FnMut(__A) -> #result<__B, __E>,
        ) -> #result<#layer<__B>, __E> {
            match layer { #by_value }
        }

        #[inline]
        fn try_map_sum_ref<'a, __A: 'a, __B, __E>(
            layer: &'a #layer<__A>,
            f: impl ::core::ops::FnMut(&'a __A) -> #result<__B, __E>,
        ) -> #result<#layer<__B>, __E> {
            match layer { #by_reference #nothing => match *nothing {} }
        }
    }
}
