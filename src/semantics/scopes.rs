//! Environments by shallow binding: a declaration overwrites its name's slot, and saves the old
//! binding on a trail. So a lookup is one slot access, however deep the blocks and calls are.

use std::mem;

use crate::runtime::{
    Binding, Contents, Failure, Header, Int, Name, Passing, Scope, Slot, Stop, Store, Value,
};
use crate::scheme::Span;

/// The bindings that declarations have shadowed, each with its index, innermost last.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Trail<T>(Vec<(usize, T)>);

/// A table of the current binding of each index.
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

    /// Undoes the latest declaration if it is above `height`, and returns it with its value.
    #[inline]
    fn undo(&mut self, current: &mut impl Current<T>, height: usize) -> Option<(usize, T)> {
        let (index, outer) = (self.0.len() > height).then(|| self.0.pop())??;
        Some((index, current.exchange(index, outer)))
    }

    /// Undoes the declarations above `height`, and returns them innermost first.
    fn unwind(&mut self, current: &mut impl Current<T>, height: usize) -> Vec<(usize, T)> {
        let mut undone = Vec::with_capacity(self.0.len() - height);
        while let Some(declaration) = self.undo(current, height) {
            undone.push(declaration);
        }
        undone
    }

    fn rewind(&mut self, current: &mut impl Current<T>, undone: Vec<(usize, T)>) {
        for (index, value) in undone.into_iter().rev() {
            self.declare(current, index, value);
        }
    }
}

/// The heights of the variable trail and the procedure trail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Height(usize, usize);

/// A declared routine, in the form that the semantics with a store share.
#[derive(Debug)]
pub(super) struct Callee {
    pub(super) header: Header,
    /// The slots of its parameters.
    pub(super) slots: Vec<Slot>,
    /// The index of its body in the semantics' table of bodies.
    pub(super) body: usize,
}

/// A call site.
#[derive(Debug)]
pub(super) struct Site {
    pub(super) name: Name,
    /// The index of `name` among the program's routine names.
    pub(super) index: usize,
    /// For each argument, its slot if it is just a variable.
    pub(super) variables: Vec<Option<Slot>>,
    pub(super) wants_value: bool,
    pub(super) span: Option<Span>,
}

impl Site {
    /// Calls the host function of this name.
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

/// The stack frame of a call in progress.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Activation {
    /// The caller's declarations that the callee must not see. They are restored on return.
    variables: Vec<(usize, Binding)>,
    procedures: Vec<(usize, Option<Procedure>)>,
    /// Under local scope, every variable of the caller.
    caller: Option<Box<Contents>>,
    /// The trails' heights before the parameters were declared.
    height: Height,
    loans: usize,
    /// The slots of each result parameter and of its argument.
    results: Box<[[Slot; 2]]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scopes {
    rule: Scope,
    variables: Trail<Binding>,
    procedures: Trail<Option<Procedure>>,
    current: Vec<Option<Procedure>>,
    calls: Vec<Activation>,
    /// The number of declarations on the trails, plus those that calls have hidden.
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

    /// An estimate of the bytes in use.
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

    /// Declares procedures, each given as the index of its name and the index of its [`Callee`].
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
        while self.variables.undo(store, variables).is_some() {
            self.declared -= 1;
        }
        while (self.procedures.undo(&mut self.current, procedures)).is_some() {
            self.declared -= 1;
        }
    }

    /// Unwinds every call and block, so that the store holds the global variables again.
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

    /// Enters a routine, and returns the index of its [`Callee`]. `waiting` is the size of the
    /// caller's stack in bytes. On an error, the scopes are unchanged.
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
            variables: self.variables.unwind(store, variables),
            procedures: self.procedures.unwind(&mut self.current, procedures),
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

    /// Looks up the called routine, and checks the call's arguments and the limits.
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

    /// Returns from the innermost call, copying out its result parameters. If the call needs a
    /// value and has none, it fails and copies nothing.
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
        let results = Vec::from_iter(results.map(|&[own, to]| (to, store.load(own))));
        self.abandon_call(store);
        for (argument, value) in results {
            store.assign(argument, value)?;
        }
        Ok((returned.filter(|_| site.wants_value)).map_or(Value::Unit, Value::Int))
    }

    /// Pops the innermost call without copying out its result parameters.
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
