//! Calls of host functions, as effects.

use std::cell::Cell;
use std::rc::Rc;

use super::kernel::in_turn;
use super::{Action, Effectful, Environment, Place, Step};
use crate::effect::{Free, Input, Member, Row};
use crate::runtime::{Answer, Call, Console, Int, Name, Value};

/// The arguments' values, and the variable of each that is an array.
#[derive(Clone)]
struct Arguments {
    values: Vec<Value>,
    arrays: Vec<(usize, Place)>,
}

impl Effectful {
    pub(super) fn call_host<X: Row>(
        self,
        scope: Environment<X>,
        name: Name,
        arguments: &[Action<X>],
        wants_value: bool,
    ) -> Action<X> {
        evaluate(scope.clone(), arguments.to_vec()).bind(move |Arguments { values, arrays }| {
            let call = Call {
                name: name.clone(),
                arguments: values,
            };
            Step::host(call).bind(move |mut answer: Answer| {
                let changed = std::mem::take(&mut answer.changed);
                let value = self.lift(answer.value(&name, wants_value, &self.meter));
                changed.into_iter().rfold(value, |next, (position, array)| {
                    match arrays.iter().find(|(at, _)| *at == position) {
                        Some((_, place)) => {
                            Self::store(&scope, place.clone(), array.into()).then(next)
                        }
                        None => next,
                    }
                })
            })
        })
    }
}

/// Evaluates the arguments from left to right. An array is read again at the end, as a later
/// argument may have changed it.
fn evaluate<X: Row>(scope: Environment<X>, arguments: Vec<Action<X>>) -> Action<X, Arguments> {
    in_turn(arguments.clone()).bind(move |values| {
        let is_array = |&position: &usize| matches!(values[position], Value::Array(_));
        let positions = Vec::from_iter((0..values.len()).filter(is_array));
        let arrays = Vec::new();
        let so_far = Free::pure(Arguments { values, arrays });
        positions
            .into_iter()
            .fold(so_far, |so_far: Action<X, Arguments>, position| {
                // An array argument is always a plain variable, so running it again has no side
                // effects.
                let (scope, variable) = (
                    scope.clone(),
                    Environment::variable_of(arguments[position].clone()),
                );
                so_far.bind(move |mut all| {
                    variable.bind(move |place| {
                        all.arrays.push((position, place.clone()));
                        Effectful::load(&scope, place).map(move |value| {
                            all.values[position] = value;
                            all
                        })
                    })
                })
            })
    })
}

/// A mailbox through which a handler calls the host. A handler is `'static` but the host is
/// borrowed, so the handler leaves its call here and asks for input. The loop that supplies input
/// then makes the call.
#[derive(Clone, Default)]
pub(super) struct HostLine(Rc<(Cell<Option<Call>>, Cell<Option<Answer>>)>);

impl HostLine {
    pub(super) fn ask<R: Member<Input<Int>, I>, I>(&self, call: Call) -> Free<R, Answer> {
        let line = self.0.clone();
        line.0.set(Some(call));
        Input::read().map(move |_: Option<Int>| line.1.take().expect("the call was served"))
    }

    /// Makes the pending call, and returns whether there was one.
    pub(super) fn serve(&self, console: &mut Console<'_>) -> bool {
        let (call, answer) = &*self.0;
        let made = (call.take()).map(|call| console.call_host(&call.name, &call.arguments));
        let is_served = made.is_some();
        answer.set(made);
        is_served
    }
}
