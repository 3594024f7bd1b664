//! The routines that earlier inputs have declared.

use std::collections::BTreeMap;

use crate::kernel::{Calls, Functional, Header, Routines};
use crate::prelude::*;
use crate::syntax::fragments::{Call, Write};
use crate::syntax::lookup::{convert, is_of};
use crate::syntax::well_sorted;
use crate::{Name, Syntax};

pub(super) struct Remembered<L: Syntax>(BTreeMap<Name, (Header, Fix<L>)>);

impl<L: Syntax> Remembered<L> {
    pub(super) fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.keys()
    }

    /// Remembers the routines that a program declares at its top level.
    pub(super) fn learn(&mut self, program: &Stm<L>) {
        let declared = top::<Routines, L>(program.as_fix())
            .into_iter()
            .flat_map(|it| it.routines);
        self.0
            .extend(declared.map(|routine| (routine.0.name().clone(), routine)));
    }

    /// Turns an input into a statement, declaring the remembered routines around it if it has
    /// calls. An expression that needs them becomes a `print` of its value, and so does a call of a
    /// `fun`. Any other expression is returned as `Err`.
    pub(super) fn complete(&self, phrase: Phrase<L>) -> Result<Stm<L>, Phrase<L>> {
        let is_call = |layer: &L::Layer<()>| {
            is_of::<Calls, L, _>(layer)
                || is_of::<Call, L, _>(layer)
                || is_of::<Functional, L, _>(layer)
        };
        let has_calls = phrase.as_fix().shapes().any(|layer| is_call(&layer));
        if self.0.is_empty() || !has_calls {
            return phrase.clone().try_into().map_err(|_| phrase);
        }
        let whole = || {
            let tree = phrase.as_fix().clone();
            let statement = match (phrase.sort(), top::<Calls, L>(&tree)) {
                (crate::Sort::Aexp, _) => make::<Write, L>(Write::IntLine(tree))?,
                (crate::Sort::Bexp, _) => make::<Write, L>(Write::BoolLine(tree))?,
                (_, Some(Calls::Invoke(f, arguments)))
                    if self.0.get(&f).is_some_and(|(it, _)| it.is_function()) =>
                {
                    make::<Write, L>(Write::IntLine(make::<Functional, L>(Functional::Apply(
                        f, arguments,
                    ))?))?
                }
                _ => tree,
            };
            // The input's own routines come last, so they override remembered ones of the same
            // name.
            let own = top::<Routines, L>(&statement).unwrap_or(Routines {
                routines: Vec::new(),
                body: statement,
            });
            let routines = self
                .0
                .values()
                .map(|(header, body)| (header.clone(), without_places(body)));
            make::<Routines, L>(Routines {
                routines: routines.chain(own.routines).collect(),
                body: own.body,
            })
        };
        whole().map(well_sorted).ok_or(phrase)
    }
}

/// Strips the spans, which refer to an earlier input and would point into the wrong text.
fn without_places<L: Syntax>(tree: &Fix<L>) -> Fix<L> {
    tree.cata(Fix::wrap)
}

fn top<F: Syntax, L: Syntax>(tree: &Fix<L>) -> Option<F::Layer<Fix<L>>> {
    convert::<L, F, _>(L::map_ref(tree.layer(), Fix::clone)).ok()
}

fn make<F: Syntax, L: Syntax>(layer: F::Layer<Fix<L>>) -> Option<Fix<L>> {
    convert::<F, L, _>(layer).ok().map(Fix::wrap)
}
