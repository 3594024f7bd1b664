//! Four small languages, put together from While's fragments and some of their own.
//!
//! They use only this crate's public API, so each is also a worked example of a language of your
//! own.
//!
//! | Language | Shows |
//! |---|---|
//! | [`sal1`] | a language that is only a choice of fragments, and an environment |
//! | [`sal2`] | one category of expression, and a type checker |
//! | [`sil1`] | a new statement under four semantics, and a compiler to [`small`] |
//! | [`cil`] | typing trees, a store of locations, and small steps of expressions |

pub mod cil;
mod error;
pub mod sal1;
pub mod sal2;
pub mod sil1;
pub mod small;

pub use error::{EvalError, IllFormed};
