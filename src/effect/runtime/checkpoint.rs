//! Saving and restoring handlers' parameters.

use std::any::TypeId;
use std::rc::Rc;

use super::stack::Prompt;
use super::{EffectMachine, Route};

/// A marker parameter. A checkpoint for an effect whose handler has this parameter saves nothing.
#[derive(Clone)]
pub(in crate::effect) struct KeepsState;

/// Saved prompts, each with its index on the stack at the time. Holding the `Rc` makes a prompt
/// shared, so the machine copies it before changing its parameter.
#[derive(Clone, Default)]
pub(in crate::effect) struct Parameters(Vec<(usize, Rc<dyn Prompt>)>);

impl Parameters {
    /// Saves the handlers of the current row that lie inside the handler of the effect at
    /// `boundary`, and their revocable interceptors.
    pub(in crate::effect) fn take(machine: &EffectMachine, boundary: usize) -> Self {
        let (routing, levels) = (&machine.context.routing, &machine.levels);
        let handler = routing[boundary].owner();
        let keeps_state = TypeId::of::<KeepsState>();
        if handler.is_some_and(|index| levels[index].prompt.parameter_type() == keeps_state) {
            return Self::default();
        }
        let mut saved = Vec::new();
        for target in routing.iter() {
            let is_restored =
                |&owner: &usize| Some(owner) > handler && levels[owner].prompt.has_parameter();
            let Some(owner) = target.owner().filter(is_restored) else {
                continue;
            };
            saved.push((owner, levels[owner].prompt.clone()));
            let mut index = target.nearest();
            while let Route::Intercept { at, is_revocable } = *levels[index].prompt.route() {
                if is_revocable {
                    saved.push((index, levels[index].prompt.clone()));
                }
                index = levels[index].outer.routing[at].nearest();
            }
        }
        Self(saved)
    }

    /// Restores the saved prompts that are still installed.
    pub(in crate::effect) fn restore(self, machine: &mut EffectMachine) {
        for (hint, earlier) in self.0 {
            if let Some(index) = machine.find(earlier.identity(), hint) {
                machine.levels[index].prompt = earlier;
            }
        }
    }
}
