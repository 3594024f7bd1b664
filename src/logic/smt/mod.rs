//! z3, as a child process that speaks SMT-LIB. On WASI it is a device that the host provides.

mod lines;
mod model;
#[cfg_attr(target_os = "wasi", path = "device.rs")]
mod process;
mod script;
mod sexp;
mod solver;

pub(super) use model::definition;
pub(super) use script::Script;
pub(super) use sexp::Sexp;
pub(super) use solver::{Query, Reply, Solver};
