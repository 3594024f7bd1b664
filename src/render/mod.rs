//! Trees, traces and state graphs that people can look at.
//!
//! Each of [`Tree`], [`Trace`] and [`Graph`] is made from what a semantics gives, and renders in
//! every [`Format`]. States are named `s0`, `s1`, … with a legend. Whatever is left out for its size
//! shows as `…`, and a run that was cut short says so.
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

mod dot;
mod graph;
mod html;
mod json;
mod label;
mod latex;
mod layout;
mod legend;
mod machine;
mod parts;
mod svg;
mod terminal;
mod trace;
mod tree;

pub use graph::Graph;
pub use machine::Transitions;
pub use trace::Trace;
pub use tree::{Rung, Tree, excerpt};

/// What a picture can be written as. All but one are whole documents.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// One object, whose keys the command line's manual lists.
    Json,
    /// For pdflatex, with the packages ebproof and TikZ.
    Latex,
    /// Only what is within that document, to `\input` into one of your own that has those packages.
    LatexBody,
    /// An image.
    Svg,
    /// For Graphviz.
    Dot,
    /// A page that needs nothing else, steps forward and back, and folds subtrees.
    Html,
}
