//! Code generation for *holes*, the items of a notation that stand for fields.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Path};

use super::notation::{Item, Times};

/// An item that stands for a field, and its position among the flattened items.
pub(super) struct Hole<'a> {
    item: &'a Item,
    position: usize,
}

pub(super) fn of(items: &[Item]) -> impl Iterator<Item = Hole<'_>> {
    placed(items, 0).filter(|hole| hole.item.is_hole())
}

/// Pairs each item with its position in the flattened rule, starting at `next`.
fn placed(items: &[Item], mut next: usize) -> impl Iterator<Item = Hole<'_>> {
    items.iter().map(move |item| {
        let position = next;
        next += flat_length(item);
        Hole { item, position }
    })
}

fn flat_length(item: &Item) -> usize {
    let Item::Part(within, times) = item else {
        return 1;
    };
    let separators = usize::from(matches!(times, Times::Any(Some(_))));
    within.iter().map(flat_length).sum::<usize>() + separators + 2
}

/// Flattens the items to the library's `Item`s, starting at the position `start`. A repeated or
/// optional part becomes an opening and a closing marker.
pub(super) fn flat_items(krate: &Path, items: &[Item], start: usize) -> Vec<TokenStream> {
    let ty = quote!(#krate::__private::Item);
    let mut flat = Vec::new();
    for Hole { item, position } in placed(items, start) {
        let last = match item {
            Item::Token(text) => quote!(#ty::Token(#text)),
            Item::Child(sort) => {
                let sort = sort.value(krate);
                quote!(#ty::Child(#sort))
            }
            Item::Body => quote!(#ty::Body),
            Item::Data(data) => quote!(#ty::#data),
            Item::Bind(_) => quote!(#ty::Bind),
            Item::Part(within, times) => {
                let end = position + flat_length(item) - 1;
                flat.push(quote!(#ty::Repeat { end: #end }));
                flat.extend(flat_items(krate, within, position + 1));
                match times {
                    Times::AtMostOnce => quote!(#ty::EndOfOption),
                    Times::Any(separator) => {
                        flat.extend(separator.iter().map(|text| quote!(#ty::Separator(#text))));
                        quote!(#ty::End { repeat: #position })
                    }
                }
            }
        };
        flat.push(last);
    }
    flat
}

impl<'a> Hole<'a> {
    /// Statements that push `value` on `fields`.
    pub(super) fn split(&self, private: &TokenStream, value: &Ident) -> TokenStream {
        let Self { item, position } = self;
        match item {
            Item::Data(data) => quote!(fields.push(#private::Field::#data(#value));),
            Item::Part(within, _) => {
                let pattern = self.round(within, |_, part| quote!(#part));
                let pushes = self
                    .parts(within)
                    .map(|(hole, part)| hole.split(private, &part));
                quote!(for #pattern in ::core::iter::IntoIterator::into_iter(#value) {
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
            Item::Part(within, times) => {
                let one = self.round(within, |hole, _| hole.assemble());
                let next = quote!(fields.again(#position).then(|| #one));
                match times {
                    Times::AtMostOnce => next,
                    Times::Any(_) => quote!(::core::iter::from_fn(|| #next).collect()),
                }
            }
            _ => quote!(fields.child()),
        }
    }

    /// The field's type in the typed constructor, whose language is `L`.
    pub(super) fn typed(&self, krate: &Path) -> TokenStream {
        match self.item {
            Item::Data(data) if data == "Text" => quote!(::std::string::String),
            Item::Data(data) => quote!(#krate::#data),
            Item::Child(sort) => sort.term(krate),
            Item::Part(within, times) => {
                let one = self.round(within, |hole, _| hole.typed(krate));
                match times {
                    Times::AtMostOnce => quote!(::core::option::Option<#one>),
                    Times::Any(_) => quote!(::std::vec::Vec<#one>),
                }
            }
            _ => quote!(#krate::Stm<L>),
        }
    }

    /// An expression that converts `value` from its typed form, by turning its terms into plain
    /// trees.
    pub(super) fn untyped(&self, value: &Ident) -> TokenStream {
        match self.item {
            Item::Data(_) => quote!(#value),
            Item::Part(within, times) => {
                let pattern = self.round(within, |_, part| quote!(#part));
                let one = self.round(within, |hole, part| hole.untyped(part));
                match times {
                    Times::AtMostOnce => quote!(#value.map(|#pattern| #one)),
                    Times::Any(_) => quote!(#value.into_iter().map(|#pattern| #one).collect()),
                }
            }
            _ => quote!(#value.into_fix()),
        }
    }

    /// The holes within this repeated or optional part, each with a name.
    fn parts(&self, within: &'a [Item]) -> impl Iterator<Item = (Self, Ident)> {
        let holes = placed(within, self.position + 1).filter(|hole| hole.item.is_hole());
        holes.zip((0_usize..).map(|index| format_ident!("part{index}")))
    }

    /// The code for one iteration of this part: a tuple of its holes, or the hole itself if there
    /// is one.
    fn round(
        &self,
        within: &'a [Item],
        each: impl Fn(&Self, &Ident) -> TokenStream,
    ) -> TokenStream {
        match &Vec::from_iter(self.parts(within).map(|(hole, part)| each(&hole, &part)))[..] {
            [only] => only.clone(),
            all => quote!((#(#all),*)),
        }
    }
}
