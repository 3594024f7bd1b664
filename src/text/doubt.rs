//! Suspicious constructs that the reader notices, called doubts, and the warnings made from them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{ReadOptions, Warning};
use crate::runtime::Var;
use crate::scheme::Span;
use crate::syntax::rule::Field;
use crate::syntax::view::{self, View};

/// The most warnings for one text.
const MOST_WARNINGS: usize = 20;
/// The most names to track, which bounds the memory that a text can use here.
const MOST_NAMES: usize = 10_000;

#[derive(Clone, Copy)]
pub(super) enum Doubt {
    TwoMinusSigns,
    RemainderByAWord,
    DecrementInAComment,
    RemainderInAComment,
    /// A word that is a keyword in other dialects, with the help text for it.
    ForeignKeyword(&'static str),
    Assertion,
    OnTheLineOfABody,
    UnderABody,
    DanglingElse,
    DeclaredAgain,
    CodeInAComment,
    TooMany,
}

impl Doubt {
    fn warning(self, source: &str, bytes: Range<usize>) -> Warning {
        const BRACKET_THE_BODY: &str = "put brackets around the whole body; or, if this is no part of it, \
                                        start a line for it that is indented less";
        let unassigned;
        let (message, help) = match self {
            Self::TwoMinusSigns => (
                "this `--` is read as two minus signs",
                "`--` starts a comment only at the start of a line: write `//` for a comment, \
                 or `- -` for two signs",
            ),
            Self::RemainderByAWord => (
                "this is read as a divisor, though nothing gives it a value",
                "`%` starts a comment only at the start of a line: write `//` for a comment",
            ),
            Self::DecrementInAComment => (
                "this line is read as a comment, not as a decrement",
                "write `x -= 1` to decrement `x`, or `//` for a comment",
            ),
            Self::RemainderInAComment => (
                "this line is read as a comment, not as a remainder",
                "put `%` at the end of the line before, or write `//` for a comment",
            ),
            Self::ForeignKeyword(help) => {
                let word = &source[bytes.clone()];
                unassigned =
                    format!("`{word}` is read as a variable, which nothing assigns or gives");
                (unassigned.as_str(), help)
            }
            Self::Assertion => (
                "this looks like an assertion, but is read as an assignment",
                "write `assert` and the condition to check it; to assign, drop the braces or \
                 put `;` before `}`",
            ),
            Self::OnTheLineOfABody => (
                "this is on the line of an indented body, but a body is one statement",
                BRACKET_THE_BODY,
            ),
            Self::UnderABody => (
                "this is laid out as part of the body above it, but a body is one statement",
                BRACKET_THE_BODY,
            ),
            Self::DanglingElse => (
                "this stands under an outer `if`, but goes with the nearest one",
                "put brackets around the inner `if`, or indent this line to match it",
            ),
            Self::DeclaredAgain => (
                "this is declared again, but stays the same variable",
                "a declaration is local only within braces, in a language that has blocks: \
                 use those, or another name",
            ),
            Self::CodeInAComment => (
                "the braces of this text are read as comments, though they could hold statements",
                "group statements with `( )`, or write the comments with `//`",
            ),
            Self::TooMany => (
                "the warnings from here on are left out",
                "mend those above to see more",
            ),
        };
        Warning::new(Span::new(bytes), message, help)
    }
}

/// A doubt that becomes a warning depending on how the rest of the text uses a name.
struct Suspicion {
    /// The first place where it arose.
    bytes: Range<usize>,
    doubt: Doubt,
    places: usize,
}

type Suspicions = BTreeMap<Var, Suspicion>;

/// The doubts collected during one parse.
#[derive(Default)]
pub(super) struct Doubts {
    /// The earliest confirmed doubts, as a map from start offset to end offset and kind.
    settled: BTreeMap<usize, (usize, Doubt)>,
    /// Doubts that are dropped if the start state has the name, or the program uses it elsewhere.
    unless_known: Suspicions,
    /// Doubts that are confirmed only if the start state or the program has the name.
    if_known: Suspicions,
    /// For each `if`, by start offset, an `else` that is aligned with it but went to an inner `if`.
    stolen_elses: BTreeMap<usize, Range<usize>>,
    declared: BTreeSet<Var>,
}

impl Doubts {
    pub(super) fn note(&mut self, bytes: Range<usize>, doubt: Doubt) {
        self.settled.insert(bytes.start, (bytes.end, doubt));
        if self.settled.len() > MOST_WARNINGS + 1 {
            self.settled.pop_last();
        }
    }

    /// Records a doubt about the use of the variable `name` at `bytes`.
    pub(super) fn note_unless_known(&mut self, name: Var, bytes: Range<usize>, doubt: Doubt) {
        let places = 1;
        suspect(
            &mut self.unless_known,
            name,
            Suspicion {
                bytes,
                doubt,
                places,
            },
        );
    }

    pub(super) fn note_if_known(&mut self, name: Var, bytes: Range<usize>, doubt: Doubt) {
        let places = 1;
        suspect(
            &mut self.if_known,
            name,
            Suspicion {
                bytes,
                doubt,
                places,
            },
        );
    }

    /// Records that the `if` at `owner` takes the `else` at `bytes`. `under` is the outer `if` that
    /// the `else` is aligned with, if any.
    pub(super) fn note_else(&mut self, owner: usize, bytes: Range<usize>, under: Option<usize>) {
        // If this `if` has an `else` of its own, an earlier `else` aligned with it was not meant
        // for it.
        self.stolen_elses.remove(&owner);
        self.stolen_elses.extend(under.map(|outer| (outer, bytes)));
    }

    pub(super) fn note_declaration(&mut self, name: Var, bytes: Range<usize>, is_inner: bool) {
        if is_inner && self.declared.contains(&name) {
            self.note(bytes, Doubt::DeclaredAgain);
        } else if self.declared.len() < MOST_NAMES {
            self.declared.insert(name);
        }
    }

    /// Merges in the doubts about a later part of the same text.
    #[cfg(feature = "logic")]
    pub(super) fn absorb(&mut self, later: Self) {
        for (start, (end, doubt)) in later.settled {
            self.note(start..end, doubt);
        }
        for (name, suspicion) in later.unless_known {
            suspect(&mut self.unless_known, name, suspicion);
        }
        for (name, suspicion) in later.if_known {
            suspect(&mut self.if_known, name, suspicion);
        }
        self.stolen_elses.extend(later.stolen_elses);
    }

    /// Drops the doubts so far about names that might have no value.
    #[cfg(feature = "logic")]
    pub(super) fn trust_names(&mut self) {
        self.unless_known.clear();
    }

    /// Adds a warning for each confirmed doubt to the list in `options`. `trees` were parsed from
    /// `source`.
    pub(super) fn report(mut self, source: &str, trees: &[&dyn View], options: &ReadOptions) {
        let Some(warnings) = &options.warnings else {
            return;
        };
        if !(self.unless_known.is_empty() && self.if_known.is_empty()) {
            for name in &options.given {
                self.unless_known.remove(name);
                self.meet(name);
            }
            trees.iter().for_each(|tree| self.meet_variables(*tree));
        }
        for Suspicion { bytes, doubt, .. } in std::mem::take(&mut self.unless_known).into_values() {
            self.note(bytes, doubt);
        }
        for bytes in std::mem::take(&mut self.stolen_elses).into_values() {
            self.note(bytes, Doubt::DanglingElse);
        }
        let settled = self.settled.into_iter().enumerate();
        warnings.add(settled.map(|(index, (start, (end, doubt)))| match index {
            MOST_WARNINGS => Doubt::TooMany.warning(source, start..end),
            _ => doubt.warning(source, start..end),
        }));
    }

    fn meet_variables(&mut self, tree: &dyn View) {
        for field in view::fields(tree) {
            match field {
                Field::Var(name) => self.meet(&name),
                Field::Header(header) => header
                    .parameters()
                    .iter()
                    .for_each(|it| self.meet(&it.name)),
                _ => {}
            }
        }
    }

    /// Counts one occurrence of a variable. The variable is known once it has more occurrences than
    /// the suspicious ones.
    fn meet(&mut self, name: &Var) {
        match self.unless_known.get_mut(name) {
            Some(Suspicion { places: 0, .. }) => drop(self.unless_known.remove(name)),
            Some(suspicion) => suspicion.places -= 1,
            None => {}
        }
        if let Some(Suspicion { bytes, doubt, .. }) = self.if_known.remove(name) {
            self.note(bytes, doubt);
        }
    }
}

fn suspect(suspicions: &mut Suspicions, name: Var, suspicion: Suspicion) {
    if let Some(earlier) = suspicions.get_mut(&name) {
        earlier.places += suspicion.places;
    } else if suspicions.len() < MOST_NAMES {
        suspicions.insert(name, suspicion);
    }
}
