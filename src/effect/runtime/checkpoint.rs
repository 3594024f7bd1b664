use std::rc::Rc;

use super::Machine;
use super::machine::Prompt;

/// The handlers of a row that lie within the handler of one of its effects, as they once were.
/// Holding a prompt shares it, so the machine copies it before it changes.
#[derive(Clone)]
pub(in crate::effect) struct Checkpoint(Vec<(usize, Rc<dyn Prompt>)>);

impl Checkpoint {
    /// `boundary` is the position of that effect.
    pub(in crate::effect) fn take(machine: &Machine, boundary: usize) -> Self {
        let routing = &machine.context.routing;
        let handler = routing[boundary].owner();
        if handler.is_some_and(|index| machine.prompts[index].keeps_state()) {
            return Self(Vec::new());
        }
        let inside = routing.iter().enumerate().filter_map(|(position, target)| {
            let owner = target.owner().filter(|&owner| Some(owner) > handler)?;
            Some((position, machine.prompts[owner].clone()))
        });
        Self(inside.collect())
    }

    /// Gives them their parameters back. The machine must be in the same row.
    pub(in crate::effect) fn restore(self, machine: &mut Machine) {
        for (position, earlier) in self.0 {
            if let Some(owner) = machine.context.routing[position].owner()
                && let Some(prompt) = machine.prompts[owner].rolled_back(&*earlier)
            {
                machine.prompts[owner] = prompt;
            }
        }
    }
}
