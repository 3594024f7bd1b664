//! `#[derive(Signature)]`.

mod functor;
mod holes;
mod model;
mod notation;
mod syntax;

use proc_macro2::TokenStream;
use syn::DeriveInput;

pub(crate) fn derive(input: &DeriveInput) -> syn::Result<TokenStream> {
    let model = model::Model::new(input)?;
    let mut expansion = functor::expand(&model);
    // A bad `#[syntax]` leaves the functor standing, so its users do not fail as well.
    expansion.extend(syntax::expand(&model).unwrap_or_else(syn::Error::into_compile_error));
    Ok(expansion)
}
