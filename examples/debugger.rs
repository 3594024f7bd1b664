//! A debugger with breakpoints by line, as one handler of an unchanged program's steps.

use std::mem::replace;

use catawhile::effect::{Free, Output, Reply};
use catawhile::effectful::{Memory, Place, Step, WhileRow};
use catawhile::prelude::*;

const FACTORIAL: &str = "y := 1;
while !(x = 1) do (
  y := y * x;
  x := x - 1
);
print y";

/// Shows `watched` each time that the program comes to one of the lines.
fn debug(program: Free<WhileRow, ()>, lines: [usize; 2], watched: Var) -> Free<WhileRow, ()> {
    let on_step = move |step, last_line: &mut usize| {
        let Step::At(span, k) = step else {
            return Reply::forward(step);
        };
        let (line, _) = span.line_and_column(FACTORIAL);
        if replace(last_line, line) == line || !lines.contains(&line) {
            return Reply::forward(Step::At(span, k));
        }
        let (value, name) = (Memory::get(Place::global(watched.clone())), watched.clone());
        let show = value.bind(move |n| Output::write(format!("line {line}: {name} = {n}\n")));
        k.resume_after(show.then(Step::at(span)))
    };
    program.intercept_with(0, |(), _| Free::pure(()), on_step)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program: Stm = FACTORIAL.parse()?;
    let mut session = Vec::new();
    let options = Options::new().output(&mut session);
    debug(program.computation(), [3, 6], "y".into()).execute(&State::from([("x", 3)]), options)?;

    let session = String::from_utf8(session)?;
    print!("{session}");
    assert_eq!(session, "line 3: y = 1\nline 3: y = 3\nline 6: y = 6\n6\n");
    Ok(())
}
