//! The summary of a fragment that its hidden macro passes to `language!` and `stm!`.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::model::Model;
use super::notation::{Binding, Item, Notation, Times};
use super::syntax::function;
use crate::summand::{self, Summand, Summary};

pub(super) fn answerer(model: &Model<'_>, notations: &[Notation]) -> TokenStream {
    let (input, name) = (model.input, &model.input.ident);
    let identity = summand::identity(name, &input.to_token_stream().to_string());
    let line = |(constructor, notation): (_, &Notation)| {
        let binding = match &notation.binding {
            Some(Binding { kind, level }) => format!("{kind} {level}"),
            None => "Default 0".to_owned(),
        };
        let (function, sort) = (function(model, constructor), notation.sort.word());
        format!(
            "{name}::{function} {sort} {binding}{}\n",
            words(&notation.items)
        )
    };
    let summary = Summary {
        identity,
        name: name.to_string(),
        rules: model.constructors.iter().zip(notations).map(line).collect(),
    };
    let summand = match model.child {
        Some(_) => Summand::Branch(summary),
        None => Summand::Leaf(summary),
    };
    summand.answerer(&input.vis, name, identity)
}

/// The items as `term/rule.rs` reads them, each after a space.
fn words(items: &[Item]) -> String {
    let word = |item: &Item| match item {
        Item::Token(text) => format!(" '{}", text.value()),
        Item::Child(sort) => format!(" {}", sort.word()),
        Item::Body => " Body".to_owned(),
        Item::Data(ty) => format!(" {ty}"),
        Item::Bind(_) => String::new(),
        Item::Part(within, Times::AtMostOnce) => format!(" ({} )?", words(within)),
        Item::Part(within, Times::Any(None)) => format!(" ({} )*", words(within)),
        Item::Part(within, Times::Any(Some(separator))) => {
            format!(" ({} ,{} )*", words(within), separator.value())
        }
    };
    items.iter().map(word).collect()
}
