//! Arrays are read and written a cell at a time, so that a handler of [`Memory`] sees each access.
//! If only the library's own handler would see them, the whole array is shared in O(1) instead.

use std::cell::RefCell;
use std::rc::Rc;

use rpds::List;

use super::memory::is_unobserved;
use super::{Action, Effectful, Environment, Memory, Place};
use crate::effect::{Free, Reader, Row};
use crate::runtime::{Access, Array, Int, Value, Var, admit_length, position};

impl Effectful {
    /// The variable's value, which may be an array.
    pub(super) fn load<X: Row>(scope: &Environment<X>, place: Place) -> Action<X> {
        if !scope.may_be_array(&place) {
            return Memory::get(place).map(Value::Int);
        }
        Memory::get(place.length()).bind(|length| match usize::try_from(&length) {
            Ok(length) => is_unobserved().bind(move |at_once| match at_once {
                true => read_array(&place),
                false => read_cells(place, length, List::new()),
            }),
            Err(_) => Memory::get(place).map(Value::Int),
        })
    }

    /// Gives the variable a value of either kind.
    pub(super) fn store<X: Row>(scope: &Environment<X>, place: Place, value: Value) -> Action<X> {
        match value {
            Value::Array(array) => {
                scope.note_array(place.var());
                is_unobserved().bind(move |at_once| match at_once {
                    true => write_array(&place, array),
                    false => Memory::put(place.length(), array.len().into())
                        .then(write_cells(place, array, 0)),
                })
            }
            other => Self::with(Free::pure(other), |n| {
                Memory::put(place, n).map(Value::from)
            }),
        }
    }

    pub(super) fn access<X: Row>(&self, access: Access, a: Var, operands: Vec<Int>) -> Action<X> {
        let cx = self.clone();
        Reader::ask().bind(move |scope: Environment<X>| {
            let place = scope.place(a);
            let size = match access {
                Access::List(count) => count.into(),
                Access::Fill => operands[0].clone(),
                _ => {
                    return Memory::get(place.length())
                        .bind(move |n| cx.index(access, place, &n, &operands));
                }
            };
            let length = match admit_length(&cx.meter, &size, 0) {
                Ok(length) => length,
                Err(stop) => return cx.lift(Err(stop)),
            };
            let array = match (access, &operands[..]) {
                (Access::Fill, [_, value]) if value.is_zero() => {
                    scope.note_array(place.var());
                    return Memory::put(place.length(), size).map(Value::from);
                }
                (Access::Fill, [_, value]) => Array::filled(length, value),
                _ => Array::from(operands),
            };
            Self::store(&scope, place, array.into())
        })
    }

    /// Accesses an existing array. `length` is the value read from [`Place::length`].
    fn index<X: Row>(&self, access: Access, a: Place, length: &Int, operands: &[Int]) -> Action<X> {
        let length = usize::try_from(length).unwrap_or(0);
        let Some(index) = operands.first() else {
            return Free::pure(Int::from(length).into());
        };
        let admitted = self.meter.admit_integers().map_err(Into::into);
        match (admitted.and(position(index, length)), access) {
            (Ok(at), Access::Set) => Memory::put(a.cell(at), operands[1].clone()).map(Value::from),
            (Ok(at), _) => Memory::get(a.cell(at)).map(Value::Int),
            (Err(stop), _) => self.lift(Err(stop)),
        }
    }
}

fn read_array<X: Row>(a: &Place) -> Action<X> {
    let parcel = Rc::new(RefCell::new(None));
    Memory::get(a.array(parcel.clone())).map(move |_| parcel.take().unwrap_or_default().into())
}

fn write_array<X: Row>(a: &Place, array: Array) -> Action<X> {
    let parcel = Rc::new(RefCell::new(Some(array)));
    Memory::put(a.array(parcel), Int::ZERO).map(Value::from)
}

/// Reads the remaining cells. `read` holds those read so far, latest first.
fn read_cells<X: Row>(a: Place, length: usize, read: List<Int>) -> Action<X> {
    if read.len() == length {
        let cells = Vec::from_iter(&read).into_iter().rev();
        return Free::pure(Array::of_cells(cells.cloned()).into());
    }
    Memory::get(a.cell(read.len())).bind(move |cell| read_cells(a, length, read.push_front(cell)))
}

fn write_cells<X: Row>(a: Place, array: Array, from: usize) -> Action<X> {
    match array.get(from).cloned() {
        Some(cell) => {
            Memory::put(a.cell(from), cell).bind(move |()| write_cells(a, array, from + 1))
        }
        None => Free::pure(Value::Unit),
    }
}
