//! Depth-first search as a prompt of its own.
//!
//! It does what a handler does that resumes each choice twice, but goes into the first branch in
//! place and keeps the second on a stack, which is several times faster.

use std::any::Any;
use std::cell::RefCell;
use std::mem;
use std::rc::Rc;

use super::machine::{Action, Call, Context, Prompt};
use super::{Machine, Next, Rest, Route, take};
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
    second_branches: Vec<Branch>,
    /// The inner prompts of the latest. They seldom change from one choice to the next.
    recent: Prompts,
    is_forking: bool,
}

type Prompts = Rc<[Rc<dyn Prompt>]>;

#[derive(Clone)]
struct Branch {
    top: Context,
    prompts: Prompts,
    depth: usize,
}

fn are_same(ours: &[Rc<dyn Prompt>], theirs: &[Rc<dyn Prompt>]) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| Rc::ptr_eq(a, b))
}

impl Search {
    /// Installs the prompt, which gives a `Vec<A>`.
    pub(in crate::effect) fn install<A: Clone + 'static>(self, machine: &mut Machine) {
        let progress = Progress::<A> {
            results: Vec::new(),
            second_branches: Vec::new(),
            recent: Rc::new([]),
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
        outer.within(routing)
    }
}

impl<A: Clone + 'static> Backtrack<A> {
    /// Goes into the latest second branch, or ends the search. The prompt is at `index`.
    fn next_branch(self: Rc<Self>, index: usize, machine: &mut Machine) -> Next {
        let mut progress = self.progress.borrow_mut();
        let wants_more = progress.results.len() < self.search.most_results;
        let Some(Branch {
            top,
            prompts,
            depth,
        }) = progress.second_branches.pop().filter(|_| wants_more)
        else {
            let results = mem::take(&mut progress.results);
            machine.prompts.truncate(index);
            machine.context = self.outer.clone();
            drop(progress);
            return machine.give(results);
        };
        drop(progress);
        if self.has_moved {
            machine.prompts.truncate(index + 1);
            machine.context = self.search.within(&self.outer, index);
            machine.graft(Rest {
                top,
                prompts: prompts.to_vec(),
                depth,
            });
        } else {
            if !are_same(&machine.prompts[index + 1..], &prompts) {
                machine.prompts.truncate(index + 1);
                machine.prompts.extend_from_slice(&prompts);
            }
            machine.context = top;
        }
        // Held on to, it would count as shared.
        drop(self);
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
        self.progress.borrow_mut().is_forking = call.is::<Call<Alt>>();
        Action::TakeOver
    }

    fn take_over(self: Rc<Self>, index: usize, machine: &mut Machine) -> Next {
        if !self.progress.borrow().is_forking {
            return self.next_branch(index, machine);
        }
        let (mut progress, inner) = (self.progress.borrow_mut(), &machine.prompts[index + 1..]);
        if !are_same(inner, &progress.recent) {
            progress.recent = inner.into();
        }
        let branch = Branch {
            top: machine.context.clone(),
            prompts: progress.recent.clone(),
            depth: index + 1,
        };
        progress.second_branches.push(branch);
        drop(progress);
        drop(self);
        machine.give(true)
    }

    fn finish(mut self: Rc<Self>, value: &mut dyn Any, machine: &mut Machine) -> Next {
        Rc::make_mut(&mut self)
            .progress
            .get_mut()
            .results
            .push(take(value));
        machine.prompts.push(self.clone());
        self.next_branch(machine.prompts.len() - 1, machine)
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
