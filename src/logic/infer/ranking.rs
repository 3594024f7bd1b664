//! Linear, lexicographic and multiphase variants, by Farkas' lemma.
//!
//! Each path around a loop, a *turn*, is a system of linear inequalities between the values before
//! and after it. The solver is asked for functions that no turn increases and that rank some turns.
//! Those turns are removed, and the rest get the next parts of the variant.
//!
//! Functions `f1, …, fn` rank a turn if it decreases `f1` by at least 1, increases each of the
//! others by less than the value of an earlier one, and starts with `fn >= 0`. Then `f1` falls
//! until it is negative, which makes the next fall, and so on.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::Search;
use super::candidates::{is_length, quantities};
use crate::logic::assertion::{
    Assertion, Names, Number, Tree, all, conjuncts, implies, negation, sides,
};
use crate::logic::conditions::{Effect, Guess};
use crate::logic::encoding::as_numeral;
use crate::logic::linear::{self, Sum};
use crate::logic::oracle::Oracle;
use crate::logic::paths::{Action, MAX_PARTS, Target};
use crate::logic::smt::{Query, Reply, Sexp};
use crate::runtime::Int;
use crate::syntax::fragments::{Compare, Division, Functional, Logic, Or, Quantified, Relation};
use crate::syntax::well_sorted;

const MAX_TURNS: usize = 64;
/// The most cases that the disjunctions on one path make, and how deeply its connectives are
/// followed.
const MAX_CASES: usize = 16;
const MAX_DEPTH: usize = 24;
const MAX_PHASES: usize = 4;

/// Sums that are all at most 0.
type System = Vec<Sum>;

/// One way round a loop.
struct Turn {
    system: System,
    /// The value of each quantity at its end.
    after: Vec<Number>,
    effect: Rc<Effect>,
}

impl Turn {
    fn facts(&self) -> Assertion {
        all(self.system.iter().map(|sum| sum.number().at_most(0)))
    }
}

fn possible(mut turns: Vec<Turn>, oracle: &Oracle<'_>) -> Vec<Turn> {
    let claims = Vec::from_iter(turns.iter().map(|turn| !turn.facts()));
    let mut is_impossible = oracle.proves_each(&claims, false).into_iter();
    turns.retain(|_| is_impossible.next() != Some(true));
    turns
}

/// If no turn makes the condition true and some turn makes it false, returns the turns that leave
/// it unchanged. `if condition then 1 else 0` ranks the others.
fn keeping(condition: &Assertion, turns: &[Turn], oracle: &Oracle<'_>) -> Option<Vec<Turn>> {
    let follows = |claim: &dyn Fn(Assertion) -> Assertion| {
        let each = turns
            .iter()
            .map(|turn| implies(&turn.facts(), &claim(turn.effect.after(condition))));
        oracle.proves(&all(each))
    };
    if !follows(&|after| implies(&after, condition)) || follows(&|after| implies(condition, &after))
    {
        return None;
    }
    let kept = turns.iter().flat_map(|turn| {
        let after = turn.effect.after(condition);
        let is_same = condition & &after | !condition & !after;
        systems([is_same].iter()).into_iter().map(|system| Turn {
            system: [&turn.system[..], &system].concat(),
            after: turn.after.clone(),
            effect: turn.effect.clone(),
        })
    });
    Some(possible(kept.collect(), oracle))
}

impl Search<'_> {
    /// A variant for the loop at `index`, if the invariants that are `known` allow a linear one.
    pub(super) fn synthesise(
        &self,
        known: &Guess,
        index: usize,
        oracle: &Oracle<'_>,
    ) -> Option<Vec<Number>> {
        let head = &self.skeleton.heads[index];
        let mut scope = self.text.scope(self.skeleton, known, index);
        scope.retain(|var| self.skeleton.variables.contains(var));
        let quantities = quantities(self.skeleton, &scope);
        let mut turns = Vec::new();
        for actions in self.turns(known, index, oracle)? {
            let effect = Rc::new(Effect::of(actions, self.skeleton, &[]));
            let after = |it: &Number| {
                if is_length(it) && head.keeps(it) {
                    it.clone()
                } else {
                    effect.after(it)
                }
            };
            let (before, facts) = (conjuncts(&known.invariants[index]), effect.facts.iter());
            // Cases are limited, so split on the path's own disjunctions before the invariant's.
            for system in systems(facts.chain(&before).filter(|fact| oracle.is_easy(fact))) {
                turns.push(Turn {
                    system,
                    after: quantities.iter().map(after).collect(),
                    effect: effect.clone(),
                });
            }
        }
        let (mut turns, mut parts) = (possible(turns, oracle), Vec::new());
        while !turns.is_empty() {
            (turns.len() <= MAX_TURNS && parts.len() < MAX_PARTS).then_some(())?;
            let mut phases = 1..=MAX_PHASES.min(MAX_PARTS - parts.len());
            let found =
                phases.find_map(|count| rank(&quantities, &turns, count, &oracle.share(0.5)));
            if let Some((functions, ranked)) = found {
                parts.extend(functions);
                let mut ranked = ranked.into_iter();
                turns.retain(|_| ranked.next() != Some(true));
                continue;
            }
            // No linear function works, but a test that turns false and stays false can be a part.
            let is_usable = |b: &Assertion| {
                b.free_vars().iter().all(|var| scope.contains(var)) && oracle.is_easy(b)
            };
            let mut conditions = self.text.conditions().filter(is_usable);
            let (condition, rest) =
                conditions.find_map(|b| keeping(&b, &turns, oracle).map(|rest| (b, rest)))?;
            parts.push(Functional::conditional(condition, 1.into(), 0.into()));
            turns = rest;
        }
        Some(if parts.is_empty() {
            vec![0.into()]
        } else {
            parts
        })
    }

    /// The actions of each path from the head at `index` back to it. An inner loop is summarised: a
    /// variable that it changes gets any value that its invariant allows, except that a monotonic
    /// one keeps its direction.
    fn turns(&self, known: &Guess, index: usize, oracle: &Oracle<'_>) -> Option<Vec<Vec<Action>>> {
        let heads = &self.skeleton.heads;
        let mut names = Names(self.skeleton.variables.clone());
        let mut summaries = BTreeMap::new();
        let (mut turns, mut pending) = (Vec::new(), vec![(index, Vec::new())]);
        while let Some((at, so_far)) = pending.pop() {
            (turns.len() + pending.len() <= MAX_TURNS && oracle.budget.poll().is_ok())
                .then_some(())?;
            for path in self
                .skeleton
                .paths
                .iter()
                .filter(|path| path.from == Some(at))
            {
                let Target::Head {
                    index: to,
                    is_entry,
                } = path.to
                else {
                    continue;
                };
                let actions = [so_far.clone(), path.actions()].concat();
                let is_deeper = at != index && heads[at].within.contains(&to);
                if to == index && !is_entry {
                    turns.push(actions);
                } else if is_entry && !is_deeper && heads[index].within.contains(&to) {
                    let summary = summaries
                        .entry(to)
                        .or_insert_with(|| self.summary(known, to, &mut names, oracle));
                    pending.push((to, [actions, summary.clone()].concat()));
                }
            }
        }
        Some(turns)
    }

    fn summary(
        &self,
        known: &Guess,
        index: usize,
        names: &mut Names,
        oracle: &Oracle<'_>,
    ) -> Vec<Action> {
        let (skeleton, head) = (self.skeleton, &self.skeleton.heads[index]);
        let is_inside = |at: usize| at == index || head.within.contains(&at);
        let edges = Vec::from_iter(skeleton.paths.iter().filter_map(|path| {
            let Target::Head {
                index: to,
                is_entry,
            } = path.to
            else {
                return None;
            };
            let from = path
                .from
                .filter(|&from| is_inside(from) && is_inside(to) && !(to == index && is_entry))?;
            let effect = Effect::of(path.actions(), skeleton, &[]);
            let facts = conjuncts(&known.invariants[from])
                .into_iter()
                .chain(effect.facts.clone());
            Some((all(facts.filter(|fact| oracle.is_easy(fact))), effect))
        }));
        let integers = Vec::from_iter(&head.changed - &skeleton.arrays);
        let directions: [fn(Number, Number) -> Assertion; 2] = [Number::at_most, Number::at_least];
        let claims = integers.iter().flat_map(|x| {
            let x = Number::from(x.clone());
            directions.map(|compare| {
                all(edges
                    .iter()
                    .map(|(facts, effect)| implies(facts, &compare(effect.after(&x), x.clone()))))
            })
        });
        let proved = oracle.proves_each(&Vec::from_iter(claims), false);
        let mut actions = Vec::new();
        for (x, holds) in integers.into_iter().zip(proved.chunks(2)) {
            let before = names.fresh("before");
            actions.extend([
                Action::Assign(before.clone(), x.clone().into()),
                Action::Havoc(x.clone()),
            ]);
            let kept = directions.iter().zip(holds).filter(|(_, holds)| **holds);
            actions.extend(kept.map(|(compare, _)| {
                Action::Assume(compare(x.clone().into(), before.clone().into()))
            }));
        }
        actions.push(Action::Assume(known.invariants[index].clone()));
        actions
    }
}

/// Over-approximates the conjunction of these facts as a disjunction of linear systems.
fn systems<'f>(facts: impl Iterator<Item = &'f Assertion>) -> Vec<System> {
    let mut systems = facts.fold(vec![System::new()], |systems, fact| {
        both(systems, cases(fact.as_fix(), true, 0))
    });
    for system in &mut systems {
        let terms = system
            .iter()
            .flat_map(|sum| sum.terms().map(|(term, _)| term.clone()));
        let divisions = Vec::from_iter(
            super::candidates::distinct(terms)
                .iter()
                .filter_map(division)
                .flatten(),
        );
        system.extend(divisions);
    }
    systems
}

/// What relates a quotient or a remainder by a positive numeral to its dividend.
fn division(term: &Number) -> Option<System> {
    let (Division::Div(a, m) | Division::Rem(a, m)) = term.as_fix().project::<Division<Tree>>()?;
    let (a, m): (Number, _) = (well_sorted(a.clone()), as_numeral(m).filter(|m| **m > 0)?);
    let (rest, remainder) = (&a - &a / m.clone() * m.clone(), &a % m.clone());
    let sums = [
        -&rest,
        &rest + 1 - m.clone(),
        &rest - &remainder,
        &remainder - &rest,
    ];
    Some(sums.iter().map(Sum::of_term).collect())
}

/// The conjunction of two disjunctions, or just the first if the result would have too many cases.
fn both(first: Vec<System>, second: Vec<System>) -> Vec<System> {
    if first.len() * second.len() > MAX_CASES {
        return first;
    }
    first
        .iter()
        .flat_map(|a| second.iter().map(move |b| [&a[..], b].concat()))
        .collect()
}

/// The fact, or its negation, as a disjunction. What is not understood is taken to be true.
fn cases(fact: &Tree, holds: bool, depth: usize) -> Vec<System> {
    let part = |tree, holds| cases(tree, holds, depth + 1);
    let join = |is_conjunction: bool, a, b| {
        if is_conjunction {
            both(a, b)
        } else {
            [a, b].concat()
        }
    };
    let anything = || vec![System::new()];
    match (fact.project(), fact.project(), fact.project(), sides(fact)) {
        _ if depth > MAX_DEPTH => anything(),
        (Some(Logic::Not(b)), ..) => part(b, !holds),
        (Some(Logic::And(a, b)), ..) => join(holds, part(a, holds), part(b, holds)),
        (Some(truth), ..) => {
            if matches!(truth, Logic::True) == holds {
                anything()
            } else {
                Vec::new()
            }
        }
        (_, Some(Or(a, b)), ..) => join(!holds, part(a, holds), part(b, holds)),
        (_, _, Some(Quantified::Implies(a, b)), _) => join(!holds, part(a, !holds), part(b, holds)),
        (.., Some(_)) if !holds => part(negation(&well_sorted(fact.clone())).as_fix(), true),
        (.., Some(pair)) => {
            let [small, large]: [Number; 2] = pair.map(|side| well_sorted(side.clone()));
            let [at_most, at_least] = [&small - &large, &large - &small];
            let [less, greater] = [&at_most + 1, &at_least + 1].each_ref().map(Sum::of_term);
            let [at_most, at_least] = [at_most, at_least].each_ref().map(Sum::of_term);
            match (fact.project(), fact.project()) {
                (Some(Compare::<Tree>::Equal(..)), _) => vec![vec![at_most, at_least]],
                (_, Some(Relation::<Tree>::Unequal(..))) => vec![vec![less], vec![greater]],
                (_, Some(Relation::Less(..) | Relation::Greater(..))) => vec![vec![less]],
                _ => vec![vec![at_most]],
            }
        }
        _ => anything(),
    }
}

fn real(n: &Int) -> String {
    if *n < 0 {
        format!("(- {}.0)", -n)
    } else {
        format!("{n}.0")
    }
}

/// A solver query for the coefficients of unknown functions. `c2_0` is the first coefficient of
/// function 2, and its constant comes after the last coefficient.
struct Question<'q> {
    quantities: &'q [Number],
    multipliers: usize,
}

/// A function, whether it is applied to the values after the turn, and whether it is subtracted.
type Summand = (usize, bool, bool);

impl Question<'_> {
    /// The constraint that `summands` plus `constant` is at most 0 throughout the turn. By Farkas'
    /// lemma, that sum is then a non-negative combination of the turn's inequalities.
    fn entailed(&mut self, turn: &Turn, summands: &[Summand], constant: i64) -> String {
        let mut columns: BTreeMap<String, String> = BTreeMap::new();
        let mut offset = real(&constant.into());
        for &(function, is_after, is_subtracted) in summands {
            let coefficient = |position: usize| match is_subtracted {
                true => format!(" (- (to_real c{function}_{position}))"),
                false => format!(" (to_real c{function}_{position})"),
            };
            let terms = if is_after {
                &turn.after
            } else {
                self.quantities
            };
            for (position, term) in terms.iter().enumerate() {
                *columns.entry(linear::key(term)).or_default() += &coefficient(position);
            }
            offset += &coefficient(terms.len());
        }
        let mut conditions = String::new();
        for row in &turn.system {
            let multiplier = format!("m{}", self.multipliers);
            self.multipliers += 1;
            conditions += &format!(" (>= {multiplier} 0.0)");
            offset += &format!(" (* {} {multiplier})", real(&-row.constant()));
            for (term, factor) in row.terms() {
                *columns.entry(linear::key(term)).or_default() +=
                    &format!(" (* {} {multiplier})", real(&-factor));
            }
        }
        conditions.extend(columns.values().map(|sum| format!(" (= (+ 0.0{sum}) 0.0)")));
        format!("(and{conditions} (<= (+ 0.0 {offset}) 0.0))")
    }

    fn ranks(&mut self, turn: &Turn, count: usize) -> String {
        let mut conditions = self.entailed(turn, &[(count - 1, false, true)], 0);
        for function in 0..count {
            let change = [(function, true, false), (function, false, true)];
            let mut ways = self.entailed(turn, &change, 1);
            for earlier in 0..function {
                ways += &self.entailed(turn, &[change[0], change[1], (earlier, false, true)], 1);
            }
            conditions += &format!("(or {ways})");
        }
        format!("(and {conditions})")
    }

    fn keeps(&mut self, turn: &Turn, count: usize) -> String {
        let each = (0..count).map(|function| {
            self.entailed(turn, &[(function, true, false), (function, false, true)], 0)
        });
        format!("(and {})", String::from_iter(each))
    }
}

/// Finds `count` functions that rank some turns and increase on none. Also returns which they rank.
fn rank(
    quantities: &[Number],
    turns: &[Turn],
    count: usize,
    oracle: &Oracle<'_>,
) -> Option<(Vec<Number>, Vec<bool>)> {
    let mut question = Question {
        quantities,
        multipliers: 0,
    };
    let mut asserted = String::new();
    for (index, turn) in turns.iter().enumerate() {
        let (ranks, keeps) = (question.ranks(turn, count), question.keeps(turn, count));
        asserted += &format!("(assert (ite r{index} {ranks} {keeps}))\n");
    }
    let flags = Vec::from_iter((0..turns.len()).map(|index| format!("r{index}")));
    let unknowns = (0..count)
        .flat_map(|function| (0..=quantities.len()).map(move |at| format!("c{function}_{at}")));
    let unknowns = Vec::from_iter(unknowns);
    let multipliers = Vec::from_iter((0..question.multipliers).map(|index| format!("m{index}")));
    let sorts = [(&flags, "Bool"), (&unknowns, "Int"), (&multipliers, "Real")].into_iter();
    let declared = sorts.flat_map(|(names, sort)| {
        names
            .iter()
            .map(move |name| format!("(declare-const {name} {sort})\n"))
    });
    let script = format!(
        "{}{asserted}(assert (or {}))\n",
        String::from_iter(declared),
        flags.join(" ")
    );
    let request = format!("(get-value ({} {}))", unknowns.join(" "), flags.join(" "));
    let solve = |limits: &str, oracle: &Oracle<'_>| {
        let query = Query {
            script: format!("{script}{limits}(check-sat)"),
            sets_options: false,
        };
        let Reply::Sat(Some(model)) = oracle.solver.race(&[query], &request, &oracle.budget) else {
            return None;
        };
        let mut values = model.items().iter().filter_map(|pair| pair.items().last());
        let coefficients = values
            .by_ref()
            .take(unknowns.len())
            .map(Sexp::int)
            .collect::<Option<Vec<_>>>()?;
        Some((
            coefficients,
            Vec::from_iter(values.map(|flag| flag.atom() == Some("true"))),
        ))
    };
    // Any answer is correct, but ranking the most turns with small coefficients is easier to read.
    let any = solve("", oracle)?;
    let size = |name: &String| format!(" (ite (< {name} 0) (- {name}) {name})");
    let constants = BTreeSet::from_iter(
        unknowns
            .iter()
            .skip(quantities.len())
            .step_by(quantities.len() + 1),
    );
    let limits = format!(
        "(minimize (+ 0{}))(minimize (+ 0{}))(minimize (+ 0{}))",
        String::from_iter(flags.iter().map(|flag| format!(" (ite {flag} 0 1)"))),
        String::from_iter(
            unknowns
                .iter()
                .filter(|name| !constants.contains(name))
                .map(size)
        ),
        String::from_iter(constants.iter().copied().map(size)),
    );
    let (coefficients, ranked) = solve(&limits, &oracle.slice(0.04)).unwrap_or(any);
    let functions = coefficients.chunks(quantities.len() + 1).map(|row| {
        linear::sum(
            quantities.iter().cloned().zip(row.iter().cloned()),
            row[quantities.len()].clone(),
        )
    });
    Some((functions.collect(), ranked))
}
