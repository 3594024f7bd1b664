//! The meanings of programs, a module each, and what compares them.

mod compared;
pub mod continuation;
pub mod direct;
pub(crate) mod domain;
pub mod effectful;
pub mod equivalence;
mod exploration;
mod interner;
mod loop_labels;
pub mod natural;
mod operational;
pub(crate) mod samples;
mod scopes;
pub mod small_step;
mod survey;
mod world;

pub use exploration::Exploration;
pub use world::World;
