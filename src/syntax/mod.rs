//! While's fragments, sorts and languages, and the algebras that are about syntax alone.

pub(crate) mod any_tree;
#[cfg(feature = "quickcheck")]
pub(crate) mod arbitrary;
mod construct;
mod desugar;
pub(crate) mod expansion;
pub mod fragments;
mod languages;
pub(crate) mod lookup;
pub(crate) mod rule;
pub(crate) mod sort;
pub(crate) mod spelled;
pub(crate) mod splice;
mod substitution;
mod sugar;
mod term;
pub(crate) mod variables;
pub(crate) mod view;

pub use desugar::Desugaring;
pub use languages::{Core, HasCore, HasWhile, While};
pub use rule::Syntax;
pub use sort::{AnySort, Arithmetic, Boolean, OwnSort, Sort, SortError, Sorted, Statement};
pub(crate) use sugar::is_copied_too_often;
pub use sugar::{Desugar, Template, WithHoles};
#[cfg(feature = "logic")]
pub(crate) use term::checked_sort;
pub use term::{Aexp, Bexp, Phrase, Stm, Term, well_sorted};
