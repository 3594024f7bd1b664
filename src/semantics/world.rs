//! What the operational rules act on.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;

use super::direct::{Denotation, Direct};
use crate::runtime::{Int, Meter, Options, RunError, Slot, State, Stop, Store, Value, Var};
use crate::scheme::{Fix, Signature};

/// The state, input and output that an operational rule may use, and `A[a]s` and `B[b]s`.
///
/// Expressions have their [direct](crate::direct) meaning here, as in the book, so a new kind of
/// expression needs no natural or structural rule.
pub struct World<'io, L: Signature> {
    pub(super) store: Store<'io>,
    pub(super) direct: Direct,
    start: State,
    denote: Denote<L>,
    /// By address; each holds its expression, so that the address stays its own.
    denotations: HashMap<usize, (Fix<L>, Denotation)>,
    /// The last state that was made, and from which values. The next seldom differs much.
    latest: RefCell<(Vec<Int>, State)>,
}

pub(super) type Denote<L> = fn(&Fix<L>, &mut Direct) -> Denotation;

/// Rules make new expressions as they go, so the cache is emptied when it gets this large.
const MAX_CACHED: usize = 1024;

pub(super) fn address<L: Signature>(tree: &Fix<L>) -> usize {
    std::ptr::from_ref(tree.layer()).addr()
}

impl<'io, L: Signature> World<'io, L> {
    pub(super) fn new(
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
            start: start.clone(),
            denote,
            denotations: HashMap::new(),
            latest: RefCell::new((Vec::new(), start.clone())),
        }
    }

    /// The value of an expression of either sort.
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
        self.direct.evaluate(denotation, &mut self.store)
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

    /// Whether the initial state [lists](State::lists) the variable.
    pub fn was_given(&self, var: &Var) -> bool {
        self.start.lists(var)
    }

    /// The arithmetic.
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

    pub(super) fn slot(&mut self, var: &Var) -> Slot {
        let slot = self.direct.slot(var.clone());
        self.store.grow(self.direct.slots(), &self.start);
        slot
    }

    /// Makes these the variables' values. Any that got their slots since have their initial ones.
    pub(super) fn load(&mut self, values: &[Int]) {
        self.store.load(values);
        self.store.grow(self.direct.slots(), &self.start);
    }

    pub(super) fn state(&self) -> State {
        self.state_of(self.store.values())
    }

    pub(super) fn state_of(&self, values: &[Int]) -> State {
        let (slots, (known, state)) = (self.direct.slots(), &mut *self.latest.borrow_mut());
        if known != values {
            if known.len() == values.len() {
                slots.update(state, known, values);
            } else {
                *state = slots.state(values, &self.start);
            }
            values.clone_into(known);
        }
        state.clone()
    }

    pub(super) fn conclude(&mut self, ending: Result<(), Stop>) -> Result<State, RunError> {
        let ((), end) = self
            .store
            .conclude(ending, self.direct.slots(), &self.start)?;
        Ok(end)
    }
}
