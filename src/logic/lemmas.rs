//! Simple facts about recursive functions, such as `fac(n) > 0`, by induction along their
//! recursion.

use std::rc::Rc;

use super::Function;
use super::assertion::{Assertion, Number, all, implies};
use super::encoding::{call, variable};
use super::evaluate::Evaluator;
use super::oracle::{Oracle, instance};
use super::termination::recursive_calls;
use crate::bexp;
use crate::runtime::State;
use crate::syntax::well_sorted;

/// A conjecture is first tested with each combination of these values as its first few arguments.
const ARGUMENTS: [i64; 6] = [-2, -1, 0, 1, 2, 5];
const MAX_TRIALS: usize = 216;

/// Adds the conjectures that can be proved to the oracle's lemmas. The trusted functions terminate,
/// so induction is sound: a fact may be assumed for the recursive calls that are reached.
pub(super) fn prove(oracle: &mut Oracle<'_>) {
    let functions = oracle.functions;
    let budget = oracle.budget.slice(0.1);
    for function in &functions.defined[..oracle.trusted] {
        let calls = recursive_calls(function);
        for alternatives in conjectures(function)
            .into_iter()
            .filter(|_| !calls.is_empty())
        {
            let is_proved = |fact: &Assertion| {
                let hypotheses = calls.iter().map(|(reached, arguments)| {
                    implies(
                        reached,
                        &well_sorted(instance(fact.as_fix(), function, arguments)),
                    )
                });
                let hasty = Oracle {
                    budget: budget.share(0.3),
                    ..oracle.clone()
                };
                is_plausible(fact, function, oracle)
                    && hasty.proves(&implies(&all(hypotheses), fact))
            };
            if let Some(fact) = alternatives.into_iter().find(is_proved) {
                Rc::make_mut(&mut oracle.lemmas).push((function.name.clone(), fact));
            }
        }
    }
}

/// Candidate bounds on the function's value. Each list is ordered strongest first, and only the
/// first that is proved is kept.
fn conjectures(function: &Function) -> Vec<Vec<Assertion>> {
    let value: Number = well_sorted(call(
        function.name.as_str(),
        function.parameters.iter().map(variable),
    ));
    let parameters = Vec::from_iter(function.parameters.iter().cloned().map(Number::from));
    let guards = [0, 1].map(|least| all(parameters.iter().map(|n| n.clone().at_least(least))));
    let guarded = |fact: Assertion| {
        let [natural, positive] = guards.each_ref().map(|guard| implies(guard, &fact));
        vec![fact, natural, positive]
    };
    let bounds = [
        bexp!(in _; #value >= 0),
        bexp!(in _; #value > 0),
        bexp!(in _; #value <= 1),
    ];
    let compared = parameters
        .iter()
        .flat_map(|n| [bexp!(in _; #value >= #n), bexp!(in _; #value <= #n)]);
    bounds.into_iter().chain(compared).map(guarded).collect()
}

fn is_plausible(fact: &Assertion, function: &Function, oracle: &Oracle<'_>) -> bool {
    let mut evaluator = Evaluator::new(oracle.functions);
    let count = (function.parameters.iter()).fold(1, |count: usize, _| {
        (count * ARGUMENTS.len()).min(MAX_TRIALS)
    });
    (0..count).all(|mut trial| {
        let state = State::from_iter(function.parameters.iter().map(|parameter| {
            let argument = ARGUMENTS[trial % ARGUMENTS.len()];
            trial /= ARGUMENTS.len();
            (parameter, argument)
        }));
        evaluator.holds(fact, &state) != Some(false)
    })
}
