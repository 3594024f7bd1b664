//! Deciding whether an assertion is valid.

use std::collections::HashSet;

use super::Function;
use super::assertion::{Assertion, Names, Number, Tree, all, implies, nodes, rename};
use super::budget::Budget;
use super::evaluate::Evaluator;
use super::functions::Functions;
use super::smt::{Query, Reply, Script, Sexp, Solver};
use crate::runtime::State;
use crate::syntax::fragments::Functional;
use crate::syntax::well_sorted;

/// How often the calls in a claim are unfolded, and the most that are in all.
const UNFOLDINGS: usize = 2;
const MAX_CALLS: usize = 200;

/// What to say before and after a claim; on a hard one, any may be the only way that ends. The
/// first two multiply polynomials out, for the newer and the older arithmetic solver. After `push`
/// the solver is incremental, which is the quickest on simple claims.
const WAYS: [(&str, &str); 4] = [
    (
        "",
        "(check-sat-using (then simplify solve-eqs (! simplify :som true :som_blowup 10000) smt))",
    ),
    (
        "",
        "(check-sat-using (then simplify solve-eqs (! simplify :som true :som_blowup 10000) (! smt :arith.solver 2)))",
    ),
    ("(push)", "(check-sat)"),
    ("", "(check-sat)"),
];

pub(super) enum Answer {
    Valid,
    /// With a value for each variable.
    Invalid(State),
    Unknown(String),
}

/// The solver, for a time, with some functions.
#[derive(Clone)]
pub(super) struct Oracle<'a> {
    pub(super) solver: &'a Solver,
    pub(super) functions: &'a Functions,
    /// How many of the functions are known to terminate. A definition of any other could be
    /// contradictory, and then everything would follow.
    pub(super) trusted: usize,
    pub(super) budget: Budget,
}

impl Oracle<'_> {
    /// The same, for this much of the time that is left.
    pub(super) fn share(&self, fraction: f64) -> Self {
        Self {
            budget: self.budget.share(fraction),
            ..self.clone()
        }
    }

    /// [`decide`](Self::decide), where `Invalid` comes only with a state that is fit to be shown.
    pub(super) fn judge(&self, claim: &Assertion) -> Answer {
        match self.decide(claim) {
            Answer::Invalid(state) if !self.breaks(&state, claim) => Answer::Unknown(
                "the solver found neither a proof nor a state that breaks the claim".to_owned(),
            ),
            answer => answer,
        }
    }

    /// Whether the claim is surely false in this state.
    pub(super) fn breaks(&self, state: &State, claim: &Assertion) -> bool {
        let evaluated = Evaluator::new(self.functions).holds(claim, state);
        evaluated.or_else(|| self.holds(claim, state)) == Some(false)
    }

    /// The value in one state of an assertion that cannot be evaluated, such as a quantified one.
    pub(super) fn holds(&self, assertion: &Assertion, state: &State) -> Option<bool> {
        let values = all(assertion
            .free_vars()
            .into_iter()
            .map(|var| Number::from(var.clone()).equals(state[&var].clone())));
        let follows = |claim: &Assertion| {
            matches!(
                self.share(0.2).decide(&implies(&values, claim)),
                Answer::Valid
            )
        };
        if follows(assertion) {
            Some(true)
        } else {
            follows(&!assertion).then_some(false)
        }
    }

    /// `Valid` is sure. The state of `Invalid` is only a suggestion: the solver may have made up the
    /// value of a call, or of a division by zero.
    pub(super) fn decide(&self, claim: &Assertion) -> Answer {
        let defined = self.functions.defined.len();
        let is_defined =
            defined > 0 && self.trusted == defined && !calls(claim.as_fix()).is_empty();
        if !is_defined {
            return self.glance(claim);
        }
        // A few unfoldings prove most, and far sooner than the definitions; but they refute nothing.
        match self.share(0.5).glance(claim) {
            Answer::Valid => Answer::Valid,
            Answer::Invalid(state) => match self.share(0.15).ask(claim, true) {
                Answer::Unknown(_) => Answer::Invalid(state),
                sure => sure,
            },
            Answer::Unknown(_) => self.ask(claim, true),
        }
    }

    /// [`decide`](Self::decide), with only a few unfoldings of the functions.
    pub(super) fn glance(&self, claim: &Assertion) -> Answer {
        self.ask(claim, false)
    }

    fn ask(&self, claim: &Assertion, defines_functions: bool) -> Answer {
        let mut script = Script::new(self.functions);
        let preamble = script.preamble(defines_functions);
        let facts = if defines_functions {
            Vec::new()
        } else {
            self.unfoldings(claim)
        };
        let asserted = String::from_iter(
            facts
                .iter()
                .chain([&!claim])
                .map(|fact| format!("(assert {})\n", script.term(fact.as_fix()))),
        );
        let declared = preamble + &script.declarations();

        let ways = match (defines_functions, script.is_simple) {
            (true, _) => &WAYS[2..],
            (false, true) => &WAYS[2..3],
            (false, false) => &WAYS[..],
        };
        let queries = Vec::from_iter(ways.iter().map(|(before, check)| Query {
            script: format!("{declared}{before}{asserted}{check}"),
            sets_options: false,
        }));
        let names =
            String::from_iter((0..script.variables.len()).map(|number| format!(" v{number}")));
        let request = if names.is_empty() {
            names
        } else {
            format!("(get-value ({names}))")
        };
        match self.solver.race(&queries, &request, &self.budget) {
            Reply::Unsat => Answer::Valid,
            Reply::Unknown(why) => Answer::Unknown(why),
            Reply::Sat(model) => {
                let values = model
                    .iter()
                    .flat_map(Sexp::items)
                    .map(|pair| pair.items().last().and_then(Sexp::int).unwrap_or_default());
                Answer::Invalid(script.variables.into_iter().zip(values).collect())
            }
        }
    }

    /// Instances of the definitions, for the calls in the claim and for those in the instances.
    fn unfoldings(&self, claim: &Assertion) -> Vec<Assertion> {
        let (mut facts, mut seen, mut frontier) =
            (Vec::new(), HashSet::new(), vec![claim.as_fix().clone()]);
        for _ in 0..UNFOLDINGS {
            for call in std::mem::take(&mut frontier).iter().flat_map(calls) {
                if seen.len() < MAX_CALLS
                    && seen.insert(call.clone())
                    && let Some(body) = self.unfold(call)
                {
                    frontier.push(body.as_fix().clone());
                    facts.push(well_sorted::<_, _>(call.clone()).equals(body));
                }
            }
        }
        facts
    }

    fn unfold(&self, call: &Tree) -> Option<Number> {
        let Functional::Apply(name, arguments) = call.project()? else {
            return None;
        };
        let function = self.functions.defined[..self.trusted]
            .iter()
            .find(|function| function.name == *name)?;
        Some(instance(&function.body, function, arguments))
    }
}

/// The term with the arguments for the function's parameters, all at once.
pub(super) fn instance(term: &Number, function: &Function, arguments: &[Tree]) -> Number {
    let mut names = Names::default();
    arguments
        .iter()
        .chain([term.as_fix()])
        .for_each(|tree| names.add(tree));
    names.0.extend(function.parameters.iter().cloned());
    let stand_ins = Vec::from_iter(
        function
            .parameters
            .iter()
            .map(|parameter| (parameter, names.fresh(parameter.as_str()))),
    );
    let apart = rename(term, |var| {
        stand_ins
            .iter()
            .find(|(parameter, _)| **parameter == var)
            .map_or(var, |(_, other)| other.clone())
    });
    (stand_ins.iter().zip(arguments)).fold(apart, |term, ((_, name), argument)| {
        term.substitute(name, &well_sorted(argument.clone()))
    })
}

fn calls(tree: &Tree) -> Vec<&Tree> {
    nodes(tree)
        .into_iter()
        .filter(|node| matches!(node.project(), Some(Functional::Apply(..))))
        .collect()
}
