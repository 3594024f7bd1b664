//! How `language!` learns what a name stands for, which a macro cannot see for itself.
//!
//! Every fragment and language is also a macro of the same name, so that it is imported with the
//! type. Called with a list of macros and some tokens, it adds its own [`Summand`] to the tokens
//! and calls the first of the list with the rest.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitInt, Visibility};

#[derive(Clone, Copy)]
pub(crate) enum Summand {
    /// A fragment with no parameter for children.
    Leaf,
    /// A fragment whose last parameter stands for its children.
    Branch,
    /// A language of this many fragments.
    Language(usize),
}

impl Summand {
    /// The macro that answers for the type `name`. `definition` only makes its name unique.
    pub(crate) fn answerer(self, vis: &Visibility, name: &Ident, definition: &str) -> TokenStream {
        let answer = match self {
            Self::Leaf => quote!(leaf),
            Self::Branch => quote!(branch),
            Self::Language(size) => {
                let size = Literal::usize_unsuffixed(size);
                quote!(#size)
            }
        };
        // Exported macros share the crate root, whichever module declares them.
        let mut hasher = DefaultHasher::new();
        let place = name.span().unwrap();
        (place.file(), place.line(), place.column(), definition).hash(&mut hasher);
        let unique = format_ident!("__summand_{}_{:x}", name, hasher.finish());
        let export = matches!(vis, Visibility::Public(_)).then(|| quote!(#[macro_export]));
        quote! {
            #[doc(hidden)]
            #[allow(unused_macros, non_local_definitions)]
            #export
            macro_rules! #unique {
                ([$($next:tt)*] $($rest:tt)*) => { $($next)*! { $($rest)* #answer } };
            }
            #[doc(hidden)]
            #[allow(unused_imports, unreachable_pub, clippy::single_component_path_imports)]
            #vis use #unique as #name;
        }
    }
}

impl Parse for Summand {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(LitInt) {
            return Ok(Self::Language(input.parse::<LitInt>()?.base10_parse()?));
        }
        let is_leaf = input.parse::<Ident>()? == "leaf";
        Ok(if is_leaf { Self::Leaf } else { Self::Branch })
    }
}
