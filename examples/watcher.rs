//! Watches a variable of an unchanged program, by intercepting its assignments.

use std::cell::RefCell;
use std::rc::Rc;

use catawhile::effect::{Free, Reply};
use catawhile::effectful::Memory;
use catawhile::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let factorial = stm! { y := 1; while !(x = 1) do (y := y * x; x := x - 1) };

    let history = Rc::new(RefCell::new(Vec::new()));
    let seen = history.clone();
    let watched = factorial
        .computation()
        .intercept(Free::pure, move |operation| {
            if let Memory::Put(place, value, _) = &operation
                && place.var().as_str() == "y"
            {
                println!("{place} becomes {value}");
                seen.borrow_mut().push(value.clone());
            }
            Reply::forward(operation)
        });
    watched.execute(&State::from([("x", 5)]), Options::new())?;

    assert_eq!(history.take(), [1, 5, 20, 60, 120]);
    Ok(())
}
