//! Implementations of other crates' traits for types from all over this one.

mod debug;
#[cfg(feature = "serde")]
mod serde;
