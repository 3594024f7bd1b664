//! A crate that adds a fragment as sugar, and knows of no other.

use embedded::prelude::*;

/// `unless b do S`
#[derive(Signature, PartialEq)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
pub struct Unless<K = ()>(pub K, pub K);

impl Desugar for Unless {
    type Into = Core;

    fn desugar(Unless(b, s): Unless<Template<Core>>) -> Template<Core> {
        stm!(in _; if #b then skip else #s).into()
    }
}
