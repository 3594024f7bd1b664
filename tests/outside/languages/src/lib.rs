//! The four small languages and the sugar of the extended one, compiled outside the library: they
//! can use only its public API here.

#[path = "../../../../src/languages/mod.rs"]
pub mod languages;

#[path = "../../../../src/extended/mod.rs"]
pub mod extended;
