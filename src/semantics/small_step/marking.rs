//! Marking a derivation sequence that somebody wrote.

use std::fmt;

use super::choices::Choices;
use super::notation::{self, Line};
use super::{SmallStep, Transition};
use crate::runtime::{Limits, Options, State, Stop};
use crate::scheme::Fix;
use crate::semantics::operational::Program;
use crate::semantics::operational::interner::Interner;
use crate::semantics::operational::world::address;
use crate::syntax::{Stm, Syntax};
use crate::text::ReadError;

/// The verdict on a written derivation sequence.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marking {
    /// Every step is right.
    #[non_exhaustive]
    Right {
        /// How many there are.
        steps: usize,
        /// Whether the last configuration has no step.
        is_complete: bool,
    },
    /// The first thing that is wrong.
    Wrong(Mistake),
    /// A step could not be computed, because of a limit or an input error.
    Unknown(Stop),
}

/// A wrong step. Its `Display` is what to tell the student.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// Its number from 1; 0 is the first configuration.
    pub step: usize,
    /// Its line in the text, from 1.
    pub line: usize,
    /// What is wrong with it.
    pub fault: String,
    /// Each step that can be taken there: its rules from the conclusion to the axiom, and the
    /// configuration that it leads to.
    pub right: Vec<(Vec<&'static str>, String)>,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            0 => write!(
                f,
                "the first configuration, on line {}, is wrong: {}",
                self.line, self.fault
            )?,
            step => write!(
                f,
                "step {step}, on line {}, is wrong: {}",
                self.line, self.fault
            )?,
        }
        for (rules, configuration) in &self.right {
            write!(f, "\n  [{}] gives {configuration}", rules.join("] ["))?;
        }
        Ok(())
    }
}

/// The program that a written derivation sequence starts with.
pub fn program_of<L: Syntax>(sequence: &str, limits: &Limits) -> Result<Stm<L>, ReadError> {
    let first = notation::read::<L>(sequence, limits)?.swap_remove(0);
    first
        .term
        .ok_or_else(|| ReadError::new(sequence, 0..0, "the first configuration has no statement"))
}

impl<L: Syntax> SmallStep<L> {
    /// Marks a derivation sequence of this program, a configuration a line, as `trace` prints it.
    ///
    /// ASCII is accepted for the symbols: `<S, s>`, `=>` and `->`. A state is `[x -> 1, y -> 2]`,
    /// or a name that a line such as `s0 = [x -> 1]` defines, or `s0[x -> 2]`. Rule names in
    /// brackets may end a line, and are then marked too. The sequence must start in `start`, if
    /// that is given.
    ///
    /// ```
    /// use catawhile::prelude::*;
    /// use catawhile::small_step::Marking;
    ///
    /// let attempt = "<x := 1; y := x, []>
    ///                => <y := x, [x -> 1]>  [ass]
    ///                => [x -> 1, y -> 0]";
    /// let program = stm! { x := 1; y := x }.structural()?;
    /// let Marking::Wrong(mistake) = program.mark(attempt, None, Options::new())? else { panic!() };
    /// assert_eq!(
    ///     mistake.to_string(),
    ///     "step 2, on line 3, is wrong: y should be 1, not 0\n  [ass] gives [x ↦ 1, y ↦ 1]",
    /// );
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn mark<'io>(
        &self,
        text: &str,
        start: Option<&State>,
        options: impl Into<Options<'io>>,
    ) -> Result<Marking, ReadError> {
        let options = options.into();
        let lines = notation::read::<L>(text, &options.limits)?;
        let mut terms = Interner::new();
        let mut identity = |term: Option<&Fix<L>>| term.map(|term| address(&terms.intern(term)));
        let mut differs = |line: &Line<'_, L>, term: Option<&Fix<L>>, state: &State| {
            if identity(line.term.as_ref().map(|term| term.as_fix())) != identity(term) {
                return Some(match (term, &line.term) {
                    (None, _) => "the statement ends here, so only a state is left".to_owned(),
                    (_, None) => "the statement has not ended yet".to_owned(),
                    _ => "this is not the right statement".to_owned(),
                });
            }
            let (var, _) = (state.values().chain(line.state.values())).find(|(var, _)| {
                state[var] != line.state[var] || state.array(var) != line.state.array(var)
            })?;
            Some(format!(
                "{var} should be {}, not {}",
                state.value(var),
                line.state.value(var)
            ))
        };
        let wrong = |step: usize, fault, right| {
            Ok(Marking::Wrong(Mistake {
                step,
                line: lines[step].number,
                fault,
                right,
            }))
        };

        let Self(Program { tree, .. }) = self;
        if let Some(fault) = differs(&lines[0], Some(tree), start.unwrap_or(&lines[0].state)) {
            return wrong(0, fault, Vec::new());
        }
        let mut stepper = self.stepper(&lines[0].state, options);
        stepper.world.store.console.remember_input();
        stepper.world.store.console.hold_output();
        let mut here = (Some(tree.clone()), stepper.world.store.contents.clone(), 0);

        for step in 1..=lines.len() {
            let (mut successors, mut failure, mut choices) =
                (Vec::new(), None, Choices::after(&[]));
            while let (Some(term), values, read) = &here {
                stepper.load(term.clone(), values);
                stepper.world.store.console.seek(*read);
                let transition = stepper.transition(&mut choices.chooser());
                match transition {
                    Ok(transition) => {
                        let (term, store) = (stepper.close().0, &stepper.world.store);
                        // Within `protect`, one step can hold any number of choices.
                        let each = 2048 + 4 * store.contents.memory() + transition.memory;
                        if let Err(limit) = store.meter().admit_memory(each * successors.len()) {
                            return Ok(Marking::Unknown(limit.into()));
                        }
                        successors.push((
                            transition,
                            (term, store.contents.clone(), store.console.position()),
                        ));
                    }
                    Err(why @ (Stop::Failure(_) | Stop::Discarded)) => failure = Some(why),
                    Err(stop) => return Ok(Marking::Unknown(stop)),
                }
                if !choices.advance() {
                    break;
                }
            }
            let Some(line) = lines.get(step) else {
                return Ok(Marking::Right {
                    steps: step - 1,
                    is_complete: successors.is_empty(),
                });
            };
            let mut fault_against = |transition: &Transition<L>| {
                let is_used =
                    |named: &&&str| rules(transition).iter().any(|rule| same_rule(rule, named));
                let misnamed = line.rules.iter().find(|named| !is_used(named));
                differs(line, transition.to().term.as_ref(), transition.to().state()).or_else(
                    || {
                        misnamed.map(|named| {
                            format!("the configuration is right, but not by [{named}]")
                        })
                    },
                )
            };
            let faults = Vec::from_iter(
                successors
                    .iter()
                    .map(|(transition, _)| fault_against(transition)),
            );
            if let Some(right) = faults.iter().position(Option::is_none) {
                here = successors.swap_remove(right).1;
                continue;
            }
            let fault = match (&faults[..], failure) {
                ([], Some(why)) => format!("the configuration before it is stuck ({why})"),
                ([], None) => "the configuration before it is final".to_owned(),
                ([Some(only)], _) => only.clone(),
                _ => "it is none of the steps that can be taken".to_owned(),
            };
            let right = successors
                .iter()
                .map(|(transition, _)| (rules(transition), transition.to().to_string()));
            return wrong(step, fault, right.collect());
        }
        unreachable!("the last turn returns")
    }
}

fn rules<L: Syntax>(transition: &Transition<L>) -> Vec<&'static str> {
    transition
        .proof()
        .iter()
        .map(|judgement| judgement.rule)
        .collect()
}

/// Compares rule names, ignoring case, `-` and `_`: `[comp2]` matches `[comp-2]`.
fn same_rule(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    letters(a) == letters(b)
}
