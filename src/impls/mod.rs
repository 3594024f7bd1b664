//! Implementations of other crates' traits, for types from throughout this crate.

mod debug;
#[cfg(feature = "serde")]
mod serde;
