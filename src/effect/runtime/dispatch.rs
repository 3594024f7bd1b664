//! Dispatching an operation to its handler.

use std::any::Any;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::call::Call;
use super::machine::Stalled;
use super::routing::{LOST, OUTSIDE};
use super::{Answers, EffectMachine, Stall};
use crate::effect::Effect;

/// What a prompt did with a [`Call`].
#[derive(Clone, Copy)]
pub(super) enum Action {
    Answered,
    /// The clause was not run, because its parameter is shared. The prompt must be copied first.
    DuplicateFirst,
    /// Pass the operation to the effect at this position in the row outside the prompt.
    Forward(u32),
    /// Like `Forward`, but the operation is a new one that the handler performs as its reply.
    Delegate(u32),
    TakeOver,
    /// Like `TakeOver`, which stalls so that the prompt can change the stack, but the prompt will
    /// not resume.
    Leave,
}

/// Where a [`Call`] ended up.
enum Delivery {
    Answered,
    Stalled,
    /// No prompt handles the effect, which is at this position in the outermost row.
    Outside(usize),
}

impl EffectMachine {
    /// Performs an operation of the effect at `position` in the current row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::effect) fn perform<E: Effect, A: 'static>(
        &mut self,
        operation: E,
        position: usize,
    ) -> Result<A, Stall> {
        // The operation and the answer are always moved out again, so `ManuallyDrop` leaks nothing
        // and saves the drop code.
        let mut call = ManuallyDrop::new(Call {
            operation: Some(operation),
            slots: E::Answer::empty(),
        });
        let index = self.context.routing[position].nearest();
        let delivery = match self.offer(&mut *call, index) {
            Some(Action::Answered) => Delivery::Answered,
            Some(Action::TakeOver) => self.interrupt(Stalled::TakeOver(index)),
            Some(Action::Leave) => self.interrupt(Stalled::Leaving(index)),
            other => self.deliver(&mut *call, index, other),
        };
        match delivery {
            Delivery::Answered => Ok(E::Answer::open(&mut call.slots)),
            Delivery::Stalled => Err(Stall),
            Delivery::Outside(position) => Err(self.halt_at(position, &mut call)),
        }
    }

    #[inline(always)]
    fn offer(&self, call: &mut dyn Any, index: usize) -> Option<Action> {
        let prompt = &self.levels.get(index)?.prompt;
        Some(prompt.perform(call, Rc::strong_count(prompt) > 1))
    }

    /// The slow path, for a call that the prompt at `index` did not answer at once.
    fn deliver(
        &mut self,
        call: &mut dyn Any,
        mut index: usize,
        mut action: Option<Action>,
    ) -> Delivery {
        let mut delegator = None;
        let why = loop {
            match action {
                Some(Action::Answered) => return Delivery::Answered,
                Some(Action::TakeOver) => {
                    break delegator.map_or(Stalled::TakeOver(index), |by| {
                        Stalled::Delegated(index as u32, by as u32)
                    });
                }
                Some(Action::Leave) => break Stalled::Leaving(index),
                Some(Action::DuplicateFirst) => self.levels[index].unshare(),
                Some(Action::Forward(position)) => {
                    index = self.levels[index].outer.routing[position as usize].nearest();
                }
                Some(Action::Delegate(position)) => {
                    delegator = Some(index);
                    index = self.levels[index].outer.routing[position as usize].nearest();
                }
                None if index == LOST => {
                    panic!("a reply in place was resumed outside the handler that gave it")
                }
                None => return Delivery::Outside(index - OUTSIDE),
            }
            action = self.offer(call, index);
        };
        self.interrupt(why)
    }

    #[inline]
    fn interrupt(&mut self, why: Stalled) -> Delivery {
        self.stall(why);
        Delivery::Stalled
    }

    #[inline(never)]
    fn halt_at<E: Effect>(&mut self, position: usize, call: &mut Call<E>) -> Stall {
        let (operation, slots) = (call.operation.take(), E::Answer::empty());
        self.unhandled = Some((position, Box::new(Call { operation, slots })));
        self.stall(Stalled::At(None))
    }
}
