//! A statement that is short for another. One desugaring gives it every engine and the compiler.

use catawhile::Engine;
use catawhile::prelude::*;
use catawhile::render::{Format, Trace};

#[derive(Signature)]
#[syntax(Stm = "unless" Bexp "do" Stm)]
struct Unless<K = ()>(K, K);

impl Desugar for Unless {
    type Into = Core;

    fn desugar(Unless(b, s): Unless<Template<Core>>) -> Template<Core> {
        stm!(in _; if #b then skip else #s).into()
    }
}

language! { Mine = While + Unless }

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program: Stm<Mine> = "unless x = 0 do y := 10 / x".parse()?;
    let start = State::from([("x", 5)]);

    for engine in Engine::ALL {
        assert_eq!(engine.run(&program, &start)?["y"], 2);
    }
    println!("{}", program.compile()?);

    let steps = program.structural()?.steps(&start, Options::new());
    print!("{}", Trace::steps(steps).render(Format::Text));
    Ok(())
}
