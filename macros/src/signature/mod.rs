//! `#[derive(Signature)]`.

mod functor;
mod holes;
mod model;
mod notation;
mod sort;
mod summary;
mod syntax;

use proc_macro2::TokenStream;
use syn::DeriveInput;

pub(crate) fn derive(input: &DeriveInput) -> syn::Result<TokenStream> {
    let model = model::Model::new(input)?;
    let mut expansion = functor::expand(&model);
    // Keep the `Signature` impl despite a bad `#[syntax]`, so that the type's uses do not cause
    // more errors.
    let notations = syntax::notations(&model).unwrap_or_else(|error| {
        expansion.extend(error.into_compile_error());
        None
    });
    expansion.extend(notations.as_ref().map(|all| syntax::expand(&model, all)));
    expansion.extend(summary::answerer(&model, &notations.unwrap_or_default()));
    Ok(expansion)
}
