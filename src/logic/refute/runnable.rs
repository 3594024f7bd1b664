//! A triple's program with its operators put back, so that a replay applies their Rust functions.

use crate::logic::assertion::{Annotated, Tree};
use crate::logic::functions::Functions;
use crate::runtime::Kind;
use crate::scheme::{Fix, Has, Within};
use crate::semantics::direct::Quoted;
use crate::syntax::fragments::{Applied, Functional, Numeral, Relation};
use crate::syntax::{Stm, While, well_sorted};

type Runnable = Fix<Quoted>;

/// `None` if the program has what only assertions can.
pub(super) fn with_operators(program: &Tree, functions: &Functions) -> Option<Stm<Quoted>> {
    let runnable = program.try_cata_at(|span, layer| {
        let node = match <While as Within<Annotated>>::narrow(layer) {
            Ok(plain) => Some(Runnable::wrap(<While as Within<Quoted>>::widen(plain))),
            Err(other) => (<Annotated as Has<Functional>>::project(other).ok())
                .and_then(|functional| application(functional, functions)),
        };
        node.map(|node| node.or_at(span)).ok_or(())
    });
    runnable.ok().map(well_sorted)
}

/// The inverse of [`Embedding::operate`](crate::logic::Embedding::operate).
fn application(layer: Functional<Runnable>, functions: &Functions) -> Option<Runnable> {
    let numeral = |n: u8| Runnable::inject(Numeral(n.into()));
    // This is how a call takes and gives a truth value.
    let as_integer = |b| Runnable::inject(Functional::Conditional(b, numeral(1), numeral(0)));
    match layer {
        Functional::Conditional(..) => Some(Runnable::inject(layer)),
        Functional::Apply(name, arguments) => {
            let called = functions.of_operator(&name)?;
            let operator = (!called.tells_raising).then_some(called.operator)?;
            let operand = |(kind, a): (&Kind, Runnable)| match kind {
                Kind::Integer => a,
                Kind::Truth => Runnable::inject(Relation::Unequal(a, numeral(0))),
            };
            let operands = operator.operands().iter().zip(arguments).map(operand);
            let applied = Runnable::inject(Applied(operator, operands.collect()));
            Some(match operator.result() {
                Kind::Integer => applied,
                Kind::Truth => as_integer(applied),
            })
        }
    }
}
