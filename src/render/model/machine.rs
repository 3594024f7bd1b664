//! The traces of machines.

use std::collections::HashSet;
use std::fmt;
use std::hash::Hash;
use std::rc::Rc;

use super::heading::Heading;
use super::label::Label;
use super::legend::{Legend, shown_value};
use super::trace::{MachineParts, Row, Trace};
use crate::machine::{Visible, am, am1, am2, joined};
use crate::runtime::{Contents, Ending, Limits, Meter, State, Stop};

const BYTES_OF_CODE: usize = 2000;
const VALUES_SHOWN: usize = 200;

/// A machine of your own, for [`Trace::transitions`].
pub trait Transitions {
    /// The configuration without its state. If the same text and state come again, the trace ends
    /// there as a loop.
    fn control(&self) -> String;

    /// The state.
    fn state(&self) -> State;

    /// Makes one transition and returns its rule's name, or `None` if the machine has halted.
    fn transition(&mut self) -> Result<Option<String>, Stop>;
}

impl Trace {
    /// Runs an AM machine to its end, and records the steps.
    pub fn am(machine: am::Machine<'_>) -> Self {
        Self::built_in(machine)
    }

    /// Runs an AM1 machine to its end, and records the steps.
    pub fn am1(machine: am1::Machine<'_>) -> Self {
        Self::built_in(machine)
    }

    /// Runs an AM2 machine to its end, and records the steps.
    pub fn am2(machine: am2::Machine<'_>) -> Self {
        Self::built_in(machine)
    }

    /// Runs any other machine to its end, and records the steps. Of the `limits`, only memory, time
    /// and cancellation apply. The machine must count its own steps.
    pub fn transitions(mut machine: impl Transitions, limits: &Limits) -> Self {
        let meter = Meter::new(limits.clone());
        let mut recording = Recording::new();
        let ending = loop {
            let (control, state) = (machine.control(), machine.state());
            let (size, number) = (
                control.len() + state.memory(),
                recording.legend.number(&state),
            );
            let shown = match control.char_indices().nth(BYTES_OF_CODE) {
                Some((end, _)) => format!("⟨{}…, s{number}⟩", &control[..end]),
                None => format!("⟨{control}, s{number}⟩"),
            };
            recording.step.configuration = shown.into();
            if let Err(ending) = recording.visit(number, (control, state), size, &meter) {
                break ending;
            }
            match machine.transition() {
                Ok(Some(rule)) => recording.step.rules = vec![rule],
                Ok(None) => break Ending::Finished,
                Err(stop) => break Ending::Stopped(stop),
            }
        };
        recording.finish(ending, machine.state())
    }

    fn built_in<'io, M: Visible<'io>>(mut machine: M) -> Self {
        machine.console().hold_output();
        let mut recording = Recording::new();
        // Few instructions change a variable, so a `State` is built only when the values differ.
        let (mut values, mut state) = (None::<Rc<Contents>>, 0);
        let ending = loop {
            let (read, control) = (machine.console().requests(), machine.control());
            let (stack, store) = (&machine.operands().stack, &machine.operands().store);
            let mut size = size_of_val(&control[..]) + size_of_val(&stack[..]);
            size += 2 * store.contents.memory();
            if values.as_deref() != Some(&store.contents) {
                values = Some(Rc::new(store.contents.clone()));
                state = recording.legend.number(&machine.state());
            }
            let instruction = describe(&machine, state, &mut recording.step);
            let hidden = machine.operands().hidden.clone();
            size += size_of_val(&hidden[..]);
            let key = (control, stack.clone(), values.clone(), hidden, read);
            if let Err(ending) = recording.visit(state, key, size, store.meter()) {
                break ending;
            }
            match machine.step() {
                Ok(true) => {
                    recording.step.rules = vec![instruction];
                    recording.step.output = machine.console().take_output();
                }
                Ok(false) => break Ending::Finished,
                Err(error) => break Ending::Stopped(error.stop().clone()),
            }
        };
        let trace = recording.finish(ending, machine.state());
        Self {
            names_states: !M::HAS_MEMORY,
            ..trace
        }
    }
}

/// A trace that is being recorded. Two configurations are the same if their `Key`s are equal.
struct Recording<Key> {
    legend: Legend,
    rows: Vec<Row>,
    /// The next row, which is still being filled in.
    step: Row,
    seen: HashSet<Key>,
    memory: usize,
}

impl<Key: Hash + Eq> Recording<Key> {
    fn new() -> Self {
        let (legend, rows, step, seen, memory) = Default::default();
        Self {
            legend,
            rows,
            step,
            seen,
            memory,
        }
    }

    /// Adds the next row, whose `key` takes about `size` bytes. Fails if the trace ends there.
    fn visit(&mut self, state: usize, key: Key, size: usize, meter: &Meter) -> Result<(), Ending> {
        let row = Row {
            state,
            ..std::mem::take(&mut self.step)
        };
        self.memory += size + row.memory(&self.legend);
        self.rows.push(row);
        (meter.admit_memory(self.memory).and(meter.poll()))
            .map_err(|limit| Ending::Stopped(limit.into()))?;
        self.seen.insert(key).then_some(()).ok_or(Ending::Loops)
    }

    fn finish(self, ending: Ending, last: State) -> Trace {
        Trace {
            heading: Heading::new("Computation sequence"),
            rows: self.rows,
            arrow: "▷",
            names_states: true,
            inner: Legend::default(),
            legend: self.legend,
            last_output: String::new(),
            ending,
            last,
        }
    }
}

/// Writes the configuration into `row`, marking its next instruction. Returns that instruction's
/// name.
fn describe<'io, M: Visible<'io>>(machine: &M, state: usize, row: &mut Row) -> String {
    let mut control = Bounded(String::new());
    let is_whole = machine.write_control(&mut control).is_ok();
    let control = control.0 + if is_whole { "" } else { "…" };
    let start = control
        .find(|c: char| c.is_ascii_uppercase())
        .unwrap_or(control.len());
    let end = control.len()
        - control[start..]
            .trim_start_matches(|c: char| c.is_ascii_uppercase())
            .len();

    let operands = machine.operands();
    let cut = |values: &mut dyn Iterator<Item = String>| {
        let mut shown = Vec::from_iter(values.take(VALUES_SHOWN));
        shown.extend(values.next().map(|_| "…".to_owned()));
        joined(shown.into_iter())
    };
    let stack = cut(&mut operands.stack.iter().rev().map(shown_value));
    let last = if M::HAS_MEMORY {
        cut(&mut operands
            .store
            .contents
            .values()
            .map(|value| shown_value(&value)))
    } else {
        format!("s{state}")
    };
    let instruction = control[start..end].to_owned();
    let code_end = "⟨".len() + control.len();
    let stack_start = code_end + ", ".len();
    row.machine = Some(Box::new(MachineParts {
        code: "⟨".len()..code_end,
        stack: stack_start..stack_start + stack.len(),
    }));
    row.source = machine.source();
    let label = Label {
        text: control,
        marked: Some(start..end),
    };
    row.configuration = label.between("⟨", &format!(", {stack}, {last}⟩"));
    instruction
}

/// A string of bounded length. A write that does not fit fails, which stops the formatting early.
struct Bounded(String);

impl fmt::Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.0.len() + piece.len() > BYTES_OF_CODE {
            return Err(fmt::Error);
        }
        self.0.push_str(piece);
        Ok(())
    }
}
