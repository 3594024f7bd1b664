//! The machine's state, and its loop.

use std::any::{Any, TypeId};
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use super::lent::Lent;
use super::node::{Frame, frame};
use super::pool::Pooled;
use super::routing::{self, Routing};
use super::stack::{Context, Level};
use super::{Rest, Shared, Stall, Task, task, wrong_answer};
use crate::effect::{Free, Row};

/// What to enter next, or `None` once the machine has halted.
pub(in crate::effect) type Next = Option<Rc<dyn Task>>;

/// A computation under way.
pub struct Machine {
    pub(super) context: Context,
    /// The prompts in force, the innermost last.
    pub(super) levels: Vec<Level>,
    /// Values are passed on by direct calls, until this many are on the call stack.
    calls: u32,
    /// How deep [`evaluate`](Self::evaluate) is, and how many more nodes it may run before it stalls.
    pub(super) depth: u32,
    pub(super) fuel: u32,
    /// While calls return from a stall: what to do once they have, and the last frame that they left.
    pub(super) stalled: Stalled,
    pub(super) latest_frame: Option<Rc<dyn Frame>>,
    /// Why it halted: it has its result, or a [`Call`](super::call::Call) that no prompt takes, with the
    /// position of that effect in the outermost row.
    result: Option<Rc<dyn Any>>,
    pub(in crate::effect) unhandled: Option<(usize, Box<dyn Any>)>,
    /// The routing of the whole computation's row.
    outermost: Routing,
    /// Continuations that have been used up, whose allocations the next captures take.
    pub(super) spare: Vec<Rc<Rest>>,
}

const MAX_CALLS: u32 = 16;

/// The most items that an idle machine keeps room for in any of its vectors.
pub(super) const SPARE_ROOM: usize = 32;

thread_local! {
    /// The last machine that halted. A generator or an interpreter loop starts one for each item.
    static IDLE: Cell<Option<Box<Machine>>> = const { Cell::new(None) };
}

pub(super) enum Stalled {
    At(Next),
    /// The prompt at this index wants the machine.
    TakeOver(usize),
    /// The same, and it will not resume, so no frames are needed.
    Leaving(usize),
    /// The first prompt wants the machine, for an operation that the second performed as its reply.
    Delegated(u32, u32),
}

impl Machine {
    /// A machine for a row of so many effects.
    #[inline]
    pub(in crate::effect) fn acquire(effects: usize) -> Box<Self> {
        let idle = IDLE.try_with(Cell::take).ok().flatten();
        let mut machine = idle.unwrap_or_else(|| Self::new(effects));
        if machine.outermost.len() != effects {
            machine.outermost = routing::outermost(effects);
        }
        if !Rc::ptr_eq(&machine.context.routing, &machine.outermost) {
            machine.context.routing = machine.outermost.clone();
        }
        machine.context.waiting = 0;
        machine
    }

    #[cold]
    fn new(effects: usize) -> Box<Self> {
        let outermost = routing::outermost(effects);
        Box::new(Self {
            context: Context::empty(outermost.clone()),
            levels: Vec::new(),
            calls: 0,
            depth: 0,
            fuel: 0,
            stalled: Stalled::At(None),
            latest_frame: None,
            result: None,
            unhandled: None,
            outermost,
            spare: Vec::new(),
        })
    }

    /// Keeps a machine that has nothing left to do, for the next run.
    #[inline]
    pub(in crate::effect) fn release(self: Box<Self>) {
        if self.levels.capacity() <= SPARE_ROOM {
            // This fails only while the thread ends.
            let _ = IDLE.try_with(|idle| idle.set(Some(self)));
        }
    }

    /// Runs until the machine halts, or gives the task that is next after `tasks` of them. Each
    /// may evaluate `fuel` nodes.
    #[inline]
    pub(in crate::effect) fn run<R: Row, A: Clone + 'static>(
        &mut self,
        computation: Free<R, A>,
        tasks: u64,
        fuel: u32,
    ) -> Next {
        (self.calls, self.fuel) = (0, fuel);
        let outcome = self.evaluate_last(computation);
        let mut next = self.conclude(outcome);
        for _ in 0..tasks {
            let Some(task) = next else { break };
            (self.calls, self.fuel) = (0, fuel);
            next = task.enter(self);
        }
        next
    }

    /// The result, if it has halted with one.
    #[inline]
    pub(in crate::effect) fn result<A: Clone + 'static>(&mut self) -> Option<A> {
        let result = self.result.take()?.downcast::<Pooled<A>>();
        Some(result.map_or_else(|_| wrong_answer(), Pooled::take_or_clone))
    }

    #[inline]
    pub(super) fn stall(&mut self, why: Stalled) -> Stall {
        // Between stalls it holds nothing, but the compiler cannot tell.
        mem::forget(mem::replace(&mut self.stalled, why));
        Stall
    }

    /// Goes on from a stall, once the calls have returned.
    pub(super) fn recover(&mut self) -> Next {
        self.latest_frame = None;
        match mem::replace(&mut self.stalled, Stalled::At(None)) {
            Stalled::At(next) => next,
            Stalled::TakeOver(index) | Stalled::Leaving(index) => self.levels[index]
                .prompt
                .clone()
                .take_over(index, None, self),
            Stalled::Delegated(index, by) => {
                let (index, by) = (index as usize, Some(by as usize));
                self.levels[index].prompt.clone().take_over(index, by, self)
            }
        }
    }

    /// Makes `next` wait for the next value.
    pub(super) fn push_frame<A: 'static>(
        &mut self,
        next: impl FnOnce(A, &mut Self) -> Next + Clone + 'static,
    ) {
        let below = mem::replace(&mut self.context.frames, Shared::NONE);
        self.context.frames = Shared::new(frame(below, next));
        self.context.waiting += 1;
    }

    pub(super) fn pop_frame(&mut self) {
        if let Some(frame) = self.context.frames.take() {
            self.context.frames = frame.below().get();
        }
    }

    /// Gives a value to whatever waits for one.
    #[inline]
    pub(in crate::effect) fn give<A: Clone + 'static>(&mut self, value: A) -> Next {
        if self.is_too_deep() {
            return Self::give_later(value);
        }
        if let Some(frame) = self.context.frames.take() {
            self.context.waiting = self.context.waiting.saturating_sub(1);
            return frame.resume(&mut Lent::new(&mut Some(value)), self);
        }
        self.give_to_prompt(value)
    }

    #[inline(never)]
    fn give_to_prompt<A: Clone + 'static>(&mut self, value: A) -> Next {
        let Some(Level { prompt, outer }) = self.levels.pop() else {
            self.result = Some(Pooled::new(value));
            return None;
        };
        let inner = mem::replace(&mut self.context, outer);
        prompt.finish(&mut Lent::new(&mut Some(value)), inner.routing, self)
    }

    #[inline(never)]
    pub(super) fn give_later<A: Clone + 'static>(value: A) -> Next {
        Some(task(|machine| machine.give(value)))
    }

    /// [`start`](Self::start) for a prompt that has taken over. Its computation may make the next
    /// prompt take over, and so on outward, so this counts toward the depth of the call stack.
    #[inline]
    pub(super) fn start_instead<R: Row, A: Clone + 'static>(
        &mut self,
        instead: Free<R, A>,
    ) -> Next {
        let outcome = match self.is_too_deep() {
            true => Err(self.postpone(instead)),
            false => self.evaluate_last(instead),
        };
        self.conclude(outcome)
    }

    #[inline]
    fn is_too_deep(&mut self) -> bool {
        self.calls += 1;
        self.calls > MAX_CALLS
    }

    /// The type of the parameter of the nearest handler of the effect at `position`.
    pub(in crate::effect) fn parameter_type(&self, position: usize) -> Option<TypeId> {
        let level = self.levels.get(self.context.routing[position].nearest())?;
        Some(level.prompt.parameter_type())
    }

    /// Roughly the bytes of its frames and prompts.
    pub(in crate::effect) fn memory(&self) -> usize {
        128 * (self.context.waiting + self.depth as usize) + 512 * self.levels.len()
    }
}
