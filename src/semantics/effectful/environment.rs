//! Which variables and procedures are in scope.

use std::rc::Rc;

use rpds::RedBlackTreeMap;

use super::{Action, Place};
use crate::effect::{Row, Shared};
use crate::runtime::{Name, Scope, Var};

/// The local variables and the procedures that are in scope. Clones cost O(1).
#[derive(Clone)]
pub struct Environment<X: 'static> {
    variables: RedBlackTreeMap<Var, Place>,
    procedures: RedBlackTreeMap<Name, Procedure<X>>,
    pub(super) calls: usize,
    /// Roughly the bytes of this scope and of those that wait for it to end.
    pub(super) memory: usize,
}

/// One of a block's procedures.
#[derive(Clone)]
struct Procedure<X: 'static> {
    index: usize,
    block: Shared<Declared<X>>,
}

struct Declared<X: 'static> {
    procedures: Rc<[(Name, Action<X>)]>,
    /// The scope before them; they are added again at each call, so that there is no cycle to leak.
    /// Dynamic scope has no use for it.
    outer: Option<Environment<X>>,
}

impl<X: Row> Environment<X> {
    pub(super) fn new() -> Self {
        let (variables, procedures, calls, memory) = Default::default();
        Self {
            variables,
            procedures,
            calls,
            memory,
        }
    }

    /// The variable that `var` names here.
    pub fn place(&self, var: Var) -> Place {
        self.variables
            .get(&var)
            .cloned()
            .unwrap_or_else(|| Place::global(var))
    }

    /// This scope with one more variable.
    #[must_use]
    pub fn declare(mut self, place: Place) -> Self {
        self.variables.insert_mut(place.var().clone(), place);
        self.memory += insertion(self.variables.size());
        self
    }

    pub(super) fn declare_procedures(
        self,
        procedures: Rc<[(Name, Action<X>)]>,
        rule: Scope,
    ) -> Self {
        let outer = (rule != Scope::Dynamic).then(|| self.clone());
        self.with_block(&Shared::new(Rc::new(Declared { procedures, outer })))
    }

    /// A procedure's body, and the scope that it runs in when it is called from here.
    pub(super) fn enter(&self, name: &Name, rule: Scope) -> Option<(Action<X>, Self)> {
        let Procedure { index, block } = self.procedures.get(name)?;
        let Declared { procedures, outer } = block.get()?;
        let mut inner = outer
            .clone()
            .map_or_else(|| self.clone(), |outer| outer.with_block(block));
        if rule == Scope::Mixed {
            inner.variables = self.variables.clone();
        }
        inner.calls = self.calls + 1;
        inner.memory = self.memory + procedures.len() * insertion(inner.procedures.size());
        Some((procedures[*index].1.clone(), inner))
    }

    fn with_block(mut self, block: &Shared<Declared<X>>) -> Self {
        let procedures = block
            .get()
            .into_iter()
            .flat_map(|declared| declared.procedures.iter());
        for (index, (name, _)) in procedures.enumerate() {
            let block = block.clone();
            self.procedures
                .insert_mut(name.clone(), Procedure { index, block });
            self.memory += insertion(self.procedures.size());
        }
        self
    }
}

/// Roughly the bytes that one more name takes in a map of this size, whose path to it is copied.
fn insertion(size: usize) -> usize {
    128 + 64 * size.max(1).ilog2() as usize
}
