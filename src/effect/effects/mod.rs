//! The usual effects, each with its handlers. Only the searches and `par` use more than the
//! public API, and they do so for speed.

mod choice;
mod fail;
mod io;
mod parameter;
mod reader;
mod search;
mod state;
mod threads;
mod throw;
mod writer;

pub(crate) use choice::Dice;
pub use choice::{Alt, Or};
pub use fail::Fail;
pub use io::{Input, Output};
pub use reader::Reader;
pub use state::State;
pub use threads::{Threads, Yield};
pub use throw::Throw;
pub use writer::Writer;
