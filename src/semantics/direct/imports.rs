//! Finding the calls that a program leaves to its host. The direct algebra does this, since every
//! language has one, and it sees through sugar.

use std::collections::{BTreeSet, HashSet};

use super::{Denotation, Direct};
use crate::runtime::{Name, sorting};
use crate::scheme::{Fix, Junction, Span};

/// A call of a name that the program declares nowhere.
#[derive(Debug)]
pub(crate) struct Import {
    pub(crate) name: Name,
    pub(crate) arguments: usize,
    pub(crate) wants_value: bool,
    pub(crate) span: Option<Span>,
}

#[derive(Debug, Default)]
pub(crate) struct Imports {
    /// The host calls. Of calls that differ only in their spans, only the first is kept.
    pub(crate) calls: Vec<Import>,
    /// The program's own routines.
    pub(crate) declared: BTreeSet<Name>,
}

impl Imports {
    pub(crate) fn of<L: Junction<Direct, Denotation>>(program: &Fix<L>) -> Self {
        let mut direct = Direct::new();
        direct.calls = Some(Vec::new());
        direct.denote(program);
        Self::found_by(direct)
    }

    fn found_by(direct: Direct) -> Self {
        let declared: BTreeSet<Name> =
            sorting::inserted(direct.callees.iter().map(|it| it.header.name().clone()));
        let mut seen = HashSet::new();
        let calls = (direct.calls.iter().flatten())
            .filter(|site| !declared.contains(&site.name))
            .filter(|site| seen.insert((site.index, site.variables.len(), site.wants_value)))
            .map(|site| Import {
                name: site.name.clone(),
                arguments: site.variables.len(),
                wants_value: site.wants_value,
                span: site.span,
            });
        Self {
            calls: calls.collect(),
            declared,
        }
    }
}
