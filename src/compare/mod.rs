//! Comparing by running: two programs on one semantics, or one program on every semantics.

#[cfg(feature = "quickcheck")]
mod agreement;
mod compared;
pub mod equivalence;
pub(crate) mod samples;

#[cfg(feature = "quickcheck")]
pub use agreement::{Agreement, Disagreement};
