//! Finds the notation of the language in `stm!(in Language; …)`.
//!
//! A language is also a hidden macro that holds its rules. A type parameter or an alias is not, and
//! a procedural macro cannot tell which it has been given. So the expansion uses name resolution:
//! an outer block imports the built-in notation under an alias, and an inner block imports the
//! given name under the same alias. If that name is not a macro, the alias still refers to the
//! outer import.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::parse::{ParseStream, Parser as _};
use syn::{GenericArgument, Ident, Path, PathArguments, Token, Type, parse_quote};

use super::token::can_be_spliced;

/// Expands `[$crate] Sort`, an optional `in Language;`, and the text.
pub(crate) fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let parts = |input: ParseStream<'_>| {
        let (krate, sort): (_, Ident) = (crate::crate_path(input)?, input.parse()?);
        Ok((krate, sort, language(input)?, input.parse()?))
    };
    let (krate, sort, language, mut text): (_, _, _, TokenStream) = parts.parse2(input)?;
    let path = language.as_ref().and_then(importable).cloned();
    let language = language.unwrap_or_else(|| parse_quote!(#krate::While));

    let [witness, alias, term] =
        ["language", "__notation", "term"].map(|name| Ident::new(name, Span::mixed_site()));
    let mut outside = quote!(let #witness = ::core::marker::PhantomData::<#language>;);
    // A type parameter cannot be imported, so an empty enum of the same name shadows it. Both
    // blocks need that enum, or the import is ambiguous.
    let mut decoy = None;
    if let Some(name) = path.as_ref().and_then(Path::get_ident) {
        if any_splice(text.clone(), &|splice| may_mention(splice, name)) {
            text = evaluate_splices(text, &mut outside, &mut 0);
        }
        let name = as_ours(name);
        decoy = Some(quote!(enum #name {}));
    }

    let built_in = quote!(#krate::__private::BuiltIn);
    let request = quote!([#krate::__private::build_term] [#krate] #sort #witness { #text });
    Ok(match path.map(|path| import(&path, &alias)) {
        None => quote!({ #outside let #term = #built_in! { #request }; #term }),
        Some(import) => quote!({
            #outside
            {
                #decoy
                use #krate::__private::{BuiltIn as #alias};
                {
                    #decoy
                    #import
                    let #term = #alias! { [#built_in] #request };
                    #term
                }
            }
        }),
    })
}

/// Generates `use path as alias;` with this macro's hygiene rather than the caller's. It is then
/// resolved under this crate's edition, and gets no warning if it is unused.
fn import(path: &Path, alias: &Ident) -> TokenStream {
    let mut names = Vec::from_iter(path.segments.iter().map(|segment| as_ours(&segment.ident)));
    let (root, last) = (path.leading_colon, names.pop());
    quote!(use #root #(#names::)* {#last as #alias};)
}

fn as_ours(name: &Ident) -> Ident {
    let mut name = name.clone();
    if name != "$crate" {
        name.set_span(Span::mixed_site().located_at(name.span()));
    }
    name
}

fn language(input: ParseStream<'_>) -> syn::Result<Option<Type>> {
    // `in` is also a valid While variable, but a variable is never followed by a name.
    let starts_type = input.peek2(Ident)
        || input.peek2(Token![_])
        || input.peek2(Token![::])
        || input.peek2(Token![crate])
        || input.peek2(Token![self])
        || input.peek2(Token![Self])
        || input.peek2(Token![super])
        || input.peek2(syn::token::Group);
    if !(input.peek(Token![in]) && starts_type) {
        return Ok(None);
    }
    input.parse::<Token![in]>()?;
    let language = input.parse()?;
    input.parse::<Token![;]>()?;
    Ok(Some(language))
}

/// The path to import for this type's notation, or `None` if a `use` of it might not compile.
fn importable(ty: &Type) -> Option<&Path> {
    let path = match ty {
        Type::Group(ty) => return importable(&ty.elem),
        Type::Paren(ty) => return importable(&ty.elem),
        Type::Path(ty) if ty.qself.is_none() => &ty.path,
        _ => return None,
    };
    let (first, last) = (path.segments.first()?, path.segments.last()?);
    if let PathArguments::AngleBracketed(given) = &last.arguments
        && let Some(GenericArgument::Type(base)) = given.args.first()
        && last.ident == "WithHoles"
    {
        return importable(base);
    }
    // An associated type such as `T::Language` cannot be imported. Only its capital letter tells it
    // from `module::Language`.
    let is_associated = path.leading_colon.is_none()
        && path.segments.len() == 2
        && first
            .ident
            .to_string()
            .trim_start_matches('_')
            .starts_with(char::is_uppercase);
    let is_plain = path
        .segments
        .iter()
        .all(|segment| segment.arguments.is_none());
    (is_plain && !is_associated && first.ident != "Self").then_some(path)
}

fn is_hash(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Punct(mark) if mark.as_char() == '#')
}

/// Whether the Rust expression of any `#(…)` in the text passes the test.
fn any_splice(text: TokenStream, test: &impl Fn(TokenStream) -> bool) -> bool {
    let mut is_spliced = false;
    text.into_iter().any(
        |tree| match (std::mem::replace(&mut is_spliced, is_hash(&tree)), tree) {
            (true, TokenTree::Group(group)) => test(group.stream()),
            (false, TokenTree::Group(group)) => any_splice(group.stream(), test),
            _ => false,
        },
    )
}

/// Whether the code mentions `name`, or calls a macro whose expansion might.
fn may_mention(code: TokenStream, name: &Ident) -> bool {
    let trees = Vec::from_iter(code);
    trees.iter().enumerate().any(|(index, tree)| match tree {
        TokenTree::Ident(word) => {
            word == name || matches!(&trees[index + 1..], [TokenTree::Punct(bang), TokenTree::Group(_), ..] if bang.as_char() == '!')
        }
        TokenTree::Group(group) => may_mention(group.stream(), name),
        _ => false,
    })
}

/// Moves the expression of every `#(…)` to a `let` in `outside`, where the language's name is not
/// shadowed. All of them move, so that they keep their order of evaluation.
fn evaluate_splices(
    text: TokenStream,
    outside: &mut TokenStream,
    count: &mut usize,
) -> TokenStream {
    let mut is_spliced = false;
    let moved = text.into_iter().map(|tree| {
        let is_splice = std::mem::replace(&mut is_spliced, is_hash(&tree)) && can_be_spliced(&tree);
        let TokenTree::Group(group) = tree else {
            return tree;
        };
        let (inside, span) = (group.stream(), group.span());
        let mut replacement = if is_splice {
            let name = format_ident!("splice{count}", span = Span::mixed_site());
            *count += 1;
            outside.extend(
                quote_spanned!(Span::mixed_site().located_at(span)=> let #name = &(#inside);),
            );
            Group::new(Delimiter::Parenthesis, quote!(*#name))
        } else {
            Group::new(group.delimiter(), evaluate_splices(inside, outside, count))
        };
        replacement.set_span(span);
        replacement.into()
    });
    moved.collect()
}
