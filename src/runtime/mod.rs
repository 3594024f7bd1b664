//! What every engine shares: integers, variables, states, limits and outcomes.

mod int;
mod limits;
mod meter;
mod numeral;
mod outcome;
mod state;
mod store;
mod value;
mod var;

pub use int::{Int, IntOutOfRange};
pub use limits::{Cancel, Limit, Limits};
pub use numeral::ParseIntError;
pub use outcome::{Failure, RunError, Stop};
pub use state::State;
pub use store::{Slot, Store};
pub use value::Value;
pub use var::Var;

pub(crate) use store::Slots;
