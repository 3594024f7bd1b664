//! From paths to formulas, and the obligations that people are told of.

use std::collections::HashMap;
use std::fmt;

use super::Triple;
use super::assertion::{Annotated, Assertion, Number, all, conjuncts, implies, rename};
use super::expand::Refusal;
use super::paths::{Action, Outline, Path, Target};
use crate::bexp;
use crate::runtime::{State, Var};
use crate::scheme::Span;
use crate::syntax::Term;

/// Something that must be valid for a triple to be proved.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Obligation {
    /// What it is for.
    pub goal: Goal,
    /// The place that it is about, if that was read from text.
    pub span: Option<Span>,
    /// The formula. In it `x'`, `x''` and so on are later values of `x`.
    pub formula: Assertion,
    /// What the solver made of it.
    pub status: Status,
}

/// What an [`Obligation`] is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Goal {
    /// A function terminates.
    Function,
    /// An invariant holds when its loop is reached.
    Entry,
    /// A turn of the loop keeps it.
    Preservation,
    /// A divisor is not zero.
    Divisor,
    /// An `assert` holds.
    Assertion,
    /// An `abort` is not reached.
    Unreachable,
    /// The postcondition holds.
    Postcondition,
    /// A variant is not negative when a turn starts.
    Bounded,
    /// A turn makes it smaller.
    Decrease,
    /// No operator in an expression raises an exception, and no divisor in it is zero.
    Operator,
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Function => "the function terminates",
            Self::Entry => "the invariant holds when the loop is reached",
            Self::Preservation => "the body keeps the invariant",
            Self::Divisor => "no divisor is zero",
            Self::Assertion => "the assertion holds",
            Self::Unreachable => "`abort` is not reached",
            Self::Postcondition => "the postcondition holds",
            Self::Bounded => "the variant is not negative when the body starts",
            Self::Decrease => "the body makes the variant smaller",
            Self::Operator => "the expression raises no exception",
        })
    }
}

/// What the solver made of an [`Obligation`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It holds.
    Valid,
    /// It fails from this state, at the start of the program or the head of a loop. No run need reach that.
    Fails(State),
    /// It was not decided.
    Open,
}

/// An invariant for each loop, and a variant for those whose termination is at stake.
#[derive(Clone)]
pub(super) struct Guess {
    pub(super) invariants: Vec<Assertion>,
    pub(super) variants: Vec<Option<Number>>,
}

impl Guess {
    /// The program's own invariants, and no variant.
    pub(super) fn given(outline: &Outline) -> Self {
        let invariants = outline
            .loops
            .iter()
            .map(|each| each.invariant.clone().unwrap_or_else(|| true.into()));
        Self {
            invariants: invariants.collect(),
            variants: vec![None; outline.loops.len()],
        }
    }
}

/// A path as equations between the values that its variables take in turn.
pub(super) struct Effect {
    pub(super) facts: Vec<Assertion>,
    /// The values that `havoc` gives, and the sides that `or` takes, in order.
    pub(super) inputs: Vec<Var>,
    pub(super) choices: Vec<bool>,
    latest: HashMap<Var, (Var, usize)>,
}

impl Effect {
    pub(super) fn of(path: &Path, outline: &Outline, variants: &[Option<Number>]) -> Self {
        let (facts, inputs, choices, latest) = Default::default();
        let mut effect = Self {
            facts,
            inputs,
            choices,
            latest,
        };
        for action in path.actions() {
            match action {
                Action::Assume(b) => effect.facts.extend(conjuncts(&effect.after(&b))),
                Action::Assign(x, a) => effect.assign(&x, &a, outline),
                Action::Snapshot(index) => variants[index]
                    .iter()
                    .for_each(|a| effect.assign(&outline.loops[index].snapshot, a, outline)),
                Action::Choose(side) => effect.choices.push(side),
                Action::Havoc(x) => {
                    let input = effect.renew(&x, outline);
                    effect.inputs.push(input);
                }
            }
        }
        effect
    }

    /// The name of the variable's value at the end.
    pub(super) fn last(&self, var: &Var) -> Var {
        self.latest.get(var).map_or(var, |(name, _)| name).clone()
    }

    /// The term, about the values at the end.
    pub(super) fn after<S>(&self, term: &Term<S, Annotated>) -> Term<S, Annotated> {
        rename(term, |var| self.last(&var))
    }

    fn assign(&mut self, x: &Var, a: &Number, outline: &Outline) {
        let (value, name) = (self.after(a), self.renew(x, outline));
        self.facts.push(bexp!(in _; #name = #value));
    }

    fn renew(&mut self, var: &Var, outline: &Outline) -> Var {
        let count = self.latest.get(var).map_or(1, |(_, count)| count + 1);
        // Where the user has primes, or there would be many, the name gets a mark that no other has.
        let name = Var::from(match count {
            1..=3 if !outline.has_primes => format!("{var}{}", "'".repeat(count)),
            _ => format!("{var}{}{count}", outline.mark),
        });
        self.latest.insert(var.clone(), (name.clone(), count));
        name
    }
}

/// What must hold at the end of a path, and what for; `None` if nothing is at stake there.
pub(super) fn demand(
    path: &Path,
    outline: &Outline,
    guess: &Guess,
) -> Option<(Assertion, Goal, Option<Span>)> {
    let at_loop = |index: usize, hint: Option<Span>| hint.or(outline.loops[index].span);
    Some(match &path.to {
        Target::Check(condition, goal, span) => (condition.clone(), *goal, *span),
        &Target::Head { index, is_entry } => {
            let given = outline.loops[index]
                .invariant
                .as_ref()
                .and_then(|given| given.as_fix().span());
            (
                guess.invariants[index].clone(),
                if is_entry {
                    Goal::Entry
                } else {
                    Goal::Preservation
                },
                at_loop(index, given),
            )
        }
        &Target::Variant { index, has_turned } => {
            let (a, z) = (
                guess.variants[index].as_ref()?,
                &outline.loops[index].snapshot,
            );
            let given = outline.loops[index]
                .variant
                .as_ref()
                .and_then(|given| given.as_fix().span());
            match has_turned {
                true => (bexp!(in _; #a < #z), Goal::Decrease, at_loop(index, given)),
                false => (bexp!(in _; #a >= 0), Goal::Bounded, at_loop(index, given)),
            }
        }
        Target::Onward => return None,
    })
    .filter(|(condition, ..)| *condition != true.into())
}

/// One for each path that has something at stake, in the order of the text.
pub(super) fn obligations(outline: &Outline, guess: &Guess) -> Vec<Obligation> {
    let mut found = Vec::from_iter(outline.paths.iter().filter_map(|path| {
        let (condition, goal, span) = demand(path, outline, guess)?;
        let effect = Effect::of(path, outline, &guess.variants);
        let known = path
            .from
            .map(|index| conjuncts(&guess.invariants[index]))
            .unwrap_or_default();
        let formula = implies(
            &all(known.into_iter().chain(effect.facts.clone())),
            &effect.after(&condition),
        );
        Some(Obligation {
            goal,
            span,
            formula,
            status: Status::Open,
        })
    }));
    found.sort_by_key(|obligation| {
        (
            obligation.span.map(|span| span.bytes().start),
            obligation.goal,
        )
    });
    found
}

impl Triple {
    /// The verification conditions, from the invariants and variants that the program has. If they
    /// are all valid, so is the triple, as long as its functions terminate.
    ///
    /// ```
    /// use catawhile::triple;
    ///
    /// let counting = triple! { {n >= 0} i := 0; while i < n invariant i <= n do i := i + 1 {i = n} };
    /// let formulas = Vec::from_iter(counting.conditions()?.iter().map(|each| each.formula.to_string()));
    /// assert_eq!(formulas, [
    ///     "n >= 0 && i' = 0 ==> i' <= n",
    ///     "i <= n && i < n && i' = i + 1 ==> i' <= n",
    ///     "i <= n && !i < n ==> i = n",
    /// ]);
    /// # Ok::<(), catawhile::logic::Refusal>(())
    /// ```
    pub fn conditions(&self) -> Result<Vec<Obligation>, Refusal> {
        let outline = Outline::of(self, &self.expanded()?)?;
        let mut guess = Guess::given(&outline);
        for (variant, each) in guess
            .variants
            .iter_mut()
            .zip(&outline.loops)
            .filter(|_| self.is_total)
        {
            *variant = Some(
                each.variant
                    .clone()
                    .ok_or_else(|| Refusal::new(each.span, "this loop needs a variant"))?,
            );
        }
        Ok(obligations(&outline, &guess))
    }
}

/// Its goal, and what became of that.
impl fmt::Display for Obligation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = self.goal;
        match &self.status {
            Status::Valid => write!(f, "{goal}"),
            Status::Open => write!(f, "it is open whether {goal}"),
            Status::Fails(state) if state.iter().next().is_none() => {
                write!(f, "it does not follow that {goal}")
            }
            Status::Fails(state) => write!(f, "it does not follow that {goal}, as from {state}"),
        }
    }
}
