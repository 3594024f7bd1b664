//! Variables, as an effect.

use std::any::TypeId;
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use super::WhileRow;
use super::place::{Part, Place};
use crate::effect::{Free, Input, Member, Reply, Row, effect};
use crate::runtime::{Array, Int, State, Value, Var};

effect! {
    /// Reading and assigning variables. A local one is first seen when it gets its initial value.
    /// An array is read and assigned by its [length](Place::length) and its [cells](Place::cell).
    ///
    /// # Laws
    ///
    /// Each variable is a [`State`](crate::effect::State) of its own. For variables `x` and `y` that differ:
    ///
    /// ```text
    /// put(x, a); get(x)      = put(x, a); pure(a)
    /// put(x, a); put(x, b)   = put(x, b)
    /// a <- get(x); put(x, a) = pure(())
    /// put(x, a); get(y)      = b <- get(y); put(x, a); pure(b)
    /// put(x, a); put(y, b)   = put(y, b); put(x, a)
    /// ```
    #[derive(Debug)]
    pub enum Memory {
        /// The value at the place. A variable that never had one gives 0.
        Get(place: Place) -> Int,
        /// Gives the variable a value.
        Put(place: Place, value: Int),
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

impl<A: Clone + 'static> Free<WhileRow, A> {
    /// Lets [`given_arrays`] find `start`, for a handler that keeps its [`Cells`] outside itself.
    /// The state is held as the parameter of an interceptor, which only forwards the rare `read`
    /// operation and so costs almost nothing.
    pub(super) fn starting_from(self, start: &State) -> Self {
        if start.arrays().len() == 0 {
            return self;
        }
        self.intercept_with(
            Cells::new(start),
            |value, _| Free::pure(value),
            |read: Input<Int>, _| Reply::forward(read),
        )
    }
}

/// The global variables that hold arrays, according to the library's handler of [`Memory`].
pub(super) fn given_arrays<R: Row>() -> Free<R, Vec<Var>> {
    Free::find_parameter().map(|cells: Option<Cells>| {
        let arrays = cells.iter().flat_map(|cells| cells.globals.arrays());
        arrays.map(|(name, _)| name.clone()).collect()
    })
}

/// A marker parameter for the library's handlers that keep their [`Cells`] outside the handler.
#[derive(Clone)]
pub(super) struct Own;

/// Whether the next operation on memory would go straight to a handler of the library's.
pub(super) fn is_unobserved<R: Member<Memory, I>, I>() -> Free<R, bool> {
    let own = [TypeId::of::<Cells>(), TypeId::of::<Own>()];
    Free::parameter_type().map(move |nearest| nearest.is_some_and(|it| own.contains(&it)))
}

/// The value of each variable.
///
/// No operation marks the end of a block, since a continuation may re-enter it. So local variables
/// are garbage collected: whenever their number has doubled, a sweep drops those that no scope
/// refers to.
#[derive(Clone)]
pub(super) struct Cells {
    pub(super) globals: State,
    locals: HashMap<(*const (), Var), (Weak<()>, Value)>,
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

    /// An estimate of the bytes in use.
    pub(super) fn memory(&self) -> usize {
        self.globals.memory() + 96 * self.locals.len()
    }

    #[inline]
    pub(super) fn reply<R, B, P>(&mut self, operation: Memory) -> Reply<Memory, R, B, P> {
        // Global integers are the fast path. A destructured place is cheap to move and drop.
        match operation {
            Memory::Get(
                Place {
                    var,
                    identity: None,
                    part: Part::Whole,
                },
                k,
            ) => k.resume(self.globals.integer(&var).cloned().unwrap_or_default()),
            Memory::Put(
                Place {
                    var,
                    identity: None,
                    part: Part::Whole,
                },
                value,
                k,
            ) => {
                match self.globals.integer_mut(&var) {
                    Some(listed) => *listed = value,
                    None => self.globals.set(var, value),
                }
                k.resume(())
            }
            Memory::Get(place, k) => k.resume(self.get(&place)),
            Memory::Put(place, value, k) => {
                self.put(place, value);
                k.resume(())
            }
        }
    }

    #[inline(never)]
    pub(super) fn get(&self, place: &Place) -> Int {
        let array = match place.address() {
            None if place.part == Part::Whole => return self.globals[&place.var].clone(),
            None => self.globals.find_array(&place.var),
            Some(address) => match self.locals.get(&(address, place.var.clone())) {
                Some((_, Value::Int(int))) if place.part == Part::Whole => return int.clone(),
                Some((_, Value::Array(array))) => Some(array),
                _ => None,
            },
        };
        match (&place.part, array) {
            (Part::Array(parcel), _) => {
                parcel.replace(array.cloned());
                Int::ZERO
            }
            (Part::Length, _) => array.map_or(Int::from(-1), |array| array.len().into()),
            (Part::Cell(index), Some(array)) => array.get(*index).cloned().unwrap_or_default(),
            _ => Int::ZERO,
        }
    }

    #[inline(never)]
    pub(super) fn put(&mut self, place: Place, int: Int) {
        let value = match place.part {
            Part::Whole if !place.is_local() => return self.globals.set(place.var, int),
            Part::Whole => Value::Int(int),
            Part::Length => Array::filled(int.try_into().unwrap_or(0), &Int::ZERO).into(),
            Part::Array(parcel) => parcel.borrow().clone().unwrap_or_default().into(),
            Part::Cell(index) => {
                if let Some(array) = self.array_mut(place) {
                    array.set(index, int);
                }
                return;
            }
        };
        let Some(identity) = place.identity else {
            return self.globals.record([(&place.var, value)]);
        };
        if self.locals.len() >= self.sweep_at {
            self.locals.retain(|_, (held, _)| held.strong_count() > 0);
            self.sweep_at = 2 * self.locals.len() + 8;
            self.locals.shrink_to(self.sweep_at);
        }
        self.locals.insert(
            (Rc::as_ptr(&identity), place.var),
            (Rc::downgrade(&identity), value),
        );
    }

    fn array_mut(&mut self, place: Place) -> Option<&mut Array> {
        let Some(address) = place.address() else {
            return self.globals.array_mut(&place.var);
        };
        match self.locals.get_mut(&(address, place.var))? {
            (_, Value::Array(array)) => Some(array),
            _ => None,
        }
    }

    /// Whether every variable of `earlier` that is still reachable has the same value now.
    pub(super) fn repeats(&self, earlier: &Self) -> bool {
        let is_same = |(address, (held, value)): (_, &(Weak<()>, Value))| {
            held.strong_count() == 0
                || self
                    .locals
                    .get(address)
                    .is_some_and(|(_, now)| now == value)
        };
        // Under local scope, a routine's variable appears when it is first assigned.
        let is_new = |(key, (held, _)): (&(*const (), Var), &(Weak<()>, _))| {
            held.strong_count() > 0 && !earlier.locals.contains_key(key)
        };
        self.globals == earlier.globals
            && earlier.locals.iter().all(is_same)
            && !self.locals.iter().any(is_new)
    }
}
