//! The reader's stack.

use std::ops::{Deref, DerefMut, Range};

use super::extended::Spelled;
use crate::syntax::Sort;
use crate::text::automaton::AutomatonState;
use crate::text::grammar::{Class, Grammar, Operand};
use crate::text::layout::Indented;
use crate::text::spelling::{BRACES, UNEQUAL};

/// The stack of operands being read. It dereferences to the top goal, which is too large to move on
/// and off the stack for every operand.
pub(super) struct Goals(Vec<Goal>);

impl Goals {
    pub(super) fn new(sort: Sort) -> Self {
        let mut goals = Vec::with_capacity(12);
        goals.push(Goal::whole_text(sort));
        Self(goals)
    }

    /// Outermost first.
    pub(super) fn all(&self) -> &[Goal] {
        &self.0
    }

    #[inline]
    pub(super) fn push(&mut self, inner: Goal) {
        self.0.push(inner);
    }

    /// Pops the top goal, unless it is the goal for the whole text.
    #[inline]
    pub(super) fn pop(&mut self) {
        self.0.truncate(self.0.len().max(2) - 1);
    }
}

impl Deref for Goals {
    type Target = Goal;

    #[inline]
    fn deref(&self) -> &Goal {
        &self.0[self.0.len() - 1]
    }
}

impl DerefMut for Goals {
    #[inline]
    fn deref_mut(&mut self) -> &mut Goal {
        let top = self.0.len() - 1;
        &mut self.0[top]
    }
}

/// An operand that is being read.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) operand: Operand,
    pub(super) purpose: Purpose,
    /// The state of the nearest enclosing rule that waits for a token after this operand, such as
    /// `else`.
    pub(super) closer: Option<&'static AutomatonState>,
    pub(super) nesting: usize,
    /// Whether an integer expression here must be the left side of a comparison.
    pub(super) is_in_condition: bool,
    /// Whether a statement can end where this expression does.
    pub(super) may_end_statement: bool,
    /// Whether it is within braces or a routine, where every declaration is local.
    pub(super) is_in_braces: bool,
    /// Whether it is between `begin` and `end`, where a `var` declaration is local.
    pub(super) is_in_block: bool,
    pub(super) is_in_routine: bool,
    /// Whether it continues a sequence that already collects routines. All the routines of a
    /// sequence see each other, in any order.
    pub(super) has_scope: bool,
    /// Whether the text so far has only declarations.
    pub(super) has_only_declarations: bool,
    /// For a body that is delimited by indentation, the indentation of its head.
    pub(super) margin: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    WholeText,
    Group {
        start: usize,
        close: &'static str,
    },
    /// A child of `rule`, which continues from the state `next`. A body counts toward the nesting
    /// limit.
    Child {
        rule: Partial,
        next: &'static AutomatonState,
        body: Option<Body>,
    },
    Spelled(Spelled),
}

/// How a body is delimited. A body is a statement that is a child of a rule other than an infix
/// one.
#[derive(Clone, Copy)]
pub(super) enum Body {
    /// It has keywords on both sides, so it may be empty.
    Enclosed,
    /// Its layout says nothing about where it ends.
    Open,
    /// It has no brackets, and starts on the line of its keyword.
    Beside,
    Indented(Indented),
    /// It is the lines that are indented by more than this.
    Under(usize),
}

/// An unfinished rule: where its text starts, and where its entries start on the reader's `fields`
/// and `children` stacks.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    pub(super) start: usize,
    /// The indentation of the line on which it starts.
    pub(super) indent: usize,
    pub(super) fields: usize,
    pub(super) children: usize,
    pub(super) is_infix: bool,
    /// If it needs a closing keyword, the index of its entry in `OPENERS`.
    pub(super) closed_by: Option<u8>,
}

/// The sort and span of an operand that has been read.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) sort: Sort,
    pub(super) span: Range<usize>,
}

impl Goal {
    pub(super) fn whole_text(sort: Sort) -> Self {
        Self {
            operand: Operand { sort, level: 0 },
            purpose: Purpose::WholeText,
            closer: None,
            nesting: 0,
            is_in_condition: sort == Sort::Bexp,
            may_end_statement: false,
            is_in_braces: false,
            is_in_block: false,
            is_in_routine: false,
            has_scope: true,
            has_only_declarations: true,
            margin: None,
        }
    }

    #[inline(always)]
    pub(super) fn within(
        &self,
        operand: Operand,
        purpose: Purpose,
        nests: bool,
        grammar: &Grammar,
    ) -> Self {
        let (closer, may_end_rule) = match purpose {
            Purpose::Child { next, .. }
                if next.leaves.is_empty() && next.own_children.is_empty() =>
            {
                (self.closer, !next.complete.is_empty())
            }
            Purpose::Child { next, .. } => (Some(next), !next.complete.is_empty()),
            Purpose::Spelled(Spelled::Output { .. }) => (None, false),
            Purpose::Spelled(_) => (self.closer, true),
            _ => (None, false),
        };
        let is_routine = matches!(purpose, Purpose::Spelled(Spelled::Routine { .. }));
        let (has_scope, margin) = match purpose {
            Purpose::Child {
                body: Some(Body::Under(margin)),
                ..
            }
            | Purpose::Spelled(Spelled::Routine {
                body: Body::Under(margin),
                ..
            }) => (false, Some(margin)),
            Purpose::Child { rule, .. } if rule.is_infix => (self.has_scope, self.margin),
            Purpose::Spelled(Spelled::Rest(run)) => (run.has_scope(), self.margin),
            _ => (false, None),
        };
        let is_arithmetic = || {
            grammar
                .infix(Class::Expression, UNEQUAL)
                .is_some_and(|(level, _)| operand.level > level + 1)
        };
        Self {
            operand,
            purpose,
            closer,
            nesting: self.nesting + usize::from(nests),
            is_in_condition: operand.sort == Sort::Bexp
                || (self.is_in_condition && is_arithmetic()),
            may_end_statement: may_end_rule
                && (self.may_end_statement || self.operand.class() == Class::Statement),
            is_in_block: self.is_in_block,
            is_in_routine: self.is_in_routine || is_routine,
            has_scope,
            has_only_declarations: self.has_only_declarations
                && matches!(purpose, Purpose::Spelled(Spelled::Rest(_))),
            margin,
            is_in_braces: self.is_in_braces
                || is_routine
                || matches!(purpose, Purpose::Group { close, .. } if close == BRACES.1),
        }
    }

    pub(super) fn may_be_empty(&self) -> bool {
        !matches!(self.purpose, Purpose::Child { body, .. } if !matches!(body, Some(Body::Enclosed)))
    }
}
