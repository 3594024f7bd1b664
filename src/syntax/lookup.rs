//! Finding a fragment in a language that may lack it, where no `Has` bound can be asked for.

use super::Syntax;
use super::rule::{Fields, rule_of};

/// The layer as one of `To`, or the layer back if `To` lacks its constructor. Each of the two may
/// be a fragment or a language.
pub(crate) fn convert<From: Syntax, To: Syntax, K>(
    layer: From::Layer<K>,
) -> Result<To::Layer<K>, From::Layer<K>> {
    let rule = rule_of::<From, K>(&layer);
    let Some(index) = (0..To::RULES).find(|&index| std::ptr::eq(To::rule(index), rule)) else {
        return Err(layer);
    };
    let mut fields = Vec::new();
    From::split(layer, &mut fields);
    Ok(To::assemble(index, &mut Fields(fields.drain(..))))
}
