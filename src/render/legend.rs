//! Names for states.

use std::collections::HashMap;

use crate::runtime::{Ending, Int, State, Stop};
use crate::text::name;

/// Each variable's name and value, as they are shown.
pub(super) type Values = Vec<(String, String)>;

#[derive(Debug, Clone, Default)]
pub(super) struct Legend {
    pub(super) states: Vec<Values>,
    numbers: HashMap<State, usize>,
}

const MAX_VARIABLES: usize = 200;

impl Legend {
    /// The state's number, from 0 in the order in which states are first met.
    pub(super) fn number(&mut self, state: &State) -> usize {
        if let Some(&number) = self.numbers.get(state) {
            return number;
        }
        let shown = state
            .iter()
            .map(|(var, value)| (var.to_string(), shown(value)));
        let mut values = Values::from_iter(shown.take(MAX_VARIABLES));
        values.extend(
            state
                .iter()
                .nth(MAX_VARIABLES)
                .map(|_| ("…".to_owned(), "…".to_owned())),
        );
        self.states.push(values);
        self.numbers.insert(state.clone(), self.states.len() - 1);
        self.states.len() - 1
    }

    /// `s0 = [x ↦ 1]`, and so on.
    pub(super) fn lines(&self) -> impl Iterator<Item = String> {
        self.states.iter().enumerate().map(|(number, values)| {
            let entry = |(var, value): &(String, String)| match value.as_str() {
                "…" => "…".to_owned(),
                _ => format!("{} ↦ {value}", name::write(var, &[])),
            };
            format!(
                "s{number} = [{}]",
                Vec::from_iter(values.iter().map(entry)).join(", ")
            )
        })
    }
}

/// Writing out an integer of millions of digits for each step would take longer than the run.
pub(super) fn shown(value: &Int) -> String {
    match value.bits() {
        ..=4096 => value.to_string(),
        bits => format!("… ({bits} bits)"),
    }
}

/// How a run ended, as JSON says it, and the line that a picture ends with.
pub(super) fn outcome(ending: &Ending) -> (&'static str, Option<String>) {
    match ending {
        Ending::Finished => ("finished", None),
        Ending::Loops => (
            "loops",
            Some("this configuration came before, so the run can go on for ever".to_owned()),
        ),
        Ending::Stopped(Stop::Limit(limit)) => ("limit", Some(format!("cut short: {limit}"))),
        Ending::Stopped(stop @ Stop::Discarded) => ("discarded", Some(stop.to_string())),
        Ending::Stopped(stop) => ("failed", Some(format!("no rule applies: {stop}"))),
    }
}
