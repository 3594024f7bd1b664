//! Four lessons, in order. Every example in them runs as a test.

#[doc = include_str!("01_embedding.md")]
pub mod _01_embedding {}

#[doc = include_str!("02_a_first_algebra.md")]
pub mod _02_a_first_algebra {}

#[doc = include_str!("03_extending_syntax.md")]
pub mod _03_extending_syntax {}

#[doc = include_str!("04_writing_a_handler.md")]
pub mod _04_writing_a_handler {}
