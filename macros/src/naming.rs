use syn::Ident;
use syn::ext::IdentExt;

/// The function for a variant: `IfThen` has `if_then`, and `True` has `true_`.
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
