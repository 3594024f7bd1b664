//! Where a local variable's value is between two steps.
//!
//! An integer is kept in the term, as the variable's initialiser. An array would make the term as
//! large as itself, so it is *parked* in the state under a fresh name, and that is the initialiser.

use crate::runtime::{Binding, Contents, Int, Slot, Var, fresh};
use crate::scheme::{Fix, Has};
use crate::semantics::World;
use crate::syntax::Syntax;
use crate::syntax::fragments::{Numeral, Variable};
use crate::syntax::lookup::{convert, variable};

const PARKING: &str = "array";

#[derive(Clone)]
pub(super) enum Local {
    Int(Int),
    Parked(Var),
}

impl Local {
    pub(super) const ZERO: Self = Self::Int(Int::ZERO);

    /// The value that an initialiser stands for, if it needs no step to evaluate.
    pub(super) fn of<L: Syntax + Has<Numeral>>(initialiser: &Fix<L>) -> Option<Self> {
        match initialiser.project() {
            Some(Numeral(n)) => Some(Self::Int(n.clone())),
            None => (variable(initialiser))
                .filter(|name| name.as_str().starts_with(&fresh(PARKING, "")))
                .map(Self::Parked),
        }
    }

    pub(super) fn into_term<L: Syntax + Has<Numeral>>(self) -> Fix<L> {
        match self {
            Self::Int(n) => Fix::inject(Numeral(n)),
            Self::Parked(name) => convert::<Variable, L, _>(Variable(name))
                .map_or_else(|_| Fix::inject(Numeral(Int::ZERO)), Fix::wrap),
        }
    }
}

/// A local variable while a step is taken within its scope.
#[derive(Clone)]
pub(super) struct Entered {
    slot: Slot,
    outer: Binding,
    /// Where it goes if it holds an array.
    parking: Option<(Var, Slot)>,
}

impl Entered {
    pub(super) fn new<L: Syntax>(world: &mut World<'_, L>, var: &Var, value: Local) -> Self {
        let (binding, parking) = match value {
            Local::Int(n) => (Binding::Int(n), None),
            Local::Parked(name) => {
                let slot = world.slot(&name);
                let array = world.store.contents.replace(slot, Binding::Int(Int::ZERO));
                (array, Some((name, slot)))
            }
        };
        let slot = world.slot(var);
        let outer = world.store.contents.replace(slot, binding);
        Self {
            slot,
            outer,
            parking,
        }
    }

    /// Restores the outer variable, and returns the local one's value. An array is parked only if
    /// the term has not ended.
    pub(super) fn leave(self, contents: &mut Contents, goes_on: bool) -> Local {
        match (contents.replace(self.slot, self.outer), self.parking) {
            (Binding::Int(n), _) => Local::Int(n),
            (array, Some((name, slot))) if goes_on => {
                contents.replace(slot, array);
                Local::Parked(name)
            }
            _ => Local::ZERO,
        }
    }
}

/// Allocates a parking name for each of the `entered` variables that has just become an array.
pub(super) fn find_parking<L: Syntax>(world: &mut World<'_, L>, mut entered: Vec<&mut Entered>) {
    let mut taken = Vec::from_iter(entered.iter().filter_map(|it| Some(it.parking.as_ref()?.1)));
    let mut names = (1_u64..).map(|number| Var::from(fresh(PARKING, &number.to_string())));
    let mut inner = std::collections::HashSet::new();
    for local in entered.iter_mut().rev() {
        let is_visible = inner.insert(local.slot);
        while is_visible && local.parking.is_none() && world.store.contents.get(local.slot).is_err()
        {
            let name = names.next().expect("there are more names than variables");
            let slot = world.slot(&name);
            if world.store.contents.get(slot).is_ok() && !taken.contains(&slot) {
                taken.push(slot);
                local.parking = Some((name, slot));
            }
        }
    }
}
