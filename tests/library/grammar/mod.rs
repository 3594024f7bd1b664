//! The parser combinators and BNF grammars.

mod combinators;
mod deep;
mod laws;
mod oracle;
mod paull;
mod text;
mod trees;

use catawhile::grammar::Grammar;

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap()
}

fn sorted<A: Ord>(items: impl IntoIterator<Item = A>) -> Vec<A> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

/// Every string of `a` and `b` up to this length.
fn words(longest: usize) -> Vec<String> {
    let letter = |bits: u32, index| if bits >> index & 1 == 0 { 'a' } else { 'b' };
    let of_length = |n| (0..1_u32 << n).map(move |bits| (0..n).map(|i| letter(bits, i)).collect());
    (0..=longest).flat_map(of_length).collect()
}
