//! Constructs that are each defined once, in a file of their own, with the public API alone.

mod binding;
mod gcd;
mod increment;
mod jumps;
mod swap;
mod switch;
mod times;

pub use binding::Let;
pub use gcd::{Gcd, gcd};
pub use increment::Increment;
pub use jumps::Jumps;
pub use swap::Swap;
pub use switch::{Arm, Switch};
pub use times::Times;
