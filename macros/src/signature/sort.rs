//! A sort as `#[syntax]` names it.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Ident, Path};

pub(super) enum Sort {
    /// `Aexp`, `Bexp` or `Stm`.
    BuiltIn(Ident),
    /// The path to a type that `sort!` declared.
    Own(Path),
}

impl Sort {
    /// The library's `Sort` for it.
    pub(super) fn value(&self, krate: &Path) -> TokenStream {
        match self {
            Self::BuiltIn(name) => quote!(#krate::Sort::#name),
            Self::Own(path) => quote!(<#path as #krate::Sorted>::SORT),
        }
    }

    /// The type of its terms in the language `L`.
    pub(super) fn term(&self, krate: &Path) -> TokenStream {
        match self {
            Self::BuiltIn(name) => quote!(#krate::#name<L>),
            Self::Own(path) => quote!(#krate::Term<#path, L>),
        }
    }

    /// Its name as `term/rule.rs` parses it. Only a path's last segment is kept, since the rest may
    /// not resolve in another module.
    pub(super) fn word(&self) -> String {
        match self {
            Self::BuiltIn(name) => name.to_string(),
            Self::Own(path) => {
                (path.segments.last()).map_or_else(String::new, |last| format!(":{}", last.ident))
            }
        }
    }

    /// Whether the two are read by the same rules, as both sorts of expression are.
    pub(super) fn is_read_as(&self, other: &Self) -> bool {
        let is_expression = |sort: &Self| matches!(sort, Self::BuiltIn(name) if name != "Stm");
        self.word() == other.word() || (is_expression(self) && is_expression(other))
    }

    pub(super) fn span(&self) -> Span {
        match self {
            Self::BuiltIn(name) => name.span(),
            Self::Own(path) => path.span(),
        }
    }
}

impl Parse for Sort {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let path = Path::parse_mod_style(input)?;
        Ok(match path.get_ident() {
            Some(name) if ["Aexp", "Bexp", "Stm"].iter().any(|sort| name == sort) => {
                Self::BuiltIn(name.clone())
            }
            _ => Self::Own(path),
        })
    }
}
