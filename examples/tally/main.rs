//! Tally: a whole small language with its own command line. Try:
//!
//! ```sh
//! cargo run --example tally -- run examples/tally/coprime.tally n=12
//! cargo run --example tally -- trace -e 'times 2 do x := gcd(4, 6)' --engine fine
//! cargo run --example tally -- verify -e '{x = 0} times 3 do x := x + 2 {x = 6}'
//! cargo run --example tally -- repl
//! ```

use catawhile::fragments::{Annotation, Loops, Write};
use catawhile::prelude::*;

operator! {
    /// The greatest common divisor.
    fn gcd(mut a: Int, mut b: Int) -> Int {
        while let Some(remainder) = a.mod_floor(&b) {
            (a, b) = (b, remainder);
        }
        a.abs()
    }
}

#[derive(Signature)]
enum Control<K = ()> {
    #[syntax(Stm = "times" Aexp "do" Body)]
    Times(K, K),
    #[syntax(Stm = "next" "unless" Bexp)]
    NextUnless(K),
}

impl Desugar for Control {
    type Into = Basis;

    fn desugar(layer: Control<Template<Basis>>) -> Template<Basis> {
        let i = Self::fresh_var("i");
        let plain = match layer {
            Control::Times(n, s) => {
                stm!(in _; @local #i := #n in while #i > 0 do (#i := #i - 1; #s))
            }
            Control::NextUnless(b) => stm!(in _; if !#b then @jump continue),
        };
        plain.into()
    }
}

language! { Tally = Basis + Loops + Write + Annotation + Gcd + Control }

fn main() -> std::process::ExitCode {
    catawhile::cli::main::<Tally>()
}
