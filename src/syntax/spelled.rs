//! The terms that the macros build for spellings, such as `x += e`, that have no fragment.

use super::fragments::{Add, Arrays, Block, Kernel, Mul, Numeral, Routines, Seq, Sub, Variable};
use super::lookup::index_in;
use super::view::{self, View};
use super::{Aexp, HasCore, Stm, While, well_sorted};
use crate::runtime::{Header, Int, Var, fresh};
use crate::scheme::{Fix, Has};

/// A temporary for the index of `a[i] += e`, or `None` if evaluating the index twice is harmless.
pub(crate) fn holder(index: &dyn View) -> Option<Var> {
    let is_harmless = |rule| {
        index_in::<While>(rule)
            .or(index_in::<Arrays>(rule))
            .is_some()
    };
    let may_have_effects = view::subtrees(index).any(|node| !is_harmless(node.rule()));
    may_have_effects.then(|| fresh("update", "index").into())
}

/// Declares a routine. Routines that directly follow join its group, so they can call each other.
pub fn routine<L: Has<Routines>>(header: Header, body: Stm<L>, rest: Stm<L>) -> Stm<L> {
    let (first, rest) = ((header, body.into_fix()), rest.into_fix());
    let alone = || Routines {
        routines: Vec::new(),
        body: rest.clone(),
    };
    let mut all = rest.project::<Routines<_>>().cloned().unwrap_or_else(alone);
    all.routines.insert(0, first);
    well_sorted(Fix::inject(all))
}

/// `var x, a[n], y := e; rest`. Each variable has its size or its value, if it has one.
pub fn declare<L: HasCore + Has<Block> + Has<Arrays>>(
    variables: Vec<(Var, Option<Aexp<L>>, Option<Aexp<L>>)>,
    rest: Stm<L>,
) -> Stm<L> {
    let around = |mut body: Stm<L>, (x, size, value): (Var, Option<Aexp<L>>, Option<Aexp<L>>)| {
        if let Some(size) = size {
            body = Seq::term(Arrays::fill(x.clone(), size, None), body);
        }
        let body = body.into_fix();
        let alone = || Block {
            variables: Vec::new(),
            procedures: Vec::new(),
            body: body.clone(),
        };
        let mut block = body.project::<Block<_>>().cloned().unwrap_or_else(alone);
        let value = value.unwrap_or_else(|| Numeral::term(Int::ZERO));
        block.variables.insert(0, (x, value.into_fix()));
        well_sorted(Fix::inject(block))
    };
    variables.into_iter().rfold(rest, around)
}

macro_rules! updates {
    ($($name:ident $operator:ident $symbol:literal;)*) => {$(
        #[doc = concat!("`a[i] ", $symbol, " e`")]
        pub fn $name<L: HasCore + Has<Arrays> + Has<Kernel>>(a: Var, index: Aexp<L>, e: Aexp<L>) -> Stm<L> {
            let update = |i: Aexp<L>| {
                let old = Arrays::get(a.clone(), i.clone());
                Arrays::set(a, i, $operator::term(old, e))
            };
            match holder(index.as_fix()) {
                Some(i) => Kernel::local(i.clone(), index, update(Variable::term(i))),
                None => update(index),
            }
        }
    )*};
}

updates! {
    add_to Add "+=";
    subtract_from Sub "-=";
    multiply_by Mul "*=";
}
