//! One program, evaluated directly and then stepped on the abstract machine.

use catawhile::am::Machine;
use catawhile::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let factorial = stm! {
        y := 1;
        while !(x = 1) do (y := y * x; x := x - 1)
    };
    println!("{factorial}");

    let end = factorial.run(&State::from([("x", 25)]))?;
    println!("25! = {}", end["y"]);
    assert_eq!(end["y"], Int::from((1..=25).product::<u128>()));

    let mut machine = Machine::new(&factorial.compile()?, &State::from([("x", 2)]));
    println!("\n  {machine}");
    while machine.step()? {
        println!("▷ {machine}");
    }
    assert_eq!(machine.state()["y"], 2);
    Ok(())
}
