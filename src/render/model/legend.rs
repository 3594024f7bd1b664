//! Names for states, and for long assertions.

use std::collections::HashMap;
use std::hash::BuildHasher;

use super::label::memory;
use crate::runtime::sorting;
use crate::runtime::{Ending, Int, State, Stop, Value};
use crate::text::name;

/// Each variable's name and value, as they are shown.
pub(in crate::render) type Values = Vec<(String, String)>;

#[derive(Debug, Clone, Default)]
pub(in crate::render) struct Legend {
    pub(in crate::render) states: Vec<Values>,
    /// The number of each state, keyed by a 128-bit hash. Keeping the states themselves would take
    /// far more memory than their picture.
    numbers: HashMap<[u64; 2], usize>,
    /// A cache of the last two states that were looked up, the latest first, which saves hashing.
    recent: [Option<(State, usize)>; 2],
    /// The number of each assertion, from 1.
    assertions: HashMap<String, usize>,
}

const MAX_VARIABLES: usize = 200;

impl Legend {
    /// The state's number, from 0 in the order in which states are first met.
    pub(in crate::render) fn number(&mut self, state: &State) -> usize {
        let number = self.recall(state).unwrap_or_else(|| {
            let (key, next) = (self.key(state), self.states.len());
            *self.numbers.entry(key).or_insert(next)
        });
        if number == self.states.len() {
            self.add(state);
        }
        if !matches!(&self.recent[0], Some((latest, _)) if latest.shares(state)) {
            self.recent = [Some((state.clone(), number)), self.recent[0].take()];
        }
        number
    }

    /// The name of the assertion that has this text.
    #[cfg(feature = "logic")]
    pub(in crate::render) fn name(&mut self, assertion: String) -> String {
        let next = self.assertions.len() + 1;
        format!("A{}", self.assertions.entry(assertion).or_insert(next))
    }

    /// The state's number, if it has one already.
    pub(in crate::render) fn find(&self, state: &State) -> Option<usize> {
        (self.recall(state)).or_else(|| self.numbers.get(&self.key(state)).copied())
    }

    /// Estimates the memory that it takes to show this state once.
    pub(in crate::render) fn memory(&self, number: usize) -> usize {
        let each = |(var, value): &(String, String)| var.len() + value.len() + 16;
        memory(self.states[number].iter().map(each).sum())
    }

    fn recall(&self, state: &State) -> Option<usize> {
        let mut recent = self.recent.iter().flatten();
        recent.find_map(|(known, number)| known.shares(state).then_some(*number))
    }

    fn key(&self, state: &State) -> [u64; 2] {
        [0_u8, 1].map(|half| self.numbers.hasher().hash_one((half, state)))
    }

    fn add(&mut self, state: &State) {
        let shown = state
            .values()
            .map(|(var, value)| (var.to_string(), shown_value(&value)));
        let mut values = Values::from_iter(shown.take(MAX_VARIABLES));
        values.extend(
            state
                .values()
                .nth(MAX_VARIABLES)
                .map(|_| ("…".to_owned(), "…".to_owned())),
        );
        self.states.push(values);
    }

    /// The lines of the legend, such as `s0 = [x ↦ 1]`.
    pub(in crate::render) fn lines(&self) -> impl Iterator<Item = String> {
        let mut assertions = Vec::from_iter(&self.assertions);
        sorting::sort_by_key(&mut assertions, |(_, number)| **number);
        let named = assertions
            .into_iter()
            .map(|(text, number)| format!("A{number} is {text}"));
        self.lines_by('s').chain(named)
    }

    pub(in crate::render) fn lines_by(&self, letter: char) -> impl Iterator<Item = String> {
        self.states.iter().enumerate().map(move |(number, values)| {
            let entry = |(var, value): &(String, String)| match value.as_str() {
                "…" => "…".to_owned(),
                _ => format!("{} ↦ {value}", name::write(var, &[])),
            };
            format!(
                "{letter}{number} = [{}]",
                Vec::from_iter(values.iter().map(entry)).join(", ")
            )
        })
    }
}

/// The text of an integer. A very large one shows only its size, since writing out millions of
/// digits for each step would take longer than the run.
pub(in crate::render) fn shown(value: &Int) -> String {
    match value.bits() {
        ..=4096 => value.to_string(),
        bits => format!("… ({bits} bits)"),
    }
}

/// The text of a value of any kind. A long array shows only its first cells.
pub(in crate::render) fn shown_value(value: &Value) -> String {
    const MAX_CELLS: usize = 100;
    match value {
        Value::Int(int) => shown(int),
        Value::Array(array) => {
            let more = (array.len() > MAX_CELLS).then(|| format!("… ({} cells)", array.len()));
            format!(
                "[{}]",
                Vec::from_iter(array.iter().take(MAX_CELLS).map(shown).chain(more)).join(", ")
            )
        }
        other => other.to_string(),
    }
}

/// The outcome's name in JSON, and the note that ends the picture, if there is one.
pub(in crate::render) fn outcome(ending: &Ending) -> (&'static str, Option<String>) {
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
