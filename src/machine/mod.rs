//! The machines that programs compile to, a module each.

pub mod am;
