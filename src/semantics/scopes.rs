//! Environments, kept in place: a declaration overwrites what its name stood for, and leaves that
//! on a trail. So a variable is always one slot away, however deep the blocks and calls.

use std::mem;

use crate::runtime::{
    Binding, Contents, Failure, Header, Int, Name, Passing, Scope, Slot, Stop, Store, Value,
};
use crate::scheme::Span;

/// What declarations have hidden, by index, innermost last.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Trail<T>(Vec<(usize, T)>);

/// What each index stands for now.
trait Current<T> {
    fn exchange(&mut self, index: usize, value: T) -> T;
}

impl Current<Binding> for Store<'_> {
    #[inline]
    fn exchange(&mut self, index: usize, binding: Binding) -> Binding {
        self.contents.replace(Slot(index), binding)
    }
}

impl<T> Current<T> for Vec<T> {
    fn exchange(&mut self, index: usize, value: T) -> T {
        mem::replace(&mut self[index], value)
    }
}

impl<T> Trail<T> {
    fn declare(&mut self, current: &mut impl Current<T>, index: usize, value: T) {
        self.0.push((index, current.exchange(index, value)));
    }

    /// Undoes the declarations above `height`, and gives each with its value, innermost first.
    fn unwind(
        &mut self,
        current: &mut impl Current<T>,
        height: usize,
    ) -> impl Iterator<Item = (usize, T)> {
        let undone = self.0.drain(height..).rev();
        undone.map(|(index, outer)| (index, current.exchange(index, outer)))
    }

    fn rewind(&mut self, current: &mut impl Current<T>, undone: Vec<(usize, T)>) {
        for (index, value) in undone.into_iter().rev() {
            self.declare(current, index, value);
        }
    }
}

/// How many variables and procedures are declared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Height(usize, usize);

/// A routine, as every semantics that has a store knows it.
#[derive(Debug)]
pub(super) struct Callee {
    pub(super) header: Header,
    /// Those of its parameters.
    pub(super) slots: Vec<Slot>,
    /// The index of its meaning, among those that the semantics keeps.
    pub(super) body: usize,
}

/// A call, as it is written.
#[derive(Debug)]
pub(super) struct Site {
    pub(super) name: Name,
    /// The number of that name.
    pub(super) index: usize,
    /// For each argument, its slot if it is just a variable.
    pub(super) variables: Vec<Option<Slot>>,
    pub(super) wants_value: bool,
    pub(super) span: Option<Span>,
}

impl Site {
    /// Makes the call as one of a host function.
    pub(super) fn call_host(
        &self,
        store: &mut Store<'_>,
        arguments: Vec<Value>,
    ) -> Result<Value, Stop> {
        let value = store.call_host(&self.name, arguments, &self.variables, self.wants_value);
        store.blame(self.span, value)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Procedure {
    callee: usize,
    declared_at: Height,
}

/// A call that is under way.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Activation {
    /// The declarations that its routine must not see.
    variables: Vec<(usize, Binding)>,
    procedures: Vec<(usize, Option<Procedure>)>,
    /// Under local scope, every variable of the caller.
    caller: Option<Box<Contents>>,
    /// Before the parameters were declared.
    height: Height,
    loans: usize,
    /// Each result parameter, and its argument.
    results: Box<[[Slot; 2]]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scopes {
    rule: Scope,
    variables: Trail<Binding>,
    procedures: Trail<Option<Procedure>>,
    current: Vec<Option<Procedure>>,
    calls: Vec<Activation>,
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

    pub(super) fn declare_variable(&mut self, store: &mut Store<'_>, slot: Slot, value: Int) {
        self.bind(store, slot, Binding::Int(value));
    }

    fn bind(&mut self, store: &mut Store<'_>, Slot(index): Slot, binding: Binding) {
        self.declared += 1;
        self.variables.declare(store, index, binding);
    }

    /// Each pair is the index of a name and that of a [`Callee`].
    pub(super) fn declare_procedures(&mut self, procedures: &[(usize, usize)]) {
        let Height(variables, outer) = self.height();
        let declared_at = Height(variables, outer + procedures.len());
        self.declared += procedures.len();
        for &(name, callee) in procedures {
            self.current.resize(self.current.len().max(name + 1), None);
            let procedure = Procedure {
                callee,
                declared_at,
            };
            (self.procedures).declare(&mut self.current, name, Some(procedure));
        }
    }

    pub(super) fn leave(&mut self, store: &mut Store<'_>, Height(variables, procedures): Height) {
        self.declared -= self.variables.unwind(store, variables).fold(0, one_more)
            + (self.procedures.unwind(&mut self.current, procedures)).fold(0, one_more);
    }

    /// Brings the global variables back, wherever the run stopped.
    pub(super) fn leave_all(&mut self, store: &mut Store<'_>) {
        while !self.calls.is_empty() {
            self.abandon_call(store);
        }
        self.leave(store, Height(0, 0));
    }

    /// Whether the call names a routine that is in scope. Any other call goes to the host.
    pub(super) fn declares(&self, site: &Site) -> bool {
        matches!(self.current.get(site.index), Some(Some(_)))
    }

    /// Enters a routine, and gives the index of its [`Callee`]. `waiting` is the bytes of the
    /// caller's stack. After an error nothing has changed.
    pub(super) fn call(
        &mut self,
        store: &mut Store<'_>,
        callees: &[Callee],
        site: &Site,
        arguments: impl Iterator<Item = Value>,
        waiting: usize,
    ) -> Result<usize, Stop> {
        let found = self.find(store, callees, site, waiting);
        let Procedure {
            callee,
            declared_at,
        } = store.blame(site.span, found)?;
        let (Callee { header, slots, .. }, loans) = (&callees[callee], store.contents.loans());

        let (mut bindings, mut results) = (Vec::with_capacity(slots.len()), Vec::new());
        for (position, argument) in arguments.enumerate() {
            let (slot, variable) = (slots[position], site.variables[position]);
            let binding = match (header.parameters()[position].passing, variable, argument) {
                (Passing::Reference, Some(variable), _) => store.contents.lend(variable),
                (Passing::Result, Some(variable), _) => {
                    results.push([slot, variable]);
                    match header.shared_with(position) {
                        Some(_) => continue,
                        None => Binding::Int(Int::ZERO),
                    }
                }
                (.., Value::Array(array)) => Binding::Array(array),
                (.., other) => Binding::Int(other.try_into().unwrap_or_default()),
            };
            bindings.push((slot, binding));
        }

        let Height(variables, procedures) = match self.rule {
            Scope::Static => declared_at,
            Scope::Mixed | Scope::Local => Height(self.height().0, declared_at.1),
            Scope::Dynamic => self.height(),
        };
        let caller = (self.rule == Scope::Local).then(|| Box::new(store.contents.hide_all()));
        self.declared += caller.as_ref().map_or(0, |hidden| hidden.len());
        self.calls.push(Activation {
            variables: self.variables.unwind(store, variables).collect(),
            procedures: (self.procedures.unwind(&mut self.current, procedures)).collect(),
            caller,
            height: Height(variables, procedures),
            loans,
            results: results.into(),
        });
        for (slot, binding) in bindings {
            self.bind(store, slot, binding);
        }
        Ok(callee)
    }

    /// The routine that a call names, if it may be called so.
    fn find(
        &self,
        store: &Store<'_>,
        callees: &[Callee],
        site: &Site,
        waiting: usize,
    ) -> Result<Procedure, Stop> {
        let found = self.current.get(site.index).copied().flatten();
        let found = found.ok_or_else(|| Failure::Undeclared(site.name.clone()))?;
        let header = &callees[found.callee].header;
        header.admit_arguments(site.variables.len())?;
        let mut each = header.parameters().iter().zip(&site.variables);
        if each.any(|(it, variable)| it.passing != Passing::Value && variable.is_none()) {
            return Err(Failure::NOT_A_VARIABLE.into());
        }
        (store.meter()).admit_call(self.calls.len(), waiting + self.memory())?;
        Ok(found)
    }

    /// Ends the latest call normally, and gives its value. One that lacks a value copies no results.
    pub(super) fn finish_call(
        &mut self,
        store: &mut Store<'_>,
        site: &Site,
        returned: Option<Int>,
    ) -> Result<Value, Stop> {
        if site.wants_value && returned.is_none() {
            self.abandon_call(store);
            return store.blame(site.span, Err(Failure::NoValue(site.name.clone()).into()));
        }
        let results = self.calls.last().into_iter().flat_map(|call| &call.results);
        let results = Vec::from_iter(results.map(|&[own, to]| (to, store.value(own))));
        self.abandon_call(store);
        for (argument, value) in results {
            store.assign(argument, value)?;
        }
        Ok((returned.filter(|_| site.wants_value)).map_or(Value::Unit, Value::Int))
    }

    /// Ends the latest call, and copies no results.
    pub(super) fn abandon_call(&mut self, store: &mut Store<'_>) {
        let call = self.calls.pop().expect("a call is under way");
        self.leave(store, call.height);
        if let Some(hidden) = call.caller {
            self.declared -= hidden.len();
            store.contents.reveal(*hidden);
        }
        self.variables.rewind(store, call.variables);
        self.procedures.rewind(&mut self.current, call.procedures);
        store.contents.repay(call.loans);
    }
}

/// Counts by a fold, which unlike `count` is sure to do the work of each item.
fn one_more<T>(count: usize, _: T) -> usize {
    count + 1
}
