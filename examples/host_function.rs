//! A new construct performs a new effect, and the host handles that. For a plain call of Rust,
//! `catawhile::host` is much less work: see `pricing.rs`.

use catawhile::effect::{Free, Row, Throw, effect};
use catawhile::effectful::{Action, Effectful};
use catawhile::prelude::*;
use catawhile::{Name, Scope, Value};

effect! {
    enum Host {
        Call(function: Name, argument: Int) -> Int,
    }
}

#[derive(Signature)]
#[syntax(Aexp = "host" Name "(" Aexp ")")]
struct HostCall<K = ()>(Name, K);

type WithHost = Action<Row![Host]>;

impl Algebra<HostCall, WithHost> for Effectful {
    fn apply(&mut self, HostCall(function, argument): HostCall<WithHost>) -> WithHost {
        Self::with(argument, |n| Host::call(function, n)).map(Value::Int)
    }
}

language! { Hosted = While + HostCall }

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = "x := host digits(1000 * 1000) + 1; try y := host root(x) catch y := -1";
    let program: Stm<Hosted> = text.parse()?;
    let computation = program.computation_with::<Row![Host]>(Scope::Static);

    let real = computation
        .clone()
        .handle(Free::pure, |Host::Call(function, n, k)| {
            match function.as_str() {
                "digits" => k.resume(n.to_string().len().into()),
                // In place, so that the program's `try` can catch it.
                _ => k.resume_in_place(Throw::throw(Name::new("no_such_function"))),
            }
        });
    let end = real.execute(&State::new(), Options::new())?;
    println!("{end}");
    assert_eq!(end, State::from([("x", 8), ("y", -1)]));

    // The same program against a stand-in, as a test would run it.
    let mocked = computation.handle(Free::pure, |Host::Call(_, _, k)| k.resume(41.into()));
    assert_eq!(mocked.execute(&State::new(), Options::new())?["x"], 42);
    Ok(())
}
