//! Giving handlers back the parameters that they once had.

use std::any::TypeId;
use std::rc::Rc;

use super::stack::Prompt;
use super::{Machine, Route};

/// The parameter of a handler within which a checkpoint restores nothing.
#[derive(Clone)]
pub(in crate::effect) struct KeepsState;

/// Some prompts as they once were, each with the index that it had. Holding a prompt shares it, so
/// the machine copies it before it changes.
#[derive(Clone, Default)]
pub(in crate::effect) struct Parameters(Vec<(usize, Rc<dyn Prompt>)>);

impl Parameters {
    /// Those of the handlers of the current row that lie within the handler of the effect at
    /// `boundary`, and of the interceptors that are revoked with them.
    pub(in crate::effect) fn take(machine: &Machine, boundary: usize) -> Self {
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

    /// Puts back those that are still in force.
    pub(in crate::effect) fn restore(self, machine: &mut Machine) {
        for (hint, earlier) in self.0 {
            if let Some(index) = machine.find(earlier.identity(), hint) {
                machine.levels[index].prompt = earlier;
            }
        }
    }
}
