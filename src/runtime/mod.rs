//! What every engine shares: integers, variables, states, limits, outcomes, input and output.

mod arithmetic;
mod array;
mod console;
mod contents;
mod header;
mod int;
mod large;
mod limits;
mod meter;
mod name;
mod numeral;
mod operator;
mod options;
mod outcome;
mod schedule;
mod state;
mod store;
mod value;

pub use array::{Access, Array};
pub use header::{Header, Parameter, Passing};
pub use int::{Int, IntOutOfRange};
pub use limits::{Cancel, Limit, Limits};
pub use meter::Meter;
pub use name::{Name, Var};
pub use numeral::ParseIntError;
pub use operator::{Declaration, Operand, Operator};
pub use options::{Options, Scope};
pub use outcome::{Ending, Failure, RunError, Stop, Unsupported};
pub use schedule::{ParseScheduleError, Schedule};
pub use state::State;
pub use store::{Slot, Store};
pub use value::Value;

pub(crate) use arithmetic::{Arithmetic, div_floor, mod_floor};
pub(crate) use array::{admit_length, position};
pub(crate) use console::Console;
pub(crate) use contents::{Binding, Contents};
pub(crate) use name::fresh;
pub(crate) use operator::Kind;
pub(crate) use outcome::{Catches, HALT};
pub(crate) use store::Slots;
