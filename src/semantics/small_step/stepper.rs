//! Takes small steps. The term is kept as a zipper, focused on the last redex, so the cost of a
//! step does not depend on the size of the surrounding term.

use super::local::{Entered, Local, find_parking};
use super::rule::{Axiom, Conclusion, Kind, Rule, Within};
use super::sequence::{Configuration, Judgement};
use super::structural::fail;
use crate::runtime::{Contents, Failure, State, Stop};
use crate::scheme::{Fix, Signature, Span};
use crate::semantics::World;
use crate::semantics::operational::Rules;
use crate::syntax::Syntax;
use crate::syntax::rule::rule_of;

pub(super) struct Stepper<'io, L: Signature> {
    pub(super) world: World<'io, L>,
    rules: Rules<L, Rule<L>>,
    /// `None` once the whole term has ended.
    focus: Option<Fix<L>>,
    /// The terms around the focus, outermost first.
    frames: Vec<Frame<L>>,
    /// The indices of the frames that came from a choice. They are valid for one step only.
    chosen: Vec<usize>,
    /// The index of the outermost atomic frame. It and the frames around it stay until it ends.
    atomic: Option<usize>,
    /// The depth of the last redex.
    pub(super) depth: usize,
}

struct Frame<L: Signature> {
    within: Box<Within<L>>,
    span: Option<Span>,
    choices: Vec<bool>,
    local: Option<Entered>,
}

/// Each term from the focus outward, with the state that it sees.
type Chain<L> = Vec<(Option<Fix<L>>, State)>;

/// A step's proof, from the conclusion to the axiom, and the term that the axiom is about.
pub(super) struct Proof<L: Signature> {
    pub(super) judgements: Vec<Judgement<L>>,
    pub(super) redex: Fix<L>,
    /// An estimate of its size in bytes.
    pub(super) memory: usize,
}

impl<'io, L: Syntax> Stepper<'io, L> {
    pub(super) fn new(rules: Rules<L, Rule<L>>, term: Fix<L>, world: World<'io, L>) -> Self {
        Self {
            world,
            rules,
            focus: Some(term),
            frames: Vec::new(),
            chosen: Vec::new(),
            atomic: None,
            depth: 0,
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.focus.is_none()
    }

    /// Takes a step, and gives the name of its axiom.
    pub(super) fn step(&mut self, choose: &mut dyn FnMut() -> bool) -> Result<&'static str, Stop> {
        let axiom = self.descend(choose)?;
        self.depth = self.frames.len();
        let mut first = None;
        self.apply(axiom, |_, name| first = first.or(Some(name)))?;
        self.refocus();
        Ok(first.expect("a step has a rule"))
    }

    pub(super) fn step_with_proof(
        &mut self,
        choose: &mut dyn FnMut() -> bool,
    ) -> Result<Proof<L>, Stop> {
        let axiom = self.descend(choose)?;
        // The proof holds two copies of each enclosing term, and of a state for each local.
        let locals = self.frames.iter().flat_map(|frame| &frame.local).count();
        let state = State::memory_for(self.world.store.contents.len());
        let memory = 2 * (192 * self.frames.len() + locals * state);
        self.world.meter().admit_memory(memory)?;

        // Give the redex its own allocation, so that its address tells it from equal terms.
        let redex = Fix::wrap(self.focus.take().expect("there is a step to take").unwrap());
        self.focus = Some(redex.clone());
        let (before, depth) = (self.chain(), self.frames.len());

        // The result at each level of the proof, innermost first.
        let mut results = Vec::new();
        self.apply(axiom, |stepper, name| {
            results.push((
                stepper.frames.len(),
                name,
                stepper.focus.clone(),
                stepper.world.state(),
            ));
        })?;
        let around = self
            .chain()
            .into_iter()
            .skip(1)
            .zip(self.frames.iter().enumerate().rev());
        results.extend(
            around.map(|((term, state), (level, frame))| (level, frame.within.name, term, state)),
        );
        self.refocus();

        let judgements = results.into_iter().rev().map(|(level, rule, term, state)| {
            let (from, from_state) = before[depth - level].clone();
            let literal = from.as_ref().filter(|from| {
                term.is_none() && rule_of::<L, _>(from.layer()).sort.is_expression()
            });
            let value = literal.and_then(|literal| self.world.value(literal).ok());
            let from = Configuration {
                term: from,
                value: None,
                state: from_state,
            };
            Judgement {
                rule,
                from,
                to: Configuration { term, value, state },
            }
        });
        Ok(Proof {
            judgements: judgements.collect(),
            redex,
            memory,
        })
    }

    /// Rebuilds the whole term from the zipper, so that it and the world are the configuration.
    /// Within an atomic step, it also returns the choices that lead back to the focus.
    pub(super) fn close(&mut self) -> (Option<Fix<L>>, Option<Vec<bool>>) {
        let lock = self.atomic.map(|at| {
            self.frames[..=at]
                .iter()
                .flat_map(|frame| frame.choices.clone())
                .collect()
        });
        self.rebuild_to(0);
        (self.focus.clone(), lock)
    }

    /// Resets the stepper to a whole term and these values.
    pub(super) fn load(&mut self, term: Fix<L>, values: &Contents) {
        (self.focus, self.atomic) = (Some(term), None);
        self.frames.clear();
        self.chosen.clear();
        self.world.restore(values);
    }

    /// How many terms are around the atomic one, if its step is under way.
    pub(super) fn atomic_level(&self) -> Option<usize> {
        self.atomic
    }

    pub(super) fn configuration(&self) -> Configuration<L> {
        let (term, state) = self.chain().pop().expect("the chain has the focus");
        Configuration {
            term,
            value: None,
            state,
        }
    }

    fn span(&self) -> Option<Span> {
        self.focus.as_ref()?.span()
    }

    /// The span of the focus, or of the nearest enclosing term that has one. A sequence has the
    /// span of its first statement.
    fn place(&self) -> Option<Span> {
        let around = || self.frames.iter().rev().find_map(|frame| frame.span);
        self.span().or_else(around)
    }

    /// Follows premises down to an axiom.
    fn descend(&mut self, choose: &mut dyn FnMut() -> bool) -> Result<Axiom<L>, Stop> {
        if let Err(stop) = self.world.store.step() {
            return self.world.store.blame(self.place(), Err(stop));
        }
        loop {
            let (mut rule, mut choices) = (
                self.rules
                    .of(self.focus.as_ref().expect("there is a step to take")),
                Vec::new(),
            );
            let mut within = loop {
                match rule.0 {
                    Kind::Axiom(axiom) => return Ok(axiom),
                    Kind::Within(within) => break within,
                    Kind::Unfold(name, plain) => rule = Rule::to(name, plain.or_at(self.span())),
                    Kind::Jump(label, _) => rule = fail(Failure::Jump(label)),
                    Kind::Refuse(_) => {
                        return Err(Failure::Stuck("a rule made a term that has none").into());
                    }
                    Kind::IfArray(a, both) => {
                        let ([array, integer], slot) = (*both, self.world.slot(&a));
                        rule = if self.world.store.contents.get(slot).is_err() {
                            array
                        } else {
                            integer
                        };
                    }
                    Kind::Either(both) => {
                        let ([left, right], is_left) = (*both, choose());
                        choices.push(is_left);
                        rule = if is_left { left } else { right };
                    }
                }
            };
            let local = (within.local.take())
                .map(|(var, value)| Entered::new(&mut self.world, &var, value));
            self.chosen
                .extend((!choices.is_empty()).then_some(self.frames.len()));
            self.atomic = self
                .atomic
                .or(within.is_atomic.then_some(self.frames.len()));
            let span = self.span();
            self.focus = Some(within.child.clone());
            self.frames.push(Frame {
                within,
                span,
                choices,
                local,
            });
        }
    }

    /// Applies the axiom, and then the ending rule of each enclosing term that ends as a result.
    /// `concluded` is called after each rule.
    fn apply(
        &mut self,
        mut axiom: Axiom<L>,
        mut concluded: impl FnMut(&Self, &'static str),
    ) -> Result<(), Stop> {
        loop {
            let arrays = self.world.store.arrays_given;
            let conclusion = axiom(&mut self.world);
            if self.world.store.arrays_given != arrays {
                let locals = self.frames.iter_mut().flat_map(|frame| &mut frame.local);
                find_parking(&mut self.world, locals.collect());
            }
            let (name, next) = self
                .world
                .store
                .blame(self.span(), conclusion)
                .or_else(|stop| self.catch(stop))?;
            self.focus = next;
            concluded(self, name);
            if self.focus.is_some() || self.frames.is_empty() {
                return Ok(());
            }
            let (within, _) = self.pop(false);
            // If the ending fails, this is the term that is stuck.
            self.focus = Some((within.rebuild)(within.child.clone(), Local::ZERO));
            axiom = match within.ending.0 {
                Kind::Axiom(axiom) => axiom,
                _ => return Err(Failure::Stuck("the rule for a child's end is no axiom").into()),
            };
        }
    }

    fn catch(&mut self, stop: Stop) -> Result<Conclusion<L>, Stop> {
        let mut outward = self.frames.iter().enumerate().rev();
        let handler = outward.find_map(|(level, frame)| {
            let (catches, conclusion) = frame.within.handler.as_ref()?;
            catches.stop(&stop).then(|| (level, conclusion.clone()))
        });
        let (level, conclusion) = handler.ok_or(stop)?;
        self.world.store.blamed = None;
        while self.frames.len() > level {
            self.pop(false);
        }
        Ok(conclusion)
    }

    /// Pops the frames whose rules may differ at the next step: the innermost, whose child has
    /// changed, and every frame from the first that came from a choice.
    fn refocus(&mut self) {
        let locked = self.atomic.map_or(0, |at| at + 1);
        let first_chosen = self.chosen[self.chosen.partition_point(|&at| at < locked)..].first();
        let kept = first_chosen
            .copied()
            .unwrap_or(self.frames.len().saturating_sub(1));
        self.rebuild_to(kept.max(locked));
    }

    fn rebuild_to(&mut self, frames: usize) {
        while self.frames.len() > frames {
            let span = self.frames.last().and_then(|frame| frame.span);
            let (within, local) = self.pop(true);
            self.focus = self
                .focus
                .take()
                .map(|child| (within.rebuild)(child, local).or_at(span));
        }
    }

    /// Pops the innermost frame, and returns its rules and the value of its local variable.
    fn pop(&mut self, goes_on: bool) -> (Box<Within<L>>, Local) {
        let Frame { within, local, .. } = self.frames.pop().expect("there is a frame");
        let (level, contents) = (self.frames.len(), &mut self.world.store.contents);
        self.chosen.pop_if(|at| *at == level);
        self.atomic.take_if(|at| *at == level);
        (
            within,
            local.map_or(Local::ZERO, |local| local.leave(contents, goes_on)),
        )
    }

    fn chain(&self) -> Chain<L> {
        let mut values = self.world.store.contents.clone();
        let innermost = (self.focus.clone(), self.world.state());
        let outward = self
            .frames
            .iter()
            .rev()
            .scan(innermost.clone(), |(term, state), frame| {
                let local = frame.local.clone().map_or(Local::ZERO, |local| {
                    let value = local.leave(&mut values, term.is_some());
                    *state = self.world.state_of(&values);
                    value
                });
                *term = term
                    .take()
                    .map(|child| (frame.within.rebuild)(child, local));
                Some((term.clone(), state.clone()))
            });
        [innermost].into_iter().chain(outward).collect()
    }
}
