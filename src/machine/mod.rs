//! The machines that programs compile to, a module each.

mod addresses;
pub mod am;
pub mod am1;
pub mod am2;
#[cfg(feature = "jit")]
pub mod jit;
mod operands;
mod visible;
pub mod vm;

use addresses::Addresses;
use operands::{Mark, Operands};
pub(crate) use visible::{Visible, joined};
