//! Candidates that are not linear: polynomial equations from runs, equations between calls, and the
//! text's own facts with products, calls or quantifiers.

use super::candidates::{distinct, generalisations, is_length, quantities};
use super::{Search, polynomials};
use crate::bexp;
use crate::logic::assertion::{Assertion, Number, Tree, conjuncts, implies, sides};
use crate::logic::conditions::Guess;
use crate::logic::encoding::{as_call, as_variable, call};
use crate::logic::evaluate::Evaluator;
use crate::logic::oracle::{Oracle, calls};
use crate::logic::runs::states_at;
use crate::runtime::State;
use crate::syntax::fragments::Compare;
use crate::syntax::well_sorted;

/// The maximum degrees, in the order tried. At a high degree, many more equations fit the runs by
/// chance.
pub(super) const DEGREES: [usize; 2] = [2, 6];
const MAX_STATES: usize = 400;
/// The most states in which a candidate is evaluated.
const MAX_TRIED: usize = 120;
const MAX_CALLS: usize = 24;
/// The most candidates taken from the text, and the most taken from the runs.
const MAX_CANDIDATES: usize = 20;
/// Calls with a larger argument than this are not evaluated, as that would take too long.
const LARGEST_ARGUMENT: i64 = 300;

impl Search<'_> {
    /// The nonlinear candidates for one head that hold in the runs and are not `known` yet. The
    /// equations have at most this degree.
    pub(super) fn nonlinear(
        &self,
        known: &Guess,
        index: usize,
        degree: usize,
        oracle: &Oracle<'_>,
    ) -> Vec<Assertion> {
        let (head, runs) = (&self.skeleton.heads[index], self.runs(oracle));
        let scope = self.text.scope(self.skeleton, known, index);
        let states = states_at(index, runs, MAX_STATES);
        let mut evaluator = Evaluator::new(oracle.functions);
        let (fixed, changing): (Vec<_>, Vec<_>) = quantities(self.skeleton, &scope)
            .into_iter()
            .partition(|it| head.keeps(it));
        let counters = Vec::from_iter(changing.iter().filter(|it| !is_length(it)).cloned());

        let is_hard = |fact: &&Assertion| !oracle.is_easy(fact);
        let stated = self.text.stated.iter().filter(is_hard).flat_map(|fact| {
            let is_equation = matches!(fact.as_fix().project(), Some(Compare::Equal(..)));
            let compared = sides(fact.as_fix())
                .filter(|_| !is_equation)
                .map(|pair| pair.map(|side| -> Number { well_sorted(side.clone()) }));
            let weaker = compared
                .into_iter()
                .flat_map(|[a, b]| [bexp!(in _; #a <= #b), bexp!(in _; #b <= #a)]);
            [fact.clone()].into_iter().chain(weaker)
        });
        let demanded = self.text.demanded.iter().filter(is_hard);
        let general = demanded.flat_map(|fact| generalisations(fact, &fixed, &counters));
        let present = conjuncts(&known.invariants[index]);
        let is_new = |fact: &Assertion| {
            fact.free_vars().iter().all(|var| scope.contains(var))
                && self.may_add(index, fact)
                && !present.contains(fact)
        };
        let mut is_plausible = |fact: &Assertion| {
            let mut tried = states
                .iter()
                .take(MAX_TRIED)
                .take_while(|_| oracle.budget.poll().is_ok());
            tried.all(|state| evaluator.holds(fact, state) != Some(false))
        };
        let from_text = distinct(stated.chain(general))
            .into_iter()
            .filter(is_new)
            .filter(&mut is_plausible);
        let from_text = Vec::from_iter(from_text.take(MAX_CANDIDATES));
        if head.invariant.is_some() {
            return from_text;
        }

        let variables = [fixed, changing].concat();
        let mut terms = self.calls(&counters, degree);
        terms.retain(|term| term.free_vars().iter().all(|var| scope.contains(var)));
        let mut found = equations(&variables, &[], degree, &states, oracle);
        if !terms.is_empty() {
            // A function often describes a loop only from states where it ends, so use the runs
            // that ended.
            let ending = states_at(index, runs.iter().filter(|run| run.has_ended), MAX_STATES);
            let mut evaluator = Evaluator::new(oracle.functions);
            let mut holds_in = |fact: &Assertion, states: &[&State]| {
                states
                    .iter()
                    .take(MAX_TRIED)
                    .all(|state| evaluator.holds(fact, state) != Some(false))
            };
            let signs = counters
                .iter()
                .flat_map(|x| [bexp!(in _; #x >= 0), bexp!(in _; #x > 0)]);
            let guards = Vec::from_iter(signs.filter(|guard| holds_in(guard, &ending)));
            for equation in equations(&variables, &terms, degree, &ending, oracle) {
                let guarded = guards.iter().map(|guard| implies(guard, &equation));
                let mut forms = [equation.clone()].into_iter().chain(guarded);
                found.extend(forms.find(|fact| holds_in(fact, &states)));
            }
        }
        // An equation such as `fac(x + 1) = (x + 1) * fac(x)` says nothing about the loop.
        let follows = |fact: &Assertion| {
            !calls(fact.as_fix()).is_empty()
                && oracle
                    .slice(0.005)
                    .proves(&implies(&known.invariants[index], fact))
        };
        let from_runs = distinct(found)
            .into_iter()
            .filter(|fact| !oracle.is_easy(fact))
            .filter(is_new);
        let from_runs = from_runs
            .filter(is_plausible)
            .take(2 * MAX_CANDIDATES)
            .filter(|fact| !follows(fact));
        distinct(from_text.into_iter().chain(from_runs.take(MAX_CANDIDATES)))
    }

    /// The calls in the program's text, and copies of them with a counter `x` or `x - 1` as an
    /// argument. Above the lowest degree, `x + 1` is tried too.
    fn calls(&self, counters: &[Number], degree: usize) -> Vec<Number> {
        let written = distinct(
            self.text
                .stated
                .iter()
                .flat_map(|fact| calls(fact.as_fix())),
        );
        let mut terms = Vec::from_iter(written.iter().map(|&term| term.clone()));
        let earlier = counters.iter().map(|x| x - 1);
        let later = counters
            .iter()
            .filter(|_| degree > DEGREES[0])
            .map(|x| x + 1);
        let replacements = Vec::from_iter(
            counters
                .iter()
                .cloned()
                .chain(earlier)
                .chain(later)
                .map(Number::into_fix),
        );
        let is_array = |argument: &Tree| {
            as_variable(argument).is_some_and(|var| self.skeleton.arrays.contains(var))
        };
        for (name, arguments) in written.iter().filter_map(|term| as_call(term)) {
            let integers =
                Vec::from_iter((0..arguments.len()).filter(|&at| !is_array(&arguments[at])));
            let with = |changes: &[(usize, &Tree)]| {
                let mut arguments = arguments.to_vec();
                changes
                    .iter()
                    .for_each(|&(at, value)| arguments[at] = value.clone());
                call(name, arguments)
            };
            if let [first, second] = integers[..] {
                for x in counters {
                    let others = counters.iter().filter(|y| *y != x);
                    terms
                        .extend(others.map(|y| with(&[(first, x.as_fix()), (second, y.as_fix())])));
                }
            }
            for replacement in &replacements {
                terms.extend(integers.iter().map(|&at| with(&[(at, replacement)])));
            }
        }
        distinct(terms).into_iter().map(well_sorted).collect()
    }
}

/// The equations between the variables, and those of the calls that have a value in enough states.
fn equations(
    variables: &[Number],
    calls: &[Number],
    degree: usize,
    states: &[&State],
    oracle: &Oracle<'_>,
) -> Vec<Assertion> {
    let mut evaluator = Evaluator::new(oracle.functions);
    let mut is_cheap = |term: &Number, state: &State| {
        let arguments = as_call(term.as_fix())
            .into_iter()
            .flat_map(|(_, arguments)| arguments);
        let mut values =
            arguments.filter_map(|it| evaluator.integer(&well_sorted(it.clone()), state));
        values.all(|value| value.abs() <= LARGEST_ARGUMENT)
    };
    let usable = calls.iter().filter(|term| {
        10 * states.iter().filter(|state| is_cheap(term, state)).count() >= 9 * states.len()
    });
    let usable = Vec::from_iter(usable.take(MAX_CALLS).cloned());
    let states = Vec::from_iter(
        states
            .iter()
            .filter(|state| usable.iter().all(|term| is_cheap(term, state))),
    );
    let atoms = [variables, &usable].concat();
    let points = states
        .into_iter()
        .take_while(|_| oracle.budget.poll().is_ok())
        .filter_map(|state| {
            atoms
                .iter()
                .map(|atom| evaluator.integer(atom, state))
                .collect::<Option<Vec<_>>>()
        });
    polynomials::equations(
        &atoms,
        variables.len(),
        degree,
        &Vec::from_iter(points),
        &oracle.budget,
    )
}
