//! How a procedural macro learns about a fragment or a language, although it cannot look types up.
//!
//! Every fragment and language is also a hidden macro of the same name, so it is imported with the
//! type. That macro takes a list of macros and some tokens. It appends its own [`Summand`] to the
//! tokens, and calls the first macro of the list with everything else.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Visibility};

pub(crate) enum Summand {
    /// A fragment with no parameter for children.
    Leaf(Summary),
    /// A fragment whose last parameter stands for its children.
    Branch(Summary),
    Language(Vec<Summary>),
}

/// What the macros know of a fragment.
#[derive(Clone)]
pub(crate) struct Summary {
    /// A hash that identifies the fragment, whatever path it is named by.
    pub(crate) identity: u64,
    pub(crate) name: String,
    /// A line for each constructor that has `#[syntax]`, in the form that `term/rule.rs` reads.
    pub(crate) rules: String,
}

/// A hash of a declaration's text, position and package, which tells it from those of any crate.
pub(crate) fn identity(name: &Ident, definition: &str) -> u64 {
    let place = name.span().unwrap();
    let package = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION"].map(|key| std::env::var(key).ok());
    hash((
        package,
        place.file(),
        place.line(),
        place.column(),
        definition,
    ))
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Summand {
    /// Generates the hidden macro for the type `name`, whose declaration has this identity.
    pub(crate) fn answerer(&self, vis: &Visibility, name: &Ident, identity: u64) -> TokenStream {
        let (kind, summaries) = match self {
            Self::Leaf(summary) => (quote!(leaf), std::slice::from_ref(summary)),
            Self::Branch(summary) => (quote!(branch), std::slice::from_ref(summary)),
            Self::Language(summaries) => (quote!(language), &summaries[..]),
        };
        // One string passes through a chain of macros much faster than many tokens do.
        let text: String = summaries.iter().map(Summary::write).collect();
        // Exported macros all live at the crate root, so the name must be unique in the crate.
        let unique = format_ident!("__summand_{}_{:x}", name, identity);
        let export = matches!(vis, Visibility::Public(_)).then(|| quote!(#[macro_export]));
        quote! {
            #[doc(hidden)]
            #[allow(unused_macros, non_local_definitions)]
            #export
            macro_rules! #unique {
                ([$($next:tt)*] $($rest:tt)*) => { $($next)*! { $($rest)* #kind #text } };
            }
            #[doc(hidden)]
            #[allow(unused_imports, unreachable_pub, clippy::single_component_path_imports)]
            #vis use #unique as #name;
        }
    }
}

impl Parse for Summand {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (kind, text): (Ident, LitStr) = (input.parse()?, input.parse()?);
        let summaries: Option<Vec<_>> = (text.value().split_terminator('\t'))
            .map(Summary::read)
            .collect();
        match (kind.to_string().as_str(), summaries) {
            ("language", Some(all)) => Ok(Self::Language(all)),
            ("leaf", Some(mut one)) if one.len() == 1 => Ok(Self::Leaf(one.remove(0))),
            ("branch", Some(mut one)) if one.len() == 1 => Ok(Self::Branch(one.remove(0))),
            _ => Err(syn::Error::new(
                kind.span(),
                "expected a fragment or a language",
            )),
        }
    }
}

impl Summary {
    fn write(&self) -> String {
        format!("{:x} {} {}\t", self.identity, self.name, self.rules)
    }

    fn read(text: &str) -> Option<Self> {
        let mut parts = text.splitn(3, ' ');
        Some(Self {
            identity: u64::from_str_radix(parts.next()?, 16).ok()?,
            name: parts.next()?.to_owned(),
            rules: parts.next()?.to_owned(),
        })
    }
}
