//! The meanings of programs, a module each.

pub mod direct;
pub mod effectful;
mod exploration;

pub use exploration::{Exploration, Schedule};
