//! Turns paths into verification conditions, which are reported as obligations.

use std::collections::HashMap;
use std::fmt;

use super::Triple;
use super::assertion::{Annotated, Assertion, Number, all, conjuncts, descends, implies, rename};
use super::expand::Refusal;
use super::paths::{Action, Path, Skeleton, Target};
use super::surface::written;
use crate::bexp;
use crate::runtime::sorting;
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
    /// The solver's answer.
    pub status: Status,
    /// If it fails, a conjunct of the goal that fails, in the verifier's language, if one can be
    /// singled out.
    pub conjunct: Option<Assertion>,
}

/// What an [`Obligation`] is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Goal {
    /// A function terminates.
    Function,
    /// An invariant holds when its loop is reached.
    Entry,
    /// An iteration of the loop preserves the invariant.
    Preservation,
    /// A divisor is not zero.
    Divisor,
    /// An `assert` holds.
    Assertion,
    /// An `abort` is not reached.
    Unreachable,
    /// The postcondition holds.
    Postcondition,
    /// A variant is not negative when an iteration starts.
    Bounded,
    /// An iteration makes the variant smaller.
    Decrease,
    /// No operator in an expression raises an exception, and no divisor in it is zero.
    Operator,
    /// An index is within the bounds of its array, and a size is not negative.
    Bounds,
    /// An assertion of a proof outline follows from the one before it.
    Outline,
    /// A call meets its routine's `requires`.
    Call,
    /// A routine meets its `ensures`.
    Contract,
    /// A recursive call makes its routine's variant smaller.
    Recursion,
    /// A routine whose value is used returns one.
    Return,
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
            Self::Bounds => "each index and size is within bounds",
            Self::Outline => "this assertion holds after the one before it",
            Self::Call => "the call meets its routine's precondition",
            Self::Contract => "the routine meets its postcondition",
            Self::Recursion => "each recursive call makes the routine's variant smaller",
            Self::Return => "the routine returns a value",
        })
    }
}

/// The solver's answer for an [`Obligation`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It holds.
    Valid,
    /// It fails from this state, at the start of the program or the head of a loop. The state may
    /// be unreachable.
    Fails(State),
    /// It was not decided.
    Open,
}

/// Candidate annotations: an invariant for each head, and the parts of a variant for each loop that
/// must terminate.
#[derive(Clone)]
pub(super) struct Guess {
    pub(super) invariants: Vec<Assertion>,
    pub(super) variants: Vec<Vec<Number>>,
}

impl Guess {
    /// The program's own invariants, and no variant.
    pub(super) fn given(skeleton: &Skeleton) -> Self {
        let invariants = skeleton
            .heads
            .iter()
            .map(|each| each.invariant.clone().unwrap_or_else(|| true.into()));
        Self {
            invariants: invariants.collect(),
            variants: vec![Vec::new(); skeleton.heads.len()],
        }
    }
}

/// A path in static single assignment form: equations between its variables' successive values.
pub(super) struct Effect {
    pub(super) facts: Vec<Assertion>,
    /// The values that `havoc` gives, and the sides that `or` takes, in order.
    pub(super) inputs: Vec<Var>,
    pub(super) choices: Vec<bool>,
    latest: HashMap<Var, (Var, usize)>,
}

impl Effect {
    /// Encodes the actions of a path. A loop with no entry in `variants` has no variant.
    pub(super) fn of(actions: Vec<Action>, skeleton: &Skeleton, variants: &[Vec<Number>]) -> Self {
        let (facts, inputs, choices, latest) = Default::default();
        let mut effect = Self {
            facts,
            inputs,
            choices,
            latest,
        };
        for action in actions {
            match action {
                Action::Assume(b) => effect.facts.extend(conjuncts(&effect.after(&b))),
                Action::Assign(x, a) => effect.assign(&x, &a, skeleton),
                Action::Snapshot(index) => {
                    let parts = variants.get(index).into_iter().flatten();
                    for (z, a) in skeleton.heads[index].snapshots.iter().zip(parts) {
                        effect.assign(z, a, skeleton);
                    }
                }
                Action::Choose(side) => effect.choices.push(side),
                Action::Havoc(x) => {
                    let input = effect.renew(&x, skeleton);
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

    /// The term with each variable renamed to its value at the end of the path.
    pub(super) fn after<S>(&self, term: &Term<S, Annotated>) -> Term<S, Annotated> {
        rename(term, |var| self.last(&var))
    }

    fn assign(&mut self, x: &Var, a: &Number, skeleton: &Skeleton) {
        let (value, name) = (self.after(a), self.renew(x, skeleton));
        self.facts.push(bexp!(in _; #name = #value));
    }

    fn renew(&mut self, var: &Var, skeleton: &Skeleton) -> Var {
        let count = self.latest.get(var).map_or(1, |(_, count)| count + 1);
        // If the user's names have primes, or there would be many, use a unique mark and a number.
        let name = Var::from(match count {
            1..=3 if !skeleton.has_primes => format!("{var}{}", "'".repeat(count)),
            _ => format!("{var}{}{count}", skeleton.mark),
        });
        self.latest.insert(var.clone(), (name.clone(), count));
        name
    }
}

/// The condition that must hold at the end of a path, with its goal and span, if there is one.
pub(super) fn demand(
    path: &Path,
    skeleton: &Skeleton,
    guess: &Guess,
) -> Option<(Assertion, Goal, Option<Span>)> {
    let at_loop = |index: usize, hint: Option<Span>| hint.or(skeleton.heads[index].span);
    Some(match &path.to {
        Target::Check(condition, goal, span) => (condition.clone(), *goal, *span),
        &Target::Head { index, is_entry } => {
            let given = skeleton.heads[index]
                .invariant
                .as_ref()
                .and_then(|given| given.as_fix().span());
            (
                guess.invariants[index].clone(),
                match (&skeleton.heads[index].guard, is_entry) {
                    (None, _) => Goal::Outline,
                    (_, true) => Goal::Entry,
                    (_, false) => Goal::Preservation,
                },
                at_loop(index, given),
            )
        }
        &Target::Variant { index, has_turned } => {
            let (head, parts) = (&skeleton.heads[index], &guess.variants[index]);
            let (a, z) = (parts.first()?, head.snapshots.first()?);
            let place = at_loop(
                index,
                head.variant.first().and_then(|given| given.as_fix().span()),
            );
            match (has_turned, head.is_simple(parts)) {
                (true, true) => (bexp!(in _; #a < #z), Goal::Decrease, place),
                (false, true) => (bexp!(in _; #a >= 0), Goal::Bounded, place),
                (true, false) => {
                    let before = Vec::from_iter(head.snapshots.iter().cloned().map(Number::from));
                    (descends(parts, &before), Goal::Decrease, place)
                }
                (false, false) => return None,
            }
        }
        Target::Onward | Target::Jump(_) => return None,
    })
    .filter(|(condition, ..)| *condition != true.into())
}

/// An obligation and the conjuncts of its goal, each as written and as renamed in the formula.
pub(super) struct Condition {
    pub(super) obligation: Obligation,
    pub(super) conjuncts: Vec<[Assertion; 2]>,
}

/// One condition for each path that has something to prove, in source order.
pub(super) fn conditions(skeleton: &Skeleton, guess: &Guess) -> Vec<Condition> {
    let mut found = Vec::from_iter(skeleton.paths.iter().filter_map(|path| {
        let (condition, goal, span) = demand(path, skeleton, guess)?;
        let effect = Effect::of(path.actions(), skeleton, &guess.variants);
        let known = path
            .from
            .map(|index| conjuncts(&guess.invariants[index]))
            .unwrap_or_default();
        let after = effect.after(&condition);
        let parts = conjuncts(&condition).into_iter().zip(conjuncts(&after));
        Some(Condition {
            conjuncts: parts.map(Into::into).collect(),
            obligation: Obligation {
                goal,
                span,
                formula: implies(&all(known.into_iter().chain(effect.facts)), &after),
                status: Status::Open,
                conjunct: None,
            },
        })
    }));
    sorting::sort_by_key(&mut found, |Condition { obligation, .. }| {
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
        let skeleton = Skeleton::of(self, &self.expanded()?)?;
        let mut guess = Guess::given(&skeleton);
        let loops = guess.variants.iter_mut().zip(&skeleton.heads);
        for (variant, each) in loops.filter(|(_, each)| self.is_total && each.guard.is_some()) {
            if each.variant.is_empty() {
                return Err(Refusal::new(each.span, "this loop needs a variant"));
            }
            variant.clone_from(&each.variant);
        }
        let conditions = conditions(&skeleton, &guess).into_iter();
        Ok(conditions.map(|each| each.obligation).collect())
    }
}

/// Prints the goal and its status.
impl fmt::Display for Obligation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = self.goal;
        match &self.status {
            Status::Valid => write!(f, "{goal}"),
            Status::Open => write!(f, "it is open whether {goal}"),
            Status::Fails(state) => {
                write!(f, "it does not follow that {goal}")?;
                if state.values().next().is_some() {
                    write!(f, ", as from {state}")?;
                }
                let conjunct = self.conjunct.as_ref().map(written);
                conjunct.map_or(Ok(()), |conjunct| write!(f, ": `{conjunct}` fails"))
            }
        }
    }
}
