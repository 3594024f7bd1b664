//! Which variables and procedures are in scope.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;

use rpds::RedBlackTreeMap;

use super::{Action, Place};
use crate::effect::{Free, Reader, Row, Shared, Throw};
use crate::runtime::{Failure, Header, Limit, Meter, Name, Scope, Stop, Value, Var};

/// The local variables and the procedures that are in scope. Clones cost O(1).
#[derive(Clone)]
pub struct Environment<X: 'static>(Rc<Bindings<X>>);

#[derive(Clone)]
struct Bindings<X: 'static> {
    variables: RedBlackTreeMap<Var, Place>,
    procedures: RedBlackTreeMap<Name, Procedure<X>>,
    /// Under local scope, the identity of the call that owns the undeclared variables.
    owner: Option<Rc<()>>,
    common: Rc<Common>,
    /// Whether evaluating a variable records its place instead of reading it. See `variable_of`.
    is_naming: bool,
    calls: usize,
    /// An estimate of the bytes of this scope and of the suspended scopes that it will return to.
    memory: usize,
}

/// What all the scopes of one run share.
#[derive(Debug, Default)]
pub(super) struct Common {
    /// The names that have held an array. Any other variable is read with a single `Get`.
    arrays: RefCell<HashSet<Var>>,
    has_arrays: Cell<bool>,
    /// The place that was last recorded under `is_naming`.
    named: RefCell<Option<Place>>,
}

impl Common {
    pub(super) fn note_array(&self, name: &Var) {
        self.has_arrays.set(true);
        self.arrays.borrow_mut().insert(name.clone());
    }
}

/// One of a block's procedures.
#[derive(Clone)]
struct Procedure<X: 'static> {
    index: usize,
    block: Shared<Declared<X>>,
}

struct Declared<X: 'static> {
    procedures: Rc<[(Header, Action<X>)]>,
    /// The scope outside the block, or `None` under dynamic scope. Each call adds the procedures to
    /// it again, since storing them here would leak a reference cycle.
    outer: Option<Environment<X>>,
}

impl<X: Row> Environment<X> {
    pub(super) fn new(common: Rc<Common>) -> Self {
        let (variables, procedures, owner, is_naming, calls, memory) = Default::default();
        Self(Rc::new(Bindings {
            variables,
            procedures,
            owner,
            common,
            is_naming,
            calls,
            memory,
        }))
    }

    fn changed(mut self, change: impl FnOnce(&mut Bindings<X>)) -> Self {
        change(Rc::make_mut(&mut self.0));
        self
    }

    /// Checks a call from this scope against the limits. `waiting` is the stack's size in bytes.
    pub(super) fn admit_call(&self, meter: &Meter, waiting: usize) -> Result<(), Limit> {
        meter.admit_call(self.0.calls, waiting + self.0.memory)
    }

    /// The variable that `var` names here.
    #[inline(always)]
    pub fn place(&self, var: Var) -> Place {
        let Bindings {
            variables, owner, ..
        } = &*self.0;
        match variables.get(&var) {
            Some(declared) => declared.clone(),
            None => Place::within(owner.clone(), var),
        }
    }

    /// This scope with one more variable.
    #[must_use]
    pub fn declare(self, place: Place) -> Self {
        self.alias(place.var().clone(), place)
    }

    /// This scope, in which `name` stands for that variable.
    pub(super) fn alias(self, name: Var, place: Place) -> Self {
        self.changed(|scope| {
            scope.variables.insert_mut(name, place);
            scope.memory += insertion(scope.variables.size());
        })
    }

    pub(super) fn may_be_array(&self, place: &Place) -> bool {
        self.0.common.arrays.borrow().contains(place.var())
    }

    /// Whether the meaning of a variable here is just one [`Get`](super::Memory::Get).
    #[inline(always)]
    pub(super) fn reads_plainly(&self, var: &Var) -> bool {
        !(self.0.is_naming || self.0.common.has_arrays.get() && self.names_an_array(var))
    }

    #[inline(never)]
    fn names_an_array(&self, var: &Var) -> bool {
        self.may_be_array(&self.place(var.clone()))
    }

    pub(super) fn note_array(&self, name: &Var) {
        self.0.common.note_array(name);
    }

    /// The meaning of a variable in this scope.
    pub(super) fn read(&self, var: Var) -> Action<X> {
        if !self.0.is_naming {
            return super::Effectful::load(self, self.place(var));
        }
        self.0.common.named.replace(Some(self.place(var)));
        Free::pure(Value::Unit)
    }

    /// Finds the variable that an argument names. A computation cannot be inspected, so the
    /// argument is run with `is_naming` set. A variable then records its place and returns
    /// `Value::Unit`, which no other expression returns.
    pub(super) fn variable_of(argument: Action<X>) -> Action<X, Place> {
        let named = argument.local(|scope: Self| scope.changed(|scope| scope.is_naming = true));
        named.bind(|value| {
            Reader::ask().bind(move |scope: Self| match scope.0.common.named.take() {
                Some(place) if value == Value::Unit => Free::pure(place),
                _ => Throw::throw(Stop::from(Failure::NOT_A_VARIABLE)),
            })
        })
    }

    pub(super) fn declare_procedures(
        self,
        procedures: Rc<[(Header, Action<X>)]>,
        rule: Scope,
    ) -> Self {
        let outer = (rule != Scope::Dynamic).then(|| self.clone());
        self.with_block(&Shared::new(Rc::new(Declared { procedures, outer })))
    }

    /// A routine's header and body, and the scope that it runs in when it is called from here.
    pub(super) fn enter(&self, name: &Name, rule: Scope) -> Option<(Header, Action<X>, Self)> {
        let Procedure { index, block } = self.0.procedures.get(name)?;
        let Declared { procedures, outer } = block.get()?;
        let inner = outer
            .clone()
            .map_or_else(|| self.clone(), |outer| outer.with_block(block));
        let inner = inner.changed(|inner| {
            match rule {
                Scope::Mixed => inner.variables = self.0.variables.clone(),
                Scope::Local => {
                    (inner.variables, inner.owner) = (RedBlackTreeMap::new(), Some(Rc::new(())))
                }
                Scope::Static | Scope::Dynamic => {}
            }
            inner.calls = self.0.calls + 1;
            inner.memory = self.0.memory + procedures.len() * insertion(inner.procedures.size());
        });
        let (header, body) = procedures[*index].clone();
        Some((header, body, inner))
    }

    fn with_block(self, block: &Shared<Declared<X>>) -> Self {
        let procedures = block
            .get()
            .into_iter()
            .flat_map(|declared| declared.procedures.iter());
        self.changed(|scope| {
            for (index, (header, _)) in procedures.enumerate() {
                let block = block.clone();
                (scope.procedures).insert_mut(header.name().clone(), Procedure { index, block });
                scope.memory += insertion(scope.procedures.size());
            }
        })
    }
}

/// Estimates the bytes that an insertion allocates in a persistent map of this size, which copies
/// the path to the new entry.
fn insertion(size: usize) -> usize {
    128 + 64 * size.max(1).ilog2() as usize
}
