//! Finding a fragment in a language that may lack it, where no `Has` bound can be asked for.

use super::Syntax;
use super::rule::{Fields, Rule, rule_of};

/// The layer as one of `To`, or the layer back if `To` lacks its constructor. Each of the two may
/// be a fragment or a language.
pub(crate) fn convert<From: Syntax, To: Syntax, K>(
    layer: From::Layer<K>,
) -> Result<To::Layer<K>, From::Layer<K>> {
    let Some(index) = index_in::<To>(rule_of::<From, K>(&layer)) else {
        return Err(layer);
    };
    let mut fields = Vec::new();
    From::split(layer, &mut fields);
    Ok(To::assemble(index, &mut Fields(fields.drain(..))))
}

/// Whether a layer of `L` is one of `F`.
pub(crate) fn is_of<F: Syntax, L: Syntax, K>(layer: &L::Layer<K>) -> bool {
    index_in::<F>(rule_of::<L, K>(layer)).is_some()
}

/// Whether `Large` has every constructor of `L`.
#[cfg(feature = "cli")]
pub(crate) fn is_within<L: Syntax, Large: Syntax>() -> bool {
    (0..L::RULES).all(|index| index_in::<Large>(L::rule(index)).is_some())
}

/// Each constructor's rule is one static, so its address identifies it in any language.
fn index_in<F: Syntax>(rule: &Rule) -> Option<usize> {
    (0..F::RULES).find(|&index| std::ptr::eq(F::rule(index), rule))
}
