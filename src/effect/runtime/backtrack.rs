//! Depth-first search as a prompt of its own.
//!
//! It does what a handler does that resumes each choice twice, but goes into the first branch in
//! place and keeps the second on a stack, which takes half the time.

use std::any::Any;
use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use super::machine::{Action, Call, Context, Prompt};
use super::{Machine, Next, Rest, Route, Shared, take};
use crate::effect::Alt;

/// What to search for.
#[derive(Clone, Copy)]
pub(in crate::effect) struct Search {
    /// The position of `Alt`, in the row without `Fail`.
    pub(in crate::effect) alt: usize,
    /// The position of `Fail`, if this handles that too.
    pub(in crate::effect) fail: Option<usize>,
    pub(in crate::effect) most_results: usize,
}

#[derive(Clone)]
struct Backtrack<A> {
    search: Search,
    outer: Context,
    /// Whether the prompt has moved since some of its second branches were put aside.
    has_moved: bool,
    progress: RefCell<Progress<A>>,
}

#[derive(Clone)]
struct Progress<A> {
    results: Vec<A>,
    second_branches: Vec<Rest>,
    is_forking: bool,
}

impl Search {
    /// Installs the prompt, which gives a `Vec<A>`.
    pub(in crate::effect) fn install<A: Clone + 'static>(self, machine: &mut Machine) {
        let progress = Progress::<A> {
            results: Vec::new(),
            second_branches: Vec::new(),
            is_forking: false,
        };
        self.push(progress, false, machine);
    }

    fn push<A: Clone + 'static>(
        self,
        progress: Progress<A>,
        has_moved: bool,
        machine: &mut Machine,
    ) {
        let within = self.within(&machine.context, machine.prompts.len());
        let outer = mem::replace(&mut machine.context, within);
        let progress = RefCell::new(progress);
        machine.prompts.push(Rc::new(Backtrack {
            search: self,
            outer,
            has_moved,
            progress,
        }));
    }

    fn within(self, outer: &Context, prompt: usize) -> Context {
        let with_alt = Route::Handle(self.alt).within(&outer.routing, prompt);
        let routing = self.fail.into_iter().fold(with_alt, |routing, at| {
            Route::Handle(at).within(&routing, prompt)
        });
        Context {
            frames: Shared::NONE,
            routing,
        }
    }
}

impl<A: Clone + 'static> Backtrack<A> {
    /// Goes into the latest second branch, or ends the search.
    fn next_branch(self: Rc<Self>, machine: &mut Machine) -> Next {
        let mut progress = self.progress.borrow_mut();
        let wants_more = progress.results.len() < self.search.most_results;
        let Some(rest) = progress.second_branches.pop().filter(|_| wants_more) else {
            let results = mem::take(&mut progress.results);
            machine.context = self.outer.clone();
            return machine.give(results);
        };
        drop(progress);
        if self.has_moved {
            machine.context = self.search.within(&self.outer, machine.prompts.len());
            machine.prompts.push(self);
            machine.graft(rest);
        } else {
            machine.prompts.push(self);
            machine.prompts.extend(rest.prompts);
            machine.context = rest.top;
        }
        machine.give(false)
    }
}

impl<A: Clone + 'static> Prompt for Backtrack<A> {
    fn outer(&self) -> &Context {
        &self.outer
    }

    fn perform(&self, call: &mut dyn Any, is_shared: bool) -> Action {
        if is_shared {
            return Action::DuplicateFirst;
        }
        let is_forking = call.is::<Call<Alt>>();
        self.progress.borrow_mut().is_forking = is_forking;
        if is_forking {
            Action::Capture
        } else {
            Action::Abort
        }
    }

    fn take_over(self: Rc<Self>, prompts: Vec<Rc<dyn Prompt>>, machine: &mut Machine) -> Next {
        if !self.progress.borrow().is_forking {
            return self.next_branch(machine);
        }
        machine.prompts.push(self.clone());
        let (top, depth) = (machine.context.clone(), machine.prompts.len());
        machine.prompts.extend_from_slice(&prompts);
        self.progress.borrow_mut().second_branches.push(Rest {
            top,
            prompts,
            depth,
        });
        drop(self);
        machine.give(true)
    }

    fn finish(mut self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next {
        Rc::make_mut(&mut self)
            .progress
            .get_mut()
            .results
            .push(take(value));
        self.next_branch(machine)
    }

    fn duplicate(&self) -> Rc<dyn Prompt> {
        Rc::new(self.clone())
    }

    fn reroute(self: Rc<Self>, machine: &mut Machine) {
        let Self {
            search,
            outer,
            progress,
            ..
        } = Rc::unwrap_or_clone(self);
        machine.context.frames = outer.frames;
        search.push(progress.into_inner(), true, machine);
    }

    /// A catch must not lose the branches that were explored meanwhile.
    fn rolled_back(&self, _: &dyn Any) -> Option<Rc<dyn Prompt>> {
        None
    }
}
