//! z3, as a child process that speaks SMT-LIB.

mod model;
mod process;
mod script;
mod sexp;
mod solver;

pub(super) use model::definition;
pub(super) use script::Script;
pub(super) use sexp::Sexp;
pub(super) use solver::{Query, Reply, Solver};
