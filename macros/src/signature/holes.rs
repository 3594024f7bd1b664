//! The code for each item of a notation that stands for a field.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Path};

use super::notation::Item;

/// An item that stands for a field, and its position among the flattened items.
pub(super) struct Hole<'a> {
    item: &'a Item,
    position: usize,
}

pub(super) fn of(items: &[Item]) -> impl Iterator<Item = Hole<'_>> {
    let mut next = 0;
    let all = items.iter().map(move |item| {
        let position = next;
        next += match item {
            Item::Repeat(within, separator) => within.len() + separator.iter().len() + 2,
            _ => 1,
        };
        Hole { item, position }
    });
    all.filter(|hole| hole.item.is_hole())
}

/// The library's `Item`s, where a repetition is a pair of marks.
pub(super) fn flat_items(krate: &Path, items: &[Item]) -> Vec<TokenStream> {
    let ty = quote!(#krate::__private::Item);
    let mut flat = Vec::new();
    for item in items {
        let last = match item {
            Item::Token(text) => quote!(#ty::Token(#text)),
            Item::Child(sort) => quote!(#ty::Child(#krate::Sort::#sort)),
            Item::Body => quote!(#ty::Body),
            Item::Data(data) => quote!(#ty::#data),
            Item::Bind(_) => quote!(#ty::Bind),
            Item::Repeat(within, separator) => {
                let repeat = flat.len();
                let end = repeat + within.len() + separator.iter().len() + 1;
                flat.push(quote!(#ty::Repeat { end: #end }));
                flat.extend(flat_items(krate, within));
                flat.extend(separator.iter().map(|text| quote!(#ty::Separator(#text))));
                quote!(#ty::End { repeat: #repeat })
            }
        };
        flat.push(last);
    }
    flat
}

impl Hole<'_> {
    /// Statements that push `value` on `fields`.
    pub(super) fn split(&self, private: &TokenStream, value: &Ident) -> TokenStream {
        let Self { item, position } = self;
        match item {
            Item::Data(data) => quote!(fields.push(#private::Field::#data(#value));),
            Item::Repeat(within, _) => {
                let pattern = tuple(within, |_, part| quote!(#part));
                let pushes = parts(within).map(|(hole, part)| hole.split(private, &part));
                quote!(for #pattern in #value {
                    fields.push(#private::Field::Again(#position));
                    #(#pushes)*
                })
            }
            _ => quote!(fields.push(#private::Field::Child(#value));),
        }
    }

    /// An expression that takes the field from `fields`.
    pub(super) fn assemble(&self) -> TokenStream {
        let Self { item, position } = self;
        match item {
            Item::Data(_) => quote!(fields.data()),
            Item::Repeat(within, _) => {
                let one = tuple(within, |hole, _| hole.assemble());
                quote!(::core::iter::from_fn(|| fields.again(#position).then(|| #one)).collect())
            }
            _ => quote!(fields.child()),
        }
    }

    /// The field's type in the typed constructor, whose language is `L`.
    pub(super) fn typed(&self, krate: &Path) -> TokenStream {
        match self.item {
            Item::Data(data) if data == "Text" => quote!(::std::string::String),
            Item::Data(data) => quote!(#krate::#data),
            Item::Child(sort) => quote!(#krate::#sort<L>),
            Item::Repeat(within, _) => {
                let one = tuple(within, |hole, _| hole.typed(krate));
                quote!(::std::vec::Vec<#one>)
            }
            _ => quote!(#krate::Stm<L>),
        }
    }

    /// `value`, of that type, with trees for its terms.
    pub(super) fn untyped(&self, value: &Ident) -> TokenStream {
        match self.item {
            Item::Data(_) => quote!(#value),
            Item::Repeat(within, _) => {
                let pattern = tuple(within, |_, part| quote!(#part));
                let one = tuple(within, |hole, part| hole.untyped(part));
                quote!(#value.into_iter().map(|#pattern| #one).collect())
            }
            _ => quote!(#value.into_fix()),
        }
    }
}

/// The holes of a repetition, each with a name.
fn parts(within: &[Item]) -> impl Iterator<Item = (Hole<'_>, Ident)> {
    of(within).zip((0_usize..).map(|index| format_ident!("part{index}")))
}

/// One round of a repetition: a tuple, unless it has just one hole.
fn tuple(within: &[Item], each: impl Fn(&Hole<'_>, &Ident) -> TokenStream) -> TokenStream {
    match &Vec::from_iter(parts(within).map(|(hole, part)| each(&hole, &part)))[..] {
        [only] => only.clone(),
        all => quote!((#(#all),*)),
    }
}
