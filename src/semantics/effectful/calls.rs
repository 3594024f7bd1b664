//! Calls, as effects.

use std::rc::Rc;

use rpds::List;

use super::{Action, Effectful, Environment, Place};
use crate::effect::{Free, Reader, Row};
use crate::runtime::{Failure, Header, Int, Name, Passing, Stop, Value};

/// An argument that has been evaluated.
#[derive(Clone)]
enum Argument {
    Value(Value),
    Variable(Place),
}

/// A call whose routine has been found.
struct Call<X: 'static> {
    cx: Effectful,
    header: Header,
    body: Action<X>,
    arguments: Rc<[Action<X>]>,
    caller: Environment<X>,
    callee: Environment<X>,
    wants_value: bool,
}

impl Effectful {
    pub(super) fn call<X: Row>(
        &self,
        name: Name,
        arguments: Vec<Action<X>>,
        wants_value: bool,
    ) -> Action<X> {
        let (cx, arguments) = (self.clone(), Rc::<[_]>::from(arguments));
        let find = move |caller: Environment<X>| {
            let Some((header, body, callee)) = caller.enter(&name, cx.scope) else {
                return cx.call_host(caller, name, &arguments, wants_value);
            };
            if let Err(stop) = header.admit_arguments(arguments.len()) {
                return cx.lift(Err(stop));
            }
            let call = Call {
                cx,
                header,
                body,
                arguments,
                caller,
                callee,
                wants_value,
            };
            Rc::new(call).proceed(List::new())
        };
        Self::step("call").then(Reader::ask()).bind(find)
    }
}

impl<X: Row> Call<X> {
    /// Evaluates the remaining arguments. `done` holds the evaluated ones, latest first.
    fn proceed(self: Rc<Self>, done: List<Argument>) -> Action<X> {
        let Some(argument) = self.arguments.get(done.len()).cloned() else {
            return Free::stack_memory().bind(move |waiting| self.enter(&done, waiting));
        };
        let evaluated = match self.header.parameters()[done.len()].passing {
            Passing::Value => argument.map(Argument::Value),
            _ => Environment::variable_of(argument).map(Argument::Variable),
        };
        evaluated.bind(move |next| self.proceed(done.push_front(next)))
    }

    fn enter(self: Rc<Self>, arguments: &List<Argument>, waiting: usize) -> Action<X> {
        let Self {
            cx, header, caller, ..
        } = &*self;
        if let Err(limit) = caller.admit_call(&cx.meter, waiting) {
            return cx.lift(Err(Stop::Limit(limit)));
        }
        let (mut inner, mut initial, mut results) = (self.callee.clone(), Vec::new(), Vec::new());
        for (position, argument) in Vec::from_iter(arguments).into_iter().rev().enumerate() {
            let parameter = &header.parameters()[position];
            let (name, mut place) = (&parameter.name, Place::local(parameter.name.clone()));
            match (parameter.passing, argument.clone()) {
                (_, Argument::Value(value)) => initial.push((place.clone(), value)),
                (Passing::Reference, Argument::Variable(same)) => place = same,
                (_, Argument::Variable(target)) => {
                    match header.shared_with(position) {
                        Some(_) => place = inner.place(name.clone()),
                        None => initial.push((place.clone(), Int::ZERO.into())),
                    }
                    results.push((place.clone(), target));
                }
            }
            inner = inner.alias(name.clone(), place);
        }
        let run = self.body.clone().local(|_| inner);
        let start = |next, (place, value)| Effectful::store(caller, place, value).then(next);
        let run = match initial.is_empty() {
            true => run,
            false => cx.blame_again().then(initial.into_iter().rfold(run, start)),
        };
        run.bind(move |returned| self.finish(results, returned))
    }

    fn finish(&self, results: Vec<(Place, Place)>, returned: Value) -> Action<X> {
        let value = match returned {
            _ if !self.wants_value => Value::Unit,
            Value::Unit => {
                return self
                    .cx
                    .lift(Err(Failure::NoValue(self.header.name().clone()).into()));
            }
            value => value,
        };
        let copy = |next, (own, target)| {
            let scope = self.caller.clone();
            let value = Effectful::load(&scope, own);
            (value.bind(move |value| Effectful::store(&scope, target, value))).then(next)
        };
        match results.is_empty() {
            true => Free::pure(value),
            false => (self.cx.blame()).then(results.into_iter().rfold(Free::pure(value), copy)),
        }
    }
}
