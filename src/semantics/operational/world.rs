//! What the operational rules act on.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;

use crate::runtime::{
    Access, Contents, Int, Meter, Options, RunError, Slot, State, Stop, Store, Value, Var,
};
use crate::scheme::{Fix, Signature};
use crate::semantics::direct::{Denotation, Direct};
use crate::semantics::scopes::Scopes;

/// The state, input and output that an operational rule may use, and `A[a]s` and `B[b]s`.
///
/// Expressions have their [direct](crate::direct) meaning here, as in the book, so a new kind of
/// expression needs no natural or structural rule.
pub struct World<'io, L: Signature> {
    pub(in crate::semantics) store: Store<'io>,
    pub(in crate::semantics) direct: Direct,
    /// The routines that an expression may call, while the natural semantics lends them.
    pub(in crate::semantics) scopes: Option<Scopes>,
    start: State,
    pub(in crate::semantics) denote: Denote<L>,
    /// A cache keyed by address. Each entry keeps its expression alive, so the address is not
    /// reused.
    denotations: HashMap<usize, (Fix<L>, Denotation)>,
    /// The last `State` built and the values it came from. The next is built by updating it.
    latest: RefCell<(Contents, State)>,
}

pub(in crate::semantics) type Denote<L> = fn(&Fix<L>, &mut Direct) -> Denotation;

/// Rules make new expressions as they go, so the cache is emptied when it gets this large.
const MAX_CACHED: usize = 1024;

pub(in crate::semantics) fn address<L: Signature>(tree: &Fix<L>) -> usize {
    std::ptr::from_ref(tree.layer()).addr()
}

impl<'io, L: Signature> World<'io, L> {
    pub(in crate::semantics) fn new(
        variables: &[Var],
        denote: Denote<L>,
        start: &State,
        options: Options<'io>,
    ) -> Self {
        let mut direct = Direct::new();
        for var in variables {
            direct.slot(var.clone());
        }
        let store = Store::new(direct.slots(), start, options);
        Self {
            store,
            direct,
            scopes: None,
            start: start.clone(),
            denote,
            denotations: HashMap::new(),
            latest: RefCell::new((Contents::default(), start.clone())),
        }
    }

    /// The value of an expression of either sort. That of a variable may be an array.
    pub fn value(&mut self, expression: &Fix<L>) -> Result<Value, Stop> {
        if self.denotations.len() == MAX_CACHED {
            self.denotations.clear();
            self.direct.forget();
        }
        let (_, denotation) = (self.denotations.entry(address(expression))).or_insert_with(|| {
            (
                expression.clone(),
                (self.denote)(expression, &mut self.direct),
            )
        });
        self.store.grow(self.direct.slots(), &self.start);
        match &mut self.scopes {
            Some(scopes) => self
                .direct
                .evaluate_among(scopes, denotation, &mut self.store),
            None => self.direct.evaluate(denotation, &mut self.store),
        }
    }

    /// `A[a]s`
    pub fn int(&mut self, a: &Fix<L>) -> Result<Int, Stop> {
        self.value(a)?.try_into()
    }

    /// `B[b]s`
    pub fn truth(&mut self, b: &Fix<L>) -> Result<bool, Stop> {
        self.value(b)?.try_into()
    }

    /// A variable's value.
    pub fn get(&mut self, var: &Var) -> Int {
        let slot = self.slot(var);
        self.store.get(slot).clone()
    }

    /// Gives a variable a value.
    pub fn set(&mut self, var: &Var, value: Int) {
        let slot = self.slot(var);
        self.store.set(slot, value);
    }

    /// A variable's integer or array.
    pub fn load(&mut self, var: &Var) -> Value {
        let slot = self.slot(var);
        self.store.load(slot)
    }

    /// Gives a variable an integer or an array. Any other value is stuck.
    pub fn assign(&mut self, var: &Var, value: Value) -> Result<(), Stop> {
        let slot = self.slot(var);
        self.store.assign(slot, value)
    }

    /// Performs `access` on the array in the variable `a`.
    pub fn access(&mut self, access: Access, a: &Var, operands: &[Int]) -> Result<Value, Stop> {
        let slot = self.slot(a);
        self.store.access(access, slot, operands)
    }

    /// Whether the initial state [lists](State::lists) the variable.
    pub fn was_given(&self, var: &Var) -> bool {
        self.start.lists(var)
    }

    /// The meter, which does arithmetic within the limits.
    pub fn meter(&self) -> &Meter {
        self.store.meter()
    }

    /// The next integer of the input.
    pub fn read(&mut self) -> Result<Int, Stop> {
        self.store.read()
    }

    /// Adds to the output.
    pub fn write(&mut self, text: impl Display) -> Result<(), Stop> {
        self.store.write(text)
    }

    pub(in crate::semantics) fn slot(&mut self, var: &Var) -> Slot {
        let slot = self.direct.slot(var.clone());
        self.grow();
        slot
    }

    /// Initialises the slots that were allocated since the last call.
    pub(in crate::semantics) fn grow(&mut self) {
        self.store.grow(self.direct.slots(), &self.start);
    }

    /// Restores saved values. Variables whose slots were allocated later get their initial values.
    pub(in crate::semantics) fn restore(&mut self, values: &Contents) {
        self.store.contents.clone_from(values);
        self.grow();
    }

    pub(in crate::semantics) fn state(&self) -> State {
        self.state_of(&self.store.contents)
    }

    pub(in crate::semantics) fn state_of(&self, values: &Contents) -> State {
        let (slots, (known, state)) = (self.direct.slots(), &mut *self.latest.borrow_mut());
        if known != values {
            if known.len() == values.len() {
                slots.update(state, known, values);
            } else {
                *state = slots.state(values, &self.start);
            }
            known.clone_from(values);
        }
        state.clone()
    }

    pub(in crate::semantics) fn conclude(
        &mut self,
        ending: Result<(), Stop>,
    ) -> Result<State, RunError> {
        let ((), end) = self
            .store
            .conclude(ending, self.direct.slots(), &self.start)?;
        Ok(end)
    }
}
