//! Trees, traces and state graphs that people can look at.
//!
//! Each of [`Tree`], [`Trace`] and [`Graph`] is built from the result of a semantics, and renders
//! in every [`Format`]. States are named `s0`, `s1`, … with a legend. Anything too large to show is
//! replaced by `…`, and a run that was cut short says so.
//!
//! ```
//! use catawhile::prelude::*;
//! use catawhile::render::{Format, Tree};
//!
//! let derivation = stm! { x := 1; skip }.natural()?.derive(&State::new(), Options::new());
//! let expected = "\
//! ───────────────── [ass]   ─────────────── [skip]
//! ⟨x := 1, s0⟩ → s1         ⟨skip, s1⟩ → s1
//! ───────────────────────────────────────── [comp]
//!          ⟨x := 1; skip, s0⟩ → s1
//!
//! where
//!   s0 = [x ↦ 0]
//!   s1 = [x ↦ 1]
//! ";
//! assert_eq!(Tree::derivation(&derivation).render(Format::Text), expected);
//! # Ok::<(), catawhile::Unsupported>(())
//! ```

// `model` depends on neither of the others, and `layout` does not depend on `format`.
mod format;
mod layout;
mod model;

pub use format::Format;
pub use model::graph::Graph;
pub use model::machine::Transitions;
pub use model::trace::Trace;
pub use model::tree::{Rung, Tree, excerpt};
