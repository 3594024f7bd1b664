//! The abstract machine AM, whose configurations are ⟨code, stack, state⟩, and its compiler.
//!
//! ```
//! use catawhile::am::{Code, Machine};
//! use catawhile::prelude::*;
//!
//! let code = stm! { x := x - 1 }.compile()?;
//! assert_eq!(code.to_string(), "PUSH-1:FETCH-x:SUB:STORE-x");
//! assert_eq!(code, "PUSH-1 : FETCH-x : SUB : STORE-x".parse::<Code>()?);
//!
//! let start = State::from([("x", 3)]);
//! assert_eq!(code.run(&start)?["x"], 2);
//!
//! let mut machine = Machine::new(&code, &start);
//! machine.step()?;
//! machine.step()?;
//! assert_eq!(machine.to_string(), "⟨SUB:STORE-x, 3:1, [x ↦ 3]⟩");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A *step*, for [`Limits::max_steps`](crate::Limits::max_steps), is one transition.

mod assembly;
mod code;
mod compiler;
mod control;
mod extensions;
mod instruction;
mod kernel;
mod machine;
mod notation;
mod walk;

pub use assembly::Assembly;
pub use code::Code;
pub use compiler::Compiler;
pub use instruction::Instruction;
pub use machine::Machine;

pub(super) use control::Control;
pub(super) use instruction::{Flat, Note};
pub(super) use notation::{write_code, write_head};
pub(super) use walk::{Event, Piece, walk};
