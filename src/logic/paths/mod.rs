//! A program is cut at the heads of its loops, and at the assertions of an outline. Each straight
//! path between the cuts, or up to something that must hold, is one verification condition.

mod cutter;

use std::collections::BTreeSet;
use std::ops::Range;

use super::assertion::{Annotated, Assertion, Number};
use super::conditions::Goal;
use super::encoding::{LEN, as_call, as_variable, numeral};
use crate::runtime::{Name, Var};
use crate::scheme::{Fix, Signature, Span};
use crate::syntax::{Term, well_sorted};

/// A triple as a graph: its cut points, called *heads*, and the paths between them.
pub(super) struct Skeleton {
    /// In post-order, so each loop comes after the heads inside it.
    pub(super) heads: Vec<Head>,
    pub(super) paths: Vec<Path>,
    /// The program's variables, the logical variables, and those that the expansion added.
    pub(super) variables: BTreeSet<Var>,
    /// Those of them that hold arrays.
    pub(super) arrays: BTreeSet<Var>,
    /// Whether each of its runs is a real run of the program. A contract over-approximates its
    /// routine.
    pub(super) is_exact: bool,
    /// The names in the triple as it was written. A user cannot refer to any other.
    pub(super) written: BTreeSet<Var>,
    pub(super) has_primes: bool,
    /// Text that is in no variable's name, from which to make new ones.
    pub(super) mark: String,
}

/// The head of a loop, or an assertion of an outline.
pub(super) struct Head {
    pub(super) span: Option<Span>,
    /// `None` for an assertion of an outline, which is held as the invariant.
    pub(super) guard: Option<Assertion>,
    pub(super) invariant: Option<Assertion>,
    /// The parts of its variant, or none if it has no variant.
    pub(super) variant: Vec<Number>,
    /// For each possible part of a variant, a logical variable for its value when an iteration
    /// starts.
    pub(super) snapshots: Vec<Var>,
    /// Whether a turn can end by a jump out of the loop. Such a turn needs no bound on the variant.
    pub(super) has_exits: bool,
    pub(super) within: Range<usize>,
    pub(super) changed: BTreeSet<Var>,
    /// The changed variables that are assigned as a whole, rather than only in array cells.
    pub(super) replaced: BTreeSet<Var>,
}

/// The most parts in a variant that is inferred.
pub(super) const MAX_PARTS: usize = 6;

impl Head {
    /// Whether the loop leaves the value of the term as it is.
    pub(super) fn keeps<S>(&self, term: &Term<S, Annotated>) -> bool {
        let rest = term.as_fix().rewrite(|node| match as_call(node)? {
            (LEN, [array]) if !self.replaced.contains(as_variable(array)?) => Some(numeral(0)),
            _ => None,
        });
        Term::<S, _>::free_vars(&well_sorted(rest)).is_disjoint(&self.changed)
    }

    /// Whether this variant is checked by the usual rule, and not by that for a tuple.
    pub(super) fn is_simple(&self, variant: &[Number]) -> bool {
        variant.len() == 1 && !self.has_exits
    }
}

#[derive(Clone)]
pub(super) struct Path {
    /// The loop at whose head it starts; `None` for the start of the program.
    pub(super) from: Option<usize>,
    actions: Fix<Actions>,
    pub(super) to: Target,
}

#[derive(Clone)]
pub(super) enum Action {
    Assign(Var, Number),
    Assume(Assertion),
    Havoc(Var),
    /// The left side of an `or`, or the right.
    Choose(bool),
    /// An iteration of this loop starts, and the value of its variant is saved.
    Snapshot(usize),
}

#[derive(Clone)]
pub(super) enum Target {
    /// The head of this loop, from before it or from its body.
    Head {
        index: usize,
        is_entry: bool,
    },
    Check(Assertion, Goal, Option<Span>),
    /// A check of this loop's variant: that it has decreased if `has_turned`, or else that it is
    /// not negative.
    Variant {
        index: usize,
        has_turned: bool,
    },
    /// The nearest label of this name.
    Jump(Name),
    /// The end of the statement, for whatever comes next.
    Onward,
}

/// A rope of actions, so that paths can share their prefixes and suffixes.
#[derive(Signature)]
enum Actions<K = ()> {
    These(Vec<Action>),
    Then(K, K),
}

impl Path {
    fn new(from: Option<usize>, actions: impl Into<Vec<Action>>, to: Target) -> Self {
        Self {
            from,
            actions: Fix::wrap(Actions::These(actions.into())),
            to,
        }
    }

    pub(super) fn actions(&self) -> Vec<Action> {
        let mut all = Vec::new();
        self.actions.cata(|layer| {
            if let Actions::These(actions) = layer {
                all.extend(actions);
            }
        });
        all
    }
}

impl Skeleton {
    /// The loops that have the one at `index` in their bodies.
    pub(super) fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        (index..self.heads.len()).filter(move |&outer| self.heads[outer].within.contains(&index))
    }
}
