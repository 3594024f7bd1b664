//! The meanings of programs, a module each.

pub mod direct;
