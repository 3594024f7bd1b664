//! Eliminates routines from a program.
//!
//! A call of a routine that has no contract and no recursion becomes its body. Any other call
//! becomes its contract: `assert` the precondition, `havoc` what the routine may change, and
//! `assume` the postcondition. The program then has one more branch for each such routine, which
//! starts from any state and checks the body against the contract.

mod calls;
mod contracts;
mod effects;
mod scopes;

use std::collections::{BTreeMap, BTreeSet};

use super::Triple;
use super::assertion::{Assertion, Names, Number, Tree};
use super::expand::{Expander, Refusal};
use crate::runtime::{Header, Name, Var};
use crate::scheme::Span;
use crate::syntax::fragments::Clause;
use crate::syntax::well_sorted;

/// The fixpoint that finds the routines' effects is cubic in their number.
const MAX_ROUTINES: usize = 200;

/// The base name of the variable that selects which routine's branch is taken.
pub(super) const CHOOSER: &str = "routine";

struct Routine {
    /// No other variable of the program has the name of a parameter.
    header: Header,
    span: Option<Span>,
    /// It has only statements that the logic has rules for, calls, and `return`.
    body: Tree,
    requires: Vec<Assertion>,
    ensures: Vec<Assertion>,
    decreases: Vec<Number>,
    /// The variables that it mentions and does not declare, with those of the routines that it
    /// calls.
    globals: BTreeSet<Var>,
    /// Those of them, and of its parameters, that it may change; each with whether it may change
    /// more than the cells of an array.
    changes: BTreeMap<Var, bool>,
    /// The routines that a call of it can lead to.
    reaches: BTreeSet<Name>,
}

type Table = BTreeMap<Name, Routine>;

impl Routine {
    fn is_unfolded(&self) -> bool {
        self.requires.is_empty()
            && self.ensures.is_empty()
            && !self.reaches.contains(self.header.name())
    }
}

/// The expansion of a program that may have routines, jumps and arrays.
pub(super) fn expand(triple: &Triple, names: &mut Names) -> Result<Tree, Refusal> {
    let resolved = scopes::resolve(triple, names)?;
    if resolved.routines.len() > MAX_ROUTINES {
        let reason = format!("the verifier takes up to {MAX_ROUTINES} routines");
        return Err(Refusal::new(None, reason));
    }
    let mut expander = Expander::new(&triple.functions, names);
    expander.has_routines = !resolved.routines.is_empty();
    let main = expander.program(&resolved.main)?;
    let mut table = Table::new();
    for declared in resolved.routines {
        let (body, clauses) = expander.routine(&declared.body)?;
        let mut routine = Routine {
            header: declared.header,
            span: declared.body.span(),
            body,
            requires: Vec::new(),
            ensures: Vec::new(),
            decreases: Vec::new(),
            globals: declared.globals,
            changes: BTreeMap::new(),
            reaches: BTreeSet::new(),
        };
        for clause in clauses {
            match clause {
                Clause::Requires(b) => routine.requires.push(well_sorted(b)),
                Clause::Ensures(b) => routine.ensures.push(well_sorted(b)),
                Clause::Variant(parts) => {
                    routine.decreases.extend(parts.into_iter().map(well_sorted))
                }
                Clause::Invariant(_) | Clause::Claim(_) => {}
            }
        }
        table.insert(routine.header.name().clone(), routine);
    }
    effects::complete(&mut table);
    calls::eliminate(&main, &table, triple, names)
}
