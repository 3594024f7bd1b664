//! The four small languages, compiled outside the library: they can use only its public API here.

#[path = "../../../../src/languages/mod.rs"]
pub mod languages;
