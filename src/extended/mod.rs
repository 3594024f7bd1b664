//! The fragments that [`Extended`] adds to `While` and the [kernel](catawhile::kernel).
//!
//! Each is sugar or an operator, written with the public API alone. So each runs on every engine
//! that its expansion does, and is a worked example for a construct of your own.

mod assignments;
mod conventions;
mod guarded;
mod jumps;
mod loops;
mod operators;

pub use assignments::{Input, Let, Simultaneous};
pub use conventions::Conventions;
pub use guarded::Guarded;
pub use jumps::Jumps;
pub use loops::MoreLoops;
pub use operators::{Builtins, Power, power};

use catawhile::kernel::{Arrays, Calls, Functional, Routines};
use catawhile::prelude::*;

language! {
    /// What the fragments of this module are short for.
    pub Plain = While + Kernel + Functional
}

language! {
    /// `While` with arrays, routines, and the other constructs that real programs use. The command
    /// line reads this language. Any text that `While` accepts has the same meaning here.
    ///
    /// ```
    /// use catawhile::Extended;
    /// use catawhile::prelude::*;
    ///
    /// let text = "
    ///     proc reverse(var a) {
    ///         for i := 1 to len(a) / 2 do {
    ///             var t := a[i - 1];
    ///             a[i - 1] := a[len(a) - i];
    ///             a[len(a) - i] := t
    ///         }
    ///     }
    ///     reverse(digits)";
    /// let (program, start) = (text.parse::<Stm<Extended>>()?, State::new().with_array("digits", [1, 2, 3]));
    /// program.check(&start, Default::default())?;
    /// assert_eq!(program.run(&start)?.array("digits").to_string(), "[3, 2, 1]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub Extended = Plain + Arrays + Routines + Calls
        + Jumps + MoreLoops + Guarded + Let + Simultaneous + Input + Builtins + Power + Conventions
}
