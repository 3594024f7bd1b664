//! The library, through its public API. One binary links faster than one a topic.

mod am;
mod deep;
mod direct;
mod int;
mod limits;
mod macros;
mod printer;
mod reader;
mod reference;
mod scheme;
mod support;
mod syntax;
mod workloads;
