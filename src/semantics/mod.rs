//! The meanings of programs, a module each, and what compares them.

pub mod continuation;
pub mod direct;
pub mod effectful;
pub mod equivalence;
mod exploration;
mod interner;
pub mod natural;
mod operational;
pub(crate) mod samples;
mod scopes;
pub mod small_step;
mod world;

pub use exploration::Exploration;
pub use world::World;
