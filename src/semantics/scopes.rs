//! Environments, kept in place: a declaration overwrites what its name stood for, and leaves that
//! on a trail. So a variable is always one slot away, however deep the blocks and calls.

use std::mem;

use crate::runtime::{Failure, Int, Name, Scope, Slot, Stop, Store};

/// What declarations have hidden, by index, innermost last.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Trail<T>(Vec<(usize, T)>);

impl<T> Trail<T> {
    fn declare(&mut self, current: &mut [T], index: usize, value: T) {
        self.0
            .push((index, mem::replace(&mut current[index], value)));
    }

    /// Undoes the declarations above `height`, and gives what it takes to redo them.
    fn unwind(&mut self, current: &mut [T], height: usize) -> Self {
        let mut undone = self.0.split_off(height);
        for (index, value) in undone.iter_mut().rev() {
            mem::swap(&mut current[*index], value);
        }
        Self(undone)
    }

    fn rewind(&mut self, current: &mut [T], undone: Self) {
        for (index, value) in undone.0 {
            self.declare(current, index, value);
        }
    }
}

/// How many variables and procedures are declared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Height(usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Procedure {
    body: usize,
    declared_at: Height,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scopes {
    rule: Scope,
    variables: Trail<Int>,
    procedures: Trail<Option<Procedure>>,
    current: Vec<Option<Procedure>>,
    /// For each call under way, the declarations that its procedure must not see.
    calls: Vec<(Trail<Int>, Trail<Option<Procedure>>)>,
    /// How many declarations are on the trails, with those that the calls hide.
    declared: usize,
}

impl Scopes {
    pub(super) fn new(rule: Scope) -> Self {
        Self {
            rule,
            variables: Trail(Vec::new()),
            procedures: Trail(Vec::new()),
            current: Vec::new(),
            calls: Vec::new(),
            declared: 0,
        }
    }

    /// Roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        64 * self.declared + 2 * size_of_val(&self.calls[..])
    }

    pub(super) fn height(&self) -> Height {
        Height(self.variables.0.len(), self.procedures.0.len())
    }

    pub(super) fn declare_variable(
        &mut self,
        store: &mut Store<'_>,
        Slot(index): Slot,
        value: Int,
    ) {
        self.declared += 1;
        self.variables.declare(store.values_mut(), index, value);
    }

    /// Each pair is the index of a name and that of a body.
    pub(super) fn declare_procedures(&mut self, procedures: &[(usize, usize)]) {
        let Height(variables, outer) = self.height();
        let declared_at = Height(variables, outer + procedures.len());
        self.declared += procedures.len();
        for &(name, body) in procedures {
            self.current.resize(self.current.len().max(name + 1), None);
            self.procedures.declare(
                &mut self.current,
                name,
                Some(Procedure { body, declared_at }),
            );
        }
    }

    pub(super) fn leave(&mut self, store: &mut Store<'_>, Height(variables, procedures): Height) {
        let Trail(variables) = self.variables.unwind(store.values_mut(), variables);
        let Trail(procedures) = self.procedures.unwind(&mut self.current, procedures);
        self.declared -= variables.len() + procedures.len();
    }

    /// Brings the global variables back, wherever the run stopped. Nothing can go on after this.
    pub(super) fn leave_all(&mut self, store: &mut Store<'_>) {
        self.leave(store, Height(0, 0));
    }

    /// Enters a procedure, and gives the index of its body. `waiting` is the bytes of the caller's stack.
    pub(super) fn call(
        &mut self,
        store: &mut Store<'_>,
        index: usize,
        name: &Name,
        waiting: usize,
    ) -> Result<usize, Stop> {
        let Procedure { body, declared_at } = self
            .current
            .get(index)
            .copied()
            .flatten()
            .ok_or_else(|| Failure::Undeclared(name.clone()))?;
        store
            .meter()
            .admit_call(self.calls.len(), waiting + self.memory())?;
        let Height(variables, procedures) = match self.rule {
            Scope::Static => declared_at,
            Scope::Mixed => Height(self.height().0, declared_at.1),
            Scope::Dynamic => self.height(),
        };
        self.calls.push((
            self.variables.unwind(store.values_mut(), variables),
            self.procedures.unwind(&mut self.current, procedures),
        ));
        Ok(body)
    }

    pub(super) fn return_from_call(&mut self, store: &mut Store<'_>) {
        let (variables, procedures) = self.calls.pop().expect("a call is under way");
        self.variables.rewind(store.values_mut(), variables);
        self.procedures.rewind(&mut self.current, procedures);
    }
}
