//! The structural and the fine rules of calls and conditional expressions.
//!
//! A configuration is only a term and a state, so it has no call stack. Both semantics therefore
//! refuse routines, and every call in a program that they accept goes to the host.

use super::fine::{decide, number, reduce, value_literal};
use super::kernel::reduce_operand;
use super::rule::Kind;
use super::{Fine, Rule, Structural};
use crate::runtime::{Name, Stop, Value};
use crate::scheme::{Algebra, Fix, Has};
use crate::semantics::World;
use crate::syntax::fragments::{Calls, Functional, Routines};
use crate::syntax::lookup::variable;
use crate::syntax::{HasCore, Syntax};

/// No host function takes more arguments than this, so later ones need not be checked for arrays.
const MOST_ARRAYS: usize = 8;

impl<L: Syntax> Algebra<Routines, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, _: Routines<Fix<L>>) -> Rule<L> {
        Rule::refuse("proc")
    }
}

impl<L: Syntax> Algebra<Routines, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, _: Routines<Fix<L>>) -> Rule<L> {
        Rule::refuse("proc")
    }
}

impl<L: Syntax> Algebra<Calls, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, layer: Calls<Fix<L>>) -> Rule<L> {
        match layer {
            Calls::Invoke(p, arguments) => {
                Rule::axiom(move |s| call(s, &p, &arguments, false).map(|_| ("call", None)))
            }
            Calls::Return(_) => Rule::refuse("return"),
        }
    }
}

impl<L: HasCore + Has<Calls>> Algebra<Calls, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Calls<Fix<L>>) -> Rule<L> {
        match &layer {
            Calls::Invoke(p, arguments) => fine_call(p, arguments, false, &|next| {
                reduce_operand::<Calls, L>("CALL-R", layer.clone(), next)
            }),
            Calls::Return(_) => Rule::refuse("return"),
        }
    }
}

impl<L: Syntax> Algebra<Functional, Fix<L>, Rule<L>> for Structural {
    fn apply(&mut self, _: Functional<Fix<L>>) -> Rule<L> {
        Rule::expression()
    }
}

impl<L: HasCore + Has<Functional>> Algebra<Functional, Fix<L>, Rule<L>> for Fine {
    fn apply(&mut self, layer: Functional<Fix<L>>) -> Rule<L> {
        match layer.clone() {
            Functional::Apply(f, arguments) => fine_call(&f, &arguments, true, &|next| {
                reduce_operand::<Functional, L>("CALL-R", layer.clone(), next)
            }),
            Functional::Conditional(b, a1, a2) => {
                let (yes, no) = (
                    Rule::to("COND-T", a1.clone()),
                    Rule::to("COND-F", a2.clone()),
                );
                let rebuild = move |b| Functional::Conditional(b, a1.clone(), a2.clone());
                decide(&b, yes, no).unwrap_or_else(|| reduce("COND-B", b, rebuild))
            }
        }
    }
}

/// Reduces each argument in turn, and then makes the call. No literal stands for an array, so a
/// variable that holds one stays as it is.
fn fine_call<L: HasCore>(
    name: &Name,
    arguments: &[Fix<L>],
    wants_value: bool,
    reduce_argument: &dyn Fn(usize) -> Rule<L>,
) -> Rule<L> {
    let mut unreduced = (0..arguments.len()).filter(|&at| number(&arguments[at]).is_none());
    let mut variables = Vec::new();
    let last = loop {
        let Some(position) = unreduced.next() else {
            let (name, arguments) = (name.clone(), arguments.to_vec());
            break Rule::axiom(move |s| {
                let value = call(s, &name, &arguments, wants_value)?;
                let next = wants_value.then(|| value_literal(value));
                Ok(("CALL-N", next.transpose()?))
            });
        };
        match variable(&arguments[position]).filter(|_| variables.len() < MOST_ARRAYS) {
            Some(x) => variables.push((x, position)),
            None => break reduce_argument(position),
        }
    };
    variables.into_iter().rfold(last, |later, (x, position)| {
        Rule(Kind::IfArray(
            x,
            Box::new([later, reduce_argument(position)]),
        ))
    })
}

fn call<L: Syntax>(
    world: &mut World<'_, L>,
    name: &Name,
    arguments: &[Fix<L>],
    wants_value: bool,
) -> Result<Value, Stop> {
    let values = arguments.iter().map(|a| world.value(a));
    let values = values.collect::<Result<_, _>>()?;
    let variables = Vec::from_iter(arguments.iter().map(|a| Some(world.slot(&variable(a)?))));
    world.store.call_host(name, values, &variables, wants_value)
}
