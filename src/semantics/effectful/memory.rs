//! Variables, as an effect.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use crate::effect::{Free, Member, Reply, Row, effect};
use crate::runtime::{Int, State, Var};

effect! {
    /// Reading and assigning variables. A local one is first seen when it gets its initial value.
    #[derive(Debug)]
    pub enum Memory {
        /// The variable's value; 0 if it never had one.
        Get(place: Place) -> Int,
        /// Gives the variable a value.
        Put(place: Place, value: Int),
    }
}

/// One variable: a global one, or that of one entry into a block.
#[derive(Debug, Clone)]
pub struct Place {
    var: Var,
    /// A local variable is this allocation, and lasts while any scope holds it.
    identity: Option<Rc<()>>,
}

impl Place {
    /// The global variable.
    pub fn global(var: Var) -> Self {
        Self {
            var,
            identity: None,
        }
    }

    /// A new local variable, unlike any other.
    pub fn local(var: Var) -> Self {
        let identity = Some(Rc::new(()));
        Self { var, identity }
    }

    /// Its name.
    pub fn var(&self) -> &Var {
        &self.var
    }

    /// Whether a block declared it.
    pub fn is_local(&self) -> bool {
        self.identity.is_some()
    }

    fn address(&self) -> Option<*const ()> {
        self.identity.as_ref().map(Rc::as_ptr)
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        (&self.var, self.address()) == (&other.var, other.address())
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.var, self.address()).hash(hasher);
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.var.fmt(f)
    }
}

impl<R: Row, A: Clone + 'static> Free<R, A> {
    /// Handles [`Memory`] from `start`, and gives the global variables beside the result. They are
    /// a parameter, so the [order of handlers](crate::effect#the-order-of-handlers) applies.
    pub fn run_memory<I>(self, start: &State) -> Free<R::Rest, (A, State)>
    where
        R: Member<Memory, I>,
    {
        self.handle_with(
            Cells::new(start),
            |result, cells| Free::pure((result, cells.globals)),
            |operation, cells| cells.reply(operation),
        )
    }
}

/// The value of each variable.
///
/// Nothing says when a block is left, since a continuation may go back into it. So a local variable
/// is dropped once no scope holds it, in a sweep whenever their number has doubled.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) globals: State,
    locals: HashMap<*const (), (Weak<()>, Int)>,
    sweep_at: usize,
}

impl Cells {
    pub(super) fn new(start: &State) -> Self {
        Self {
            globals: start.clone(),
            locals: HashMap::new(),
            sweep_at: 0,
        }
    }

    /// Roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        self.globals.memory() + 64 * self.locals.len()
    }

    pub(super) fn reply<R, B, P>(&mut self, operation: Memory) -> Reply<Memory, R, B, P> {
        match operation {
            Memory::Get(place, k) => k.resume(self.get(&place)),
            Memory::Put(place, value, k) => {
                self.put(place, value);
                k.resume(())
            }
        }
    }

    pub(super) fn get(&self, place: &Place) -> Int {
        match place.address() {
            None => self.globals[&place.var].clone(),
            Some(address) => self
                .locals
                .get(&address)
                .map_or(Int::ZERO, |(_, value)| value.clone()),
        }
    }

    pub(super) fn put(&mut self, place: Place, value: Int) {
        let Some(identity) = place.identity else {
            return self.globals.set(place.var, value);
        };
        if self.locals.len() >= self.sweep_at {
            self.locals.retain(|_, (held, _)| held.strong_count() > 0);
            self.sweep_at = 2 * self.locals.len() + 8;
            self.locals.shrink_to(self.sweep_at);
        }
        self.locals
            .insert(Rc::as_ptr(&identity), (Rc::downgrade(&identity), value));
    }

    /// Whether every variable of `earlier` that can still be reached has the value that it had.
    pub(super) fn repeats(&self, earlier: &Self) -> bool {
        let is_same = |(address, (held, value)): (_, &(Weak<()>, Int))| {
            held.strong_count() == 0
                || self
                    .locals
                    .get(address)
                    .is_some_and(|(_, now)| now == value)
        };
        self.globals == earlier.globals && earlier.locals.iter().all(is_same)
    }
}
