//! Deciding whether an assertion is valid.

use std::collections::HashSet;
use std::rc::Rc;

use super::assertion::{
    Assertion, Names, Number, Tree, all, conjuncts, implies, nodes, rename_tree,
};
use super::budget::Budget;
use super::encoding::{GET, as_call, as_numeral, call, is_built_in, numeral, variable};
use super::evaluate::Evaluator;
use super::functions::Functions;
use super::smt::{Query, Reply, Script, Sexp, Solver};
use super::{Function, arrays};
use crate::bexp;
use crate::runtime::{Int, Name, State, Var};
use crate::syntax::fragments::{Compare, Division, Functional, Logic, Mul, Quantified};
use crate::syntax::well_sorted;

/// How many levels of calls in a claim are unfolded, and the most calls in total.
const UNFOLDINGS: usize = 2;
const MAX_CALLS: usize = 200;
/// The most divisions, and the most factors, that [`quotients`] relates.
const MAX_QUOTIENTS: usize = 4;
/// The most cases that a hard claim is split into.
const MAX_CASES: usize = 200;
/// How many cells of each array are read from a model, and the longest array that is then padded
/// with zeros.
const CELLS_READ: usize = 12;
const MAX_LENGTH: usize = 10_000;

/// The solver strategies, as the commands before and after a claim. On a hard claim, any one may be
/// the only one that finishes. The first two multiply polynomials out, for the newer and the older
/// arithmetic solver. After `push` the solver is incremental, which is fastest on simple claims.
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
    /// A countermodel, with a value for each variable.
    Invalid(State),
    Unknown(String),
}

/// The solver, with a time budget and the triple's functions.
#[derive(Clone)]
pub(super) struct Oracle<'a> {
    pub(super) solver: &'a Solver,
    pub(super) functions: &'a Functions,
    /// How many of the functions, from the first, are proved to terminate. The definition of any
    /// other could be contradictory, and then everything would follow.
    pub(super) trusted: usize,
    /// The facts proved by induction about those functions, each about a call on the parameters.
    pub(super) lemmas: Rc<Vec<(Name, Assertion)>>,
    pub(super) budget: Budget,
}

impl Oracle<'_> {
    /// A copy with this fraction of the remaining time.
    pub(super) fn share(&self, fraction: f64) -> Self {
        Self {
            budget: self.budget.share(fraction),
            ..self.clone()
        }
    }

    /// A copy with at most this fraction of the total time.
    pub(super) fn slice(&self, fraction: f64) -> Self {
        Self {
            budget: self.budget.slice(fraction),
            ..self.clone()
        }
    }

    /// A copy with at least this fraction of the total time.
    pub(super) fn renewed(&self, fraction: f64) -> Self {
        Self {
            budget: self.budget.renewed(fraction),
            ..self.clone()
        }
    }

    /// Whether the claim is shown to be valid at a [`glance`](Self::glance).
    pub(super) fn proves(&self, claim: &Assertion) -> bool {
        matches!(self.glance(claim), Answer::Valid)
    }

    /// Whether the assertion is linear, and has no quantifier and no call of a function.
    pub(super) fn is_easy(&self, assertion: &Assertion) -> bool {
        let mut script = Script::new(self.functions);
        script.term(assertion.as_fix());
        script.is_simple && calls(assertion.as_fix()).is_empty()
    }

    /// Checks easy claims in one solver query, and returns whether each is proved. With
    /// `accumulate`, each may assume those before it. Only inference relies on the answers, never a
    /// proof.
    pub(super) fn proves_each(&self, claims: &[Assertion], accumulate: bool) -> Vec<bool> {
        let mut script = Script::new(self.functions);
        let preamble = script.preamble(false);
        let checks = String::from_iter(claims.iter().map(|claim| {
            let claim = script.term(claim.as_fix());
            let kept = if accumulate { claim.as_str() } else { "true" };
            format!("(push)(assert (not {claim}))(check-sat)(pop)(assert {kept})\n")
        }));
        let query = Query {
            script: format!(
                "{}{preamble}{}(push)(check-sat)",
                script.theory(),
                script.declarations()
            ),
            sets_options: false,
        };
        // Echo brackets around the answers, so that they parse as one S-expression.
        let request = format!("(echo \"(\")\n{checks}(echo \")\")");
        match self.solver.race(&[query], &request, &self.budget) {
            Reply::Sat(Some(answers)) if answers.items().len() == claims.len() => answers
                .items()
                .iter()
                .map(|answer| answer.atom() == Some("unsat"))
                .collect(),
            _ => vec![false; claims.len()],
        }
    }

    /// Like [`decide`](Self::decide), but `Invalid` comes only with a state that is confirmed to
    /// break the claim.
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

    /// Asks the solver whether an assertion holds in one state, when it cannot be evaluated.
    pub(super) fn holds(&self, assertion: &Assertion, state: &State) -> Option<bool> {
        let arrays = arrays::among(&[assertion.as_fix()], self.functions);
        let values = all(assertion.free_vars().into_iter().flat_map(|var| {
            if !arrays.contains(&var) {
                return vec![Number::from(var.clone()).equals(state[&var].clone())];
            }
            let cell = |(index, value): (usize, &Int)| {
                Number::equals(
                    well_sorted(call(GET, [variable(&var), numeral(index)])),
                    value.clone(),
                )
            };
            let array = state.array(&var);
            let length = arrays::length(&variable(&var)).equals(Int::from(array.len()));
            array.iter().enumerate().map(cell).chain([length]).collect()
        }));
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

    /// Asks whether the claim is valid. `Valid` is reliable, but the state of `Invalid` is only a
    /// suggestion: the solver may have invented the value of a call, or of a division by zero.
    pub(super) fn decide(&self, claim: &Assertion) -> Answer {
        let defined = self.functions.defined.len();
        let is_defined =
            defined > 0 && self.trusted == defined && !calls(claim.as_fix()).is_empty();
        if !is_defined {
            return self.glance(claim);
        }
        // A few unfoldings prove most claims far sooner than the definitions do, but cannot refute.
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
        if self.is_easy(claim) {
            return self.glance_whole(claim);
        }
        // The solver is far better at the parts of a hard claim than at the whole.
        let mut answers = cases(&self.without_predicates(claim))
            .into_iter()
            .map(|case| self.ask(&case, false));
        answers
            .find(|answer| !matches!(answer, Answer::Valid))
            .unwrap_or(Answer::Valid)
    }

    /// Inlines each predicate whose body has no calls, so that its conjuncts can be split into
    /// cases.
    fn without_predicates(&self, claim: &Assertion) -> Assertion {
        well_sorted(claim.as_fix().rewrite(|node| {
            let Compare::Equal(left, right) = node.project()? else {
                return None;
            };
            let (name, arguments) = as_call(left).filter(|_| *right == numeral(1))?;
            let function = self.functions.definition(&name.into())?;
            let Functional::Conditional(b, yes, no) = function.body.as_fix().project()? else {
                return None;
            };
            let is_plain = (yes, no) == (&numeral(1), &numeral(0)) && calls(b).is_empty();
            is_plain.then(|| instance(b, function, arguments))
        }))
    }

    /// [`glance`](Self::glance) without splitting into cases, so that a countermodel has every
    /// variable.
    pub(super) fn glance_whole(&self, claim: &Assertion) -> Answer {
        self.ask(claim, false)
    }

    fn ask(&self, claim: &Assertion, defines_functions: bool) -> Answer {
        let arrays =
            Vec::from_iter(&arrays::among(&[claim.as_fix()], self.functions) & &claim.free_vars());
        let answer = self.ask_once(claim, &arrays, defines_functions);
        let is_long = |state: &State| arrays.iter().any(|a| state.array(a).len() > CELLS_READ);
        if !matches!(&answer, Answer::Invalid(state) if is_long(state)) {
            return answer;
        }
        let short = arrays
            .iter()
            .map(|a| arrays::length(&variable(a)).at_most(Int::from(CELLS_READ)));
        match self
            .share(0.5)
            .ask_once(&implies(&all(short), claim), &arrays, defines_functions)
        {
            shorter @ Answer::Invalid(_) => shorter,
            _ => answer,
        }
    }

    fn ask_once(&self, claim: &Assertion, arrays: &[Var], defines_functions: bool) -> Answer {
        let mut script = Script::new(self.functions);
        let preamble = script.preamble(defines_functions);
        let mut assert = |facts: Vec<Assertion>| {
            let each = facts
                .iter()
                .map(|fact| format!("(assert {})\n", script.term(fact.as_fix())));
            String::from_iter(each)
        };
        let asserted = assert([self.instances(claim, !defines_functions), vec![!claim]].concat());
        let hints = assert(quotients(claim));
        let contents = String::from_iter(arrays.iter().flat_map(|a| {
            let cells = (0..CELLS_READ).map(|index| call(GET, [variable(a), numeral(index)]));
            let terms = [arrays::length(&variable(a)).into_fix()]
                .into_iter()
                .chain(cells);
            Vec::from_iter(terms.map(|term| format!(" {}", script.term(&term))))
        }));
        let declared = format!("{}{preamble}{}", script.theory(), script.declarations());

        let ways = match (defines_functions, script.is_simple) {
            (true, _) => &WAYS[2..],
            (false, true) => &WAYS[2..3],
            (false, false) => &WAYS[..],
        };
        let query = |(before, check): (&str, &str), hints: &str| Query {
            script: format!("{declared}{before}{hints}{asserted}{check}"),
            sets_options: false,
        };
        let mut queries = Vec::from_iter(ways.iter().map(|&way| query(way, "")));
        // The hints help with some claims and hinder others, so they get a query of their own.
        if !hints.is_empty() {
            queries.insert(1, query(ways[0], &hints));
        }
        let names =
            String::from_iter((0..script.variables.len()).map(|number| format!(" v{number}")));
        let request = if names.is_empty() {
            names
        } else {
            format!("(get-value ({names}{contents}))")
        };
        match self.solver.race(&queries, &request, &self.budget) {
            Reply::Unsat => Answer::Valid,
            Reply::Unknown(why) => Answer::Unknown(why),
            Reply::Sat(model) => {
                let mut values = model
                    .iter()
                    .flat_map(Sexp::items)
                    .map(|pair| pair.items().last().and_then(Sexp::int).unwrap_or_default());
                let mut state = State::from_iter(script.variables.into_iter().zip(&mut values));
                for a in arrays {
                    let length = values.next().and_then(|n| usize::try_from(&n).ok());
                    let mut cells = Vec::from_iter(values.by_ref().take(CELLS_READ));
                    cells.resize(length.unwrap_or(MAX_LENGTH).min(MAX_LENGTH), Int::ZERO);
                    state.set_array(a, cells);
                }
                Answer::Invalid(state)
            }
        }
    }

    /// Instantiates the lemmas, and the definitions if `unfolds`, for the calls in the claim and
    /// then for the calls in those instances.
    fn instances(&self, claim: &Assertion, unfolds: bool) -> Vec<Assertion> {
        let (mut facts, mut seen, mut frontier) =
            (Vec::new(), HashSet::new(), vec![claim.as_fix().clone()]);
        for _ in 0..UNFOLDINGS {
            for call in std::mem::take(&mut frontier).iter().flat_map(calls) {
                let (name, arguments) = as_call(call).expect("it is a call");
                let mut trusted = self.functions.defined[..self.trusted].iter();
                if seen.len() < MAX_CALLS
                    && let Some(function) = trusted.find(|it| it.name.as_str() == name)
                    && seen.insert(call.clone())
                {
                    let lemmas = self
                        .lemmas
                        .iter()
                        .filter(|(about, _)| *about == function.name);
                    facts.extend(lemmas.map(|(_, fact)| {
                        well_sorted(instance(fact.as_fix(), function, arguments))
                    }));
                    if unfolds {
                        let body = instance(function.body.as_fix(), function, arguments);
                        frontier.push(body.clone());
                        let [call, body]: [Number; 2] = [call.clone(), body].map(well_sorted);
                        facts.push(call.equals(body));
                    }
                }
            }
        }
        facts
    }
}

/// Hints that quotients are unique, which the solver seldom sees. For each `a / b` with a variable
/// divisor and each factor `q` in the claim: if `a - q * b` is in `0..b`, then `a / b = q`.
fn quotients(claim: &Assertion) -> Vec<Assertion> {
    let (mut divisions, mut factors) = (Vec::new(), Vec::new());
    for node in nodes(claim.as_fix()) {
        match (node.project(), node.project()) {
            (Some(Division::Div(a, b) | Division::Rem(a, b)), _) if as_numeral(b).is_none() => {
                divisions.extend((!divisions.contains(&[a, b])).then_some([a, b]));
            }
            (_, Some(Mul(a, b))) if as_numeral(a).or(as_numeral(b)).is_none() => {
                for factor in [a, b] {
                    factors.extend((!factors.contains(&factor)).then_some(factor));
                }
            }
            _ => {}
        }
        divisions.truncate(MAX_QUOTIENTS);
        factors.truncate(MAX_QUOTIENTS);
    }
    let pairs = divisions.iter().flat_map(|&[a, b]| {
        factors
            .iter()
            .filter(move |&&q| q != b)
            .map(move |&q| [a, b, q])
    });
    let facts = pairs.map(|terms| {
        let [a, b, q]: [Number; 3] = terms.map(|term| well_sorted(term.clone()));
        bexp!(in _; #q * #b <= #a && #a < #q * #b + #b ==> #a / #b = #q && #a % #b = #a - #q * #b)
    });
    facts.collect()
}

/// Splits a claim into one case for each conjunct of its goal. It is valid exactly if they all are.
fn cases(claim: &Assertion) -> Vec<Assertion> {
    let mut names = Names::default();
    names.add(claim.as_fix());
    let (mut cases, mut pending) = (Vec::new(), vec![(Vec::new(), claim.as_fix().clone())]);
    while let Some((mut known, goal)) = pending.pop() {
        if cases.len() + pending.len() > MAX_CASES {
            return vec![claim.clone()];
        }
        let term = |tree: &Tree| -> Assertion { well_sorted(tree.clone()) };
        match (goal.project(), goal.project()) {
            _ if known.contains(&term(&goal)) => {}
            (Some(Logic::True), _) => {}
            (Some(Logic::And(a, b)), _) => {
                pending.extend([(known.clone(), Tree::clone(b)), (known, a.clone())])
            }
            (_, Some(Quantified::Implies(a, b))) => {
                known.extend(conjuncts(&term(a)));
                pending.push((known, b.clone()));
            }
            (_, Some(Quantified::Forall(x, b))) => {
                let any = Number::from(names.fresh(x.as_str()));
                pending.push((known, term(b).substitute(x, &any).into_fix()));
            }
            _ => cases.push(implies(&all(known), &term(&goal))),
        }
    }
    cases
}

/// Substitutes the arguments for the function's parameters in the term, simultaneously.
pub(super) fn instance(term: &Tree, function: &Function, arguments: &[Tree]) -> Tree {
    let mut names = Names::default();
    arguments
        .iter()
        .chain([term])
        .for_each(|tree| names.add(tree));
    names.0.extend(function.parameters.iter().cloned());
    let stand_ins = Vec::from_iter(
        function
            .parameters
            .iter()
            .map(|parameter| (parameter, names.fresh(parameter.as_str()))),
    );
    let apart = rename_tree(term, &mut |var| {
        stand_ins
            .iter()
            .find(|(parameter, _)| **parameter == var)
            .map_or(var, |(_, other)| other.clone())
    });
    // Substitution treats both sorts of expression alike.
    let pairs = stand_ins.iter().zip(arguments);
    let instance = pairs.fold(well_sorted(apart), |term: Number, ((_, name), argument)| {
        term.substitute(name, &well_sorted(argument.clone()))
    });
    instance.into_fix()
}

/// The calls of functions in the term.
pub(super) fn calls(tree: &Tree) -> Vec<&Tree> {
    let is_function = |(name, arguments): (&str, &[Tree])| !is_built_in(name, arguments.len());
    nodes(tree)
        .into_iter()
        .filter(|node| as_call(node).is_some_and(is_function))
        .collect()
}
