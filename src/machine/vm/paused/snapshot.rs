//! Snapshots, which describe a paused run in terms of its AM code so that it can be stored.
//!
//! A snapshot holds nothing specific to the register machine, whose layout may change between
//! releases. A frame has the index of an instruction in the
//! program's AM code, its variables by name, and the values on AM's stack. Restoring starts a new
//! run and makes each frame's call again, so no handle or address is ever taken from a snapshot.

use std::collections::HashMap;

use super::fingerprint::Fingerprint;
use super::frames::Unwinding;
use super::{HostCheck, PauseError, Run};
use crate::machine::vm::Program;
use crate::machine::vm::exact::Interpreter;
use crate::machine::vm::pauses::{Phase, Point};
use crate::machine::vm::routine::{Op, Storage};
use crate::runtime::{
    Answer, Failure, Held, Int, Limit, Limits, Name, Scope, State, Stop, Unsupported, Value, Var,
};

/// The version of the format that is written.
const VERSION: u32 = 1;

/// The state of a paused [`Run`], without its program. With the feature `serde` it can be stored in
/// any format, and every later release will [restore](crate::Prepared::restore) it.
///
/// It has a checksum, and a fingerprint of the program's code that ignores layout and comments.
/// They detect mistakes and corruption, but not tampering: somebody who edits a snapshot can choose
/// its values and its position in the program.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Snapshot {
    version: Version,
    program: String,
    local_scope: bool,
    steps: u64,
    /// The variables that were given arrays from outside, where the program alone does not show
    /// that they hold arrays.
    arrays: Vec<Var>,
    globals: State,
    /// The top-level frame, and then one for each call. There are none before the first slice.
    frames: Vec<SavedFrame>,
    answer: Option<SavedAnswer>,
    checksum: String,
}

/// The format's version. It is the first field, so that a later format fails with a version error
/// rather than an unknown field.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "u32", into = "u32")
)]
struct Version;

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
struct SavedFrame {
    instruction: usize,
    phase: Phase,
    /// The variables, outermost first. A `var` parameter is left out, since the call determines it.
    variables: Vec<(Var, Held)>,
    /// The operands, from the bottom up. An argument for a `var` or `res` parameter is a
    /// variable and not a value, so 0 holds its place.
    operands: Vec<Held>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
enum SavedAnswer {
    Value(Int),
    Nothing,
    Raise(Name),
}

/// Why a [`Snapshot`] could not be restored.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// It was taken of a run of another program.
    #[error("the snapshot is of another program")]
    OtherProgram,
    /// It has been changed since it was taken.
    #[error("the snapshot is damaged: {0}")]
    Damaged(&'static str),
    /// Its calls go beyond the limit on depth or on memory.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The program was not prepared for an engine that can pause.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(found: u32) -> Result<Self, String> {
        match found {
            VERSION => Ok(Self),
            _ => Err(format!(
                "the snapshot has version {found}, but this release of catawhile reads version {VERSION}"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

impl Snapshot {
    /// Hashes the snapshot's contents.
    fn checksum(&self) -> String {
        let mut sum = Fingerprint::new();
        sum.add(format_args!(
            "{} {} {}",
            self.program, self.local_scope, self.steps
        ));
        self.arrays.iter().for_each(|name| sum.add(name));
        sum.add(&self.globals);
        for frame in &self.frames {
            sum.add(format_args!("{} {}", frame.instruction, frame.phase as u8));
            for (name, Held(value)) in &frame.variables {
                sum.add(format_args!("{name} {value}"));
            }
            frame.operands.iter().for_each(|Held(value)| sum.add(value));
        }
        match &self.answer {
            Some(SavedAnswer::Value(int)) => sum.add(format_args!("value {int}")),
            Some(SavedAnswer::Nothing) => sum.add("nothing"),
            Some(SavedAnswer::Raise(exception)) => sum.add(format_args!("raise {exception}")),
            None => {}
        }
        sum.finish()
    }

    /// An estimate of the bytes in its large integers.
    fn large_bytes(&self) -> usize {
        let of_int = |int: &Int| int.word().map_or(int.bits() as usize / 8, |_| 0);
        let of_value = |value: &Value| match value {
            Value::Array(array) => array.iter().map(of_int).sum(),
            Value::Int(int) => of_int(int),
            _ => 0,
        };
        let held = self.frames.iter().flat_map(|frame| {
            (frame.variables.iter().map(|(_, held)| held)).chain(&frame.operands)
        });
        let globals = self.globals.values().map(|(_, value)| of_value(&value));
        held.map(|Held(value)| of_value(value)).chain(globals).sum()
    }
}

impl Program {
    fn fingerprint(&self) -> &String {
        self.0.fingerprint.get_or_init(|| {
            let mut fingerprint = Fingerprint::new();
            fingerprint.add(&self.0.code);
            fingerprint.finish()
        })
    }
}

impl Run {
    /// Captures the run's current state, to store and later [restore](crate::Prepared::restore).
    ///
    /// ```
    /// use catawhile::host::Progress;
    /// use catawhile::prelude::*;
    ///
    /// let text = "for i := 1 to 100 do sum := sum + i";
    /// let mut run = text.parse::<Stm>()?.prepare().start(&State::new())?;
    /// run.resume(50)?;
    /// let snapshot = run.snapshot()?;
    ///
    /// let mut again = text.parse::<Stm>()?.prepare().restore(&snapshot)?;
    /// assert!(matches!(again.resume(1000)?, Progress::Finished(end) if end["sum"] == 5050));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn snapshot(&self) -> Result<Snapshot, PauseError> {
        self.admit_change()?;
        let (pauses, mut frames) = (&self.routine.pauses, Vec::new());
        let mut walk = Unwinding::new(self);
        while let Some(inner) = &mut walk {
            let variable = |(name, storage): (&Var, _)| (name.clone(), Held(inner.value(storage)));
            let operand = |it: Option<_>| Held(it.map_or(Int::ZERO.into(), |it| inner.value(it)));
            frames.push(SavedFrame {
                instruction: inner.point.instruction,
                phase: inner.point.phase,
                variables: pauses
                    .owned(inner.point)
                    .into_iter()
                    .map(variable)
                    .collect(),
                operands: pauses
                    .operands(inner.point)
                    .into_iter()
                    .map(operand)
                    .collect(),
            });
            walk.take_if(|inner| inner.leave_call().is_none());
        }
        frames.reverse();
        let outcome = self.answer.clone().and_then(|answer| answer.outcome);
        let mut snapshot = Snapshot {
            version: Version,
            program: self.program.fingerprint().clone(),
            local_scope: self.variant.is_local,
            steps: self.steps,
            arrays: self.routine.given_arrays.clone(),
            globals: self.globals(),
            frames,
            answer: outcome.map(|outcome| match outcome {
                Ok(Some(int)) => SavedAnswer::Value(int),
                Err(Failure::Exception(name)) => SavedAnswer::Raise(name),
                _ => SavedAnswer::Nothing,
            }),
            checksum: String::new(),
        };
        snapshot.checksum = snapshot.checksum();
        Ok(snapshot)
    }

    pub(crate) fn restore(
        program: &Program,
        check: HostCheck,
        snapshot: &Snapshot,
        limits: Limits,
    ) -> Result<Self, RestoreError> {
        if snapshot.checksum != snapshot.checksum() {
            return Err(RestoreError::Damaged("its checksum is wrong"));
        }
        if snapshot.program != *program.fingerprint() {
            return Err(RestoreError::OtherProgram);
        }
        Self::rebuild(program, check, snapshot, limits)
    }

    /// Compiles the program again so that `name` can hold an array, and restores this run into it.
    pub(super) fn make_room_for_array(&mut self, name: Var) -> Result<(), PauseError> {
        let mut snapshot = self.snapshot()?;
        snapshot.arrays.push(name);
        let unlimited = Limits::new().max_depth(usize::MAX).max_memory(usize::MAX);
        let moved = Self::rebuild(&self.program, self.check.clone(), &snapshot, unlimited);
        *self = Self {
            spent: self.spent,
            ..moved.map_err(|_| PauseError::TooLarge)?
        };
        Ok(())
    }

    fn rebuild(
        program: &Program,
        check: HostCheck,
        snapshot: &Snapshot,
        limits: Limits,
    ) -> Result<Self, RestoreError> {
        let scope = if snapshot.local_scope {
            Scope::Local
        } else {
            Scope::Static
        };
        let variant = program.variant(scope, true)?;
        let routine = program.routine_with_arrays(variant, snapshot.arrays.clone())?;
        if !routine.takes(&snapshot.globals) {
            return Err(ARRAY_FOR_INTEGER);
        }
        let mut run = Self::at_start(program, check, variant, routine.clone(), &snapshot.globals);
        (run.steps, run.spent.bytes) = (snapshot.steps, snapshot.large_bytes());
        run.has_begun = !snapshot.frames.is_empty();

        // A loop's test may be emitted twice, so two pause points can share a key. Resuming at
        // either gives the same run.
        let points = routine.pauses.points.iter();
        let points = HashMap::<_, _>::from_iter(points.map(|it| ((it.instruction, it.phase), it)));
        let mut callee = None;
        for (depth, frame) in snapshot.frames.iter().enumerate() {
            let is_last = depth + 1 == snapshot.frames.len();
            let point = (points.get(&(frame.instruction, frame.phase)))
                .filter(|it| it.routine == callee && is_last != (it.phase == Phase::Calling))
                .ok_or(RestoreError::Damaged(
                    "the program cannot pause at one of its frames",
                ))?;
            run.load_frame(point, frame)?;
            if let Op::Call(index) = routine.ops[point.op] {
                callee = Some(routine.calls[index as usize].callee);
                run.call_again(index, &limits)?;
            }
        }
        if let Some(saved) = &snapshot.answer {
            let answer = Answer::of(match saved.clone() {
                SavedAnswer::Value(int) => Ok(Some(int)),
                SavedAnswer::Nothing => Ok(None),
                SavedAnswer::Raise(exception) => Err(Failure::Exception(exception)),
            });
            let unasked = |_| RestoreError::Damaged("it has an answer that nothing waits for");
            run.answer(answer).map_err(unasked)?;
        }
        Ok(run)
    }

    /// Moves to `point` in the innermost call, and loads that call's variables and operands from
    /// `frame`.
    fn load_frame(&mut self, point: &Point, frame: &SavedFrame) -> Result<(), RestoreError> {
        let (pauses, configuration) = (&self.routine.pauses, &mut self.configuration);
        let (variables, operands) = (pauses.owned(point), pauses.operands(point));
        let saved_names = frame.variables.iter().map(|(name, _)| name);
        if !saved_names.eq(variables.iter().map(|(name, _)| *name))
            || operands.len() != frame.operands.len()
        {
            return Err(RestoreError::Damaged(
                "a frame has the wrong variables or operands",
            ));
        }
        let places = variables.iter().map(|(_, it)| Some(*it)).chain(operands);
        let values = frame
            .variables
            .iter()
            .map(|(_, it)| it)
            .chain(&frame.operands);
        for (place, Held(value)) in places.zip(values) {
            match (place, value) {
                (Some(Storage::Register(_)), Value::Array(_)) => return Err(ARRAY_FOR_INTEGER),
                (Some(storage), _) => configuration.assign(storage, value.clone()),
                (None, _) => {}
            }
        }
        for passed in pauses.passed(point) {
            let handle = configuration.registers.get(passed.source);
            (configuration.registers).set(pauses.homes[passed.position as usize], handle);
        }
        configuration.at = point.op;
        configuration.memory.steps_left = pauses.steps_before(point);
        Ok(())
    }

    fn call_again(&mut self, index: u32, limits: &Limits) -> Result<(), Limit> {
        let from = std::mem::take(&mut self.configuration);
        let mut interpreter = Interpreter::new(&self.routine, from, limits.into());
        let entered = interpreter.call(index);
        self.configuration = interpreter.into_configuration();
        match entered {
            Err(Stop::Limit(limit)) => Err(limit),
            _ => Ok(()),
        }
    }
}

const ARRAY_FOR_INTEGER: RestoreError =
    RestoreError::Damaged("it has an array in the place of an integer");
