//! Derivation sequences.

use std::collections::HashSet;
use std::fmt;

use super::stepper::{Proof, Stepper};
use crate::runtime::{Contents, Ending, State, Stop, Value};
use crate::scheme::{Fix, Signature};
use crate::semantics::operational::interner::Interner;
use crate::semantics::operational::world::address;
use crate::syntax::{Phrase, Syntax, While, well_sorted};

/// `⟨S, s⟩`, or what a sequence ends in: a state, with a value if the term was an expression.
pub struct Configuration<L: Signature = While> {
    pub(crate) term: Option<Fix<L>>,
    pub(super) value: Option<Value>,
    pub(super) state: State,
}

impl<L: Signature> Configuration<L> {
    /// What is left to do, unless this is final.
    pub fn term(&self) -> Option<Phrase<L>> {
        self.term.clone().map(well_sorted)
    }

    /// The value that an expression ended in.
    pub fn value(&self) -> Option<&Value> {
        self.value.as_ref()
    }

    /// The state.
    pub fn state(&self) -> &State {
        &self.state
    }
}

impl<L: Signature> Clone for Configuration<L> {
    fn clone(&self) -> Self {
        Self {
            term: self.term.clone(),
            value: self.value.clone(),
            state: self.state.clone(),
        }
    }
}

impl<L: Syntax> fmt::Display for Configuration<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.term(), &self.value) {
            (Some(term), _) => write!(f, "⟨{term}, {}⟩", self.state),
            (None, Some(value)) => write!(f, "{value}"),
            (None, None) => write!(f, "{}", self.state),
        }
    }
}

impl<L: Syntax> fmt::Debug for Configuration<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// `from ⇒ to`, by a rule.
#[non_exhaustive]
pub struct Judgement<L: Signature = While> {
    /// The rule's name.
    pub rule: &'static str,
    /// The configuration before.
    pub from: Configuration<L>,
    /// The configuration after.
    pub to: Configuration<L>,
}

impl<L: Signature> Clone for Judgement<L> {
    fn clone(&self) -> Self {
        Self {
            rule: self.rule,
            from: self.from.clone(),
            to: self.to.clone(),
        }
    }
}

/// One step, with its proof.
pub struct Transition<L: Signature = While> {
    pub(super) proof: Vec<Judgement<L>>,
    /// The node that was reduced. It is identified by its address in the term before the step.
    pub(crate) redex: Fix<L>,
    output: String,
    /// An estimate of the proof's size in bytes.
    pub(super) memory: usize,
}

impl<L: Signature> Clone for Transition<L> {
    fn clone(&self) -> Self {
        Self {
            proof: self.proof.clone(),
            redex: self.redex.clone(),
            output: self.output.clone(),
            memory: self.memory,
        }
    }
}

impl<L: Signature> Transition<L> {
    /// The proof: the step itself, its premise, and so on to an axiom.
    pub fn proof(&self) -> &[Judgement<L>] {
        &self.proof
    }

    /// The configuration that it leads to.
    pub fn to(&self) -> &Configuration<L> {
        &self.proof[0].to
    }

    /// What it wrote.
    pub fn output(&self) -> &str {
        &self.output
    }
}

/// A derivation sequence, as an iterator of its steps. `nth(k - 1)` is `⇒ᵏ`, and `last` is `⇒*`.
///
/// It ends when it reaches a final configuration, gets stuck, meets a limit, or repeats a
/// configuration, which proves it infinite. To detect repeats it remembers every configuration, and
/// a step's output goes only into its [`Transition`]; [`run`](super::SmallStep::run) does neither.
/// The memory limit assumes that the caller keeps every transition.
pub struct Steps<'io, L: Signature = While> {
    pub(super) stepper: Stepper<'io, L>,
    choose: Box<dyn FnMut() -> bool>,
    current: Configuration<L>,
    terms: Interner<L>,
    seen: HashSet<(usize, Contents, usize)>,
    memory: usize,
    ending: Option<Ending>,
    /// The state and the output of an atomic step that broke off.
    pub(crate) partial: Option<(State, String)>,
}

impl<'io, L: Syntax> Steps<'io, L> {
    pub(super) fn new(mut stepper: Stepper<'io, L>, choose: Box<dyn FnMut() -> bool>) -> Self {
        stepper.world.store.console.hold_output();
        let (current, terms) = (stepper.configuration(), Interner::new());
        let mut steps = Self {
            stepper,
            choose,
            current,
            terms,
            seen: HashSet::new(),
            memory: 0,
            ending: None,
            partial: None,
        };
        steps.ending = steps.visit().err();
        steps
    }

    /// The configuration that has been reached.
    pub fn configuration(&self) -> &Configuration<L> {
        &self.current
    }

    /// How the sequence ends, once it has.
    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_ref()
    }

    /// Counts bytes that the caller retains toward the memory limit.
    pub(crate) fn keep(&mut self, bytes: usize) {
        self.memory += bytes;
    }

    /// Records the current configuration, or returns how the sequence ends there.
    fn visit(&mut self) -> Result<(), Ending> {
        let (Some(term), _) = self.stepper.close() else {
            return Err(Ending::Finished);
        };
        let term = self.terms.intern(&term);
        let store = &self.stepper.world.store;
        let values = store.contents.clone();
        self.memory += 128 + 2 * values.memory();
        let (meter, memory) = (store.meter(), self.memory + self.terms.memory());
        // Each step rebuilds the term and the state, which can be slow, so poll the deadline too.
        (meter.admit_memory(memory).and(meter.poll()))
            .map_err(|limit| Ending::Stopped(limit.into()))?;
        let is_new = self
            .seen
            .insert((address(&term), values.clone(), store.console.requests()));
        self.stepper.load(term, &values);
        if is_new { Ok(()) } else { Err(Ending::Loops) }
    }
}

impl<L: Syntax> Iterator for Steps<'_, L> {
    type Item = Transition<L>;

    fn next(&mut self) -> Option<Transition<L>> {
        if self.ending.is_some() {
            return None;
        }
        let transition = self.stepper.transition(&mut self.choose);
        self.ending = match &transition {
            Ok(transition) => {
                self.current = transition.to().clone();
                self.keep(transition.memory);
                self.visit().err()
            }
            Err(stop) => {
                self.stepper.close();
                let world = &mut self.stepper.world;
                self.partial = Some((world.state(), world.store.console.take_output()));
                Some(Ending::Stopped(stop.clone()))
            }
        };
        transition.ok()
    }
}

impl<L: Syntax> Stepper<'_, L> {
    /// One whole step. The steps within an atomic term are one, whose proof ends at that term.
    pub(super) fn transition(
        &mut self,
        choose: &mut dyn FnMut() -> bool,
    ) -> Result<Transition<L>, Stop> {
        let Proof {
            judgements: mut proof,
            mut redex,
            memory,
        } = self.step_with_proof(choose)?;
        if let Some(level) = self.atomic_level() {
            let last = loop {
                let next = self.step_with_proof(choose)?;
                if self.atomic_level().is_none() {
                    break next.judgements;
                }
            };
            proof.truncate(level + 1);
            proof.truncate(last.len());
            for (first, last) in proof.iter_mut().zip(last) {
                (first.rule, first.to) = (last.rule, last.to);
            }
            redex = proof
                .last()
                .and_then(|innermost| innermost.from.term.clone())
                .unwrap_or(redex);
        }
        Ok(Transition {
            proof,
            redex,
            memory,
            output: self.world.store.console.take_output(),
        })
    }
}
