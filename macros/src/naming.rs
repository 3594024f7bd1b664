//! The names of generated functions.

use syn::Ident;
use syn::ext::IdentExt;

/// The name of a variant's constructor function: `IfThen` gives `if_then`, and `True` gives
/// `true_`.
pub(crate) fn function_name(variant: &Ident) -> Ident {
    let mut name = String::new();
    for letter in variant.unraw().to_string().chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.extend(letter.to_lowercase());
    }
    if syn::parse_str::<Ident>(&name).is_err() || name == "gen" {
        name.push('_');
    }
    Ident::new(&name, variant.span())
}
