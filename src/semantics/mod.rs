//! The semantics of While, one module each, and the parts that several of them share.

pub mod continuation;
pub mod direct;
pub(crate) mod domain;
pub mod effectful;
mod exploration;
pub mod natural;
pub(crate) mod operational;
mod scopes;
pub mod small_step;

pub use exploration::Exploration;
pub use operational::world::World;
