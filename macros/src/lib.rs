//! The procedural macros of `catawhile`, which re-exports and documents them.
//!
//! Each one parses its input to a model, validates it, and only then expands. The function-like
//! ones are called by `macro_rules!` wrappers that pass `[$crate]` first, so they work under any
//! name for the crate.

mod effect;
mod language;
mod naming;
mod signature;
mod summand;
mod term;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "documented where it is re-exported")]
#[proc_macro_derive(Signature, attributes(signature, syntax))]
pub fn derive_signature(input: TokenStream) -> TokenStream {
    finish(syn::parse(input).and_then(|input| signature::derive(&input)))
}

/// The first half of `language!`, which calls each summand's hidden macro to collect its fragments.
#[proc_macro]
pub fn language(input: TokenStream) -> TokenStream {
    finish(language::survey(input.into()))
}

/// The second half of `language!`, which declares the language from the collected fragments.
#[proc_macro]
pub fn declare_language(input: TokenStream) -> TokenStream {
    finish(language::declare(input.into()))
}

/// The implementation of `effect!`.
#[proc_macro]
pub fn effect(input: TokenStream) -> TokenStream {
    finish(syn::parse(input).map(|declaration: effect::Declaration| declaration.expand()))
}

/// The first half of `stm!`, `aexp!`, `bexp!` and `triple!`, which calls the language's hidden
/// macro to collect its notation.
#[proc_macro]
pub fn term(input: TokenStream) -> TokenStream {
    finish(term::survey::expand(input.into()))
}

/// The second half of `stm!` and its siblings, which parses the text in the collected notation.
#[proc_macro]
pub fn build_term(input: TokenStream) -> TokenStream {
    finish(term::expand(input.into()))
}

/// The implementation of `shallow!`.
#[proc_macro]
pub fn shallow(input: TokenStream) -> TokenStream {
    finish(term::function::expand(input.into()))
}

fn finish(expansion: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    expansion
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Parses the `[$crate]` that a wrapper passes first.
fn crate_path(input: syn::parse::ParseStream<'_>) -> syn::Result<proc_macro2::TokenStream> {
    let path;
    syn::bracketed!(path in input);
    path.parse()
}
