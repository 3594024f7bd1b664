//! Embedding: Rust functions that a program calls, and runs that pause, move and resume.
//!
//! ```
//! use catawhile::Extended;
//! use catawhile::host::Host;
//! use catawhile::prelude::*;
//!
//! let mut host = Host::new().function("clamp", i64::clamp);
//! let program: Stm<Extended> = "y := clamp(x * x, 0, 100)".parse()?;
//! assert_eq!(program.run_with(&State::from([("x", 12)]), &mut host)?["y"], 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | let a program call Rust | [`Host`], [`Argument`], [`Returned`] |
//! | let it write a `bool` function as a condition | [`ReadOptions::host`](crate::ReadOptions::host) |
//! | find its mistakes without a run | [`Stm::check_with`](crate::Stm::check_with) |
//! | pass values in and out | [`Array`](crate::Array), [`Options::input_values`], [`Options::on_output`] |
//! | run it a slice at a time, or answer a call later | [`Run`] |
//! | store a run, and resume it elsewhere | [`Snapshot`] |
//!
//! The first of the [tutorials](crate::tutorials) goes through all of these.
//!
//! [`Options::input_values`]: crate::Options::input_values
//! [`Options::on_output`]: crate::Options::on_output
//!
//! # Host functions and the engines
//!
//! Every [`Engine`](crate::Engine) supports host functions.
//! [`Stm::run_with`](crate::Stm::run_with), [`Prepared`](crate::Prepared) and [`Run`], when they are given a host,
//! report an
//! unknown name or a wrong number of arguments before the run starts. A semantics that is used
//! directly fails only when it reaches the call.
//!
//! On the `effects` engine, a handler can intercept a call as
//! [`Step::Host`](crate::effectful::Step::Host). The natural semantics and an exploration try
//! several sides of a choice, so they also make the calls on sides that are not finally taken. An
//! exploration assumes that equal calls have equal answers.

pub use crate::machine::vm::paused::{Frame, PauseError, Progress, RestoreError, Run, Snapshot};
pub use crate::runtime::{Answer, Argument, Call, Function, Host, Returned, Scalar, Written};
