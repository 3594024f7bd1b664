//! A program is cut at the heads of its loops. Each straight path between the cuts, or up to
//! something that must hold, is one verification condition.

mod cutter;

use std::collections::BTreeSet;
use std::ops::Range;

use super::assertion::{Assertion, Number};
use super::conditions::Goal;
use crate::runtime::Var;
use crate::scheme::{Fix, Signature, Span};

/// A triple as its loops and its paths.
pub(super) struct Outline {
    /// In the order of a fold, so each comes after those within it.
    pub(super) loops: Vec<Loop>,
    pub(super) paths: Vec<Path>,
    /// The program's, the logical ones, and those of the expansion.
    pub(super) variables: BTreeSet<Var>,
    /// The names in the triple as it was written. A user cannot refer to any other.
    pub(super) written: BTreeSet<Var>,
    pub(super) has_primes: bool,
    /// Text that is in no variable's name, from which to make new ones.
    pub(super) mark: String,
}

pub(super) struct Loop {
    pub(super) span: Option<Span>,
    pub(super) guard: Assertion,
    pub(super) invariant: Option<Assertion>,
    pub(super) variant: Option<Number>,
    /// The logical variable for the variant's value at the start of a turn.
    pub(super) snapshot: Var,
    pub(super) within: Range<usize>,
    pub(super) changed: BTreeSet<Var>,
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
    /// A turn of this loop starts.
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
    /// The variant of this loop is not negative, or has become smaller.
    Variant {
        index: usize,
        has_turned: bool,
    },
    /// The end of the statement, for whatever comes next.
    Onward,
}

/// Paths share their beginnings and their ends.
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

impl Outline {
    /// The loops that have the one at `index` in their bodies.
    pub(super) fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        (index..self.loops.len()).filter(move |&outer| self.loops[outer].within.contains(&index))
    }
}
