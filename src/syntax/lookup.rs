//! Looking a fragment up at run time, for generic code that cannot require a `Has` bound.

use super::Syntax;
use super::fragments::Variable;
use super::rule::{Fields, Rule, rule_of};
use crate::runtime::Var;
use crate::scheme::Fix;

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

/// Whether the term has only constructors of `Small`.
pub(crate) fn is_within<Small: Syntax, L: Syntax>(term: &Fix<L>) -> bool {
    let known = Vec::from_iter((0..L::RULES).map(|index| index_in::<Small>(L::rule(index))));
    let is_known = |layer| known[L::rule_index(&layer)].is_some();
    known.iter().all(Option::is_some) || term.shapes().all(is_known)
}

/// Each constructor's rule is one static, so its address identifies it in any language.
pub(crate) fn index_in<F: Syntax>(rule: &Rule) -> Option<usize> {
    (0..F::RULES).find(|&index| std::ptr::eq(F::rule(index), rule))
}

/// The variable that a term is, if it is just one.
pub(crate) fn variable<L: Syntax>(term: &Fix<L>) -> Option<Var> {
    is_of::<Variable, L, _>(term.layer()).then_some(())?;
    let layer = convert::<L, Variable, _>(term.shape());
    layer.ok().map(|Variable(x)| x)
}
