//! A crate that adds a fragment as a primitive of every engine, and knows of no other.

use catawhile::am::{Assembly, Compiler, Instruction};
use catawhile::continuation::{Continuations, Meaning};
use catawhile::direct::{Denotation, Direct, Slot, Store};
use catawhile::effect::{Row, mdo};
use catawhile::effectful::{Action, Effectful};
use catawhile::natural::{Inference, Natural};
use catawhile::prelude::*;
use catawhile::small_step::{Fine, Rule, Structural};
use catawhile::{Desugaring, Stop, Syntax, Value, World};

/// `swap x, y`
#[derive(Signature, PartialEq)]
#[signature(crate = ::catawhile)]
#[syntax(Stm = "swap" Var "," Var)]
pub struct Swap(pub Var, pub Var);

fn swap_slots(store: &mut Store<'_>, x: Slot, y: Slot) -> Result<(), Stop> {
    store.step()?;
    let (m, n) = (store.get(x).clone(), store.get(y).clone());
    store.set(x, n);
    store.set(y, m);
    Ok(())
}

impl Swap {
    fn act_on<L: Signature>(&self, world: &mut World<'_, L>) {
        let Self(x, y) = self;
        let (m, n) = (world.get(x), world.get(y));
        world.set(x, n);
        world.set(y, m);
    }

    fn rule<L: Syntax>(self, name: &'static str) -> Rule<L> {
        Rule::axiom(move |world| {
            self.act_on(world);
            Ok((name, None))
        })
    }
}

impl Algebra<Swap, Denotation> for Direct {
    fn apply(&mut self, Swap(x, y): Swap) -> Denotation {
        let (x, y) = (self.slot(x), self.slot(y));
        Denotation::new(move |store| swap_slots(store, x, y))
    }
}

impl Algebra<Swap, Meaning> for Continuations {
    fn apply(&mut self, Swap(x, y): Swap) -> Meaning {
        let (x, y) = (self.slot(x), self.slot(y));
        Meaning::new(move |run, c| swap_slots(run.store(), x, y).map(|()| c.resume()))
    }
}

impl<X: Row> Algebra<Swap, Action<X>> for Effectful {
    fn apply(&mut self, Swap(x, y): Swap) -> Action<X> {
        mdo! {
            Self::step("swap");
            m <- Self::get(x.clone());
            n <- Self::get(y.clone());
            Self::put(x, n).then(Self::put(y, m)).map(Value::from)
        }
    }
}

impl Algebra<Swap, Assembly> for Compiler {
    fn apply(&mut self, Swap(x, y): Swap) -> Assembly {
        let fetch_both =
            Assembly::from(Instruction::Fetch(x.clone())).then(Instruction::Fetch(y.clone()));
        fetch_both
            .then(Instruction::Store(x))
            .then(Instruction::Store(y))
    }
}

impl<L: Syntax> Algebra<Swap, Fix<L>, Inference<L>> for Natural {
    fn apply(&mut self, swap: Swap) -> Inference<L> {
        Inference::when(move |world| {
            swap.act_on(world);
            Ok(Inference::by("swap", []))
        })
    }
}

impl<L: Syntax> Algebra<Swap, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, swap: Swap) -> Rule<L> {
        swap.rule("swap")
    }
}

impl<L: Syntax> Algebra<Swap, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, swap: Swap) -> Rule<L> {
        swap.rule("SWAP")
    }
}

impl<L: Has<Swap>> Algebra<Swap, Fix<L>> for Desugaring {
    fn apply(&mut self, swap: Swap) -> Fix<L> {
        self.keep(swap)
    }
}
