//! Undo and replay for an unchanged program: a handler that hands out the continuation at each
//! `read`. The memory is handled inside it, so each continuation keeps the variables as they were.

use catawhile::effect::{Continuation, Free, Input, Row};
use catawhile::prelude::*;
use catawhile::{Name, Stop};

#[derive(Clone)]
enum Moment {
    Reading(Continuation<Option<Int>, Row![], Moment>),
    Ended(State),
}

impl Moment {
    fn first(program: &Stm) -> Self {
        let quiet = program
            .computation()
            .run_steps(Limits::new())
            .alone()
            .sample(0)
            .write_to(|_: String| {});
        let with_memory = quiet
            .result::<Name, _>()
            .result::<Stop, _>()
            .run_memory(&State::new());
        let moments = with_memory.handle(
            |(_, end)| Free::pure(Self::Ended(end)),
            |Input::Read(k)| k.capture(|rest| Free::pure(Self::Reading(rest))),
        );
        moments.run()
    }

    /// The next moment. This one stays as it is.
    fn enter(&self, n: i64) -> Self {
        match self {
            Self::Reading(rest) => rest.clone().resume(Some(n.into())).run(),
            Self::Ended(_) => self.clone(),
        }
    }

    fn total(&self) -> Option<&Int> {
        match self {
            Self::Reading(_) => None,
            Self::Ended(end) => Some(&end["total"]),
        }
    }
}

fn main() {
    let till = stm! { repeat read price; total := total + price until price = 0 };

    let mut history = vec![Moment::first(&till)];
    for price in [30, 500] {
        history.push(history[history.len() - 1].enter(price));
    }
    let mistaken = history[2].enter(0);

    history.pop();
    let corrected = history[1].enter(50).enter(0);
    let replayed = [30, 50, 0]
        .into_iter()
        .fold(history[0].clone(), |moment, price| moment.enter(price));

    println!(
        "as typed {:?}, after undo {:?}, replayed {:?}",
        mistaken.total(),
        corrected.total(),
        replayed.total()
    );
    assert_eq!(mistaken.total(), Some(&530.into()));
    assert_eq!(corrected.total(), Some(&80.into()));
    assert_eq!(replayed.total(), corrected.total());
}
