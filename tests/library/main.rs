//! The library, through its public API. One binary links faster than one a topic.

mod am;
mod assertions;
mod core_grammar;
mod declarations;
mod deep;
mod direct;
mod effect;
mod effectful;
mod engines;
mod equivalence;
mod exploration;
mod extension;
mod formatting;
mod grammar;
mod handlers;
mod int;
mod languages;
mod limits;
mod macros;
mod marking;
mod notation;
mod operational;
mod printer;
mod reader;
mod reference;
mod render;
mod scheme;
mod spelling;
mod statements;
mod stored;
#[path = "../../benches/effects/suite.rs"]
mod suite;
mod support;
mod syntax;
mod warnings;
mod workloads;
