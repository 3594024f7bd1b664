//! The fragments that make up While, assertions and the [kernel](crate::kernel).
//!
//! Each is one layer of syntax with `K` for its children, and its bare name is its signature. They
//! are small so that other languages can take just the ones they share with While. Each has
//! typed constructors that work in any language that includes it, such as [`Add::term`].

mod arithmetic;
mod arrays;
mod block;
mod boolean;
mod control;
mod derived;
mod io;
mod kernel;
mod reserved;
mod routines;
mod specification;
mod statement;

pub use arithmetic::{Add, Division, Mul, Numeral, Sub, Variable};
pub use arrays::Arrays;
pub use block::{Block, Call};
pub use boolean::{Compare, Logic};
pub use control::{Abort, Choice, Exceptions, Loops, Parallel};
pub use derived::{IfThen, Negate, Or, Relation};
pub use io::{Read, Write};
pub use kernel::Kernel;
pub(crate) use kernel::{Applied, BREAK, CONTINUE, LOOP_END};
pub use reserved::Reserved;
pub use routines::{Calls, Routines};
#[cfg(feature = "logic")]
pub(crate) use specification::Equivalence;
pub use specification::{Annotation, Functional, Quantified, Specification};
pub(crate) use specification::{Clause, FACTORIAL};
pub use statement::{Assign, If, Seq, Skip, WhileDo};
