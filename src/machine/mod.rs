//! The machines that programs compile to, a module each.

mod addresses;
pub mod am;
pub mod am1;
pub mod am2;
mod operands;
mod visible;

use addresses::Addresses;
use operands::Operands;
pub(crate) use visible::{Visible, joined};
